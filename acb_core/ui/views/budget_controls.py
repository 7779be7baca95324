"""The two rows of controls above the picture on Budgets. Rare ones are behind buttons."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from acb_core.bounds.formula import Formula
from acb_core.experiments.conjecture import Conjecture
from acb_core.experiments.curves import AXES, GROUPS_AND_ARMS
from acb_core.plots.budgets.comparison import DIVISORS, OTHER_BOUNDS, VIEWS
from acb_core.problems.parameters import SHRINK, Parameter
from acb_core.support.errors import InputError
from acb_core.ui import controls, text
from acb_core.ui.choices import (
    ALSO,
    BOUND,
    COMPARE,
    LEAVE_OUT,
    METHODS,
    OMITTED,
    OVER,
    RUNS,
    SHOW,
    VARY,
)
from acb_core.ui.visit import visit

AT_ONE_SETTING = ("fixed", "runs", "formulas")
_AXES = {axis.key: axis.symbol for axis in AXES}
_AXES |= {GROUPS_AND_ARMS.key: "K and N", SHRINK.key: "Shrink factor F"}
_VIEWS = VIEWS | {"formulas": "Formulas"}


def budget_controls() -> list[Conjecture]:
    """Returns the visitor's formula, if there is a sound one."""
    here = visit()
    with st.container(gap="xsmall", key="budget-controls"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            unused = here[SHOW] in AT_ONE_SETTING
            _one_of(VARY, _AXES, here[VARY], disabled=unused, help=VARY.help)
            st.space("stretch")
            with st.popover("Compare with…"):
                _some_of(COMPARE, list(METHODS), lambda key: METHODS[key].title)
            with st.popover("Your bound…"):
                conjectures, fault = _typed_bound()
            with st.popover("More…"):
                _some_of(ALSO, ALSO.choices, OTHER_BOUNDS.__getitem__)
                _some_of(LEAVE_OUT, list(OMITTED), OMITTED.__getitem__)
                controls.menu(RUNS, RUNS.stops)
        _one_of(SHOW, _VIEWS, here[SHOW], label_visibility="collapsed")
        if here[SHOW] == "ratio":
            offered = {key: name for key, name in DIVISORS.items() if conjectures or key != "bound"}
            usual = "bound" if conjectures else "lower"
            _one_of(OVER, offered, here[OVER] if here[OVER] in offered else usual)
        if fault:
            st.caption(f"Your bound is not drawn. {fault}")
    return conjectures


def _tied(parameter: Parameter, shown: Any) -> dict[str, Any]:
    def store(value: Any) -> None:
        visit().change(**{parameter.name: tuple(value) if isinstance(value, list) else value})

    tie = controls.widget(parameter.key, shown).tie(store)
    return {"label": parameter.title, "default": shown, **tie}


def _one_of(parameter: Parameter, names: dict[str, str], shown: str, **options: Any) -> None:
    tied: dict[str, Any] = {**_tied(parameter, shown), "wrap": True}
    st.segmented_control(
        options=list(names), format_func=names.__getitem__, required=True, **tied, **options
    )


def _some_of(parameter: Parameter, choices: Sequence[str], name: Callable[[str], str]) -> None:
    tied = _tied(parameter, [each for each in visit()[parameter] if each in choices])
    st.pills(options=choices, selection_mode="multi", format_func=name, width=460, **tied)
    st.caption(parameter.help, width=460)


def _typed_bound() -> tuple[list[Conjecture], str]:
    """The formula as it was read, or else a sentence on what is wrong with it."""
    with st.container(width=560, key="typeset"):
        if not (typed := controls.text(BOUND, "N*log(N/δ)/Δ^2 + sqrt(d*K*N)").strip()):
            return [], ""
        try:
            formula = Formula.parse(typed)
        except InputError as error:
            st.error(fault := text.literal(str(error)))
            return [], fault
        st.latex(formula.latex)
    return [Conjecture("Conjecture", formula)], ""
