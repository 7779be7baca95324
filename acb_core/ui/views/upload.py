"""Takes a user's file, shows how it is read, and lets them choose its columns."""

import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import streamlit as st

from acb_core.measurements.examples import labelled_example, repeats_example
from acb_core.measurements.log.file_format import starts_a_log
from acb_core.measurements.log.logged_study import LoggedStudy
from acb_core.problems.parameters import Parameter
from acb_core.support.phrases import counted, listed, quoted
from acb_core.tables import limits
from acb_core.tables.arrangement import Arranged, arranged
from acb_core.tables.columns import DECIMAL_MARKS
from acb_core.tables.guesses import guess_key
from acb_core.tables.reading import parse_table
from acb_core.tables.selection import Selection, select
from acb_core.tables.shapes import SHAPES, Shape
from acb_core.tables.table import Table
from acb_core.ui import controls
from acb_core.ui.allowance import my_turn
from acb_core.ui.choices import ABOUT_THE_FILE
from acb_core.ui.text import literal
from acb_core.ui.visit import file_defaults, visit

T = TypeVar("T")
PREVIEW_ROWS, PREVIEW_COLUMNS = 50, 40


def _reading(key: str, label: str, default: Any = None, help: str = "", **more: Any) -> Parameter:
    """A choice on how a file is read. No link holds it."""
    return Parameter(key, key, label, help, str, default, **more)


KEY = _reading("key", "Item column", unset="none: the header names them")
FURTHER_KEYS = _reading("keys", "Further item columns", (), "For names that have several parts.")
SHAPE = _reading(
    "shape",
    "Shape",
    help=" ".join(f"{name}: {shape.meaning}." for name, shape in SHAPES.items()),
    choices=tuple(SHAPES),
    unset="one measurement per row",
)
EXCLUDE = _reading("exclude", "Leave out", (), unset="only text and identifiers")
FEATURES = _reading("features", "Use only", (), unset="all other columns")
ENCODING = _reading("encoding", "Encoding", "", "Such as cp1251.")
SHEET = _reading("sheet", "Sheet", "")
DECIMAL = _reading("mark", "Decimal mark", choices=DECIMAL_MARKS, unset="detected")
STANDARDISE = _reading(
    "standardise", "Standardise", 0, "Divide each column by its standard deviation."
)


def _for(file: object, choice: Parameter, **more: Any) -> Parameter:
    """The choice as it is made for one file. Another file starts from the default again."""
    name = f"{choice.key}-{hash(file)}"
    return replace(choice, name=name, key=name, **more)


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
    layout: object
    """What its choices belong to, for `_for`."""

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
            _offer_shape(found.suspected_shape, self.layout)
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
        _switch_to(None, file_groups=goal.n_groups, file_gap=goal.gap, file_sigma=log.sigma)
        visit().change(delta=goal.delta)
        return log

    log = remembered("file-read", file, read)
    size = f"{counted(len(log.state.items), 'item')}, and {counted(len(log.rows.items), 'row')}"
    dropped = f" It has dropped {listed(log.state.dropped)}." if log.state.dropped else ""
    st.caption(literal(f"{quoted(file.name)} is the log of a study with {size} in all.{dropped}"))
    return log


@dataclass
class _Upload:
    """The visitor's last table, and what they chose for it."""

    table: Table
    number: int
    settings: dict[str, Any]


def _switch_to(table: Table | None, **settings: Any) -> None:
    """What was chosen for other data says nothing about these. None is the example, or a log.

    A later version of the last table gets its choices back, even if the example came between. It
    does come between whenever one file is taken out of the uploader before the next is put in.
    """
    state = st.session_state
    last: _Upload | None = state.get("last-upload")
    if last and state.get("data-number") == last.number:
        last.settings = {each.name: visit()[each] for each in ABOUT_THE_FILE}
    number, settings = 0, file_defaults() | settings
    if table and last and table.continues(last.table):
        number, settings = last.number, last.settings
    elif table:
        number = last.number + 1 if last else 1
    if table:
        state["last-upload"] = _Upload(table, number, settings)
    state["data-number"] = number
    visit().change(**settings)


def _chosen_table(file: _File, kind: str, repeats: bool) -> ChosenTable:
    further = st.expander("More reading options").columns(4, vertical_alignment="bottom")
    table = _table(file, further)
    layout = kind, st.session_state["data-number"]  # the choices are kept when rows are added
    noun = "Item" if repeats else "Class"
    guess = remembered("guess", (table, repeats), lambda: guess_key(table, repeats))
    slots = st.columns([4, 4, 5, 5, 5], vertical_alignment="bottom")
    with slots[0]:
        key = controls.menu(_for(layout, KEY, label=f"{noun} column", default=guess), table.columns)
    keys, shape = [], "columns"
    if key:
        with slots[2]:
            shape = controls.menu(_for(layout, SHAPE), name=_shape_in_words)
        with slots[1]:
            others = tuple(column for column in table.columns if column != key)
            label = f"Further {noun.lower()} columns"
            more = controls.multiselect(_for(layout, FURTHER_KEYS, label=label, choices=others))
        keys = [key, *more]
    with further[2]:
        decimal = controls.menu(_for(layout, DECIMAL))
    with further[3]:
        standardise = controls.toggle(_for(layout, STANDARDISE))
    whole = remembered("whole", (table, keys, shape), lambda: arranged(table, keys, shape))
    chosen = _columns(slots[3:], table, keys, whole, (layout, *keys, shape))
    given = remembered(
        "given",
        (whole, chosen),
        lambda: arranged(table, keys, shape, *chosen) if any(chosen) else whole,
    )
    options = {"standardise": standardise, "decimal": decimal}
    return ChosenTable(given, repeats, options, st.container(gap="xsmall"), layout)


def _shape_in_words(name: str) -> str:
    return f"{name}: {SHAPES[name].meaning}" if name in SHAPES else name


def _table(file: _File, slots: Sequence[Any]) -> Table:
    with slots[0]:
        encoding = controls.text(_for(file.name, ENCODING), "detected")
    with slots[1]:
        sheet = controls.text(_for(file.name, SHEET), "the first with a table")

    def read() -> Table:
        table = parse_table(io.BytesIO(file.content), file.name, encoding or None, sheet or None)
        table = table.numbered() if table.lacks_header else table
        if file.is_example:
            _switch_to(None)
        else:
            _switch_to(table, file_groups=None)
        return table

    return remembered("file-read", (file, encoding, sheet), read)


def _columns(
    slots: Sequence[Any], table: Table, keys: list[str], whole: Arranged, reading: object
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
        exclude = controls.multiselect(_for(reading, EXCLUDE, choices=tuple(numeric)))
    with slots[1]:
        features = controls.multiselect(_for(reading, FEATURES, choices=tuple(numeric)))
    return features, exclude


def _offer_shape(shape: Shape, layout: object) -> None:
    choice = (
        {_for(layout, SHAPE).name: shape.name} if shape.has_key else {_for(layout, KEY).name: None}
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(f"It looks as if {shape.meaning}. If so, the result below means nothing.")
        st.button("Read it that way", type="primary", on_click=visit().change, kwargs=choice)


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
        gone = [*selection.dropped, *selection.blank]
        without = f", without {listed(gone, 3)}" if gone else ""
        st.caption(literal(f"{quoted(table.name)} is read as {names} in {size}{without}."))
