"""How the items of a user's table group, and whether they have been measured enough."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from acb_core.measurements.grouping.analysis import Analysis, Rows
from acb_core.measurements.grouping.item_groups import ItemGroups
from acb_core.measurements.log.changes import Goal
from acb_core.measurements.log.logged_study import LoggedStudy
from acb_core.measurements.repeats import Repeats, in_noise_units
from acb_core.measurements.table import export
from acb_core.measurements.table.cluster_file import group_items, rows_of
from acb_core.plots.chart import Chart
from acb_core.plots.data import distances_chart
from acb_core.problems import parameters as p
from acb_core.support.phrases import counted, listed, shortened
from acb_core.ui import components, controls, text
from acb_core.ui.choices import FILE_DROPPED, FILE_GAP, FILE_GROUPS, FILE_SIGMA, IN_ORDER
from acb_core.ui.views.upload import ChosenTable, remembered
from acb_core.ui.visit import visit

_FIRST_STEP = (
    "To get an answer, type K, the number of groups. If you do not know it, type a gap instead. "
    "The chart shows the distances between your items: choose a little less than the distance "
    "between two items that you would call different."
)


def show(source: ChosenTable | LoggedStudy) -> None:
    """The verdict on the items, and the distances behind it."""
    here, is_log = visit(), isinstance(source, LoggedStudy)
    names = source.state.items if isinstance(source, LoggedStudy) else source.given.names
    dropped = _settings(names, is_log)
    gap, n_groups = here[FILE_GAP], here[FILE_GROUPS]
    in_order = is_log or bool(here[IN_ORDER])
    analysis = Analysis(here[FILE_SIGMA], here[p.BATCH] if in_order else None)
    data = source if isinstance(source, LoggedStudy) else source.selection(dropped)
    rows = data.rows if isinstance(data, LoggedStudy) else rows_of(data)
    if not (gap or n_groups):
        cautions = () if isinstance(data, LoggedStudy) else (*data.unconfirmed, *data.cautions)
        st.info(_with_list(_FIRST_STEP, cautions))
        with st.columns(2)[0]:
            _distances((data, *dropped), rows, None)
        return
    goal = Goal.checked(None if gap else n_groups, gap, here[p.DELTA])
    inputs = data, goal, analysis, dropped

    def compute() -> ItemGroups:
        if isinstance(data, LoggedStudy):
            return data.groups(goal, analysis, dropped)
        return group_items(data, goal, analysis)

    found = remembered("groups-found", inputs, compute)
    offered_above = [] if isinstance(data, LoggedStudy) else data.hints
    _verdict(found, [each for each in found.chief_warnings if each not in offered_above])
    picture, listing = st.columns(2)
    with picture:
        _distances(inputs, rows, found)
    with listing:
        _measure_next(found, from_a_study=is_log)
        if in_order and not is_log and found.status == "done":
            st.caption(
                f"{f'The risk holds {found.condition}. It' if found.condition else 'The risk'} "
                "covers all uploads of these same items. An upload with other items has its own."
            )
        _listing(found)
    notes = [doubt.sentence for doubt in found.doubts if doubt.kind == "note"]
    text.notes(filter(None, [found.assumption, *notes]))


def _settings(names: tuple[str, ...], is_log: bool) -> list[str]:
    """Shows the controls of the question, and returns the items that are dropped."""
    here, row = visit(), st.columns([4, 7, 4, 3, 5, 5, 6], vertical_alignment="bottom")
    with row[0]:
        controls.field(FILE_GROUPS, disabled=here[FILE_GAP] is not None)
    with row[1]:
        controls.field(FILE_GAP)
    with row[2]:
        controls.field(FILE_SIGMA)
    with row[3]:
        controls.menu(p.DELTA, p.DELTA.stops)
    with row[4]:
        key = f"{FILE_DROPPED.key}-{hash(names)}"  # other items need another widget
        short = shortened(names)
        controls.multiselect(replace(FILE_DROPPED, key=key, choices=names), short.__getitem__)
    if not is_log:
        with row[5]:
            controls.toggle(IN_ORDER)
    if is_log or here[IN_ORDER]:
        with row[6]:
            controls.field(p.BATCH)
    return [name for name in here[FILE_DROPPED] if name in names]


def _with_list(sentence: str, points: Iterable[str]) -> str:
    return "\n".join([text.literal(sentence), *(f"- {text.literal(each)}" for each in points)])


def _verdict(found: ItemGroups, warnings: list[str]) -> None:
    """The warnings that bear on the answer stand in the same box."""
    sound = found.status == "done" and not found.contradicted
    box = st.success if found.certified and not found.advice else st.info if sound else st.warning
    misfit = found.contradicted or found.status == "too_few_groups"
    if misfit and not (found.gap or found.suggested_gap):
        warnings = [*warnings, "If you are not sure of K, give a gap above."]
    with st.container(horizontal=True, vertical_alignment="center"):
        box(_with_list(found.verdict(found.risk), warnings))
        if offered := found.suggested_gap:
            st.button(f"Use gap {offered:g}", on_click=lambda: visit().change(file_gap=offered))


def _measure_next(found: ItemGroups, from_a_study: bool) -> None:
    if found.wanted:
        rows, items = sum(found.wanted.values()), text.literal(listed(list(found.wanted), 8))
        then = "Tell your study the new rows" if from_a_study else "Add them below the earlier rows"
        st.markdown(
            f"**Measure next:** {counted(rows, 'row')} in all, of {items}, as the table "
            f"shows. {then}, and upload the file again. A settled item may need rows too, if other "
            "items are compared with it. Group numbers can change until the answer is done."
        )
        if found.sigma and any(doubt.kind == "estimate" for doubt in found.doubts):
            st.caption("If you know a smaller σ than the estimate, give it. Fewer rows are needed.")
    elif found.status == "needs_more_data":
        st.markdown(
            f"**Measure next:** {text.literal(listed(found.unsettled, 20))}. "
            f"Turn on *{IN_ORDER.title}* to see how many rows to add."
        )


def _listing(found: ItemGroups) -> None:
    items, short = found.item_order, shortened(found.labels)
    marks = ["★" if item in found.representatives else "" for item in items]
    groups = [found.labels[item] for item in items]
    means = found.means_in_words
    table = {
        "item": [short[item] for item in items],
        **({"group": groups, "group mean": [means[at] for at in groups]} if means else {}),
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
    mean = st.column_config.TextColumn(help=text.literal(f"The mean of {listed(found.columns)}."))
    with st.container(horizontal=True):
        components.download("Download as CSV", partial(export.as_csv, found), "groups.csv")
        components.download("Download as xlsx", partial(export.as_xlsx, found), "groups.xlsx")
        if found.wanted:
            wanted = partial(export.wanted_csv, found)
            components.download("Download what to measure", wanted, "measure-next.csv")
    st.dataframe(
        table, column_config={"evidence": bar, "group mean": mean}, hide_index=True, height=320
    )


def _distances(inputs: object, rows: Rows, found: ItemGroups | None) -> None:
    """In the units that the method used. With no answer yet, the items form no groups."""

    def draw() -> Chart:
        names = [name for name in rows.names if not found or name in found.labels]
        kept, scaled = rows.only(names), bool(found and found.scaled)
        values = in_noise_units(kept.values, kept.items) if scaled else kept.values
        samples = Repeats.of(values, kept.items).samples
        groups = (
            np.array([found.labels[name] for name in names]) if found and found.budget else None
        )
        unsettled = np.isin(names, found.unsettled if found else [])
        return distances_chart(samples, names, groups, unsettled, scaled)

    components.chart(remembered("groups-chart", inputs, draw), "items-chart")
