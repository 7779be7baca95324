"""The view Fixed budget: how often a method's best guess is exact when its pulls run out."""

from collections.abc import Mapping
from dataclasses import replace
from math import log10
from typing import Any

from acb_core.bounds import compute_bounds
from acb_core.experiments.curves import Curve, Results
from acb_core.experiments.summary import Summary, binomial_interval
from acb_core.plots import palette
from acb_core.plots.budgets import theory
from acb_core.plots.budgets.comparison import Comparison
from acb_core.plots.budgets.picture import Picture, in_a_sentence
from acb_core.plots.lines import Line, Pane
from acb_core.plots.measured import Style
from acb_core.plots.parts import remark
from acb_core.support.phrases import compact, counted

_CAPTION = (
    "Solid: the best guess is the exact grouping. Dotted: the method has stopped by itself. "
    "A run with no guess counts as wrong, and ACB has none until it stops. "
    "Bars are 95% intervals."
)


def _found(curve: Curve, results: Results) -> dict[float, Summary]:
    """A run that could not afford its first request counts here too."""
    return {x: results[point] for x, point in curve.points.items() if point in results}


def _line(style: Style, found: Mapping[float, Summary], what: str, counts: list[int]) -> Line:
    pairs = list(zip(counts, (summary.trials for summary in found.values()), strict=True))
    return Line(
        f"{style.title}: {what}",
        "measured",
        list(found),
        [count / runs for count, runs in pairs],
        style.colour,
        [binomial_interval(*pair) for pair in pairs],
        [
            f"{style.title} with {x:,.0f} pulls<br>{what} in {count:,} of {counted(runs, 'run')}"
            for x, (count, runs) in zip(found, pairs, strict=True)
        ],
        label=style.name,
    )


def _enough(line: Line, wanted: float) -> float | None:
    """The least budget from which the share stays at `wanted` or above."""
    least = None
    for x, y in sorted(zip(line.xs, line.ys, strict=True), reverse=True):
        if (y or 0) < wanted - 1e-12:
            break
        least = x
    return least


def picture(comparison: Comparison, results: Results) -> Picture:
    wanted, xs = 1 - comparison.base.problem.delta, list(comparison.own.points)
    lines = [Line("1 − δ", "claimed", xs, [wanted] * len(xs), palette.GREY, label="")]
    enough = {}
    for curve in comparison.curves:
        style, found = comparison.style(curve), _found(curve, results)
        exact = _line(style, found, "exact guess", [s.exact_guesses for s in found.values()])
        least = _enough(exact, wanted)
        note = f"exact from {compact(least)}" if least else "not exact often enough"
        if least:
            enough[in_a_sentence(style.name)] = least
        if curve.method.entry.stops_itself:
            stops = _line(
                style, found, "stopped", [s.trials - s.unfinished for s in found.values()]
            )
            lines.append(replace(stops, intervals=(), label="", stroke=("dot", 2)))
            note += f"; stopped from {compact(at)}" if (at := _enough(stops, wanted)) else ""
        else:
            note += "; it never stops"
        lines.append(replace(exact, note=note))
    bounds, remarks = _lower_bounds(comparison)
    pane = Pane.of_shares("Share of the runs", [*bounds, *lines], top=1)
    place = {"xanchor": "left", "yanchor": "bottom", "xref": "paper", "name": "aside"}
    remarks.append(remark("1 − δ", 0, wanted, **place))
    return Picture(pane, _finding(enough, wanted), _CAPTION, remarks=remarks)


def _lower_bounds(comparison: Comparison) -> tuple[list[Line], list[dict[str, Any]]]:
    """A method that is right with probability 1 − δ at a fixed budget is δ-correct."""
    bounds = compute_bounds(comparison.base.problem, "proof")
    ours, papers = bounds.lower["sharp"].value, bounds.worst_case_lower
    if not ours or "bounds" in comparison.leave_out:
        return [], []
    lines = [
        Line(theory.OUR_NAME, "proved", [ours] * 2, [0, 1], label="", stroke=theory.OUR_STROKE)
    ]
    words = f" <b>Our lower bound</b> (proved): {compact(ours)}"
    if papers:
        words += f"<br> The paper's: {compact(papers)}"
    if papers and papers >= min(comparison.own.points):
        line = Line(theory.PAPERS_NAME, "proved", [papers] * 2, [0, 1], palette.GREY, label="")
        lines.append(replace(line, stroke=theory.PAPERS_STROKE))
    return lines, [remark(words, log10(ours), 0.6, xanchor="left", align="left", name="aside")]


def _finding(enough: Mapping[str, float], wanted: float) -> str:
    """Up to three methods, the cheapest first."""
    if not enough:
        return ""
    first, *more = sorted(enough, key=enough.__getitem__)[:3]
    others = "".join(f"; {name} from {compact(enough[name])}" for name in more)
    share = "every run" if wanted > 0.999 else f"at least {100 * wanted:.3g}% of runs"
    return f"{first} has the exact groups in {share} from {compact(enough[first])} pulls{others}"
