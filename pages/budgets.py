"""How many pulls does it take, against what theory says?"""

import streamlit as st

from acb_core.plots.budgets import budget_figure, error_figure, split_figure
from acb_core.ui.components import chart
from acb_core.ui.page import lesson_banner, page
from acb_core.ui.views import budgets as view
from acb_core.ui.work import Work

with page() as visit:
    setting = visit.setting()
    with st.container(gap="xsmall"):
        lesson_banner("budgets")
        axis, curves = view.choose_curves(setting)
        work = Work(point for curve in curves for point in curve.points.values())
    results = work.results

    main, side = st.columns([5, 3])
    constants = view.choose_rates(setting, curves[0], results)
    with main:
        chart(
            budget_figure(setting, axis, curves, results, constants),
            "budgets",
            "Dots are mean budgets with 95% intervals; the band holds nine runs in ten. "
            "Solid thin lines are proved, dashed ones predicted, dotted ones only shapes.",
        )
    with side, st.container(gap="xsmall"):
        chart(
            error_figure(axis, curves, results),
            "errors",
            "Errors, with exact 95% intervals. A guarantee keeps them at or under δ.",
        )
        chart(
            split_figure(axis, curves[0], results),
            "split",
            "Where the sidebar's method spends its pulls.",
        )
    view.slopes(axis, curves, results)
    with st.container():
        view.gaps(axis, curves)
    view.download(results, "acb-budgets.csv")
    with st.expander("The formulas, with the sidebar's numbers in them", expanded=True):
        view.formulas(setting)
    work.carry_on()
