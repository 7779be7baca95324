"""Measured budgets, and what the theory says of them.

A `Comparison` says what to show. Each view has its own file, which makes a `Picture`, and
`drawing.py` turns that into a chart. Only the functions in this file measure.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from acb_core.algorithms.method import Method, MethodLike, as_methods
from acb_core.experiments import fixed_budgets
from acb_core.experiments.conjecture import Conjecture, probes_around
from acb_core.experiments.curves import AXES, Curve, usual_values
from acb_core.experiments.point import Point
from acb_core.experiments.trials import measure
from acb_core.plots.budgets.comparison import (
    DIVISORS,
    OTHER_BOUNDS,
    OVERVIEW,
    PARTS,
    VIEWS,
    Comparison,
)
from acb_core.plots.budgets.drawing import budget_chart
from acb_core.plots.budgets.single_runs import single_runs_chart
from acb_core.problems.parameters import MAX_BUDGET, SEED, Parameter, Seed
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
    show: str = OVERVIEW,
    over: str | None = None,
) -> Any:
    """Measure budgets as one setting varies, and draw them with the bounds.

    Parameters
    ----------
    problem : Problem
        It gives the settings that do not vary.
    methods : Method, str or callable, or a list of them, optional
        The methods to measure, by default ACB. Those with the same name are numbered in their
        order, as in "mine #1" and "mine #2".
    vary : str, default "dim"
        The setting on the horizontal axis: "dim", "n_arms", "n_groups", "gap", "delta", "balance"
        or "shrink". With "groups-and-arms", N grows with K, so that the groups keep their size.
    values : list of float, optional
        The values of that setting, or the budgets for ``show="fixed"``. By default they are those
        of the Budgets page.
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
        Parts to leave out, for a smaller figure: the lower and upper bounds, and the overview's
        panels of ratios and of error rates.
    show : str, default "overview"
        A view of the Budgets page, or an overview with the first three in one figure.

        - "curves": the budgets between the bounds, with their exponents.
        - "ratio": the budgets divided by a rate or a bound.
        - "failures": the share of runs that were wrong or unfinished.
        - "pulls": where the first method's pulls go, with the exponent of each part.
        - "fixed": how often each method's best guess is exact, against a fixed budget.
        - "runs": the budgets of single runs of the first method.

        The last two measure `problem` itself, and ignore `vary`.
    over : {"lower", "acb_mean", "sharp", "bound"}, optional
        What a ratio divides by: the rate of Theorem 3.1, that of Theorem 4.1, this project's lower
        bound, or your own first bound. The default is your bound if you give one, or else "lower".

    Returns
    -------
    plotly.graph_objects.Figure
        It is as wide as one column of a paper, and has no heading. ``figure.layout.meta`` holds
        its "finding" and its "caption". For your own bounds it also holds "verdicts", which say
        how well each fits the first method's measurements. A good fit does not prove a bound.
        Views with exponents have "exponents". It maps each line's name to its "exponent", the 95%
        "interval" of that, the ends of the "stretch" that it was fitted on, and the exponent that
        the "theory" gives there. The interval and the theory are None for a line that has none.

    Examples
    --------
    >>> from acb_core import Problem, plot_budgets
    >>> figure = plot_budgets(Problem(), ["acb", "pairwise"], "dim", [10, 1000], trials=3)
    >>> sorted(figure.layout.meta)
    ['caption', 'exponents', 'finding']
    """
    chosen, along, seed = as_methods(methods), _axis(vary), SEED.check(seed)
    counts = trials if isinstance(trials, Sequence) else [trials] * len(chosen)
    if not chosen:
        raise InputError("Give at least one method.")
    if len(counts) != len(chosen):
        raise InputError("trials must be one number, or a list with one number for each method.")
    leave_out = [leave_out] if isinstance(leave_out, str) else leave_out
    if not set(leave_out) <= set(PARTS):
        raise InputError(f"leave_out takes any of {', '.join(PARTS)}.")
    if show not in (OVERVIEW, *VIEWS):
        raise InputError(f"show takes one of {OVERVIEW}, {', '.join(VIEWS)}.")
    known, conjectures = _read_also(also)
    if over not in (None, *DIVISORS) or (over == "bound" and not conjectures):
        raise InputError(
            f"over takes one of {', '.join(DIVISORS)}. The last needs a bound of your own."
        )
    if show == "runs":
        return plot_single_runs(problem, chosen[0], counts[0], seed)
    if show == "pulls":
        chosen, counts = chosen[:1], counts[:1]
    settings = [Setting(problem, method, seed) for method in chosen]
    base = settings[0]
    if show == "fixed":
        along, conjectures = MAX_BUDGET, []
        if values is None:
            values = fixed_budgets.usual_budgets(problem, measure(fixed_budgets.pilots(settings)))
    elif values is None:
        values = usual_values(base, along, chosen)
    curves = [
        Curve.along(setting, along, values, count)
        for setting, count in zip(settings, counts, strict=True)
    ]
    if reasons := list(curves[0].skipped.values()):
        raise InputError(reasons[0])
    if not curves[0].points:
        raise InputError("values must hold at least one number.")
    probes = probes_around(base) if conjectures else {}
    points = [point for curve in [*curves, *probes.values()] for point in curve.points.values()]
    results = {point: summary for summary, point in zip(measure(points), points, strict=True)}
    comparison = Comparison(base, curves, known, conjectures, leave_out, show, over, probes)
    figure = budget_chart(comparison, results).as_plotly()
    if verdicts := {each.name: str(comparison.fit(each, results)) for each in conjectures}:
        figure.layout.meta |= {"verdicts": verdicts}
    return figure


def plot_single_runs(problem: Problem, method: Method, trials: int, seed: int) -> Any:
    """Measure and draw the view Single runs. Saved scripts call this, so it must keep working."""
    point = Point(Setting(problem, method, seed), trials)
    (summary,) = measure([point])
    return single_runs_chart(point, summary).as_plotly()


def _axis(name: str) -> Parameter:
    for axis in AXES:
        if name in (axis.name, axis.key):
            return axis
    raise InputError(f"vary takes one of {', '.join(axis.key for axis in AXES)}.")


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
