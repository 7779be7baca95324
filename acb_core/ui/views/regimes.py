"""The parts of the Regimes page."""

from collections.abc import Sequence

import streamlit as st

from acb_core.algorithms.method import every_method
from acb_core.experiments.maps import DIMS, Cell, ranking
from acb_core.plots import heatmaps as plots
from acb_core.plots.parts import Figure
from acb_core.problems.parameters import Parameter
from acb_core.ui import components
from acb_core.ui.address import go
from acb_core.ui.visit import visit
from acb_core.ui.work import Work

RUNS, RACE_RUNS, HINDSIGHT_RUNS = 10, 3, 10
RACE_UNASKED_SECONDS = 240
"""The quick methods fill the map within seconds, so a long race is worth starting unasked."""


def against_the_bound(cells: Sequence[Cell], rows: Parameter) -> Work:
    method = cells[0].setting.method
    points = {cell: point for cell in cells for point in cell.points([method], RUNS)}
    work = Work(points.values())
    results = work.results
    found = {cell: results[point] for cell, point in points.items() if point in results}
    left, right = st.columns(2)
    with left:
        _clickable(
            plots.ratio_map(cells, rows, found),
            "ratio-map",
            cells,
            f"The mean of {RUNS} runs of the sidebar's method, as a multiple of the paper's "
            "explicit lower bound. Click a cell to play it.",
        )
    with right:
        components.chart(
            plots.profile_figure(cells, rows, found),
            "profile",
            "The same runs, in pulls. ACB's budget is nearly flat while d is small, then "
            "grows as √d.",
        )
    return work


def race(cells: Sequence[Cell], rows: Parameter) -> Work:
    sizes = "exact" if cells[0].setting.problem.noise == "gaussian" else "proof"
    methods = [method for method in every_method() if method.sizes in (None, sizes)]
    stopping = [method for method in methods if method.entry.stops_itself]
    baselines = [method for method in methods if method not in stopping]
    races = (
        {cell: cell.points(stopping, RACE_RUNS) for cell in cells},
        {cell: cell.points(baselines, HINDSIGHT_RUNS) for cell in cells},
    )
    everyone = (point for entrants in races for points in entrants.values() for point in points)
    work = Work(everyone, unasked=RACE_UNASKED_SECONDS)
    results = work.results
    captions = (
        f"**Methods that stop by themselves.** The lowest mean of {RACE_RUNS} runs; hover "
        "for the rest.",
        f"**Baselines, with hindsight.** The least budget that met δ on {HINDSIGHT_RUNS} runs. "
        "Nobody could know it in advance.",
    )
    for index, (column, entrants, caption) in enumerate(
        zip(st.columns(2), races, captions, strict=True)
    ):
        rankings = {cell: ranking(points, results) for cell, points in entrants.items()}
        caption += "" if work.finished else " Some methods are not measured yet."
        with column:
            _clickable(plots.winner_map(cells, rows, rankings), f"winners-{index}", cells, caption)
    return work


def _clickable(figure: Figure, key: str, cells: Sequence[Cell], caption: str) -> None:
    if clicked := components.chart(figure, key, caption):
        column, row = clicked
        _open(cells[(row * len(DIMS) + column) % len(cells)])


def opener(cells: Sequence[Cell], rows: Parameter) -> None:
    """The keyboard's way to open a cell."""
    chosen = st.selectbox(
        "Open a cell",
        range(len(cells)),
        None,
        placeholder="choose a cell",
        width=260,
        format_func=lambda at: f"{rows.symbol} = {cells[at].row:,}, d = {cells[at].dim:,}",
    )
    if chosen is not None:
        _open(cells[chosen])


def _open(cell: Cell) -> None:
    visit().open_link(cell.setting.query())
    go("run")
