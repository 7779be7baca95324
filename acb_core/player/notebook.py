"""The player in a notebook's cell."""

import html
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from acb_core.algorithms.method import MethodLike, as_method
from acb_core.player.race import run_or_race
from acb_core.player.rivals import MOST_LANES, OTHER_DIMS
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
        """A frame keeps the player's keys and styles apart from the notebook's."""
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
    """Show one run, or a race between methods, in the player.

    The run is the one that `run` makes with the same arguments. It is a single random draw, so use
    `simulate` to compare methods reliably.

    Parameters
    ----------
    problem : Problem
        The problem to simulate.
    method : Method, str or callable, optional
        A `Method`, a name such as "certify" or "acb-proof", or your own function. By default, ACB.
    seed : int, numpy.random.Generator or None, default 0
        The same whole number gives the same random choices. With a generator, that number is drawn
        from it. With None, it is new each time.
    against : Method, str or callable, or a list of them, optional
        One or two other methods, to race on the same instance. The names "dim-1", "dim-10", and
        so on up to "dim-1000000", stand for `method` itself in that dimension.

    Returns
    -------
    Playback
        A notebook shows it as the player. Its ``save(path)`` writes one HTML file, which needs no
        server and no network. Its `html` is the text of that file.

    Examples
    --------
    >>> from acb_core import Problem, play
    >>> race = play(Problem(n_arms=12, n_groups=3), "acb", against="pairwise")
    >>> race.title.split(";")[0]
    'ACB, exact against Pairwise'
    >>> race.save("race.html")
    """
    setting = Setting(problem, as_method(method), SEED.check(seed))
    given = [against] if isinstance(against, str) or not isinstance(against, Sequence) else against
    rivals = [(isinstance(each, str) and OTHER_DIMS.get(each)) or as_method(each) for each in given]
    if len(rivals) >= MOST_LANES:
        raise InputError(f"A race has at most {MOST_LANES} methods: leave a rival out.")
    film = run_or_race(setting, rivals)
    return Playback(film.title, standalone_html(film))
