"""The view Ratio: the budgets divided by a rate, by our lower bound, or by the user's bound."""

from collections.abc import Callable
from dataclasses import replace
from html import escape

from acb_core.bounds.rates import rates, unmet_for_lower_rate
from acb_core.bounds.sharp import sharp
from acb_core.experiments.curves import Curve, Results
from acb_core.plots.budgets import theory
from acb_core.plots.budgets.comparison import DIVISORS, Comparison
from acb_core.plots.budgets.picture import Picture, in_a_sentence, span
from acb_core.plots.lines import Line, Pane
from acb_core.plots.measured import budget_line
from acb_core.problems.problem import Problem
from acb_core.support.phrases import number

FLAT = 1.5
"""A ratio that varies by less than this factor is called steady."""

Divisor = Callable[[Problem], float | None]


def _over(comparison: Comparison) -> str:
    if comparison.over in (None, "bound"):
        return "bound" if comparison.conjectures else "lower"
    return str(comparison.over)


def _divisor(comparison: Comparison, results: Results) -> tuple[str, Divisor]:
    over = _over(comparison)
    if over == "bound":
        typed = comparison.conjectures[0]
        fitted = comparison.fit(typed, results).fitted
        return typed.name if fitted is typed else f"fitted {typed.name}", fitted.value
    if over == "sharp":
        return DIVISORS[over], lambda problem: sharp(problem.true_task).value
    return DIVISORS[over], lambda problem: rates(problem.true_task)[over].value


def _line(comparison: Comparison, curve: Curve, results: Results, divisor: Divisor) -> Line:
    style = comparison.style(curve)
    below = {x: by for x, p in curve.points.items() if (by := divisor(p.setting.problem))}
    found = {x: summary for x, summary in curve.measured(results).items() if x in below}
    line = budget_line(style, found, curve.axis.symbol)
    ys = [summary.budget_mean / below[x] for x, summary in found.items()]
    bars = zip(found, line.intervals, strict=True)
    return replace(
        line,
        ys=ys,
        intervals=[(low / below[x], high / below[x]) for x, (low, high) in bars],
        hover=[f"{text}<br>ratio: {number(y)}" for text, y in zip(line.hover, ys, strict=True)],
        label=style.name,
        note=f"{span(ys)} times; {line.kind}" if ys else "",
    )


def picture(comparison: Comparison, results: Results) -> Picture:
    name, divisor = _divisor(comparison, results)
    name = escape(name, quote=False)
    curves = list(comparison.curves)
    if _over(comparison) == "bound":  # the proof sizes would flatten the curve that is judged
        curves[1:] = [curve for curve in curves[1:] if curve.method.sizes != "proof"]
    lines = [_line(comparison, curve, results, divisor) for curve in curves]
    lines = [replace(line, name=f"{line.name} ÷ {name}") for line in lines]
    if _over(comparison) == "sharp" and "bounds" not in comparison.leave_out:
        ours, papers, _ = theory.usual_bounds(comparison.own)
        for bound in (ours, papers):
            ys = [y / by if y and by else None for y, by in zip(bound.ys, ours.ys, strict=True)]
            lines.append(replace(bound, ys=ys, note=bound.kind))
    pane = Pane(f"Budget ÷ {name}", lines)
    return Picture(pane, finding(comparison, results), _caption(comparison))


def finding(comparison: Comparison, results: Results) -> str:
    name, divisor = _divisor(comparison, results)
    line = _line(comparison, comparison.own, results, divisor)
    if not (ratios := [y for y in line.ys if y]):
        return ""
    steady = "a steady " if len(ratios) > 1 and max(ratios) < FLAT * min(ratios) else ""
    return f"{in_a_sentence(line.name)} takes {steady}{span(ratios)} times {name}"


def _caption(comparison: Comparison) -> str:
    meaning = {
        "lower": _about_the_lower_rate(comparison.own),
        "acb_mean": "ACB's rate is the bound on the mean in Theorem 4.1, without its constants. A "
        "flat line means that the budget grows like this rate.",
        "sharp": "Our lower bound is proved with its constants. On the hardest instance, no "
        "δ-correct method has a ratio under 1.",
        "bound": "A flat line means that the bound has the right form along this axis. If it is a "
        "sum, each term has its own fitted constant.",
    }
    return f"{meaning[_over(comparison)]} Bars are 95% intervals."


def _about_the_lower_rate(curve: Curve) -> str:
    """A flat ratio shows optimality only if Theorem 3.1 covers every point."""
    said = "The lower rate is the paper's lower bound without its constants. A flat line means"
    unmet = [unmet_for_lower_rate(problem.true_task) for problem in curve.problems]
    if not any(unmet):
        return f"{said} that the method is optimal, up to a constant."
    which = "these points" if all(unmet) else "some of these points"
    needs = " and ".join(dict.fromkeys(need for each in unmet for need in each))
    return (
        f"{said} that the budget grows like this rate. Theorem 3.1 states the rate only for "
        f"{needs}, so it does not cover {which}."
    )
