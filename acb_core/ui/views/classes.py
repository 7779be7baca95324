"""What active clustering would cost on the classes of a user's table."""

import streamlit as st

from acb_core.measurements.table.classes import classes_of
from acb_core.plots.chart import Chart
from acb_core.plots.data import classes_figure
from acb_core.problems import parameters as p
from acb_core.problems.classes import Classes
from acb_core.support.phrases import number
from acb_core.tables.selection import Selection
from acb_core.ui import components, controls, text
from acb_core.ui.address import go
from acb_core.ui.choices import UPLOAD
from acb_core.ui.views.upload import remembered
from acb_core.ui.visit import visit

MOST_FIRST_ARMS = 200
"""A simulation of the user's classes starts with one arm per row, up to this many."""
NOISES = {
    "rows": "a random row of the arm's class",
    "gaussian": "the mean of the arm's class, plus Gaussian noise",
}
PULL = p.Parameter("pull", "pull", "A pull returns", "", str, "rows", choices=tuple(NOISES))


def show(selection: Selection, name: str) -> None:
    """The problem that the classes define, and buttons to the pages that simulate it."""
    classes = remembered("classes", selection, lambda: classes_of(selection, name))
    n_rows, (n_groups, dim) = sum(classes.sizes), classes.means.shape
    found = {p.GROUPS: n_groups, p.DIM: dim, p.GAP: classes.gap, p.SIGMA: classes.sigma}
    found[p.BALANCE] = min(classes.sizes) / n_rows
    for column, (parameter, value) in zip(st.columns(len(found)), found.items(), strict=True):
        column.metric(parameter.title, number(value), help=parameter.help)
    picture, actions = st.columns(2)
    with picture:
        figure = remembered("classes-figure", classes, lambda: classes_figure(classes))
        components.chart(
            Chart("The rows, by class", figure, "Each point is a row."), "classes-chart"
        )
    with actions:
        noise = controls.menu(PULL, name=NOISES.__getitem__)
        with st.container(horizontal=True):
            pages = {
                "run": st.button("Play it", type="primary"),
                "budgets": st.button("Measure its budgets"),
            }
        text.notes(classes.notes)
    for page, clicked in pages.items():
        if clicked:
            _adopt(classes, noise)
            go(page)


def _adopt(classes: Classes, noise: str) -> None:
    """Make the classes the visit's data, with settings that suit them."""
    n_arms = max(min(sum(classes.sizes), MOST_FIRST_ARMS), 2 * len(classes.names))
    cleared = dict.fromkeys(("balance", "told_gap", "told_groups", "sizes", "lesson"))
    visit().upload = classes
    visit().change(dataset=UPLOAD, n_arms=n_arms, noise=noise, vary=p.ARMS.key, **cleared)
    if noise != "rows" and classes.sigma:
        visit().change(sigma=float(f"{classes.sigma:.3g}"))
