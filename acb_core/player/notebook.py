"""The player in a notebook's cell."""

import html
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from acb_core.algorithms.method import MethodLike, as_method, as_methods
from acb_core.player.race import MOST_LANES, race
from acb_core.player.recording import record
from acb_core.player.standalone import standalone_html
from acb_core.problems.parameters import SEED, Seed
from acb_core.problems.problem import Problem
from acb_core.runs.setting import Setting
from acb_core.support import files
from acb_core.support.errors import InputError

HEIGHT = 680


@dataclass(frozen=True)
class Playback:
    """A run or a race. A notebook shows it as the player."""

    title: str
    html: str = field(repr=False)
    """One page, which needs no server and no network."""

    def save(self, path: str | Path) -> None:
        files.write(Path(path), self.html.encode())

    def _repr_html_(self) -> str:
        """In a frame, so that its keys and styles do not meet the notebook's."""
        return (
            f'<iframe title="{html.escape(self.title)}" srcdoc="{html.escape(self.html)}" '
            f'allow="fullscreen" style="width: 100%; height: {HEIGHT}px; border: 0"></iframe>'
        )


def play(
    problem: Problem,
    method: MethodLike = None,
    seed: Seed = 0,
    *,
    against: MethodLike | Sequence[MethodLike] = (),
) -> Playback:
    """The run that `run` makes of the same arguments, or its race `against` other methods."""
    setting = Setting(problem, as_method(method), SEED.check(seed))
    rivals = as_methods(against)
    if len(rivals) >= MOST_LANES:
        raise InputError(f"A race has at most {MOST_LANES} methods: leave a rival out.")
    film = race(setting, rivals) if rivals else record(setting)[0]
    return Playback(film.title, standalone_html(film))
