"""Where a map shows high dimension to begin, in words."""

from collections.abc import Mapping

import numpy as np

from acb_core.algorithms.method import Method
from acb_core.bounds.rates import boundary
from acb_core.experiments.maps import Doubling, Grid
from acb_core.plots.measured import name_of
from acb_core.problems.problem import Problem
from acb_core.support.arrays import Floats
from acb_core.support.phrases import number


def finding(
    grid: Grid, lines: Mapping[Method, Mapping[int, Doubling]], here: Problem
) -> tuple[str, str]:
    """Where each line crosses the row of `here`, and their intervals in that row."""
    (method, own), *_ = lines.items()
    if not own:
        return f"Dimension never doubles the budget of {name_of(method)} here", ""
    level = min(max(getattr(here, grid.rows.name), min(own)), max(own))

    def place(line: Mapping[int, Doubling], which: str = "dim") -> float:
        dims = [getattr(each, which) for each in line.values()]
        return float(np.exp(np.interp(np.log(level), np.log(list(line)), np.log(dims))))

    def rounded(dim: float) -> str:
        return number(float(f"{dim:.2g}"))

    problem = grid.base.but(**{grid.rows.name: level}).problem
    theory = boundary(problem.n_arms, problem.n_groups, problem.delta)
    crossing = {each: line for each, line in lines.items() if min(line) <= level <= max(line)}
    whose = {
        each: f"with {each.sizes} sizes" if len(lines) > 1 else f"for {name_of(each)}"
        for each in crossing
    }
    places = " and ".join(
        f"{rounded(place(line))} {whose[each]}" for each, line in crossing.items()
    )
    intervals = ", and ".join(
        f"{rounded(place(line, 'low'))} to {rounded(place(line, 'high'))} {whose[each]}"
        for each, line in crossing.items()
    )
    return (
        f"For {grid.rows.symbol} = {level:,}, high dimension begins at d ≈ {places}; "
        f"theory suggests {rounded(theory)}",
        f". For {grid.rows.symbol} = {level:,}, with 95% confidence, the budget doubles at "
        f"d = {intervals}",
    )


def ratios(grid: Grid, values: Floats, bound: str) -> str:
    """The range of a map of ratios to a bound, and where the ratio is largest."""
    row, column = np.unravel_index(np.nanargmax(values), values.shape)
    low, high = (number(float(f"{each:.2g}")) for each in (np.nanmin(values), np.nanmax(values)))
    return (
        f"{name_of(grid.base.method)} takes {low} to {high} times {bound}, with the most at "
        f"{grid.rows.symbol} = {grid.levels[row]:,}, d = {grid.dims[column]:,}"
    )
