"""Takes a user's file, shows how it is read, and lets them choose its columns."""

import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import streamlit as st

from acb_core.measurements.examples import labelled_example, repeats_example
from acb_core.measurements.log.file_format import starts_a_log
from acb_core.measurements.log.logged_study import LoggedStudy
from acb_core.support.phrases import counted, listed, quoted
from acb_core.tables import limits
from acb_core.tables.arrangement import Arranged, arranged
from acb_core.tables.columns import DECIMAL_MARKS
from acb_core.tables.guesses import guess_key
from acb_core.tables.reading import parse_table
from acb_core.tables.selection import Selection, select
from acb_core.tables.shapes import SHAPES, Shape
from acb_core.tables.table import Table
from acb_core.ui import file_controls
from acb_core.ui.allowance import my_turn
from acb_core.ui.text import literal
from acb_core.ui.visit import file_defaults, visit

T = TypeVar("T")
PREVIEW_ROWS, PREVIEW_COLUMNS = 50, 40


@dataclass(frozen=True, eq=False)
class _File:
    name: str
    content: bytes
    is_example: bool = False


def remembered(slot: str, inputs: object, compute: Callable[[], T]) -> T:
    """The result of `compute()`. It is kept in the session's `slot` until `inputs` change."""
    if slot not in st.session_state or st.session_state[slot][0] != inputs:
        st.session_state.pop(slot, None)
        with st.spinner("Working…"), my_turn():
            st.session_state[slot] = inputs, compute()
    value: T = st.session_state[slot][1]
    return value


@dataclass(frozen=True)
class ChosenTable:
    """A table with the visitor's choices on how to read it."""

    given: Arranged
    repeats: bool
    options: dict[str, Any]
    """The further arguments of `select`."""
    preview: Any
    """The place on the page where its rows are shown."""
    widgets: str
    """The end of the keys of its widgets."""

    def selection(self, drop: Sequence[str] = ()) -> Selection:
        """Its measurements. They depend on the dropped items, so only now can they be shown."""
        found, inputs = None, (self.given, self.repeats, self.options, drop)
        try:
            found = remembered(
                "rows", inputs, lambda: select(self.given, self.repeats, drop=drop, **self.options)
            )
        finally:
            with self.preview:
                _preview(self.given, self.repeats, found)
        if found.suspected_shape:
            _offer_shape(found.suspected_shape, self.widgets)
        return found


def chosen_rows(repeats: bool, needs: str) -> ChosenTable | LoggedStudy:
    """The visitor's file, or else the example."""
    kind = "repeats" if repeats else "classes"
    file = _file(kind, repeats_example if repeats else labelled_example, needs)
    if repeats and starts_a_log(io.BytesIO(file.content)):
        return _log(file)
    title = "This is an example. See its rows, and how they are read"
    with st.expander(title) if file.is_example else st.container():
        return _chosen_table(file, kind, repeats)


def _log(file: _File) -> LoggedStudy:
    def read() -> LoggedStudy:
        log = LoggedStudy.parse(file.content, quoted(file.name))
        goal = log.state.goal
        _start_afresh(None, file_groups=goal.n_groups, file_gap=goal.gap, file_sigma=log.sigma)
        visit().change(delta=goal.delta)
        return log

    log = remembered("file-read", file, read)
    size = f"{counted(len(log.state.items), 'item')}, and {counted(len(log.rows.items), 'row')}"
    dropped = f" It has dropped {listed(log.state.dropped)}." if log.state.dropped else ""
    st.caption(literal(f"{quoted(file.name)} is the log of a study with {size} in all.{dropped}"))
    return log


def _start_afresh(table: Table | None, **settings: Any) -> None:
    """What was chosen for other data says nothing about these. The example has its own K."""
    st.session_state["uploaded-table"] = table
    visit().change(**file_defaults() | settings)


def _chosen_table(file: _File, kind: str, repeats: bool) -> ChosenTable:
    further = st.expander("More reading options").columns(5, vertical_alignment="bottom")
    table = _table(file, further)
    name = f"{kind}-{hash(table.columns)}"  # so the choices are kept when rows are added
    slots = st.columns([2, 2, 3, 3], vertical_alignment="bottom")
    with slots[0]:
        key = _key(table, name, repeats)
    with slots[1]:
        shapes = {"": "one measurement per row"} | {each: each for each in SHAPES}
        meanings = " ".join(f"{each}: {SHAPES[each].meaning}." for each in SHAPES)
        shapes = shapes if key else {"columns": "columns"}
        shape = file_controls.menu("Shape", f"shape-{name}", shapes, next(iter(shapes)), meanings)
    with further[2]:
        marks = {"": "detected"} | {each: each for each in DECIMAL_MARKS}
        decimal = file_controls.menu("Decimal mark", f"mark-{name}", marks, "") or None
    with further[3]:
        others = [column for column in table.columns if key and column != key]
        label = f"Further {'item' if repeats else 'class'} columns"
        keys = (
            [key, *file_controls.multiselect(label, f"keys-{name}", others, "none")] if key else []
        )
    with further[4]:
        standardise = file_controls.toggle(
            "Standardise", f"standardise-{name}", "Divide each column by its standard deviation."
        )
    whole = remembered("whole", (table, keys, shape), lambda: arranged(table, keys, shape))
    chosen = _columns(slots[2:], table, keys, whole, f"{name}-{hash((*keys, shape))}")
    given = remembered(
        "given",
        (whole, chosen),
        lambda: arranged(table, keys, shape, *chosen) if any(chosen) else whole,
    )
    options = {"standardise": standardise, "decimal": decimal}
    return ChosenTable(given, repeats, options, st.container(gap="xsmall"), name)


