"""How many pulls does it take, against what theory says?"""

import streamlit as st

from acb_core.experiments.conjecture import probes_around
from acb_core.ui import controls
from acb_core.ui.choices import SHOW
from acb_core.ui.page import lesson_banner, page
from acb_core.ui.views import budgets as view
from acb_core.ui.views.formulas import formulas

SHOWN = {"curves": "Curves", "runs": "Single runs", "formulas": "Formulas"}

with page() as visit:
    with st.container(gap="xsmall"):
        lesson_banner("budgets")
        setting, axis, curves = view.choose_curves(visit.setting())
        conjectures = view.typed_bound()
        probes = probes_around(setting) if conjectures else {}
        work = view.work_on([*curves, *probes.values()])
        with work.row:
            controls.radio(SHOW, SHOWN.__getitem__)
            view.download(work, "acb-budgets.csv")
        if visit[SHOW] == "curves":
            view.show_verdicts(conjectures, curves[0], probes, work)
            view.main_chart(setting, axis, curves, conjectures, work)
            view.explain_missing(axis, curves)
        elif visit[SHOW] == "runs":
            view.distribution(setting, axis, curves[0], work)
        else:
            formulas(setting)
    work.carry_on()
