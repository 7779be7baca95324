"""Turns a view of a comparison into a chart, with its settings and its marks."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from math import log10

from acb_core.bounds.formula import Formula
from acb_core.bounds.rates import boundary
from acb_core.experiments.curves import AXES, GROUPS_AND_ARMS, Curve, Results, position
from acb_core.plots.budgets import (
    between_bounds,
    code,
    failures,
    fixed_budget,
    growth,
    phases,
    ratios,
)
from acb_core.plots.budgets.comparison import OVERVIEW, VIEWS, Comparison
from acb_core.plots.budgets.picture import Picture
from acb_core.plots.chart import Chart, Figure
from acb_core.plots.lines import Line, Pane, lines_figure
from acb_core.plots.measured import missing_runs
from acb_core.plots.parts import remark, upright
from acb_core.problems.problem import describe_sweep
from acb_core.runs.setting import Setting
from acb_core.support.phrases import number

HEIGHT, LOW_HEIGHT = 240, 62
"""Of a view, and of the overview's low panes. A page stretches a view to fill the window."""
_PICTURES = {
    "ratio": ratios.picture,
    "pulls": phases.picture,
    "failures": failures.picture,
    "fixed": fixed_budget.picture,
}
_LOW_PANES = {"ratio": ratios.picture, "errors": failures.picture}


def budget_chart(comparison: Comparison, results: Results, earlier: Sequence[Line] = ()) -> Chart:
    """The view Budget draws the `earlier` lines faintly behind its own."""
    if draw := _PICTURES.get(comparison.show):
        picture = draw(comparison, results)
    else:
        picture = between_bounds.picture(comparison, results, earlier)
    panes = [replace(picture.pane, height=HEIGHT)]
    if comparison.show == OVERVIEW:
        kept = [draw for part, draw in _LOW_PANES.items() if part not in comparison.leave_out]
        panes += [_low_pane(draw(comparison, results)) for draw in kept]
    figure = lines_figure(comparison.axis_title, panes)
    figure["layout"]["annotations"] += picture.remarks
    if comparison.axis in AXES:
        _mark(figure, comparison.base, comparison.own)
    if picture.exponents is not None:
        exponents = {name: growth.as_meta(each) for name, each in picture.exponents.items()}
        figure["layout"]["meta"] = {"exponents": exponents}
    missing = missing_runs(comparison.points, results)
    title = f"So far: {picture.finding}" if missing else picture.finding
    plain = f"{VIEWS.get(comparison.show, 'Budget')}: {comparison.style(comparison.own).name}"
    return Chart(
        title if picture.finding else plain,
        figure,
        picture.caption,
        _settings(comparison, results, picture),
        code.of_comparison(comparison),
        missing,
    )


def _low_pane(picture: Picture) -> Pane:
    """The first pane names the methods. Their colours and markers are the same here."""
    pane = picture.pane
    lines = [replace(line, label="", note="") for line in pane.lines]
    return replace(pane, y_title="", title=pane.y_title, lines=lines, height=LOW_HEIGHT)


def _settings(comparison: Comparison, results: Results, picture: Picture) -> str:
    """The settings that do not vary, any caps, the runs made so far, and each typed bound."""
    base, axis = comparison.base, comparison.axis
    varied = "KN" if axis is GROUPS_AND_ARMS else axis.symbol
    fixed = describe_sweep(comparison.own.problems or [base.problem], varied)
    runs = sorted({results[point].trials for point in comparison.points if point in results}) or [0]
    counts = f"{runs[0]:,} to {runs[-1]:,}" if len(runs) > 1 else f"{runs[0]:,}"
    stretch = growth.where_fitted(comparison.own, picture.exponents or {})
    formulas = "".join(
        f"; {each.name} = {each.function.printed}"
        for each in comparison.conjectures
        if isinstance(each.function, Formula)
    )
    caps = "".join(
        f"; {comparison.style(curve).name} may use {cap:,} pulls"
        for curve in comparison.curves
        if axis in AXES and (cap := curve.method.max_budget)
    )
    return f"{fixed}{caps}; {counts} runs per point; seed {base.seed}{stretch}{formulas}"


def _mark(figure: Figure, base: Setting, curve: Curve) -> None:
    """The sidebar's own value, and where the regimes meet."""
    layout, x = figure["layout"], position(base, curve.axis)
    tick = {"yref": "paper", "yanchor": "bottom", "xanchor": "left", "xshift": -7, "name": "here"}
    now = f"▼ {curve.axis.symbol} = {number(x)} now"
    layout["annotations"].append(remark(now, log10(x), 1, **tick))
    problems = {x: point.setting.problem for x, point in curve.points.items()}
    excess = {
        x: log10(p.dim / boundary(p.n_arms, p.n_groups, p.delta)) for x, p in problems.items()
    }
    for (left, low), (right, high) in pairwise(excess.items()):
        if low * high < 0:
            power = log10(left) + log10(right / left) * low / (low - high)
            layout["shapes"].append(upright(10**power, yref="y domain", name="aside"))
            sides = ("right", "left") if low < 0 else ("left", "right")
            for text, side in zip(("low dimension", "high dimension"), sides, strict=True):
                place = {"yref": "y domain", "yanchor": "top", "xanchor": side, "name": "aside"}
                layout["annotations"].append(remark(f" {text} ", power, 1, opacity=0.75, **place))
