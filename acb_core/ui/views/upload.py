"""Takes a user's file, shows how it is read, and lets them choose its columns."""

import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import streamlit as st

from acb_core.measurements.examples import labelled_example, repeats_example
from acb_core.measurements.log.file_format import starts_a_log
from acb_core.measurements.log.logged_study import LoggedStudy
from acb_core.support.phrases import counted, listed, quoted
from acb_core.tables import limits
from acb_core.tables.columns import DECIMAL_MARKS
from acb_core.tables.guesses import guess_key
from acb_core.tables.reading import parse_table
from acb_core.tables.selection import Selection, in_usual_shape, select
from acb_core.tables.shapes import SHAPES
from acb_core.tables.table import Table
from acb_core.ui import file_controls
from acb_core.ui.allowance import my_turn
from acb_core.ui.text import literal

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


def chosen_rows(repeats: bool, needs: str) -> tuple[Selection | LoggedStudy, str]:
    """The measurements and the name of the visitor's file, or else of the example."""
    kind = "repeats" if repeats else "classes"
    file = _file(kind, repeats_example if repeats else labelled_example, needs)
    if repeats and starts_a_log(io.BytesIO(file.content)):
        return _log(file), file.name
    title = "This is an example. See its rows, and how they are read"
    with st.expander(title) if file.is_example else st.container():
        return _selection(file, kind, repeats), file.name


def _log(file: _File) -> LoggedStudy:
    log = remembered("log", file, lambda: LoggedStudy.parse(file.content, quoted(file.name)))
    size = (
        f"{counted(len(log.state.items), 'item')}, and {counted(len(log.selection.codes), 'row')}"
    )
    dropped = f" It has dropped {listed(log.state.dropped)}." if log.state.dropped else ""
    st.caption(literal(f"{quoted(file.name)} is the log of a study with {size} in all.{dropped}"))
    return log


def _selection(file: _File, kind: str, repeats: bool) -> Selection:
    further = st.expander("More reading options").columns(4, vertical_alignment="bottom")
    table = _table(file, further)
    name = f"{kind}-{hash(table.columns)}"  # so the choices are kept when rows are added
    slots = st.columns([2, 2, 3, 3], vertical_alignment="bottom")
    with slots[0]:
        key = _key(table, name, repeats)
    with slots[1]:
        shapes = {"": "one measurement per row"} | {each: each for each in SHAPES}
        meanings = " ".join(f"{each}: {SHAPES[each].meaning}." for each in SHAPES)
        shape = file_controls.menu("Shape", f"shape-{name}", shapes, "", meanings) or None
    tidy, tidy_key = remembered(
        "usual-shape", (table, key, shape), lambda: in_usual_shape(table, key, shape)
    )
    options = _columns(slots[2:], tidy, tidy_key, f"{name}-{hash((key, shape))}")
    with further[2]:
        marks = {"": "detected"} | {each: each for each in DECIMAL_MARKS}
        options["decimal"] = file_controls.menu("Decimal mark", f"mark-{name}", marks, "") or None
    with further[3]:
        options["standardise"] = file_controls.toggle(
            "Standardise", f"standardise-{name}", "Divide each column by its standard deviation."
        )
    selection = None
    try:
        inputs = tidy, tidy_key, options
        selection = remembered(
            f"{kind}-rows", inputs, lambda: select(tidy, tidy_key, repeats, **options)
        )
    finally:
        _preview(tidy, tidy_key, repeats, selection)
    if (suspect := selection.suspected_shape) and not shape:
        _offer_shape(suspect, f"shape-{name}")
    # The offer above has replaced the hint, which the answer would otherwise repeat.
    return remembered(f"{kind}-final", selection, lambda: replace(selection, suspected_shape=None))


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
        return table.numbered() if table.lacks_header else table

    return remembered("table", (file, encoding, sheet), read)


def _columns(slots: Sequence[Any], table: Table, key: str, name: str) -> dict[str, Any]:
    """The visitor's own choice of measurements, as arguments of `select`."""
    numeric = [
        column
        for column, n_numbers in zip(table.columns, table.profile.numbers, strict=True)
        if n_numbers and column != key
    ]
    with slots[0]:
        exclude = file_controls.multiselect(
            "Leave out", f"exclude-{name}", numeric, "only text and identifiers"
        )
    with slots[1]:
        features = file_controls.multiselect(
            "Use only", f"features-{name}", numeric, "all other columns"
        )
    return {"exclude": exclude, "features": features}


def _offer_shape(shape: str, widget: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(
            f"It looks as if {SHAPES[shape].meaning}. If so, the result below means nothing."
        )
        st.button(
            "Read it that way", type="primary", on_click=file_controls.choose, args=[widget, shape]
        )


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
    label, columns = "Item column" if repeats else "Class column", table.columns
    return str(file_controls.menu(label, f"key-{name}", {each: each for each in columns}, guess))


def _preview(table: Table, key: str, repeats: bool, selection: Selection | None) -> None:
    """The first rows as they were read, with each column's role above it."""
    roles = dict.fromkeys(selection.columns if selection else (), "Measurement")
    roles[key] = "Item" if repeats else "Class"
    other = "Left out" if selection else ""
    head = table.head(PREVIEW_ROWS, PREVIEW_COLUMNS)
    cells = {(roles.get(column, other), column): cells for column, cells in head.items()}
    st.dataframe(cells, height=182, row_height=26, hide_index=True)
    if selection:
        (n_rows, dim), n_names = selection.values.shape, len(selection.names)
        names = counted(n_names, "item") if repeats else f"{n_names:,} classes"
        size = f"{counted(n_rows, 'row')}, with {counted(dim, 'value')} per row"
        st.caption(literal(f"{quoted(table.name)} is read as {names} in {size}."))
