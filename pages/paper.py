"""Do the paper's figure and claims hold?"""

import streamlit as st

from acb_core.paper import published, report
from acb_core.paper.figure_one import figure_one
from acb_core.paper.reproduction import HINDSIGHT_NOTE, Reproduction
from acb_core.problems.parameters import SEED
from acb_core.ui import controls
from acb_core.ui.allowance import LIMITS
from acb_core.ui.choices import EFFORT
from acb_core.ui.components import chart
from acb_core.ui.page import page
from acb_core.ui.views.claims import claims_table
from acb_core.ui.work import Work

with page() as visit:
    study = Reproduction(quick=visit[EFFORT] == "quick", seed=visit[SEED])
    heading, seed, effort, save = st.columns([6, 2, 2, 3], vertical_alignment="bottom")
    heading.markdown(
        f"**Figure 1 of {published.PAPER}, recomputed.**  \nN = 200, d = 1,000, Δ = σ = 1, δ = 0.1."
    )
    with seed:
        controls.field(SEED)
    with effort:
        controls.switch(EFFORT, str.capitalize)
    work = Work(study.points, unasked=LIMITS.page_seconds)
    results = work.results
    save.download_button(
        "Download the report",
        lambda: report.as_html(study, results),
        "acb-report.html",
        "text/html",
        on_click="ignore",
        disabled=len(results) < len(study.points) or not work.finished,
        icon=":material/download:",
        help="One file, with the seed and the versions.",
        width="stretch",
    )
    chart(
        figure_one(study, results),
        "figure-1",
        "Diamonds are published, lines are computed here, and bars are two standard deviations. "
        f"{study.timing(results)} {HINDSIGHT_NOTE}",
    )
    st.subheader("Claims", anchor=False)
    st.caption("Intervals are at 95%. A claim is undecided while its interval straddles the line.")
    with st.container(gap="xsmall"):
        claims_table(study.claims, results)
    work.carry_on()
