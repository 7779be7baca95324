"""The view Budget: the mean budgets between the bounds, each with its exponent."""

from collections.abc import Sequence
from dataclasses import replace
from math import log10
from typing import Any

from acb_core.bounds.rates import rates
from acb_core.experiments.curves import Curve, Results
from acb_core.experiments.exponents import Exponent, measured_exponent, power_law, stretch
from acb_core.plots.budgets import failures, growth, ratios, theory
from acb_core.plots.budgets.comparison import Comparison
from acb_core.plots.budgets.picture import Picture, in_a_sentence, percent, span
from acb_core.plots.lines import Line, Pane
from acb_core.plots.measured import budget_line
from acb_core.plots.parts import remark
from acb_core.problems.parameters import DELTA, SHRINK
from acb_core.runs.simulation import caveat_for


def picture(comparison: Comparison, results: Results, earlier: Sequence[Line] = ()) -> Picture:
    """`earlier` lines are drawn faintly behind."""
    own, exponents, measured = comparison.own, {}, []
    for curve, line in zip(comparison.curves, measured_lines(comparison, results), strict=True):
        if exponent := exponent_of(curve, results):
            exponents[line.name] = exponent
        measured += growth.with_exponent(line, exponent, theory_of(curve))

    bounds = [] if "bounds" in comparison.leave_out else theory.usual_bounds(own)
    computed = [
        *bounds,
        *(theory.other_bound(name, comparison, results) for name in comparison.also),
    ]
    computed = [line for line in computed if any(line.ys)]
    computed += theory.conjectured(comparison.conjectures, own)
    xs, lines = stretch(own), list(earlier)
    for line in computed:
        values, note = dict(zip(line.xs, line.ys, strict=True)), str(line.kind)
        if law := power_law(xs, [values[x] for x in xs]):
            exponents[line.name] = law
            note += f"; {growth.described(law)}"
        lines.append(replace(line, note=note))
    for curve in comparison.curves:
        if predicted := theory.prediction(curve, comparison.style(curve), results):
            lines.append(predicted)

    finding = (
        failures.broken_promise(comparison, results)
        or _against_acb(comparison, results)
        or _growth(comparison, exponents.get(comparison.style(own).name))
        or ratios.finding(replace(comparison, over="sharp"), results)
    )
    pane = Pane("Mean pulls", [*lines, *measured])
    return Picture(pane, finding, _caption(bool(bounds)), exponents, _ruled_out(bounds))


def measured_lines(comparison: Comparison, results: Results) -> list[Line]:
    lines = []
    for curve in comparison.curves:
        style = comparison.style(curve)
        line = budget_line(style, curve.measured(results), curve.axis.symbol)
        label = style.name
        if line.kind == "found with hindsight":
            label = f"{style.title} (hindsight)"
        elif any(caveat_for(p.setting.problem, p.setting.method) for p in curve.points.values()):
            label = f"{style.title} (no guarantee)"
        lines.append(replace(line, label=label))
    return lines


def theory_of(curve: Curve) -> str:
    """The paper gives ACB a rate. Any other method is held against the best possible rate."""
    return "theory" if curve.method.tags.follows_acb_plan else "lower rate"


def exponent_of(curve: Curve, results: Results) -> Exponent | None:
    if curve.axis is SHRINK:  # no rate depends on it
        return measured_exponent(curve, results, None)
    name = "acb_mean" if curve.method.tags.follows_acb_plan else "lower"
    return measured_exponent(curve, results, lambda task: rates(task)[name].value)


def _growth(comparison: Comparison, exponent: Exponent | None) -> str:
    if not exponent:
        return ""
    own, symbol = comparison.own, comparison.axis.symbol
    name = in_a_sentence(comparison.style(own).name)
    said = f"the budget of {name} scales as {symbol}^{growth.spelled(exponent.value)}"
    if exponent.theory is None:
        return said.replace("the", "The", 1)
    expected = f"{symbol}^{growth.spelled(exponent.theory)}"
    if own.axis is DELTA and exponent.value < 0:  # a logarithm is better told as a step
        added, expected = (percent(10**-each - 1) for each in (exponent.value, exponent.theory))
        said = f"a ten times smaller δ adds {added} to the budget of {name}"
    source = "theory says" if own.method.tags.follows_acb_plan else "the lower rate has"
    return f"In {growth.regime_of(own, exponent)}, {said}; {source} {expected}"


def _against_acb(comparison: Comparison, results: Results) -> str:
    """Up to two other methods against ACB, unless the only ACB has proof sizes."""
    acb = next((each for each in comparison.curves if each.method.tags.follows_acb_plan), None)
    if not acb or (acb.method.sizes == "proof" and acb is not comparison.own):
        return ""
    theirs, found = acb.measured(results), []
    for curve in (each for each in comparison.curves if not each.method.tags.follows_acb_plan):
        own = curve.measured(results)
        if times := [own[x].budget_mean / theirs[x].budget_mean for x in own if x in theirs]:
            how = ["with hindsight"] if any(each.hindsight for each in own.values()) else []
            found.append((in_a_sentence(comparison.style(curve).name, *how), span(times)))
    if not found:
        return ""
    (name, factor), *more = found
    second = f"; {more[0][0]} takes {more[0][1]} times" if more else ""
    return f"{name} takes {factor} times the pulls of {comparison.style(acb).name}{second}"


def _ruled_out(bounds: Sequence[Line]) -> list[dict[str, Any]]:
    """Words in the shade under our lower bound, at the end where it is taller."""
    ours = [(y, x) for line in bounds[:1] for x, y in zip(line.xs, line.ys, strict=True) if y]
    if len(ours) < 2:
        return []
    side, (_, x) = ("left", ours[0]) if ours[0][0] > ours[-1][0] else ("right", ours[-1])
    place = {"yref": "y domain", "yanchor": "bottom", "xanchor": side, "name": "aside"}
    return [remark(" no method can be here ", log10(x), 0, opacity=0.75, **place)]


def _caption(with_bounds: bool) -> str:
    bounds = (
        "The lower bounds hold for any δ-correct method on its hardest instance. The upper bound "
        "is for proof sizes. "
    )
    return (
        f"{bounds if with_bounds else ''}An exponent is the slope along the pale band, and theory "
        "is the slope of Theorem 4.1's rate there, with equal constants for its terms. Bars and ± "
        "are 95% intervals."
    )
