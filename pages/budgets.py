"""How many pulls does it take, against what theory says?"""

import streamlit as st

from acb_core.experiments.conjecture import probes_around
from acb_core.ui.page import lesson_banner, page
from acb_core.ui.views import budgets as view
from acb_core.ui.views.formulas import formulas

with page() as visit:
    with st.container(gap="xsmall"):
        lesson_banner("budgets")
        setting, axis, curves = view.choose_curves(visit.setting())
        conjectures = view.typed_bound()
        probes = probes_around(setting) if conjectures else {}
        work = view.work_on([*curves, *probes.values()])
        view.show_verdicts(conjectures, curves[0], probes, work)
        view.main_chart(setting, axis, curves, conjectures, work)
    with st.container():
        view.explain_missing(axis, curves)
    with st.container():
        view.distribution(setting, axis, curves[0], work)
    formulas(setting)
    view.download(work.results, "acb-budgets.csv")
    work.carry_on()
