"""Maps over d and one of K or N: a method's budget, or the cheapest method."""

from typing import Any

from acb_core.algorithms.method import Method, MethodLike, as_method
from acb_core.experiments.maps import Contest, MapPlan, grid_for
from acb_core.experiments.trials import measure
from acb_core.plots.regimes.drawing import SHOWN, budget_map
from acb_core.plots.regimes.winners import winner_map
from acb_core.problems.parameters import ARMS, GROUPS, SEED, Seed
from acb_core.problems.problem import Problem
from acb_core.runs.setting import Setting
from acb_core.support.errors import InputError

ROWS = {"groups": GROUPS, "arms": ARMS}


def plot_regimes(
    problem: Problem,
    method: MethodLike = None,
    rows: str = "groups",
    show: str = "price",
    trials: int = 10,
    seed: Seed = 0,
) -> Any:
    """Map a method's budget over d and either K or N, to show where dimension starts to cost.

    Every cell has balanced groups and N ≥ 2K. The boundary on the map is measured, so it is rough
    if there are few runs per cell.

    Parameters
    ----------
    problem : Problem
        It gives the settings that do not vary. It cannot come from data or from your own centres.
    method : Method, str or callable, optional
        A `Method`, a name such as "certify" or "acb-proof", or your own function. By default, ACB.
    rows : {"groups", "arms"}, default "groups"
        Whether the vertical axis is K or N.
    show : {"price", "sharp", "ratio"}, default "price"
        What the colour shows. "price" is the budget divided by the budget at d = 1. "sharp" is the
        budget divided by this project's lower bound, and "ratio" by the paper's.
    trials : int, default 10
        The number of runs per cell.
    seed : int, numpy.random.Generator or None, default 0
        The same whole number gives the same random choices. With a generator, that number is drawn
        from it. With None, it is new each time.

    Returns
    -------
    plotly.graph_objects.Figure
        It is as wide as one column of a paper, and has no heading. ``figure.layout.meta`` holds
        its "finding" and its "caption".

    Examples
    --------
    >>> from acb_core import Problem, plot_regimes
    >>> figure = plot_regimes(Problem(n_arms=6, n_groups=2), "pairwise", trials=1)
    >>> sorted(figure.layout.meta)
    ['caption', 'finding']
    """
    if rows not in ROWS or show not in SHOWN or getattr(problem, "data", None):
        raise InputError(
            "A map needs a problem that is not made from data, rows='groups' or 'arms', and "
            "show='price', 'sharp' or 'ratio'."
        )
    grid = grid_for(Setting(problem, as_method(method), SEED.check(seed)), ROWS[rows])
    plan = MapPlan.of(grid, trials, problem)
    results = dict(zip(plan.every_point, list(measure(plan.every_point)), strict=True))
    return budget_map(plan, results, show, problem, on_a_page=False).as_plotly()


def plot_winners(problem: Problem, rows: str, hindsight: bool, seed: int) -> Any:
    """Measure and draw a map of the cheapest method. Saved scripts call this: keep it working."""
    contest = Contest.around(Setting(problem, Method(), seed), ROWS[rows], hindsight)
    results = dict(zip(contest.every_point, list(measure(contest.every_point)), strict=True))
    return winner_map(contest, results, problem).as_plotly()
