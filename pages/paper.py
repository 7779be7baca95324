"""The Paper page: whether the theorems are tight, and what experiments say of each statement."""

import streamlit as st

from acb_core.paper import published
from acb_core.ui.page import page
from acb_core.ui.views import paper as view

with page():
    opening = st.container()
    st.markdown(f"#### {published.PAPER}, statement by statement")
    with st.container():
        report, work = view.current_report()
    with opening:
        view.tightness(report)
    view.statements(report)
    if work:
        work.carry_on()
