"""Where does dimension start to cost, and which method wins where?"""

import streamlit as st

from acb_core.runs.setting import BY_KEY
from acb_core.ui import controls
from acb_core.ui.choices import MAP, ROWS
from acb_core.ui.page import page
from acb_core.ui.views import regimes as view
from acb_core.ui.views.budgets import download

SHOWN = {
    "price": "Cost of dimension",
    "sharp": "÷ our lower bound",
    "ratio": "÷ the paper's",
    "winner": "Cheapest method",
}

with page() as visit:
    setting, rows = visit.setting(synthetic=True), BY_KEY[visit[ROWS]]
    with st.container(gap="xsmall"):
        bar = st.container(horizontal=True, gap="medium")
        with bar:
            controls.switch(MAP, SHOWN.__getitem__)
            controls.switch(ROWS, lambda key: BY_KEY[key].title)
        cells, work = (view.winners if visit[MAP] == "winner" else view.budgets)(setting, rows)
    with bar:
        view.cell_menu(cells)
    with work.row:
        download(work, "acb-regimes.csv")
    work.carry_on()