def _table(file: _File, slots: Sequence[Any]) -> Table:
    with slots[0]:
        encoding = file_controls.text(
            "Encoding",
            f"encoding-{hash(file.name)}",
            placeholder="detected",
            help="Such as cp1251.",
        )
    with slots[1]:
        sheet = file_controls.text(
            "Sheet", f"sheet-{hash(file.name)}", placeholder="the first with a table"
        )

    def read() -> Table:
        table = parse_table(io.BytesIO(file.content), file.name, encoding or None, sheet or None)
        table = table.numbered() if table.lacks_header else table
        earlier = st.session_state.get("uploaded-table")
        if file.is_example:
            _start_afresh(None)
        elif not (earlier and table.continues(earlier)):
            _start_afresh(table, file_groups=None)
        return table

    return remembered("file-read", (file, encoding, sheet), read)


def _columns(
    slots: Sequence[Any], table: Table, keys: list[str], whole: Arranged, name: str
) -> tuple[list[str], list[str]]:
    """The columns to use and to leave out: those that were read, and those of the file."""
    spared = {*keys, whole.table.columns[whole.key]}
    numeric = dict.fromkeys(
        column
        for each in (whole.table, table)
        for column, n_numbers in zip(each.columns, each.profile.numbers, strict=True)
        if n_numbers and column not in spared
    )
    with slots[0]:
        exclude = file_controls.multiselect(
            "Leave out", f"exclude-{name}", list(numeric), "only text and identifiers"
        )
    with slots[1]:
        features = file_controls.multiselect(
            "Use only", f"features-{name}", list(numeric), "all other columns"
        )
    return features, exclude


def _offer_shape(shape: Shape, widgets: str) -> None:
    def take() -> None:
        file_controls.choose(f"shape-{widgets}", shape.name)
        if not shape.has_key:
            file_controls.choose(f"key-{widgets}", "")

    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(f"It looks as if {shape.meaning}. If so, the result below means nothing.")
        st.button("Read it that way", type="primary", on_click=take)


def _file(kind: str, example: Callable[[], bytes], needs: str) -> _File:
    """One file serves both questions. Each has an example of its own."""
    slot, name = "file", f"example-{kind}.csv"
    n_resets = st.session_state.get("upload-resets", 0)
    uploader = f"upload-{n_resets}"  # only a new key empties Streamlit's uploader

    def back_to_example() -> None:
        st.session_state.update({slot: None, "upload-resets": n_resets + 1})

    def take_upload() -> None:
        upload = st.session_state[uploader]
        st.session_state[slot] = upload and _File(upload.name, upload.getvalue())

    held: _File | None = st.session_state.get(slot)
    if not held or (held.is_example and held.name != name):
        held = st.session_state[slot] = _File(name, example(), is_example=True)
    drop, sample = st.columns([4, 1], vertical_alignment="bottom")
    drop.file_uploader(
        needs,
        key=uploader,
        max_upload_size=limits.MOST["bytes"] >> 20,
        on_change=take_upload,
        help=f"Upload CSV, TSV, xlsx or Parquet. {limits.describe()} It is kept only for this "
        "browser tab, and is never part of a link.",
    )
    with sample, st.container(gap=None):
        if not held.is_example:
            st.button("Back to the example", on_click=back_to_example, width="stretch")
        st.download_button(
            "Download the example",
            example,
            name,
            "text/csv",
            on_click="ignore",
            type="tertiary",
            width="stretch",
        )
    return held


def _key(table: Table, name: str, repeats: bool) -> str:
    guess = remembered("guess", (table, repeats), lambda: guess_key(table, repeats))
    label = "Item column" if repeats else "Class column"
    options = {each: each for each in table.columns} | {"": "none: the header names them"}
    return str(file_controls.menu(label, f"key-{name}", options, guess))


def _preview(given: Arranged, repeats: bool, selection: Selection | None) -> None:
    """The first rows as they were read, with each column's role above it."""
    table, key = given.table, given.table.columns[given.key]
    roles = dict.fromkeys(selection.columns if selection else (), "Measurement")
    roles[key] = "Item" if repeats else "Class"
    other = "Left out" if selection else ""
    head = table.head(PREVIEW_ROWS, PREVIEW_COLUMNS)
    cells = {(roles.get(column, other), column): cells for column, cells in head.items()}
    st.dataframe(cells, height=150, row_height=26, hide_index=True)
    if selection:
        (n_rows, dim), n_names = selection.values.shape, len(selection.names)
        names = counted(n_names, "item") if repeats else f"{n_names:,} classes"
        size = f"{counted(n_rows, 'row')}, with {counted(dim, 'value')} per row"
        st.caption(literal(f"{quoted(table.name)} is read as {names} in {size}."))
