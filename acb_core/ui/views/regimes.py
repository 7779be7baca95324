"""The parts of the Regimes page."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import streamlit as st

from acb_core.experiments.maps import Cell, Contest, Grid, MapPlan, grid_for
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

RUNS = 10


@dataclass(frozen=True)
class Cells:
    """A map's cells, and the setting that each one opens on the Run page."""

    grid: Grid
    setting_at: Callable[[Cell], Setting]

    def open(self, cell: Cell) -> None:
        visit().open_link(self.setting_at(cell).query())
        go("run")


def budgets(setting: Setting, rows: Parameter) -> tuple[Cells, Work]:
    grid = grid_for(setting, rows)
    plan = MapPlan.of(grid, RUNS, setting.problem)
    work, cells = Work(plan.every_point), Cells(grid, grid.setting)
    chart = budget_map(plan, work.results, visit()[MAP], setting.problem)
    _clickable(chart, "regimes", cells, fills=True)
    return cells, work


def winners(setting: Setting, rows: Parameter) -> tuple[Cells, Work]:
    """Draws two maps, and returns the cells of the first."""
    contests = [Contest.around(setting, rows, hindsight) for hindsight in (False, True)]
    work = Work(point for contest in contests for point in contest.every_point)
    results = work.results
    cells = [Cells(each.grid, partial(each.best_setting, results=results)) for each in contests]
    for at, contest in enumerate(contests):
        _clickable(winner_map(contest, results, setting.problem), f"winners-{at}", cells[at])
    st.caption(
        "Click a cell to play its cheapest method. Most methods are slow to simulate, so these "
        "maps are coarse."
    )
    return cells[0], work


def _clickable(chart: Chart, key: str, cells: Cells, fills: bool = False) -> None:
    clicked = components.chart(chart, key, linked=True, fills=fills)
    if clicked and clicked in cells.grid.cells:
        cells.open(clicked)


def cell_menu(cells: Cells) -> None:
    """The keyboard's way to open a cell. Its key keeps what was typed when the grid changes."""
    grid = cells.grid
    named = {
        f"{grid.rows.symbol} = {grid.levels[row]:,}, d = {grid.dims[column]:,}": (row, column)
        for row, column in grid.cells
    }
    if chosen := st.selectbox(
        "Open a cell", named, None, key="cell", placeholder="type to search", width=220
    ):
        cells.open(named[chosen])
