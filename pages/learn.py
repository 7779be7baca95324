"""How it works, in live pictures; and things to try."""

import streamlit as st

from acb_core.learn import sections
from acb_core.player.lessons import LESSONS
from acb_core.ui import components
from acb_core.ui.address import go
from acb_core.ui.page import page

with page(needs_link=False) as visit:
    with st.container(), st.spinner("Computing the pictures…"):
        content = sections.content()
    if lesson := LESSONS.get(components.learn(content) or ""):
        visit.open_link(lesson.query)
        go(lesson.page)
    with st.container(horizontal=True, horizontal_alignment="center"):
        components.download(
            "Download this page",
            sections.standalone_html,
            "acb-learn.html",
            help="One file for a class to open at home. It needs no server and no network.",
        )
