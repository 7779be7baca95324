"""What does the algorithm do next, and why?"""

import streamlit as st

from acb_core.ui import controls
from acb_core.ui.choices import TALLY
from acb_core.ui.page import lesson_banner, page
from acb_core.ui.views import run as view
from acb_core.ui.views.current_film import current_film

with page() as visit:
    setting, work = visit.setting(), None
    with st.container():  # one block, whatever it holds, so that the player is never mounted anew
        lesson = lesson_banner("run")
        tally_first = bool(lesson and lesson.tally)
        if tally_first:
            work = view.tally(setting)
        loaded = current_film(setting)
    if loaded:
        view.player(loaded, under_lesson=bool(lesson))
        if not tally_first:
            with st.container():  # not the last thing on the page, so that its chart opens in view
                controls.toggle(TALLY)
                work = view.tally(setting) if visit[TALLY] else None
        view.save_and_repeat(loaded, setting)
    if work:
        work.carry_on()
