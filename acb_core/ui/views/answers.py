"""The answers to the two questions of the page "Your data"."""

from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from acb_core.algorithms.discover.intervals import Samples
from acb_core.measurements.grouping.analysis import Analysis
from acb_core.measurements.grouping.item_groups import ItemGroups
from acb_core.measurements.log.changes import Goal
from acb_core.measurements.log.logged_study import LoggedStudy
from acb_core.measurements.repeats import Repeats
from acb_core.measurements.table import export
from acb_core.measurements.table.classes import classes_of
from acb_core.measurements.table.cluster_file import group_items, table_state
from acb_core.plots.chart import Chart, Figure
from acb_core.plots.data import classes_figure, distances_figure
from acb_core.problems import parameters as p
from acb_core.problems.classes import Classes
from acb_core.support.phrases import counted, listed, number
from acb_core.tables.selection import Selection
from acb_core.ui import components, controls, file_controls, text
from acb_core.ui.address import go
from acb_core.ui.choices import FILE_DROPPED, FILE_GAP, FILE_GROUPS, FILE_SIGMA, IN_ORDER, UPLOAD
from acb_core.ui.views.upload import remembered
from acb_core.ui.visit import visit

MOST_FIRST_ARMS = 200
"""A simulation of the user's classes starts with one arm per row, up to this many."""


def cost(selection: Selection, name: str) -> None:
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
        noises = {
            "rows": "a random row of the arm's class",
            "gaussian": "the mean of the arm's class, plus Gaussian noise",
        }
        noise = file_controls.menu("A pull returns", "pull", noises, "rows")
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


def groups(rows: Selection | LoggedStudy) -> None:
    """The verdict on the items, and the distances behind it."""
    log, selection = (rows, rows.selection) if isinstance(rows, LoggedStudy) else (None, rows)
    if log:
        remembered("log-settings", log, partial(_take_settings, log))
    here, row = visit(), st.columns([4, 7, 4, 3, 5, 5, 6], vertical_alignment="bottom")
    gap, sigma = here[FILE_GAP], here[FILE_SIGMA]
    with row[0]:
        controls.field(FILE_GROUPS, disabled=gap is not None)
    with row[1]:
        controls.field(FILE_GAP)
    with row[2]:
        controls.field(FILE_SIGMA)
    with row[3]:
        controls.menu(p.DELTA, p.DELTA.stops)
    names = tuple(log.state.items if log else selection.names)
    with row[4]:
        key = f"{FILE_DROPPED.key}-{hash(names)}"  # other items need another widget
        controls.multiselect(replace(FILE_DROPPED, key=key, choices=names), str)
    dropped = [name for name in here[FILE_DROPPED] if name in names]
    in_order = bool(log or here[IN_ORDER])
    if not log:
        with row[5]:
            controls.toggle(IN_ORDER)
    if in_order:
        with row[6]:
            controls.field(p.BATCH)
    goal = Goal.checked(None if gap else here[FILE_GROUPS], gap, here[p.DELTA])
    batch = here[p.BATCH] if in_order else None
    state = log.state_for(goal, dropped) if log else table_state(selection, goal, dropped)
    inputs = selection, state, Analysis(sigma, batch)
    found = remembered("groups-found", inputs, lambda: group_items(*inputs))

    sound = found.status == "done" and not found.contradicted
    show = st.success if found.certified and not found.advice else st.info if sound else st.warning
    with st.container(horizontal=True, vertical_alignment="center"):
        show(text.literal(found.verdict(found.risk)))
        if offered := found.suggested_gap:
            st.button(f"Use gap {offered:g}", on_click=lambda: visit().change(file_gap=offered))
    warnings = [found.assumption, *found.warnings] if found.assumption else found.warnings
    with st.container():
        text.notes(warnings if found.in_doubt else [])
        if not gap and not offered and (found.contradicted or found.status == "too_few_groups"):
            st.markdown(
                f"This assumes K = {goal.n_groups}. If you do not know K, give a gap above."
            )
    picture, listing = st.columns(2)
    with picture:
        figure = remembered("groups-figure", inputs, lambda: _distances(selection, found))
        caption = (
            "Clear groups appear as dark squares on the diagonal. A band that fades away from the "
            "diagonal means that there are no clear groups. An item marked ? is not settled."
        )
        chart = Chart("The distance between every two items", figure, caption)
        components.chart(chart, "items-chart")
    with listing:
        _measure_next(found, from_a_study=bool(log))
        if found.wanted and found.sigma and not sigma:
            st.caption(
                f"σ is estimated as {number(found.sigma)}, which is too high rather than too low. "
                "If you know a smaller σ, give it, and fewer rows are needed."
            )
        if in_order and not log and found.status == "done":
            st.caption(
                "The risk covers all uploads of these same items. An earlier upload with other "
                "items had its own risk."
            )
        _listing(found)
    if not found.in_doubt:
        text.notes(warnings)


def _take_settings(log: LoggedStudy) -> None:
    goal = log.state.goal
    visit().change(file_gap=goal.gap, file_sigma=log.sigma, file_dropped=(), delta=goal.delta)
    if goal.n_groups:
        visit().change(file_groups=goal.n_groups)


def _measure_next(found: ItemGroups, from_a_study: bool) -> None:
    if found.wanted:
        rows, items = sum(found.wanted.values()), text.literal(listed(list(found.wanted), 8))
        then = "Tell your study the new rows" if from_a_study else "Add them below the earlier rows"
        st.markdown(
            f"**Measure next:** {counted(rows, 'row')} in all, of {items}, as the table "
            f"shows. {then}, and upload the file again. A settled item may need rows too, if other "
            "items are compared with it. Group numbers can change until the answer is done."
        )
    elif found.status == "needs_more_data":
        st.markdown(
            f"**Measure next:** {text.literal(listed(found.unsettled, 20))}. "
            f"Turn on *{IN_ORDER.title}* to see how many rows to add."
        )


def _listing(found: ItemGroups) -> None:
    items = list(found.labels)
    marks = ["★" if item in found.representatives else "" for item in items]
    table = {
        "item": items,
        **({"group": list(found.labels.values())} if found.budget else {}),
        **({"representative": marks} if found.representatives else {}),
        "rows": [found.repeats[item] for item in items],
        **({} if found.contradicted else {"evidence": [found.progress[item] for item in items]}),
        **({"rows to add": [found.wanted.get(item, 0) for item in items]} if found.wanted else {}),
    }
    for name, column in found.details.items():
        table[f"{name} (yours)" if name in table else name] = [
            column.get(item, "") for item in items
        ]
    bar = st.column_config.ProgressColumn(
        format="percent",
        min_value=0,
        max_value=1,
        help="An item is settled at 100%. More of its rows may still help to settle others.",
    )
    with st.container(horizontal=True):
        components.download("Download as CSV", partial(export.as_csv, found), "groups.csv")
        components.download("Download as xlsx", partial(export.as_xlsx, found), "groups.xlsx")
        if found.wanted:
            wanted = partial(export.wanted_csv, found)
            components.download("Download what to measure", wanted, "measure-next.csv")
    st.dataframe(table, column_config={"evidence": bar}, hide_index=True, height=320)


def _distances(selection: Selection, found: ItemGroups) -> Figure:
    every = Repeats.of(selection.values, selection.codes).samples
    kept = np.array([name in found.labels for name in selection.names])
    samples = Samples(every.counts[kept], every.means[kept], every.scatter[kept])
    names = [name for name in selection.names if name in found.labels]
    unsettled = np.isin(names, found.unsettled)
    return distances_figure(samples, names, np.array([found.labels[n] for n in names]), unsettled)
