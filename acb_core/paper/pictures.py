"""The lines and the chart that the statements' pictures are made of."""

from collections.abc import Iterable, Mapping, Sequence

from acb_core.experiments.summary import binomial_interval
from acb_core.plots.chart import Chart
from acb_core.plots.lines import Line, Pane, lines_figure

BARS = "The bars are 95% confidence intervals."


def picture(
    title: str, x_title: str, panes: Sequence[Pane], settings: str, note: str = BARS
) -> Chart:
    return Chart(title, lines_figure(x_title, panes), note, settings)


def lower_bound_line(name: str, xs: Iterable[float], ys: Iterable[float | None]) -> Line:
    return Line(name, "proved", list(xs), list(ys), shade="below")


def upper_bound_line(name: str, xs: Iterable[float], ys: Iterable[float | None]) -> Line:
    return Line(name, "proved", list(xs), list(ys), shade="above")


def share_line(name: str, counts: Mapping[float, int], n_runs: int, colour: str) -> Line:
    """Each count as a share of the runs."""
    intervals = [binomial_interval(count, n_runs) for count in counts.values()]
    shares = [count / n_runs for count in counts.values()]
    return Line(name, "measured", list(counts), shares, colour, intervals)


def delta_line(xs: Sequence[float], delta: float) -> Line:
    return Line("δ", "claimed", xs, [delta] * len(xs))
