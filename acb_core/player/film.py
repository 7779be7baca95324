"""The film of a run, which is also the saved format "acb-run", version 1.

Each step holds only what changes. assets/js/film.d.ts mirrors these types.
"""

import json
from collections.abc import Sized
from typing import Annotated, Literal

import msgspec
from msgspec import Meta, Struct

from acb_core.support.errors import InputError

FORMAT, VERSION = "acb-run", 1
MOST_BYTES = 50 * 2**20

Index = Annotated[int, Meta(ge=0)]
Colour = Annotated[str, Meta(pattern="^#[0-9a-f]{6}$")]
Range = tuple[float, float]
Role = Literal["seen", "guessed", "placed", "leader"]
Look = Literal["limit", "ticks", "path", "dot", "ring", "reject", "accept", "mistake", "miss"]


class Series(Struct, frozen=True):
    name: str
    look: Look


class Panel(Struct):
    """A chart of decisions. Each phase of a run shows one."""

    title: str
    x_title: str
    y_title: str
    caption: str
    series: list[Series]
    log_x: bool = False
    log_y: bool = False
    x_range: Range = (0, 1)
    y_range: Range = (0, 1)


class Marks(Struct, omit_defaults=True):
    """Points for one series of the step's panel."""

    series: Index
    x: list[float]
    y: list[float]
    text: list[str] = []
    replace: bool = False


class Step(Struct, omit_defaults=True):
    text: str
    detail: str
    phase: str
    lines: list[Index]
    panel: Index
    budget: Index
    arms: list[Index] = []
    """The arms just pulled; `x`, `y` and each list of `pulls` run along it."""
    x: list[float] = []
    y: list[float] = []
    pulls: list[tuple[Index, list[Index]]] = []
    """By position in the film's purposes."""
    roles: list[tuple[Index, Role, int]] = []
    """Arm, role and group, which is −1 for none."""
    marks: list[Marks] = []
    focus: list[Index] = []
    """The arm in question, then the arm that it is compared with."""
    landmark: bool = False


class Purpose(Struct):
    label: str
    colour: Colour


class Milestone(Struct):
    """A number of pulls marked on the budget's scale."""

    label: str
    value: Annotated[float, Meta(gt=0)]
    note: str


class Plane(Struct):
    x_title: str
    y_title: str
    x_range: Range
    y_range: Range
    caption: str


class Header(Struct):
    format: str
    version: int


class Film(Header):
    title: str
    query: dict[str, str]
    """The settings, as in a link."""
    leader: str
    """What this method calls the arm that stands for a group."""
    landmark: str
    """What the jump button goes to."""
    truth: Annotated[list[Index], Meta(min_length=1, max_length=100_000)]
    group_names: list[str]
    colours: Annotated[list[Colour], Meta(min_length=1)]
    pseudocode: list[str]
    purposes: list[Purpose]
    milestones: list[Milestone]
    plane: Plane
    panels: list[Panel]
    steps: Annotated[list[Step], Meta(min_length=1)]


def dumps(film: Film) -> bytes:
    return msgspec.json.encode(film)


def loads(content: bytes) -> Film:
    """A saved run, checked so that the player can trust it."""
    if len(content) > MOST_BYTES:
        raise InputError(f"A saved run is at most {MOST_BYTES >> 20} MB, and this file is larger.")
    foreign = InputError("This is not a saved run: choose a JSON file downloaded from this page.")
    try:
        text = content.decode(json.detect_encoding(content))
        header = msgspec.json.decode(text, type=Header)
    except (UnicodeError, msgspec.DecodeError, RecursionError):
        raise foreign from None
    if header.format != FORMAT:
        raise foreign
    if header.version != VERSION:
        raise InputError(
            f"This run was saved in format version {header.version}: upgrade to open it."
        )
    try:
        film = msgspec.json.decode(text, type=Film)
    except msgspec.DecodeError as error:
        raise InputError(f"This saved run is damaged: {error}.") from None
    for number, step in enumerate(film.steps):
        if not _fits(step, film):
            raise InputError(
                f"This saved run is damaged: step {number} refers to what is not there."
            )
    return film


def _fits(step: Step, film: Film) -> bool:
    arms = [*step.arms, *step.focus, *(arm for arm, _, _ in step.roles)]
    lists: list[Sized] = [step.x, step.y, *(counts for _, counts in step.pulls)]
    return (
        step.panel < len(film.panels)
        and all(arm < len(film.truth) for arm in arms)
        and all(len(values) == len(step.arms) for values in lists)
        and all(purpose < len(film.purposes) for purpose, _ in step.pulls)
        and all(marks.series < len(film.panels[step.panel].series) for marks in step.marks)
    )
