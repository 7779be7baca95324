"""Measured budgets between the paper's bounds.

A `Comparison` says what to show. `findings.py` puts its results into words, and `drawing.py` draws
them. Only the functions in this file measure.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from acb_core.algorithms.method import Method, MethodLike, as_methods
from acb_core.experiments.conjecture import Conjecture, probes_around
from acb_core.experiments.curves import (
    AXES,
    Curve,
    usual_values,
)
from acb_core.experiments.point import Point
from acb_core.experiments.sweep import variable
from acb_core.experiments.trials import measure
from acb_core.plots.budgets.comparison import OTHER_BOUNDS, PARTS, Comparison
from acb_core.plots.budgets.drawing import budget_chart
from acb_core.plots.budgets.single_runs import single_runs_chart
from acb_core.problems.parameters import SEED, Seed
from acb_core.problems.problem import Problem
from acb_core.runs.setting import Setting
from acb_core.support.errors import InputError

OwnBounds = Mapping[str, str | Callable[[Problem], float]]


def plot_budgets(
    problem: Problem,
    methods: MethodLike | Sequence[MethodLike] = None,
    vary: str = "dim",
    values: Sequence[float] | None = None,
    trials: int | Sequence[int] = 20,
    seed: Seed = 0,
    *,
    also: Sequence[str | OwnBounds] | OwnBounds = ("instance", "hard_cap", "predicted_mean"),
    leave_out: Sequence[str] = (),
) -> Any:
    """Measure budgets as one setting varies, and draw them with the paper's bounds.

    Parameters
    ----------
    problem : Problem
        It gives the settings that do not vary.
    methods : Method, str or callable, or a list of them, optional
        The methods to measure, by default ACB. Those with the same name are numbered in their
        order, as in "mine #1" and "mine #2".
    vary : {"dim", "n_arms", "n_groups", "gap", "delta", "balance", "shrink"}, default "dim"
        The setting on the horizontal axis.
    values : list of float, optional
        The values of that setting. By default they are those of the Budgets page.
    trials : int or list of int, default 20
        The number of runs per point, or one such number for each method.
    seed : int, numpy.random.Generator or None, default 0
        The same whole number gives the same random choices. With a generator, that number is drawn
        from it. With None, it is new each time.
    also : list of str or dict, or one dict, optional
        More bounds to draw. A str is the name of a bound or a rate in `compute_bounds`. The
        default names "instance", "hard_cap" and "predicted_mean". A dict maps a name to your own
        bound, which is a formula such as "N * log(N / delta) / gap^2", or a function of a problem.
    leave_out : list of {"bounds", "ratio", "errors"}, optional
        Parts to leave out, for a smaller figure: the paper's bounds with the lower rate, the panel
        of ratios, and the panel of error rates.

    Returns
    -------
    plotly.graph_objects.Figure
        It is as wide as one column of a paper, and has no heading. ``figure.layout.meta`` holds
        its "finding" and its "caption". For your own bounds it also holds "verdicts", which say
        how well each fits the first method's measurements. A good fit does not prove a bound.

    Examples
    --------
    >>> from acb_core import Problem, plot_budgets
    >>> figure = plot_budgets(Problem(), ["acb", "pairwise"], "dim", [10, 1000], trials=3)
    >>> sorted(figure.layout.meta)
    ['caption', 'finding']
    """
    chosen, along, seed = as_methods(methods), variable(vary), SEED.check(seed)
    counts = trials if isinstance(trials, Sequence) else [trials] * len(chosen)
    if along not in AXES or not chosen:
        raise InputError(f"Give a method, and vary one of {', '.join(each.key for each in AXES)}.")
    if len(counts) != len(chosen):
        raise InputError("trials must be one number, or a list with one number for each method.")
    leave_out = [leave_out] if isinstance(leave_out, str) else leave_out
    if not set(leave_out) <= PARTS.keys():
        raise InputError(f"leave_out takes any of {', '.join(PARTS)}.")
    known, conjectures = _read_also(also)
    base = Setting(problem, chosen[0], seed)
    values = usual_values(base, along, chosen) if values is None else values
    curves = [
        Curve.along(Setting(problem, method, seed), along, values, count)
        for method, count in zip(chosen, counts, strict=True)
    ]
    if reasons := list(curves[0].skipped.values()):
        raise InputError(reasons[0])
    probes = probes_around(base) if conjectures else {}
    points = [point for curve in [*curves, *probes.values()] for point in curve.points.values()]
    results = {point: summary for summary, point in zip(measure(points), points, strict=True)}
    comparison = Comparison(base, curves, known, conjectures, leave_out)
    figure = budget_chart(comparison, results).as_plotly()
    verdicts = {each.name: str(each.fit(curves[0], probes, results)) for each in conjectures}
    if verdicts:
        figure.layout.meta |= {"verdicts": verdicts}
    return figure


def plot_single_runs(problem: Problem, method: Method, trials: int, seed: int) -> Any:
    """Measure and draw the view Single runs. Saved scripts call this, so it must keep working."""
    point = Point(Setting(problem, method, seed), trials)
    (summary,) = measure([point])
    return single_runs_chart(point, summary).as_plotly()


def _read_also(also: Sequence[str | OwnBounds] | OwnBounds) -> tuple[list[str], list[Conjecture]]:
    known, conjectures = [], []
    for each in [also] if isinstance(also, Mapping | str) else also:
        if isinstance(each, Mapping):
            conjectures += [Conjecture.of(*named) for named in each.items()]
        elif isinstance(each, str) and each in OTHER_BOUNDS:
            known.append(each)
        else:
            raise InputError(
                f'also= takes {{"a name": "a formula"}}, or any of {", ".join(OTHER_BOUNDS)}.'
            )
    return known, conjectures
