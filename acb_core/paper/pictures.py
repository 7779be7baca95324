"""What the statements' pictures share."""

from collections.abc import Iterable, Mapping, Sequence

from acb_core.experiments.summary import binomial_interval
from acb_core.paper.statement import Lab, Series
from acb_core.plots.chart import Chart
from acb_core.plots.lines import Line, Pane, lines_figure
from acb_core.problems.parameters import ARMS, DIM, GAP, GROUPS
from acb_core.problems.problem import Problem, describe_sweep

_AXES = {"d": DIM, "N": ARMS, "K": GROUPS, "Δ": GAP}
_BARS = "Bars are 95% intervals."


def picture(
    title: str, x_title: str, panes: Sequence[Pane], settings: str, note: str = _BARS
) -> Chart:
    return Chart(title, lines_figure(x_title, panes, log_x=True), note, settings)


def sweep(
    title: str, lab: Lab, series: Series, symbol: str, *panes: Pane, note: str = _BARS
) -> Chart:
    """A picture of a series along which `symbol` varies."""
    figure = lines_figure(_AXES[symbol].title, panes, log_x=symbol != "K")
    return Chart(title, figure, note, settings_of(lab, series, symbol))


def settings_of(lab: Lab, drawn: Series | Sequence[Problem], varied: str = "") -> str:
    """Of all that a picture draws. `varied` has the symbols that change along its axis."""
    problems = [p.setting.problem for p in drawn.values()] if isinstance(drawn, Mapping) else drawn
    return f"{describe_sweep(problems, varied)}; seed {lab.seed}"


def lower_bound_line(name: str, xs: Iterable[float], ys: Iterable[float | None]) -> Line:
    return Line(name, "proved", list(xs), list(ys), shade="below")


def upper_bound_line(name: str, xs: Iterable[float], ys: Iterable[float | None]) -> Line:
    return Line(name, "proved", list(xs), list(ys), shade="above")


def share_line(name: str, counts: Mapping[float, int], trials: int, colour: str) -> Line:
    """The share of the trials that each count is."""
    intervals = [binomial_interval(count, trials) for count in counts.values()]
    shares = [count / trials for count in counts.values()]
    return Line(name, "measured", list(counts), shares, colour, intervals)


def delta_line(xs: Iterable[float], delta: float) -> Line:
    xs = list(xs)
    return Line("δ", "claimed", xs, [delta] * len(xs))
