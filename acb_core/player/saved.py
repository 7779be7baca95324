"""Films as JSON, checked on the way in so that the player can trust them."""

import json
from collections.abc import Sized

import msgspec

from acb_core.player.film import FORMAT, VERSION, Film, Header, Race, Step
from acb_core.player.phases import sentences_for
from acb_core.support.errors import InputError

MOST_BYTES = 50 * 2**20


class _Kind(Header):
    lanes: msgspec.Raw = msgspec.Raw()


def dumps(film: Film | Race) -> bytes:
    return msgspec.json.encode(film)


def loads(content: bytes) -> Film | Race:
    """Read a saved run or race of any version, and return it in today's version."""
    if len(content) > MOST_BYTES:
        raise InputError(f"A saved run is at most {MOST_BYTES >> 20} MB, and this file is larger.")
    foreign = InputError("This is not a saved run: choose a JSON file downloaded from this page.")
    try:
        text = content.decode(json.detect_encoding(content))
        header = msgspec.json.decode(text, type=_Kind)
    except (UnicodeError, msgspec.DecodeError, RecursionError):
        raise foreign from None
    if header.format != FORMAT or header.version < 1:
        raise foreign
    if header.version > VERSION:
        raise InputError(
            f"This run was saved in format version {header.version}: upgrade to open it."
        )
    try:
        found: Film | Race = msgspec.json.decode(text, type=Race if header.lanes else Film)
    except msgspec.DecodeError as error:
        raise InputError(f"This saved run is damaged: {error}.") from None
    _check(found)
    if isinstance(found, Film) and found.version < 4:
        found.phases = sentences_for(found.steps)
    found.version = VERSION
    return found


def _check(found: Film | Race) -> None:
    if isinstance(found, Race):
        for lane in found.lanes:
            _check(lane.film)
            if len(lane.amiss) != len(lane.film.steps):
                raise InputError("This saved run is damaged: one method's counts are incomplete.")
        return
    for number, step in enumerate(found.steps):
        if not _fits(step, found):
            raise InputError(
                f"This saved run is damaged: step {number} refers to data that is missing."
            )


def _fits(step: Step, film: Film) -> bool:
    if step.panel >= len(film.panels):
        return False
    panel, ring = film.panels[step.panel], step.ring
    arms = [
        *step.arms,
        *step.focus,
        *(arm for arm, _, _ in step.roles),
        *(ring.arms if ring else []),
    ]
    along: list[Sized] = [step.x, step.y, *(counts for _, counts in step.pulls)]
    return (
        all(arm < len(film.truth) for arm in arms)
        and all(len(values) == len(step.arms) for values in along)
        and all(purpose < len(film.purposes) for purpose, _ in step.pulls)
        and all(m.series < len(panel.series) and len(m.x) == len(m.y) for m in step.marks)
        and (not ring or len(ring.arms) == len(ring.x) == len(ring.y))
        and (not step.probe or step.probe.stage < len(panel.stages))
        and (bool(step.focus) or not (step.probe or step.choice))
        and (len(step.focus) == 2 or not step.two_means)
    )
