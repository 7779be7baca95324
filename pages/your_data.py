"""What would this cost on my data, and how do my items group?"""

import streamlit as st

from acb_core.ui import controls
from acb_core.ui.choices import QUESTION
from acb_core.ui.page import page
from acb_core.ui.views import answers
from acb_core.ui.views.upload import chosen_rows

QUESTIONS = {
    "cost": "What would this cost on data like mine?",
    "groups": "How do my items group, and have I measured enough?",
}
NEEDS = {
    "cost": "Bring a table with a class column: each class becomes a group. Digits, iris and wine "
    "are on the Run page, under More settings.",
    "groups": "Bring a table of repeated measurements, one a row, with a column that names the "
    "item.",
}

with page(needs_link=False) as visit:
    controls.radio(QUESTION, QUESTIONS.__getitem__)
    st.caption(NEEDS[visit[QUESTION]])
    repeats = visit[QUESTION] == "groups"
    if chosen := chosen_rows(repeats):
        selection, name = chosen
        if repeats:
            answers.groups(selection)
        else:
            answers.cost(selection, name)
