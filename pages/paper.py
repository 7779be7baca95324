"""The Paper page: whether experiments agree with each statement of the paper."""

import streamlit as st

from acb_core.paper import published
from acb_core.ui.page import page
from acb_core.ui.views import paper as view

with page():
    st.markdown(f"#### {published.PAPER}, statement by statement")
    with st.container():
        report, work = view.current_report()
    view.statements(report)
    if work:
        work.carry_on()
