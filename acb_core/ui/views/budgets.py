"""The parts of the Budgets page, apart from its controls."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import streamlit as st

from acb_core.algorithms.method import Method
from acb_core.bounds import compute_bounds
from acb_core.experiments import batch, fixed_budgets, sweep_file
from acb_core.experiments.conjecture import Conjecture, probes_around
from acb_core.experiments.curves import AXES, Curve, position, usual_values
from acb_core.experiments.effort import Effort
from acb_core.experiments.point import Point
from acb_core.plots.budgets.between_bounds import measured_lines
from acb_core.plots.budgets.comparison import OTHER_BOUNDS, Comparison
from acb_core.plots.budgets.drawing import budget_chart
from acb_core.plots.budgets.single_runs import single_runs_chart
from acb_core.plots.lines import Line
from acb_core.problems.parameters import MAX_BUDGET, SHRINK, Parameter
from acb_core.runs import simulation
from acb_core.runs.setting import Setting
from acb_core.support.errors import InputError
from acb_core.support.phrases import counted, number
from acb_core.ui import components, text
from acb_core.ui.choices import ALSO, COMPARE, LEAVE_OUT, METHODS, OVER, RUNS, SHOW, VARY
from acb_core.ui.visit import visit
from acb_core.ui.work import Work, finished_summaries

MANY_RUNS, FEWER_RUNS, FEW_RUNS = 1000, 200, 50
"""The usual runs per point. A method that runs in batches gets many, or fewer if its curve is slow
or is only there for comparison. Other methods get few."""
SLOW_CURVE_SECONDS = 60
PROOF_SIZES = Method("acb", "proof")


def along_an_axis(setting: Setting, conjectures: Sequence[Conjecture]) -> Work:
    """The views Budget, Ratio, Where pulls go and Failures."""
    here, show = visit(), visit()[SHOW]
    setting, curves = _curves_along(setting)
    if show not in ("curves", "ratio"):
        conjectures = []
    probes = probes_around(setting) if conjectures else {}
    curves = curves[:1] if show == "pulls" else curves
    above = st.container(gap="xsmall")
    work = _work_on([*curves, *probes.values()])
    ready = work.has_finished(point for probe in probes.values() for point in probe.points.values())
    comparison = Comparison(
        setting,
        curves,
        here[ALSO] if show == "curves" else (),
        conjectures,
        here[LEAVE_OUT],
        show,
        here[OVER] if conjectures or here[OVER] != "bound" else None,
        probes if ready else {},
    )
    with above:
        chart = budget_chart(comparison, work.results, _earlier_lines(comparison, work))
        components.chart(chart, "budgets", linked=True, fills=True)
        for conjecture in conjectures:
            _verdict(comparison, conjecture, work, ready)
    _finish_the_row(comparison, work)
    return work


def fixed_budget(setting: Setting) -> Work:
    """The added curve of the proof sizes would stretch the axis, so this view leaves it out."""
    methods = [replace(method, max_budget=None) for method in _methods(setting, with_proof=False)]
    settings = [replace(setting, method=method) for method in methods]
    pilots = fixed_budgets.pilots(settings)
    budgets = fixed_budgets.usual_budgets(setting.problem, finished_summaries(pilots))
    curves = _curves(settings, MAX_BUDGET, budgets)
    comparison = Comparison(settings[0], curves, leave_out=visit()[LEAVE_OUT], show="fixed")
    above = st.container()
    work = _work_on(curves, pilots)
    with above:
        components.chart(budget_chart(comparison, work.results), "budgets", linked=True, fills=True)
    _finish_the_row(comparison, work)
    return work


def single_runs(setting: Setting) -> Work:
    """It shows the same runs as the sidebar's point on the first curve."""
    setting, (curve, *_) = _curves_along(setting)
    point = curve.points.get(position(setting, curve.axis))
    above, work = st.container(), Work([point] if point else [])
    with above:
        if not point or not (summary := work.results.get(point)):
            st.info("No run has been measured at the sidebar's setting.")
        elif point.hindsight:
            st.info("This method never stops by itself, so all its runs have the same budget.")
        elif summary.budget_sd:
            chart = single_runs_chart(point, summary)
            components.chart(chart, "distribution", linked=True, fills=True)
        else:
            st.info(
                f"At the sidebar's setting, every run so far took {summary.budget_max:,} pulls."
            )
    with work.row:
        download(work, "acb-budgets.csv")
    return work


def _curves_along(setting: Setting) -> tuple[Setting, list[Curve]]:
    """The curves along the chosen axis, and the setting of the first."""
    wanted = next(axis for axis in AXES if axis.key == visit()[VARY])
    axis = next(each for each in (wanted, *AXES) if each.name not in setting.problem.fixed_by_data)
    if axis is not wanted:
        st.caption(f"The data fix {wanted.symbol}, so {axis.symbol} varies instead.")
    methods = _methods(setting)
    if axis is SHRINK:
        methods = [methods[0] if methods[0].sizes == "proof" else PROOF_SIZES]
        st.caption("The factor F divides the proof sizes, so only those sizes are measured.")
    settings = [replace(setting, method=method) for method in methods]
    return settings[0], _curves(settings, axis, usual_values(settings[0], axis, methods))


def _methods(setting: Setting, with_proof: bool = True) -> list[Method]:
    """The sidebar's method, the curves of ACB that are added to it, and the chosen rivals."""
    own, added = setting.method.essentials(), [PROOF_SIZES] if with_proof else []
    if not own.tags.follows_acb_plan:  # the proof sizes alone would flatter any other method
        added.insert(0, Setting(setting.problem, Method()).method)
    if "acb" in visit()[LEAVE_OUT]:
        added = []
    return _unique([own, *added, *(METHODS[name] for name in visit()[COMPARE])])


