"""How it works, and the lessons."""

import streamlit as st

from acb_core.player.lessons import LESSONS
from acb_core.support.locations import ASSETS
from acb_core.ui.address import script
from acb_core.ui.page import page

with page():
    story, lessons = st.columns([6, 5], gap="large")
    story.markdown((ASSETS / "how-it-works.md").read_text(encoding="utf-8"))
    with lessons:
        st.subheader("Lessons", anchor=False)
        for number, lesson in enumerate(LESSONS.values(), start=1):
            with st.container(gap=None):
                label = f"**{number} · {lesson.title}**"
                st.page_link(
                    script(lesson.page),
                    label=label,
                    query_params=lesson.query,
                    icon=":material/play_circle:",
                )
                st.caption(lesson.question)
