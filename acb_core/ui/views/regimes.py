"""The parts of the Regimes page."""

import streamlit as st

from acb_core.algorithms.method import Method, every_method
from acb_core.experiments.maps import COARSE, Cell, Grid, MapPlan, grid_for, points_of, ranking
from acb_core.plots.chart import Chart
from acb_core.plots.regimes.drawing import budget_map
from acb_core.plots.regimes.winners import winner_map
from acb_core.problems.parameters import Parameter
from acb_core.runs.setting import Setting
from acb_core.ui import components
from acb_core.ui.address import go
from acb_core.ui.choices import MAP
from acb_core.ui.visit import visit
from acb_core.ui.work import Work

RUNS, WINNER_RUNS = 10, 3


def budgets(setting: Setting, rows: Parameter) -> tuple[Grid, Work]:
    grid = grid_for(setting, rows)
    plan = MapPlan.of(grid, RUNS, setting.problem)
    work = Work(plan.every_point)
    _clickable(budget_map(plan, work.results, visit()[MAP], setting.problem), "regimes", grid)
    return grid, work


def winners(setting: Setting, rows: Parameter) -> tuple[Grid, Work]:
    grid = Grid.around(setting, rows, COARSE)
    sizes = Setting(setting.problem, Method()).method.sizes
    methods = [
        m
        for m in every_method()
        if m.sizes in (None, sizes) and m.clusterer != "kmeans-50" and m.entry.needs_sigma
    ]
    comparisons = {
        (
            "The cheapest method that stops by itself",
            f"Each cell gives the lowest mean budget over {WINNER_RUNS} runs. Point at a cell to "
            "see the other methods.",
        ): [
            points_of(grid, method, WINNER_RUNS) for method in methods if method.entry.stops_itself
        ],
        (
            "The cheapest baseline, found with hindsight",
            f"Each cell gives the least budget that met δ on {RUNS} runs. Nobody could know that "
            "budget in advance.",
        ): [points_of(grid, method, RUNS) for method in methods if not method.entry.stops_itself],
    }
    work = Work(p for rivals in comparisons.values() for each in rivals for p in each.values())
    results = work.results
    for index, ((title, caption), rivals) in enumerate(comparisons.items()):
        rankings = {
            cell: ranking([each[cell] for each in rivals if cell in each], results)
            for cell in grid.cells
        }
        caption += "" if work.finished else " Some methods are not measured yet."
        _clickable(winner_map(grid, rankings, title, caption), f"winners-{index}", grid)
    st.caption(
        "Click a cell to play it. Most methods are slow to simulate, so these maps are coarse."
    )
    return grid, work


def _clickable(chart: Chart, key: str, grid: Grid) -> None:
    if (clicked := components.chart(chart, key)) in grid.cells and clicked:
        _open(grid, clicked)


def cell_menu(grid: Grid) -> None:
    """The keyboard's way to open a cell. Its key keeps what was typed when the grid changes."""
    cells = {
        f"{grid.rows.symbol} = {grid.levels[row]:,}, d = {grid.dims[column]:,}": (row, column)
        for row, column in grid.cells
    }
    if chosen := st.selectbox(
        "Open a cell", cells, None, key="cell", placeholder="type to search", width=220
    ):
        _open(grid, cells[chosen])


def _open(grid: Grid, cell: Cell) -> None:
    visit().open_link(grid.setting(cell).query())
    go("run")
