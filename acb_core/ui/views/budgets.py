"""The parts of the Budgets page."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import streamlit as st

from acb_core.bounds import compute_bounds
from acb_core.bounds.bound import Bound, latex
from acb_core.bounds.rates import rates
from acb_core.experiments import sweep_file
from acb_core.experiments.curves import (
    Curve,
    Results,
    position,
    possible_values,
    rate_name,
    thinned,
)
from acb_core.plots.budgets import bound_curves
from acb_core.problems.parameters import Parameter
from acb_core.runs import simulation
from acb_core.runs.setting import BY_KEY, Setting
from acb_core.support.errors import InputError
from acb_core.support.phrases import number
from acb_core.ui import controls, text
from acb_core.ui.choices import COMPARE, METHODS, RUNS, VARY
from acb_core.ui.visit import visit

MOST_POINTS = 10
_TAIL = 3


def choose_curves(setting: Setting) -> tuple[Parameter, list[Curve]]:
    """The page's own controls, and the curves that they ask for."""
    here = visit()
    sweep, compare, runs = st.columns([5, 6, 2])
    with sweep:
        controls.switch(VARY, lambda key: BY_KEY[key].symbol)
    with compare:
        controls.several(COMPARE, lambda name: METHODS[name].title)
    with runs:
        controls.menu(RUNS, RUNS.stops)
    axis = BY_KEY[here[VARY]]
    if axis.name in setting.problem.fixed_by_data:
        data_leave = [
            each for each in VARY.choices if BY_KEY[each].name not in setting.problem.fixed_by_data
        ]
        axis = BY_KEY[data_leave[0]]
        st.caption(f"The data fix {BY_KEY[here[VARY]].symbol}, so {axis.symbol} is swept instead.")
    own = setting.method.suited(setting.problem.noise == "gaussian").essentials()
    methods = dict.fromkeys(
        [own, *(METHODS[name] for name in here[COMPARE] if METHODS[name].title != own.title)]
    )
    values = sorted(
        {position(setting, axis), *thinned(possible_values(setting, axis), MOST_POINTS)}
    )
    curves = [
        Curve.along(replace(setting, method=method), axis, values, here[RUNS]) for method in methods
    ]
    if not curves[0].points:
        raise InputError(next(iter(curves[0].skipped.values())))
    return axis, curves


def choose_rates(setting: Setting, curve: Curve, results: Results) -> dict[str, float]:
    """The rates to draw, each with its constant."""
    shapes = rates(setting.problem.true_task)
    which, constant = st.columns([3, 1])
    names = which.multiselect(
        "Rates to draw",
        list(shapes),
        [rate_name(curve.method)],
        lambda name: shapes[name].label,
        help="The theorems give these only up to a constant, so they are shapes, not bounds.",
    )
    given = constant.number_input(
        "Their constant",
        1e-9,
        1e9,
        None,
        format="%g",
        placeholder="fitted",
        help="Leave it empty to fit each rate to the sidebar's method. "
        "The lower rate's two terms share its constant.",
    )
    fitted = {
        name: curve.fitted_constant(name.removesuffix("_low").removesuffix("_high"), results)
        for name in names
    }
    return {name: value for name in names if (value := given or fitted[name])}


def slopes(axis: Parameter, curves: Sequence[Curve], results: Results) -> None:
    rows = []
    for curve in curves:
        row = {"method": curve.method.title}
        for label, last in (("all points", None), (f"the {_TAIL} largest {axis.symbol}", _TAIL)):
            if found := curve.slopes(results, last):
                row[f"fitted slope, {label}"] = (
                    f"{found.measured:z.2f}" + f" ± {found.margin:.2f}" * bool(found.margin)
                )
                row[f"rate's slope, {label}"] = f"{found.theory:z.2f}"
        summaries = [results[point] for point in curve.points.values() if point in results]
        row["unfinished runs"] = (
            f"{sum(s.unfinished for s in summaries):,} of {sum(s.trials for s in summaries):,}"
        )
        rows.append(row)
    st.dataframe(rows, hide_index=True, placeholder="")
    st.caption(
        "Slopes of log budget against the log of the swept setting, beside those of the "
        "theorems' rates."
    )


def gaps(axis: Parameter, curves: Sequence[Curve]) -> None:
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
    for label, bounds in bound_curves(curves).items():
        for x, bound in bounds.items():
            if bound.value is None:
                yield x, f"{label}: not drawn", bound.note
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
            if problem.drawn_layout != problem.layout:
                yield x, "The centres lie on a grid", "Equidistant ones need d ≥ K−1."


def formulas(setting: Setting) -> None:
    problem = setting.problem
    bounds = compute_bounds(problem, setting.method.sizes)
    st.latex(
        rf"q=\frac{{\sigma^2}}{{\Delta^2}}={latex(problem.true_task.noise_ratio)},\qquad"
        r"\mathrm{kl}(x,y)=x\log\frac xy+(1-x)\log\frac{1-x}{1-y}"
    )
    groups = {
        "Lower bounds": bounds.lower,
        "ACB's upper bounds": bounds.upper,
        "Rates": bounds.rates,
    }
    for tab, group in zip(st.tabs(list(groups)), groups.values(), strict=True):
        with tab:
            for bound in group.values():
                _formula(bound)


def _formula(bound: Bound) -> None:
    kind = "shape only, with constant 1" if bound.kind == "shape" else bound.kind
    st.markdown(f"**{text.literal(bound.label)}** · {kind} · {bound.source}")
    if bound.value is not None:
        st.latex(
            rf"\begin{{aligned}}&{bound.formula}\\&={bound.numbers}={latex(bound.value)}\end{{aligned}}"
        )
    st.caption(text.literal("Does not apply here. " * (bound.value is None) + bound.note))


def download(results: Results, name: str) -> None:
    st.download_button(
        "Download the table",
        lambda: sweep_file.to_csv(sweep_file.row_of(*pair) for pair in results.items()),
        name,
        "text/csv",
        on_click="ignore",
        icon=":material/download:",
        help="CSV: one row a point, with all its settings and its seed.",
    )
