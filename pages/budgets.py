"""How many pulls does it take, against what theory says?"""

import streamlit as st

from acb_core.ui.choices import SHOW
from acb_core.ui.page import lesson_banner, page
from acb_core.ui.views import budgets as view
from acb_core.ui.views.budget_controls import budget_controls
from acb_core.ui.views.formulas import formulas

with page() as visit:
    work = None
    with st.container(gap="xsmall"):
        lesson_banner("budgets")
        conjectures, setting = budget_controls(), visit.setting()
        if visit[SHOW] == "formulas":
            formulas(setting)
        elif visit[SHOW] == "runs":
            work = view.single_runs(setting)
        elif visit[SHOW] == "fixed":
            work = view.fixed_budget(setting)
        else:
            work = view.along_an_axis(setting, conjectures)
    if work:
        work.carry_on()
