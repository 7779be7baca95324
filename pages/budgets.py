"""How many pulls does it take, against what theory says?"""

import streamlit as st

from acb_core.ui.page import lesson_banner, page
from acb_core.ui.views import budgets as view
from acb_core.ui.views.formulas import formulas
from acb_core.ui.work import Work

with page() as visit:
    with st.container(gap="xsmall"):
        lesson_banner("budgets")
        setting, axis, curves = view.choose_curves(visit.setting())
        work = Work(view.rough_first(curves), unasked=view.unasked_seconds(curves))
        view.corridor(setting, axis, curves, work)
    with st.container():
        view.gaps(axis, curves)
    with st.container():
        view.distribution(setting, axis, curves[0], work)
    formulas(setting)
    view.download(work.results, "acb-budgets.csv")
    work.carry_on()
