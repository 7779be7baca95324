"""What would this cost on my data, and how do my items group?"""

import streamlit as st

from acb_core.ui import controls
from acb_core.ui.choices import QUESTION
from acb_core.ui.page import page
from acb_core.ui.views import classes, grouping
from acb_core.ui.views.upload import ChosenTable, chosen_rows

QUESTIONS = {
    "cost": "What would this cost on data like mine?",
    "groups": "How do my items group, and have I measured enough?",
}
NEEDS = {
    "cost": "Upload a table with a column that gives each row's class. Each class becomes a group.",
    "groups": "Upload a table with one measurement per row, and a column that names the item.",
}

with page(needs_link=False) as visit, st.container(gap="xsmall"):
    controls.radio(QUESTION, QUESTIONS.__getitem__)
    repeats = visit[QUESTION] == "groups"
    source = chosen_rows(repeats, NEEDS[visit[QUESTION]])
    if isinstance(source, ChosenTable) and not repeats:
        classes.show(source.selection(), source.given.table.name)
    else:
        grouping.show(source)