def _curves(settings: Sequence[Setting], axis: Parameter, values: list[float]) -> list[Curve]:
    curves = [_curve(setting, axis, values, setting is settings[0]) for setting in settings]
    if not curves[0].points:
        raise InputError(next(iter(curves[0].skipped.values())))
    return curves


def _unique(methods: Sequence[Method]) -> list[Method]:
    """The sidebar's method stands for an equal one that differs only in having no cap."""
    first: dict[Method, Method] = {}
    for method in methods:
        first.setdefault(replace(method, max_budget=None), method)
    return list(first.values())


def _curve(setting: Setting, axis: Parameter, values: list[float], own: bool) -> Curve:
    batched = batch.applies(setting.problem, setting.method)
    runs = visit()[RUNS] or ((MANY_RUNS if own else FEWER_RUNS) if batched else FEW_RUNS)
    curve = Curve.along(setting, axis, values, runs)
    slow = sum(Effort(point).seconds for point in curve.points.values()) > SLOW_CURVE_SECONDS
    return (
        Curve.along(setting, axis, values, FEWER_RUNS)
        if slow and runs == MANY_RUNS and not visit()[RUNS]
        else curve
    )


def _work_on(curves: Sequence[Curve], first: Sequence[Point] = ()) -> Work:
    """Each curve's ends and middle come before the rest, so that its shape shows soon."""
    lines = [list(curve.points.values()) for curve in curves if curve.points]
    landmarks = [line[at] for line in lines for at in (0, len(line) // 2, -1)]
    return Work([*first, *(point for line in lines for point in line)], [*first, *landmarks])


def _earlier_lines(comparison: Comparison, work: Work) -> list[Line]:
    """The curves of the previous setting, if they lie along the same axis."""
    name = comparison.axis, comparison.base
    shown, lines, earlier = st.session_state.get("curves", (None, [], []))
    if shown != name:
        earlier = [
            replace(line, kind="earlier", intervals=(), hover=())
            for line in lines
            if shown[0] is comparison.axis
        ]
    st.session_state.curves = name, measured_lines(comparison, work.results), earlier
    return list(earlier)


def _verdict(comparison: Comparison, conjecture: Conjecture, work: Work, ready: bool) -> None:
    fit = comparison.fit(conjecture, work.results)
    waiting = "" if ready else " The other settings are still being tried."
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="verdict"):
        st.markdown(f"**Your bound.** {text.literal(fit.finding + waiting)}", width="stretch")
        with st.popover("Details", type="tertiary", disabled=not fit.details):
            text.notes(fit.details)


def _finish_the_row(comparison: Comparison, work: Work) -> None:
    with work.row:
        if notes := _notes(comparison):
            with st.popover(counted(len(notes), "note"), type="tertiary", icon=":material/info:"):
                text.notes(notes)
        download(work, "acb-budgets.csv")


def _notes(comparison: Comparison) -> list[str]:
    """Why a line is missing, ends early or carries no guarantee."""
    places: dict[tuple[str, str], set[float]] = {}
    remarks = [*_missing_bounds(comparison), *_about_the_methods(comparison.curves)]
    for x, what, why in remarks:
        places.setdefault((what, why), set()).add(x)
    everywhere = {*comparison.own.points, *comparison.own.skipped}
    name = comparison.axis.symbol or "the budget"

    def where(xs: set[float]) -> str:
        return "" if xs == everywhere else f" at {name} = {', '.join(map(number, sorted(xs)))}"

    return [f"{what}{where(xs)}. {why}" for (what, why), xs in places.items()]


def _missing_bounds(comparison: Comparison) -> Iterator[tuple[float, str, str]]:
    own = comparison.own
    if comparison.show != "curves" and (comparison.show, comparison.over) != ("ratio", "sharp"):
        return
    for x, point in own.points.items():
        problem = point.setting.problem
        paper, bounds = compute_bounds(problem, "proof"), compute_bounds(problem, own.method.sizes)
        if not paper.lower["sharp"].value:
            yield x, "Our lower bound is not drawn", paper.lower["sharp"].note
        if not paper.worst_case_lower:
            yield x, "The paper's lower bound is not drawn", paper.lower["dimension_free"].note
        if not paper.upper["mean"].value:
            yield x, "No upper bound is drawn", paper.upper["mean"].note
        for name in comparison.also:
            bound = (bounds.lower | bounds.upper | bounds.rates)[name]
            if not bound.value or (bound.kind != "shape" and bound not in bounds.about(own.method)):
                yield x, f"{OTHER_BOUNDS[name]}: not drawn for {own.method.title}", bound.note


def _about_the_methods(curves: Sequence[Curve]) -> Iterator[tuple[float, str, str]]:
    for curve in curves:
        title = curve.method.title
        for x, reason in curve.skipped.items():
            yield x, f"{title} is not measured", reason
        for x, point in curve.points.items():
            problem = point.setting.problem
            if caveat := simulation.caveat_for(problem, point.setting.method):
                yield x, f"No guarantee for {title}", caveat
            if point.hindsight and problem.delta * point.trials < 1:
                why = f"{point.trials} runs without a failure cannot show a risk as low as δ."
                yield x, f"{title} looks cheaper than it is", why


def download(work: Work, name: str) -> None:
    results = work.results
    components.download(
        "Download full results",
        lambda: sweep_file.to_csv(sweep_file.row_of(*pair) for pair in results.items()),
        name,
        type="tertiary",
        help="A CSV file with one row per point, including all its settings and its seed.",
    )
