"""The view Failures: the share of runs that were wrong or unfinished, against δ."""

from dataclasses import replace

from acb_core.algorithms.method import Method
from acb_core.experiments.curves import Results
from acb_core.experiments.summary import Summary, binomial_interval
from acb_core.plots.budgets.comparison import Comparison
from acb_core.plots.budgets.picture import Picture, in_a_sentence, percent, span
from acb_core.plots.lines import Line, Pane
from acb_core.plots.measured import error_line
from acb_core.problems.parameters import SHRINK
from acb_core.support.phrases import counted, number

_CAPTION = (
    "A run fails if its grouping is wrong, or if it does not finish. δ limits the chance of that, "
    "so a share from few runs may lie above it. Bars are exact 95% intervals."
)


def picture(comparison: Comparison, results: Results) -> Picture:
    own = comparison.own
    deltas = [problem.delta for problem in own.problems]
    lines = [Line("Allowed error rate δ", "claimed", list(own.points), deltas, note="the promise")]
    for curve in comparison.curves:
        style, found = comparison.style(curve), curve.measured(results)
        errors, runs = sum(s.errors for s in found.values()), sum(s.trials for s in found.values())
        note = f"{errors:,} of {counted(runs, 'run')} failed"
        if any(summary.hindsight for summary in found.values()):
            note = "its budget was chosen to meet δ"
        lines.append(replace(error_line(style, found, style.name), note=note))
    top = None
    if own.axis is SHRINK:  # shrunk sizes end up always failing, which would hide δ
        top = min(4 * max(deltas), 1)
    finding = broken_promise(comparison, results)
    if not finding and (shares := [each.error_rate for each in own.measured(results).values()]):
        name = in_a_sentence(comparison.style(own).name)
        finding = f"{name} fails in {span(shares, percent)} of its runs"
        finding += f", and δ allows {span(deltas, percent)}"
    return Picture(Pane.of_shares("Runs that failed", lines, top=top), finding, _CAPTION)


def broken_promise(comparison: Comparison, results: Results) -> str:
    """Where the first method is shown to fail more often than δ, if anywhere."""
    curve = comparison.own
    found = curve.measured(results)
    deltas = {x: point.setting.problem.delta for x, point in curve.points.items()}
    broken = [x for x, summary in found.items() if _least_error(curve.method, summary) > deltas[x]]
    kept = [x for x, summary in found.items() if summary.error_interval[1] <= deltas[x]]
    if not broken:
        return ""
    if curve.axis is SHRINK and kept and kept[0] < broken[0]:
        most = max(x for x in kept if x < broken[0])
        return f"The proof sizes keep δ when divided by {most:g}, and break it at {broken[0]:g}"
    name = in_a_sentence(comparison.style(curve).name)
    places = " to ".join(dict.fromkeys(map(number, (broken[0], broken[-1]))))
    return f"{name} fails more often than δ allows, at {curve.axis.symbol} = {places}"


def _least_error(method: Method, summary: Summary) -> float:
    """The paper puts no cap on the appendix sizes, so runs that ours stops do not count."""
    excused = summary.unfinished if method.sizes == "appendix" and not method.max_budget else 0
    return binomial_interval(summary.errors - excused, summary.trials)[0]
