"""The bounds' formulas, with a setting's numbers in them."""

import streamlit as st

from acb_core.bounds import compute_bounds
from acb_core.bounds.bound import Bound, latex
from acb_core.runs.setting import Setting
from acb_core.ui import text


def formulas(setting: Setting) -> None:
    problem = setting.problem
    own, paper = (compute_bounds(problem, sizes) for sizes in (setting.method.sizes, "proof"))
    above = {each.label: each for each in [paper.upper["mean"], *own.upper.values()] if each.value}
    st.caption(
        "These formulas have the sidebar's numbers in them. The upper bounds depend on d through "
        "ACB's sizes, such as I and J. The sidebar's **What the symbols mean** explains each one."
    )
    st.latex(
        rf"q=\frac{{\sigma^2}}{{\Delta^2}}={latex(problem.true_task.noise_ratio)},\qquad"
        r"\mathrm{kl}(x,y)=x\log\frac xy+(1-x)\log\frac{1-x}{1-y}"
    )
    groups = {"Lower bounds": own.lower, "ACB's upper bounds": above, "Rates": own.rates}
    for tab, group in zip(st.tabs(list(groups)), groups.values(), strict=True):
        with tab:
            for bound in group.values():
                _formula(bound)


def _formula(bound: Bound) -> None:
    kind = "a rate, with its unknown constant set to 1" if bound.kind == "shape" else bound.kind
    st.markdown(f"**{text.literal(bound.label)}** · {kind} · {bound.source}")
    if bound.value is not None:
        st.latex(
            rf"\begin{{aligned}}&{bound.formula}\\&={bound.numbers}={latex(bound.value)}\end{{aligned}}"
        )
        st.caption(text.literal(bound.note))
    else:
        st.caption(text.literal(f"This does not apply here. {bound.note}"))
