"""What the statements' pictures share."""

from collections.abc import Iterable, Sequence

from acb_core.algorithms.method import Method
from acb_core.experiments.curves import Results
from acb_core.experiments.point import Point
from acb_core.paper.statement import Series, found_along
from acb_core.plots.chart import Chart
from acb_core.plots.lines import Line, Pane, lines_figure
from acb_core.plots.measured import error_line
from acb_core.problems.parameters import DIM


def picture(
    title: str,
    x_title: str,
    panes: Sequence[Pane],
    point: Point,
    varied: str,
    caption: str = "",
    log_x: bool = True,
) -> Chart:
    """`varied` has the symbols that are not those of `point` throughout."""
    setting = point.setting
    return Chart(
        title,
        lines_figure(x_title, panes, log_x),
        caption or "Bars are 95% intervals.",
        f"{setting.problem.describe(without=varied)}; seed {setting.seed}",
    )


def floor(name: str, xs: Iterable[float], ys: Iterable[float | None]) -> Line:
    return Line(name, "proved", list(xs), list(ys), shade="below")


def ceiling(name: str, xs: Iterable[float], ys: Iterable[float | None]) -> Line:
    return Line(name, "proved", list(xs), list(ys), shade="above")


def errors_along_dim(title: str, method: Method, series: Series, results: Results) -> Chart:
    deltas = [point.setting.problem.delta for point in series.values()]
    promise = Line("δ", "claimed", list(series), deltas)
    pane = Pane.of_shares(
        "wrong or unfinished", [promise, error_line(method, found_along(series, results))]
    )
    return picture(title, DIM.title, [pane], next(iter(series.values())), "d")
