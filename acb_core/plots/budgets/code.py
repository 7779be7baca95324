"""The Python that measures a chart of budgets again, for its saved script."""

from dataclasses import replace

from acb_core.bounds.formula import Formula
from acb_core.experiments.curves import AXES
from acb_core.experiments.point import Point
from acb_core.plots.budgets.comparison import PARTS, Comparison
from acb_core.runs.setting import with_imports


def of_comparison(comparison: Comparison) -> str:
    base, curves = comparison.base, comparison.curves
    methods = ", ".join(replace(base, method=curve.method).method_code() for curve in curves)
    trials = [max((p.trials for p in curve.points.values()), default=1) for curve in curves]
    typed = [
        {each.name: each.function.text}
        for each in comparison.conjectures
        if isinstance(each.function, Formula)
    ]
    view = f"show={comparison.show!r}, over={comparison.over!r}"
    if comparison.axis in AXES:
        view = f"vary={comparison.axis.key!r}, {view}"
    return with_imports(
        f"problem = {base.problem_code()}\nmethods = [{methods}]\n"
        f"figure = acb_core.plot_budgets(\n    problem, methods, {view},\n"
        f"    values={list(comparison.own.points)},\n"
        f"    trials={trials}, seed={base.seed}, also={[*comparison.also, *typed]},\n"
        f"    leave_out={[part for part in PARTS if part in comparison.leave_out]},\n)\n"
    )


def of_single_runs(point: Point) -> str:
    setting = point.setting
    return with_imports(
        "from acb_core.plots.budgets import plot_single_runs\n\n"
        f"problem = {setting.problem_code()}\nmethod = {setting.method_code()}\n"
        f"figure = plot_single_runs(problem, method, trials={point.trials}, seed={setting.seed})\n"
    )
