"""The numbers that a chart draws, as a CSV file."""

import csv
import io
from collections.abc import Iterator
from html import unescape

from acb_core.plots.chart import Chart
from acb_core.plots.parts import PlotlyTrace
from acb_core.support.phrases import not_a_formula

HEADER = ("series", "x", "y", "low", "high", "value", "note", "settings")

Row = tuple[object, ...]


def as_csv(chart: Chart) -> str:
    """One row for each point or cell of the printed figure. Each row repeats the settings."""
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(HEADER)
    for trace in chart.for_print()["data"]:
        if trace.get("name"):
            rows = _cells(trace) if "z" in trace else _points(trace)
            writer.writerows(map(_plain, (*row, chart.settings + chart.missing)) for row in rows)
    return text.getvalue()


def _points(trace: PlotlyTrace) -> Iterator[Row]:
    """`low` and `high` are the ends of a point's error bar."""
    bars, notes = trace.get("error_y"), trace.get("hovertext")
    for at, (x, y) in enumerate(zip(trace["x"], trace["y"], strict=True)):
        if x is not None and y is not None:
            low, high = (y - bars["arrayminus"][at], y + bars["array"][at]) if bars else ("", "")
            yield trace["name"], x, y, low, high, "", notes[at] if notes else ""


def _cells(trace: PlotlyTrace) -> Iterator[Row]:
    """A heatmap's `meta` names its rows in "levels" and its columns in "dims".

    Where its colours stand for something else, `meta` says so: "logarithms" means that z is a power
    of ten, and "cells" gives each cell's own series and value.
    """
    meta = trace["meta"]
    for row, y in enumerate(meta["levels"]):
        for column, x in enumerate(meta["dims"]):
            series, value = trace["name"], trace["z"][row][column]
            if "cells" in meta:
                series, value = meta["cells"][row][column]
            elif meta.get("logarithms") and value is not None:
                value = float(f"{10**value:.4g}")
            yield series, x, y, "", "", value, trace["hovertext"][row][column]


def _plain(cell: object) -> object:
    """Without Plotly's markup. Text that a spreadsheet would run gets an apostrophe in front."""
    if not isinstance(cell, str):
        return cell
    return not_a_formula(unescape(cell.replace("<br>", "; ")))
