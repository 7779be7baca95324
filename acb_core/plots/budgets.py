"""Measured budgets in the corridor between the paper's bounds."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from html import escape
from itertools import cycle, pairwise
from math import log10
from typing import Any

from acb_core.algorithms.method import Method, MethodLike, as_methods
from acb_core.bounds import Bounds, compute_bounds
from acb_core.bounds.formula import Formula
from acb_core.bounds.rates import boundary, rates, unmet_for_lower_rate
from acb_core.experiments.conjecture import Conjecture, probes_around
from acb_core.experiments.curves import (
    AXES,
    Curve,
    Results,
    position,
    predicted_budget,
    usual_values,
)
from acb_core.experiments.summary import Summary, binomial_interval
from acb_core.experiments.sweep import variable
from acb_core.experiments.trials import measure
from acb_core.plots import palette
from acb_core.plots.chart import Chart, Figure
from acb_core.plots.lines import Kind, Line, Pane, lines_figure
from acb_core.plots.measured import budget_line, error_line, missing_runs, name_of
from acb_core.plots.parts import remark, upright
from acb_core.problems.parameters import DIM, SEED, SHRINK, Parameter, Seed
from acb_core.problems.problem import Problem, describe_sweep
from acb_core.runs.setting import Setting, with_imports
from acb_core.support.errors import InputError
from acb_core.support.phrases import compact, number

_RATES = {name: rate.label for name, rate in rates(Problem().task).items()}
OTHER_BOUNDS = {
    "dimension_free": "Lower bound, any d",
    "high_dimensional": "Lower bound, high d",
    "instance": "Instance lower bound",
    "hard_cap": "Hard cap on every run",
    "predicted_mean": "Predicted mean",
    **_RATES,
}
"""What can be drawn beside the corridor."""
PARTS = {
    "bounds": "The paper's bounds",
    "ratio": "The panel of ratios",
    "errors": "The panel of error rates",
}
"""What can be left out of the chart."""
_CONJECTURE_COLOURS = (palette.PURPLE, palette.BROWN, palette.TEAL, palette.PINK)
FLAT = 2
"""A ratio that varies by less than this factor is called steady."""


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
        The methods to measure, by default ACB.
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
    chart = budget_chart(base, along, curves, results, known, conjectures, leave_out=leave_out)
    figure = chart.as_plotly()
    verdicts = {each.name: each.verdict(curves[0], probes, results) for each in conjectures}
    if verdicts:
        figure.layout.meta |= {"verdicts": verdicts}
    return figure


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


def budget_chart(
    base: Setting,
    along: Parameter,
    curves: Sequence[Curve],
    results: Results,
    also: Sequence[str] = (),
    conjectures: Sequence[Conjecture] = (),
    earlier: Sequence[Line] = (),
    leave_out: Sequence[str] = (),
) -> Chart:
    """The strip under the budgets divides them by the first conjecture, or by the lower rate."""
    own = curves[0]
    measured = [
        budget_line(curve.method, curve.measured(results), along.symbol) for curve in curves
    ]
    lower, upper = corridor(own)
    ratios = [
        _ratio_line(curve, results, "the lower rate", curve.over_rate("lower", results))
        for curve in curves
    ]
    errors = [error_line(curve.method, curve.measured(results), "") for curve in curves]
    problems = [point.setting.problem for point in own.points.values()]
    deltas = [problem.delta for problem in problems]
    promise = Line(
        "Allowed error rate δ", "claimed", list(own.points), deltas, label="Allowed error rate δ"
    )
    others = [_other_line(name, own, results) for name in also]
    others += [line for curve in curves if (line := _predicted_line(curve, results))]
    xs = list(own.points)
    rate = Line("The lower rate", "shape", xs, own.rate("lower", xs), palette.GREY)
    ratio_title, outside = _about_the_rate(problems)
    strip = ratios
    for conjecture, colour in zip(conjectures, cycle(_CONJECTURE_COLOURS)):
        values = list(map(conjecture.value, problems))
        others.append(Line(escape(conjecture.name, quote=False), "not proved", xs, values, colour))
    if conjectures:
        conjecture, name = conjectures[0], escape(conjectures[0].name, quote=False)
        strip = [
            _ratio_line(curve, results, name, conjecture.ratios(curve, results))
            for curve in curves
            if curve is own or curve.method.sizes != "proof"  # it would stretch the axis flat
        ]
        ratio_title = f"Measured ÷ {name}: a flat line means that it fits as {along.symbol} varies"
    # Shrunk sizes end up always failing, and δ would be lost at the foot of that scale.
    top = min(4 * max(deltas), 1) if along is SHRINK else None
    height, strip_height = (154, 48) if conjectures else (212, 62)  # a verdict needs room
    strips = {
        "ratio": Pane("", strip, title=ratio_title, height=strip_height),
        "errors": Pane.of_shares(
            "",
            [promise, *errors],
            title="Runs that were wrong or unfinished",
            height=strip_height,
            top=top,
        ),
    }
    kept = [pane for part, pane in strips.items() if part not in leave_out]
    height += strip_height * (len(strips) - len(kept))
    paper = [] if "bounds" in leave_out else [lower, rate, upper]
    panes = [Pane("mean pulls", [*paper, *earlier, *others, *measured], height=height), *kept]
    figure = lines_figure(along.title, panes)
    _mark(figure, base, along, own)
    runs = sorted({s.trials for curve in curves for s in curve.measured(results).values()}) or [0]
    counts = f"{runs[0]:,} to {runs[-1]:,}" if len(runs) > 1 else f"{runs[0]:,}"
    settings = describe_sweep(problems or [base.problem], along.symbol)
    formulas = "".join(
        f"; {each.name} = {each.function.printed}"
        for each in conjectures
        if isinstance(each.function, Formula)
    )
    on_the_bounds = (
        "No δ-correct method beats the lower bound on its hardest instance. The dotted lower rate "
        f"is that bound without its constants. {outside}The upper bound is for proof sizes, which "
        "are the paper's numbers of pulls. Exact sizes are this project's. "
    )
    finding = _finding(along, curves, results, (lower, upper), ratios[0])
    missing = missing_runs([p for curve in curves for p in curve.points.values()], results)
    return Chart(
        f"So far: {finding}" if missing and any(runs) else finding,
        figure,
        f"{'' if 'bounds' in leave_out else on_the_bounds}Bars are 95% intervals.",
        f"{settings}; {counts} runs per point; seed {base.seed}{formulas}",
        _code(base, along, curves, also, conjectures, leave_out),
        missing,
    )


def _predicted_line(curve: Curve, results: Results) -> Line | None:
    """The predicted budgets, until every point has been measured."""
    if all(point in results for point in curve.points.values()):
        return None
    values = [predicted_budget(point.setting) for point in curve.points.values()]
    name, colour = name_of(curve.method), palette.method_colour(curve.method)
    return Line(name, "predicted", list(curve.points), values, colour) if any(values) else None


def _about_the_rate(problems: Sequence[Problem]) -> tuple[str, str]:
    """A title for the ratios to the lower rate, and a note if its theorem leaves a point out."""
    unmet = [unmet_for_lower_rate(problem.true_task) for problem in problems]
    if not any(unmet):
        return "Measured ÷ the lower rate: a flat line means optimal, up to a constant", ""
    which = "these points" if all(unmet) else "some of these points"
    needs = " and ".join(dict.fromkeys(need for each in unmet for need in each))
    return (
        "Measured ÷ the lower rate: a flat line means that the budget grows like this rate",
        f"The bound holds where it is drawn, but Theorem 3.1 states the rate only for {needs}, so "
        f"it does not cover {which}. ",
    )


def _along(
    curve: Curve, sizes: str | None, pick: Callable[[Bounds], float | None]
) -> list[float | None]:
    return [pick(compute_bounds(point.setting.problem, sizes)) for point in curve.points.values()]


def corridor(curve: Curve) -> tuple[Line, Line]:
    xs = list(curve.points)
    lows = _along(curve, "proof", lambda bounds: bounds.worst_case_lower)
    highs = _along(curve, "proof", lambda bounds: bounds.upper["mean"].value)
    return (
        Line("Lower bound of Thuot et al.", "proved", xs, lows, shade="below"),
        Line("Upper bound of Thuot et al.", "proved", xs, highs, shade="above"),
    )


def _other_line(name: str, curve: Curve, results: Results) -> Line:
    xs, label = list(curve.points), OTHER_BOUNDS[name]
    if name in _RATES:
        # The lower rate's two terms share its constant.
        constant = (
            curve.fitted_constant(name.removesuffix("_low").removesuffix("_high"), results) or 0
        )
        values = [constant * rate or None for rate in curve.rate(name, xs)]
        return Line(f"{number(constant)} × {label}", "shape", xs, values, palette.GREY)

    def value(bounds: Bounds) -> float | None:
        return next((each.value for each in bounds.about(curve.method) if each.name == name), None)

    kind: Kind = "predicted" if name == "predicted_mean" else "proved"
    return Line(label, kind, xs, _along(curve, curve.method.sizes, value), palette.GREY)


def _ratio_line(curve: Curve, results: Results, divisor: str, ratios: dict[float, float]) -> Line:
    line, ys = budget_line(curve.method, curve.measured(results)), list(ratios.values())
    label = f"{_span(ys, compact)} times" if ys else ""
    return Line(f"{line.name} ÷ {divisor}", line.kind, list(ratios), ys, line.colour, label=label)


def _span(values: Sequence[float], spell: Callable[[float], str] = number) -> str:
    low, high = (spell(float(f"{value:.2g}")) for value in (min(values), max(values)))
    return low if low == high else f"{low} to {high}"


def _least_error(method: Method, summary: Summary) -> float:
    """The paper puts no cap on the appendix sizes, so runs that ours stops do not count."""
    excused = summary.unfinished if method.sizes == "appendix" and not method.max_budget else 0
    return binomial_interval(summary.errors - excused, summary.trials)[0]


def _finding(
    along: Parameter,
    curves: Sequence[Curve],
    results: Results,
    bounds: tuple[Line, Line],
    ratio: Line,
) -> str:
    own, ratios = curves[0], [value for value in ratio.ys if value]
    name, found = name_of(own.method), own.measured(results)
    if not ratios:
        return f"The budget of {name} against {along.symbol}"
    deltas = {x: point.setting.problem.delta for x, point in own.points.items()}
    broken = [x for x, s in found.items() if _least_error(own.method, s) > deltas[x]]
    kept = [x for x, s in found.items() if s.error_interval[1] <= deltas[x]]
    if broken and along is SHRINK and kept and kept[0] < broken[0]:
        most = max(x for x in kept if x < broken[0])
        return f"The proof sizes keep δ when divided by {most:g}, and break it at {broken[0]:g}"
    if broken:
        places = " to ".join(dict.fromkeys(map(number, (broken[0], broken[-1]))))
        return f"{name} fails more often than δ allows, at {along.symbol} = {places}"
    if comparison := _comparison(curves, results):
        return comparison
    limits = dict(zip(bounds[0].xs, zip(bounds[0].ys, bounds[1].ys, strict=True), strict=True))
    inside = all(
        (limits[x][0] or 0) <= s.budget_mean <= (limits[x][1] or s.budget_mean)
        for x, s in found.items()
    )
    where = "stays between the paper's bounds" if inside and any(bounds[1].ys) else "is measured"
    steady = "a steady " if max(ratios) < FLAT * min(ratios) else ""
    return f"{name} {where}, at {steady}{_span(ratios)} times the lower rate"


def _comparison(curves: Sequence[Curve], results: Results) -> str:
    """Up to two other methods against ACB, unless the only ACB has proof sizes."""
    acb = [each for each in curves if each.method.tags.follows_acb_plan]
    if not acb or (acb[0].method.sizes == "proof" and acb[0] is not curves[0]):
        return ""
    theirs, found = acb[0].measured(results), []
    for curve in (each for each in curves if not each.method.tags.follows_acb_plan):
        own = curve.measured(results)
        if ratios := [own[x].budget_mean / theirs[x].budget_mean for x in own if x in theirs]:
            # The comma in a name such as "BOC, proven" would break the sentence.
            name, *details = name_of(curve.method).split(", ")
            if any(s.hindsight for s in own.values()):
                details.append("with hindsight")
            found.append((f"{name} ({', '.join(details)})" if details else name, _span(ratios)))
    if not found:
        return ""
    (name, times), *more = found
    second = f"; {more[0][0]} takes {more[0][1]} times" if more else ""
    return f"{name} takes {times} times the pulls of {name_of(acb[0].method)}{second}"


def _mark(figure: Figure, base: Setting, along: Parameter, curve: Curve) -> None:
    """The sidebar's own value, and where the regimes meet."""
    layout, x = figure["layout"], position(base, along)
    tick = {"yref": "paper", "yanchor": "bottom", "name": "here"}
    layout["annotations"].append(
        remark(
            f"▼ {along.symbol} = {number(x)} now", log10(x), 1, xanchor="left", xshift=-7, **tick
        )
    )
    problems = {x: point.setting.problem for x, point in curve.points.items()}
    excess = {
        x: log10(p.dim / boundary(p.n_arms, p.n_groups, p.delta)) for x, p in problems.items()
    }
    for (left, low), (right, high) in pairwise(excess.items()):
        if low * high < 0:
            power = log10(left) + log10(right / left) * low / (low - high)
            layout["shapes"].append(upright(10**power, yref="y domain", name="aside"))
            names = ["low dimension", "high dimension"]
            if along is DIM:
                names[1] += f" (d above {10**power:,.0f})"
            sides = ("right", "left") if low < 0 else ("left", "right")
            for text, side in zip(names, sides, strict=True):
                place = {"yref": "y domain", "yanchor": "top", "xanchor": side, "name": "aside"}
                layout["annotations"].append(remark(f" {text} ", power, 1, **place))


def _code(
    base: Setting,
    along: Parameter,
    curves: Sequence[Curve],
    also: Sequence[str],
    conjectures: Sequence[Conjecture],
    leave_out: Sequence[str],
) -> str:
    methods = ", ".join(replace(base, method=curve.method).method_code() for curve in curves)
    trials = [max((p.trials for p in curve.points.values()), default=1) for curve in curves]
    typed = [{c.name: c.function.text} for c in conjectures if isinstance(c.function, Formula)]
    return with_imports(
        f"problem = {base.problem_code()}\nmethods = [{methods}]\n"
        f"figure = acb_core.plot_budgets(\n    problem, methods, vary={along.key!r}, "
        f"values={list(curves[0].points)},\n"
        f"    trials={trials}, seed={base.seed}, also={[*also, *typed]},\n"
        f"    leave_out={[part for part in PARTS if part in leave_out]},\n)\n"
    )
