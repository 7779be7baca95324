"""Takes a user's file, previews it, and lets them pick its columns. It stays in their session."""

import io
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import streamlit as st

from acb_core.support.phrases import counted
from acb_core.tables import limits
from acb_core.tables.columns import DECIMAL_MARKS
from acb_core.tables.examples import labelled_example, repeats_example
from acb_core.tables.guesses import guess_key
from acb_core.tables.selection import Selection, select
from acb_core.tables.table import Table, parse_table
from acb_core.ui.allowance import my_turn

T = TypeVar("T")
PREVIEW_ROWS, PREVIEW_COLUMNS = 50, 40


@dataclass(frozen=True, eq=False)
class _File:
    name: str
    content: bytes
    is_example: bool = False


def remembered(slot: str, inputs: object, compute: Callable[[], T]) -> T:
    """`compute()`, done again only when `inputs` change. Each slot keeps one value a visit."""
    if slot not in st.session_state or st.session_state[slot][0] != inputs:
        st.session_state.pop(slot, None)
        with st.spinner("Working…"), my_turn():
            st.session_state[slot] = inputs, compute()
    value: T = st.session_state[slot][1]
    return value


def lasting(key: str) -> dict[str, Any]:
    """Arguments for a widget whose value should outlive a change of page, as the file does."""
    return {"key": key, "persist_state": "session"}


def chosen_rows(repeats: bool) -> tuple[Selection, str] | None:
    """The measurements of the visitor's file and its name, once there is one."""
    kind = "repeats" if repeats else "classes"
    file = _file(kind, repeats_example if repeats else labelled_example)
    if not file:
        return None
    with st.expander("If the file is misread"):
        first, second, third = st.columns(3)
        encoding = (
            first.text_input(
                "Encoding",
                placeholder="detected",
                help="For example cp1251.",
                **lasting(f"encoding-{hash(file)}"),
            )
            or None
        )
        decimal = second.selectbox(
            "Decimal mark",
            DECIMAL_MARKS,
            None,
            placeholder="detected",
            **lasting(f"decimal-{hash(file)}"),
        )
        sheet = (
            third.text_input(
                "Sheet",
                placeholder="the first with a table",
                **lasting(f"sheet-{hash(file)}"),
            )
            or None
        )
    table = remembered(
        "table",
        (file, encoding, sheet),
        lambda: parse_table(io.BytesIO(file.content), file.name, encoding, sheet),
    )
    _preview(table)
    key, features, standardise = _columns(table, kind, repeats)
    options: Any = key, repeats, features, standardise, decimal
    return remembered(f"{kind}-rows", (table, options), lambda: select(table, *options)), file.name


def _file(kind: str, example: Callable[[], bytes]) -> _File | None:
    """One file serves both questions. Only an example gives way to the other question's."""
    slot, name = "file", f"example-{kind}.csv"

    def take_upload() -> None:
        upload = st.session_state["upload"]
        st.session_state[slot] = upload and _File(upload.name, upload.getvalue())

    def take_example() -> None:
        st.session_state[slot] = _File(name, example(), is_example=True)

    if (held := st.session_state.get(slot)) and held.is_example and held.name != name:
        take_example()
    drop, sample = st.columns([3, 1], vertical_alignment="bottom")
    drop.file_uploader(
        "A CSV, TSV or xlsx file",
        key="upload",
        max_upload_size=limits.MOST["bytes"] >> 20,
        on_change=take_upload,
        help=f"{limits.describe()} It stays in this tab's session, and out of links.",
    )
    with sample, st.container(gap=None):
        st.button("Try the example", on_click=take_example, width="stretch")
        st.download_button(
            "Download the example",
            example,
            name,
            "text/csv",
            on_click="ignore",
            type="tertiary",
            width="stretch",
        )
    found: _File | None = st.session_state.get(slot)
    return found


def _preview(table: Table) -> None:
    size = f"{counted(len(table.lines), 'row')} and {counted(len(table.columns), 'column')}"
    st.text(f"{table.name}: {size}. It begins:")
    st.dataframe(
        table.head(PREVIEW_ROWS, PREVIEW_COLUMNS), height=150, row_height=26, hide_index=True
    )


def _columns(table: Table, kind: str, repeats: bool) -> tuple[str, list[str], bool]:
    guess = remembered(f"{kind}-guess", table, lambda: guess_key(table, repeats))
    name = f"{kind}-{hash(table.columns)}"
    first, second, third = st.columns([2, 4, 2], vertical_alignment="bottom")
    key = first.selectbox(
        "Item column" if repeats else "Class column",
        table.columns,
        table.columns.index(guess),
        **lasting(f"key-{name}"),
    )
    features = second.multiselect(
        "Measurements",
        [name for name in table.columns if name != key],
        placeholder="every numeric column that is not an identifier",
        **lasting(f"features-{name}-{key}"),
    )
    standardise = third.toggle(
        "Standardise",
        help="Divide each column by its standard deviation. Use it when units differ.",
        **lasting(f"standardise-{name}"),
    )
    return key, features, standardise
