"""The parts of the Budgets page."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import streamlit as st

from acb_core.algorithms.method import Method
from acb_core.bounds import compute_bounds, formula
from acb_core.experiments import batch, sweep_file
from acb_core.experiments.conjecture import Conjecture, Probes
from acb_core.experiments.curves import AXES, Curve, position, usual_values
from acb_core.experiments.effort import Effort
from acb_core.plots.budgets.comparison import OTHER_BOUNDS, Comparison
from acb_core.plots.budgets.drawing import budget_chart, measured_lines
from acb_core.plots.budgets.single_runs import single_runs_chart
from acb_core.problems.parameters import SHRINK, Parameter
from acb_core.runs import simulation
from acb_core.runs.setting import BY_KEY, Setting
from acb_core.support.errors import InputError
from acb_core.support.phrases import number
from acb_core.ui import components, controls, text
from acb_core.ui.choices import ALSO, BOUND, COMPARE, LEAVE_OUT, METHODS, OMITTED, RUNS, VARY
from acb_core.ui.visit import visit
from acb_core.ui.work import Work

MANY_RUNS, FEWER_RUNS, FEW_RUNS = 1000, 200, 50
"""The usual runs per point. A method that runs in batches gets many, or fewer if its curve is slow
or is only there for comparison. Other methods get few."""
SLOW_CURVE_SECONDS = 60
PROOF_SIZES = Method("acb", "proof")


def choose_curves(setting: Setting) -> tuple[Setting, Parameter, list[Curve]]:
    """The page's own controls, and the curves that they ask for. The sidebar's method is first."""
    here = visit()
    sweep, compare, also, omitted, bound, runs = st.columns([21, 14, 8, 8, 15, 10], gap="xsmall")
    with sweep:
        controls.switch(VARY, lambda key: BY_KEY[key].symbol)
    with compare:
        controls.multiselect(COMPARE, lambda name: METHODS[name].title)
    with also:
        controls.multiselect(ALSO, OTHER_BOUNDS.__getitem__)
    with omitted:
        controls.multiselect(LEAVE_OUT, OMITTED.__getitem__)
    with bound:
        controls.text(BOUND, "N*log(N/δ)/Δ^2 + sqrt(d*K*N)")
    with runs:
        controls.menu(RUNS, RUNS.stops)
    axis, fixed = BY_KEY[here[VARY]], setting.problem.fixed_by_data
    if axis.name in fixed:
        axis = next(each for each in AXES if each.name not in fixed)
        st.caption(f"The data fix {BY_KEY[here[VARY]].symbol}, so {axis.symbol} varies instead.")
    own = setting.method.essentials()
    added = [PROOF_SIZES]
    if not own.tags.follows_acb_plan:  # the proof sizes alone would flatter any other method
        added.insert(0, Setting(setting.problem, Method()).method)
    if "acb" in here[LEAVE_OUT]:
        added = []
    methods = [own, *added, *(METHODS[name] for name in here[COMPARE])]
    if axis is SHRINK:
        methods = [own if own.sizes == "proof" else PROOF_SIZES]
        st.caption("F divides the proof sizes, so only ACB with proof sizes is measured.")
    setting = replace(setting, method=methods[0])
    values = usual_values(setting, axis, methods)
    curves = [
        _curve(replace(setting, method=each), axis, values, each is methods[0])
        for each in _unique(methods)
    ]
    if not curves[0].points:
        raise InputError(next(iter(curves[0].skipped.values())))
    return setting, axis, curves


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


def work_on(curves: Sequence[Curve]) -> Work:
    """Each curve's ends and middle come before the rest, so that its shape shows soon."""
    lines = [list(curve.points.values()) for curve in curves if curve.points]
    landmarks = [line[at] for line in lines for at in (0, len(line) // 2, -1)]
    return Work([point for line in lines for point in line], landmarks)


def typed_bound() -> list[Conjecture]:
    """The visitor's formula, if there is a sound one."""
    typed = visit()[BOUND].strip()
    with st.container(gap=None):
        try:
            return [Conjecture.of("Conjecture", typed)] if typed else []
        except InputError as error:
            st.error(text.literal(str(error)))
            return []


def show_verdicts(
    conjectures: Sequence[Conjecture], curve: Curve, probes: Probes, work: Work
) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium", wrap=False):
        for each in conjectures:
            assert isinstance(each.function, formula.Formula)
            st.latex(each.function.latex, width="content")
            ready = work.has_finished(p for probe in probes.values() for p in probe.points.values())
            verdict = each.fit(curve, probes if ready else {}, work.results).finding
            waiting = "" if ready else " The other settings are still being tried."
            st.markdown(verdict + waiting, width="stretch")


def main_chart(
    setting: Setting,
    axis: Parameter,
    curves: Sequence[Curve],
    conjectures: Sequence[Conjecture],
    work: Work,
) -> None:
    """The main chart, over a faint copy of the previous curves along the same axis."""
    name = axis, setting
    shown, lines, earlier = st.session_state.get("curves", (None, [], []))
    if shown != name:
        earlier = [
            replace(line, kind="earlier", intervals=(), hover=())
            for line in lines
            if shown[0] is axis
        ]
    comparison = Comparison(setting, curves, visit()[ALSO], conjectures, visit()[LEAVE_OUT])
    st.session_state.curves = name, measured_lines(comparison, work.results), earlier
    components.chart(budget_chart(comparison, work.results, earlier), "budgets")


def distribution(setting: Setting, axis: Parameter, curve: Curve, work: Work) -> None:
    point = curve.points.get(position(setting, axis))
    if not point or not (summary := work.results.get(point)):
        st.info("No run has been measured at the sidebar's setting.")
    elif point.hindsight:
        st.info("This method never stops by itself, so all its runs have the same budget.")
    elif summary.budget_sd:
        components.chart(single_runs_chart(point, summary), "distribution")
    else:
        st.info(f"At the sidebar's setting, every run so far took {summary.budget_max:,} pulls.")


def explain_missing(axis: Parameter, curves: Sequence[Curve]) -> None:
    """Say why a curve is missing, ends early or carries no guarantee."""
    places: dict[tuple[str, str], set[float]] = {}
    for x, what, why in _remarks(curves):
        places.setdefault((what, why), set()).add(x)
    everywhere = {*curves[0].points, *curves[0].skipped}

    def where(xs: set[float]) -> str:
        return (
            "" if xs == everywhere else f" at {axis.symbol} = {', '.join(map(number, sorted(xs)))}"
        )

    text.notes(f"{what}{where(xs)}. {why}" for (what, why), xs in places.items())


def _remarks(curves: Sequence[Curve]) -> Iterator[tuple[float, str, str]]:
    own = curves[0]
    for x, point in own.points.items():
        problem = point.setting.problem
        paper, bounds = compute_bounds(problem, "proof"), compute_bounds(problem, own.method.sizes)
        if not paper.worst_case_lower:
            yield x, "No lower bound is drawn", paper.lower["dimension_free"].note
        if not paper.upper["mean"].value:
            yield x, "No upper bound is drawn", paper.upper["mean"].note
        for name in visit()[ALSO]:
            bound = (bounds.lower | bounds.upper | bounds.rates)[name]
            if not bound.value or (bound.kind != "shape" and bound not in bounds.about(own.method)):
                yield x, f"{OTHER_BOUNDS[name]}: not drawn for {own.method.title}", bound.note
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
