"""Draws a comparison: the budgets between the bounds, their ratios, and their error rates."""

from collections.abc import Sequence
from html import escape
from itertools import pairwise
from math import log10

from acb_core.bounds.rates import boundary
from acb_core.experiments.curves import (
    Curve,
    Results,
    position,
)
from acb_core.plots.budgets import code, findings, theory
from acb_core.plots.budgets.comparison import Comparison
from acb_core.plots.chart import Chart, Figure
from acb_core.plots.lines import Line, Pane, lines_figure
from acb_core.plots.measured import budget_line, error_line, missing_runs
from acb_core.plots.parts import remark, upright
from acb_core.problems.parameters import DIM, SHRINK
from acb_core.runs.setting import Setting
from acb_core.support.phrases import compact, number


def budget_chart(comparison: Comparison, results: Results, earlier: Sequence[Line] = ()) -> Chart:
    """The budgets, and under them two low panes. `earlier` lines are drawn faintly behind."""
    # The page shows a verdict on each conjecture, which needs room.
    height, low_height = (154, 48) if comparison.conjectures else (212, 62)
    low_panes = {"ratio": _ratio_pane, "errors": _error_pane}
    kept = [draw for part, draw in low_panes.items() if part not in comparison.leave_out]
    height += low_height * (len(low_panes) - len(kept))
    panes = [_budget_pane(comparison, results, height, earlier)]
    panes += [draw(comparison, results, low_height) for draw in kept]
    figure = lines_figure(comparison.axis.title, panes)
    _mark(figure, comparison.base, comparison.own)
    finding = findings.finding(comparison, results)
    missing = missing_runs(comparison.points, results)
    begun = any(curve.measured(results) for curve in comparison.curves)
    return Chart(
        f"So far: {finding}" if missing and begun else finding,
        figure,
        findings.caption(comparison),
        findings.settings(comparison, results),
        code.of_comparison(comparison),
        missing,
    )


def _budget_pane(
    comparison: Comparison, results: Results, height: int, earlier: Sequence[Line]
) -> Pane:
    own, lines = comparison.own, []
    if "bounds" not in comparison.leave_out:
        lower, upper = theory.corridor(own)
        lines += [lower, theory.lower_rate(own), upper]
    lines += earlier
    lines += [theory.other_bound(name, own, results) for name in comparison.also]
    for curve in comparison.curves:
        if predicted := theory.prediction(curve, comparison.style(curve), results):
            lines.append(predicted)
    lines += theory.conjectured(comparison.conjectures, own)
    return Pane("mean pulls", [*lines, *measured_lines(comparison, results)], height=height)


def measured_lines(comparison: Comparison, results: Results) -> list[Line]:
    return [
        budget_line(comparison.style(curve), curve.measured(results), curve.axis.symbol)
        for curve in comparison.curves
    ]


def _ratio_pane(comparison: Comparison, results: Results, height: int) -> Pane:
    """The budgets divided by the first conjecture, or else by the lower rate."""
    budgets = list(zip(comparison.curves, measured_lines(comparison, results), strict=True))
    if not comparison.conjectures:
        lines = [
            _ratio_line(line, "the lower rate", curve.over_rate("lower", results))
            for curve, line in budgets
        ]
        title = f"Measured ÷ the lower rate: {findings.meaning_of_flat(comparison.own)}"
        return Pane("", lines, title=title, height=height)
    conjecture = comparison.conjectures[0]
    name = escape(conjecture.name, quote=False)
    lines = [
        _ratio_line(line, name, conjecture.ratios(curve, results))
        for curve, line in budgets
        if curve is comparison.own or curve.method.sizes != "proof"  # it would flatten the others
    ]
    title = f"Measured ÷ {name}: a flat line means that it fits as {comparison.axis.symbol} varies"
    return Pane("", lines, title=title, height=height)


def _error_pane(comparison: Comparison, results: Results, height: int) -> Pane:
    own = comparison.own
    lines = [theory.allowed_errors(own)]
    lines += [
        error_line(comparison.style(curve), curve.measured(results), "")
        for curve in comparison.curves
    ]
    top = None
    if own.axis is SHRINK:  # shrunk sizes end up always failing, which would hide δ
        top = min(4 * max(problem.delta for problem in own.problems), 1)
    title = "Runs that were wrong or unfinished"
    return Pane.of_shares("", lines, title=title, height=height, top=top)


def _ratio_line(line: Line, divisor: str, ratios: dict[float, float]) -> Line:
    ys = list(ratios.values())
    label = f"{findings.span(ys, compact)} times" if ys else ""
    return Line(f"{line.name} ÷ {divisor}", line.kind, list(ratios), ys, line.colour, label=label)


def _mark(figure: Figure, base: Setting, curve: Curve) -> None:
    """The sidebar's own value, and where the regimes meet."""
    along = curve.axis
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
