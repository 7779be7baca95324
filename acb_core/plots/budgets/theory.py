"""Bounds, rates and predictions as lines along a curve."""

from collections.abc import Callable, Sequence
from html import escape
from itertools import cycle

from acb_core.bounds import Bounds, compute_bounds
from acb_core.experiments.conjecture import Conjecture
from acb_core.experiments.curves import (
    Curve,
    Results,
    predicted_budget,
)
from acb_core.plots import palette
from acb_core.plots.budgets.comparison import OTHER_BOUNDS, RATES
from acb_core.plots.lines import Kind, Line
from acb_core.plots.measured import Style
from acb_core.support.phrases import number

_CONJECTURE_COLOURS = (palette.PURPLE, palette.BROWN, palette.TEAL, palette.PINK)


def corridor(curve: Curve) -> tuple[Line, Line]:
    """The paper's lower bound, and its upper bound."""
    xs = list(curve.points)
    lows = _along(curve, "proof", lambda bounds: bounds.worst_case_lower)
    highs = _along(curve, "proof", lambda bounds: bounds.upper["mean"].value)
    return (
        Line("Lower bound of Thuot et al.", "proved", xs, lows, shade="below"),
        Line("Upper bound of Thuot et al.", "proved", xs, highs, shade="above"),
    )


def lower_rate(curve: Curve) -> Line:
    xs = list(curve.points)
    return Line("The lower rate", "shape", xs, curve.rate("lower", xs), palette.GREY)


def other_bound(name: str, curve: Curve, results: Results) -> Line:
    """One of `OTHER_BOUNDS`. A rate gets the constant that fits the measurements best."""
    xs, label = list(curve.points), OTHER_BOUNDS[name]
    if name in RATES:
        # The lower rate's two terms share its constant.
        whole = name.removesuffix("_low").removesuffix("_high")
        constant = curve.fitted_constant(whole, results) or 0
        values = [constant * rate or None for rate in curve.rate(name, xs)]
        return Line(f"{number(constant)} × {label}", "shape", xs, values, palette.GREY)

    def value(bounds: Bounds) -> float | None:
        return next((each.value for each in bounds.about(curve.method) if each.name == name), None)

    kind: Kind = "predicted" if name == "predicted_mean" else "proved"
    return Line(label, kind, xs, _along(curve, curve.method.sizes, value), palette.GREY)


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
    line = Line(style.name, "predicted", list(curve.points), values, style.colour)
    return line if any(values) else None


def allowed_errors(curve: Curve) -> Line:
    name, deltas = "Allowed error rate δ", [problem.delta for problem in curve.problems]
    return Line(name, "claimed", list(curve.points), deltas, label=name)


def _along(
    curve: Curve, sizes: str | None, pick: Callable[[Bounds], float | None]
) -> list[float | None]:
    return [pick(compute_bounds(problem, sizes)) for problem in curve.problems]
