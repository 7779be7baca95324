"""Measured budgets over the bounds, with the error rates and where the pulls went."""

from collections.abc import Mapping, Sequence
from math import log10
from typing import Any

from acb_core.algorithms.method import Method
from acb_core.bounds import compute_bounds
from acb_core.bounds.bound import Bound
from acb_core.bounds.rates import rates
from acb_core.experiments.curves import AXES, Curve, Results, position, possible_values, thinned
from acb_core.experiments.summary import Summary
from acb_core.experiments.sweep import variable
from acb_core.experiments.trials import measure
from acb_core.plots import palette
from acb_core.plots.parts import Figure, Trace, axis, band, figure, line, log_axis, measured
from acb_core.problems.parameters import Parameter
from acb_core.problems.problem import Problem
from acb_core.runs.setting import Setting
from acb_core.support.errors import InputError
from acb_core.support.phrases import number


def plot_budgets(
    problem: Problem,
    methods: Method | Sequence[Method] | None = None,
    vary: str = "dim",
    values: Sequence[float] | None = None,
    trials: int = 20,
    seed: int = 0,
) -> Any:
    """Measure `methods` along one of N, K, d, Δ, δ and θ, and return the Plotly figure."""
    import plotly.graph_objects as go

    methods = methods if isinstance(methods, Sequence) else [methods or Method()]
    along, base = variable(vary), Setting(problem, Method(), seed)
    if along not in AXES or not methods:
        raise InputError(f"Give a method, and vary one of {', '.join(each.key for each in AXES)}.")
    values = thinned(possible_values(base, along), 10) if values is None else values
    curves = [
        Curve.along(Setting(problem, method, seed), along, values, trials) for method in methods
    ]
    if reasons := [reason for curve in curves for reason in curve.skipped.values()]:
        raise InputError(reasons[0])
    points = [point for curve in curves for point in curve.points.values()]
    results = {point: summary for summary, point in zip(measure(points), points, strict=True)}
    return go.Figure(budget_figure(base, along, curves, results, {})).update_layout(
        template="plotly_white"
    )


def bound_curves(curves: Sequence[Curve]) -> dict[str, dict[float, Bound]]:
    """By label: the lower bounds, and the upper bounds of each ACB among the curves."""
    found: dict[str, dict[float, Bound]] = {}
    for curve in curves:
        for x, point in curve.points.items():
            bounds = compute_bounds(point.setting.problem, curve.method.sizes)
            for bound in bounds.about(curve.method):
                found.setdefault(bound.label, {})[x] = bound
    return {label: dict(sorted(along.items())) for label, along in found.items()}


def budget_figure(
    base: Setting,
    along: Parameter,
    curves: Sequence[Curve],
    results: Results,
    constants: Mapping[str, float],
) -> Figure:
    """`constants` names the rates to draw, each with the constant that multiplies it."""
    data = [trace for curve in curves for trace in _budget_traces(curve, along, results)]
    for bounds in bound_curves(curves).values():
        first, values = next(iter(bounds.values())), [bound.value for bound in bounds.values()]
        if any(values):
            dash = "dash" if first.kind == "predicted" else "solid"
            name = f"{first.label} ({first.kind}; {first.source})"
            data.append(line(name, bounds, values, palette.BOUNDS[first.name], dash))
    xs = list(curves[0].points)
    for name, constant in constants.items():
        shape = rates(base.problem.true_task)[name]
        values = [constant * value or None for value in curves[0].rate(name, xs)]
        label = f"{number(constant)} × {shape.label} (shape; {shape.source})"
        data.append(line(label, xs, values, palette.RATES[name], "dot"))
    heights = [y for trace in data for y in trace["y"] if y]
    return figure(
        data, _x_axis(along, curves), log_axis("budget (pulls)", heights), 530, **_here(base, along)
    )


def _x_axis(along: Parameter, curves: Sequence[Curve]) -> dict[str, Any]:
    return log_axis(along.title, [x for curve in curves for x in curve.points])


