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
    "cost": "Bring a table with a class column. Each class becomes a group.",
    "groups": "Bring a table with one row for each measurement, and a column that names the item.",
}

with page(needs_link=False) as visit, st.container(gap="xsmall"):
    controls.radio(QUESTION, QUESTIONS.__getitem__)
    repeats = visit[QUESTION] == "groups"
    selection, name = chosen_rows(repeats, NEEDS[visit[QUESTION]])
    if repeats:
        answers.groups(selection)
    else:
        answers.cost(selection, name)
