"""Where does dimension start to cost, and which method wins where?"""

import streamlit as st

from acb_core.experiments.maps import cells
from acb_core.runs.setting import BY_KEY
from acb_core.ui import controls
from acb_core.ui.choices import MAP, ROWS
from acb_core.ui.page import page
from acb_core.ui.views import regimes as view
from acb_core.ui.views.budgets import download

with page() as visit:
    rows = BY_KEY[visit[ROWS]]
    grid = cells(visit.setting(synthetic=True), rows)
    with st.container(horizontal=True, gap="medium"):
        controls.switch(
            MAP, {"ratio": "Budget ÷ lower bound", "winner": "Cheapest method"}.__getitem__
        )
        controls.switch(ROWS, lambda key: BY_KEY[key].title)
        view.opener(grid, rows)
    work = (view.against_the_bound if visit[MAP] == "ratio" else view.race)(grid, rows)
    st.caption(
        "Every cell is synthetic, with balanced groups and the sidebar's Δ, σ, δ and centres; "
        "where d < K−1, equidistant centres give way to a grid. The dashed boundary is where the "
        "two terms of the lower *rate* cross. The explicit lower bounds have constants, and cross "
        "at a far higher d."
    )
    download(work.results, "acb-regimes.csv")
    work.carry_on()
