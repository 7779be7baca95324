"""Bounds, rates and predictions as lines along a curve. Each has a stroke of its own."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from html import escape
from itertools import cycle

from acb_core.bounds import Bounds, compute_bounds
from acb_core.experiments.conjecture import Conjecture
from acb_core.experiments.curves import Curve, Results, predicted_budget
from acb_core.plots import palette
from acb_core.plots.budgets.comparison import OTHER_BOUNDS, RATES, Comparison
from acb_core.plots.lines import Kind, Line
from acb_core.plots.measured import Style
from acb_core.support.phrases import number

OUR_STROKE, PAPERS_STROKE, _UPPER_STROKE = ("solid", 2.5), ("7px,4px", 1.5), ("solid", 1.2)
OUR_NAME, PAPERS_NAME = "Lower bound of ACB Explorer", "Lower bound of Thuot et al."
"""For a legend. A saved figure is read where "ours" and "the paper" mean something else."""
_STROKES = {
    "dimension_free": ("12px,3px,3px,3px", 1),
    "high_dimensional": ("12px,3px,3px,3px,3px,3px", 1),
    "instance": ("6px,3px,2px,3px", 2),
    "hard_cap": ("18px,5px", 2),
    "predicted_mean": ("4px,4px", 1.5),
    "lower": ("2px,3px", 2.5),
    "lower_low": ("1px,3px", 1.2),
    "lower_high": ("1px,7px", 2),
    "acb_mean": ("2px,2px,2px,8px", 2),
    "acb_worst": ("2px,2px,2px,2px,2px,8px", 2),
    "acb_star": ("3px,10px", 3),
    "batch": ("9px,9px", 3),
}
_CONJECTURE_COLOURS = (palette.PURPLE, palette.BROWN, palette.TEAL, palette.PINK)


def our_lower_bound(curve: Curve) -> list[float | None]:
    return _along(curve, "proof", lambda bounds: bounds.lower["sharp"].value)


def usual_bounds(curve: Curve) -> list[Line]:
    """Our lower bound, the paper's, and the paper's upper bound. Each is drawn where it holds."""
    xs = list(curve.points)
    ours = Line(OUR_NAME, "proved", xs, our_lower_bound(curve), shade="below")
    lows = _along(curve, "proof", lambda bounds: bounds.worst_case_lower)
    highs = _along(curve, "proof", lambda bounds: bounds.upper["mean"].value)
    lower = Line(PAPERS_NAME, "proved", xs, lows, palette.GREY)
    upper = Line("Upper bound of Thuot et al.", "proved", xs, highs)
    return [
        replace(ours, label="Our lower bound", stroke=OUR_STROKE),
        replace(lower, label="The paper's lower bound", stroke=PAPERS_STROKE),
        replace(upper, label="The paper's upper bound", stroke=_UPPER_STROKE),
    ]


def other_bound(name: str, comparison: Comparison, results: Results) -> Line:
    """One of `OTHER_BOUNDS`."""
    curve, label = comparison.own, OTHER_BOUNDS[name]
    xs = list(curve.points)

    def value(bounds: Bounds) -> float | None:
        return next((each.value for each in bounds.about(curve.method) if each.name == name), None)

    kind: Kind = "predicted" if name == "predicted_mean" else "proved"
    if name in RATES:
        constant = _constant(name, comparison, results)
        kind, label = "shape", f"{number(constant)} × {label}"
        values = [constant * rate or None for rate in curve.rate(name, xs)]
    else:
        values = _along(curve, curve.method.sizes, value)
    return Line(label, kind, xs, values, palette.GREY, stroke=_STROKES[name])


def _constant(name: str, comparison: Comparison, results: Results) -> float:
    """What brings a rate closest to the first curve, or 1 while there is nothing to fit.

    The batch rate describes uniform sampling alone, so it is never fitted to another method.
    """
    curves = comparison.curves
    if name == "batch":
        curves = [
            curve
            for curve in curves
            if curve.method.tags.pulls_equally and all(p.hindsight for p in curve.points.values())
        ]
    whole = name.removesuffix("_low").removesuffix("_high")  # the two terms share a constant
    return (curves[0].fitted_constant(whole, results) if curves else None) or 1


def conjectured(conjectures: Sequence[Conjecture], curve: Curve) -> list[Line]:
    lines = []
    for conjecture, colour in zip(conjectures, cycle(_CONJECTURE_COLOURS)):
        name, values = escape(conjecture.name, quote=False), map(conjecture.value, curve.problems)
        lines.append(Line(name, "not proved", list(curve.points), list(values), colour))
    return lines


def prediction(curve: Curve, style: Style, results: Results) -> Line | None:
    """The predicted budgets, until every point has been measured."""
    if all(point in results for point in curve.points.values()):
        return None
    values = [predicted_budget(point.setting) for point in curve.points.values()]
    line = Line(style.name, "predicted", list(curve.points), values, style.colour, note="predicted")
    return line if any(values) else None


def _along(
    curve: Curve, sizes: str | None, pick: Callable[[Bounds], float | None]
) -> list[float | None]:
    return [pick(compute_bounds(problem, sizes)) for problem in curve.problems]