def _here(base: Setting, along: Parameter) -> dict[str, Any]:
    x = position(base, along)
    rule = {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1}
    label = {"x": log10(x), "yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False}
    return {
        "shapes": [rule | {"line": {"color": palette.GREY, "width": 1, "dash": "dash"}}],
        "annotations": [label | {"text": f"{along.symbol} = {number(x)} now"}],
        "margin": {"l": 10, "r": 36, "t": 22, "b": 10},
    }


def describe(summary: Summary) -> str:
    """A summary's exact values, for a hover label."""
    errors = (
        f"{summary.errors} errors in {summary.trials} runs, {summary.unfinished} of them unfinished"
    )
    if summary.hindsight:
        return f"{summary.budget_mean:,.0f} pulls, found with hindsight<br>{errors}"
    low, high = summary.budget_interval
    return f"mean {summary.budget_mean:,.0f} pulls (95%: {low:,.0f} to {high:,.0f})<br>{errors}"


def _budget_traces(curve: Curve, along: Parameter, results: Results) -> list[Trace]:
    found, colour, title = (
        curve.measured(results),
        palette.method_colour(curve.method),
        curve.method.title,
    )
    hindsight = any(point.hindsight for point in curve.points.values())
    hover = [f"{title}, {along.symbol} = {number(x)}<br>{describe(s)}" for x, s in found.items()]
    traces = [
        band(list(found), [s.budget_spread for s in found.values()], colour),
        measured(
            f"{title} ({'found with hindsight' if hindsight else 'measured'})",
            found,
            [s.budget_mean for s in found.values()],
            [s.budget_interval for s in found.values()],
            hover,
            colour,
            hindsight,
        ),
    ]
    if stuck := {x: s for x, s in found.items() if s.unfinished}:
        marks = line(
            f"{title}: some runs unfinished", stuck, [s.budget_mean for s in stuck.values()], colour
        )
        marker = {"symbol": "x-thin-open", "size": 13, "color": colour, "line": {"width": 2}}
        traces.append(
            marks
            | {"mode": "markers", "marker": marker, "hovertemplate": None, "hoverinfo": "skip"}
        )
    return traces


def error_figure(along: Parameter, curves: Sequence[Curve], results: Results) -> Figure:
    data = []
    for curve in curves:
        found = {x: results[point] for x, point in curve.points.items() if point in results}
        intervals = [s.error_interval for s in found.values()]
        hover = [
            f"{curve.method.title}: {s.error_rate:.1%} (95%: {low:.1%} to "
            f"{high:.1%})<br>{describe(s)}"
            for s, (low, high) in zip(found.values(), intervals, strict=True)
        ]
        rates_ = [s.error_rate for s in found.values()]
        colour = palette.method_colour(curve.method)
        data.append(
            measured("", found, rates_, intervals, hover, colour)
            | {"mode": "markers", "showlegend": False}
        )
    points = curves[0].points
    deltas = [point.setting.problem.delta for point in points.values()]
    data.append(line("δ, the promise", points, deltas, palette.RED, "dash"))
    y = axis("wrong or unfinished", tickformat=".0%", rangemode="tozero")
    return figure(data, _x_axis(along, curves), y, 225, showlegend=True)


def split_figure(along: Parameter, curve: Curve, results: Results) -> Figure:
    found = curve.measured(results)
    data = [
        line(
            use.label,
            found,
            [s.spent.get(purpose, 0) / s.budget_mean for s in found.values()],
            use.colour,
        )
        | {
            "stackgroup": "pulls",
            "fillcolor": palette.translucent(use.colour, 0.7),
            "hovertemplate": f"{use.label}<br>%{{x}}: %{{y:.1%}}<extra></extra>",
        }
        for purpose, use in palette.PURPOSES.items()
        if any(purpose in s.spent for s in found.values())
    ]
    y = axis("share of the pulls", tickformat=".0%", range=[0, 1])
    return figure(data, _x_axis(along, [curve]), y, 245, showlegend=True)
