"""The Python that measures a map again, for its saved script."""

from acb_core.experiments.maps import Contest
from acb_core.problems.parameters import Parameter
from acb_core.problems.problem import Problem
from acb_core.runs.setting import Setting, with_imports


def of_budget_map(setting: Setting, rows: Parameter, show: str, runs: int) -> str:
    return with_imports(
        f"# The map sweeps {rows.name} and dim.\n"
        f"problem = {setting.problem_code()}\nmethod = {setting.method_code()}\n"
        f"figure = acb_core.plot_regimes(problem, method, {rows.key!r}, {show!r}, "
        f"trials={runs}, seed={setting.seed})\n"
    )


def of_contest(contest: Contest, here: Problem) -> str:
    grid = contest.grid
    return with_imports(
        "from acb_core.plots.regimes import plot_winners\n\n"
        f"# The map sweeps {grid.rows.name} and dim.\n"
        f"problem = {Setting(here, grid.base.asked).problem_code()}\n"
        f"figure = plot_winners(problem, {grid.rows.key!r}, hindsight={contest.hindsight}, "
        f"seed={grid.base.seed})\n"
    )
