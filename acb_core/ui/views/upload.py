"""Takes a user's file, previews it, and lets them pick its columns. It stays in their session."""

import io
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import streamlit as st

from acb_core.support.errors import InputError
from acb_core.support.phrases import counted
from acb_core.tables import limits
from acb_core.tables.columns import DECIMAL_MARKS
from acb_core.tables.examples import labelled_example, repeats_example
from acb_core.tables.guesses import guess_key
from acb_core.tables.reading import parse_table
from acb_core.tables.selection import Selection, laid_out, select
from acb_core.tables.shapes import SHAPES
from acb_core.tables.table import Table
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
    table = remembered("numbered", table, table.numbered) if table.headless else table
    size = f"{counted(len(table.lines), 'row')} and {counted(len(table.columns), 'column')}"
    st.text(f"{table.name}: {size}.")
    name, slots = f"{kind}-{hash(file)}", st.columns([2, 2, 4, 2], vertical_alignment="bottom")
    key = _key(slots[0], table, name, repeats)
    shape = slots[1].selectbox(
        "Shape",
        list(SHAPES),
        None,
        placeholder="a measurement a row",
        help=" ".join(f"{each}: {SHAPES[each].meaning}." for each in SHAPES),
        **lasting(f"shape-{name}"),
    )
    tidy, tidy_key = remembered(
        "laid-out", (table, key, shape), lambda: laid_out(table, key, shape)
    )
    features = slots[2].multiselect(
        "Measurements",
        [column for column in tidy.columns if column != tidy_key],
        placeholder="every numeric column that is not an identifier",
        **lasting(f"features-{name}-{key}-{shape}"),
    )
    standardise = slots[3].toggle(
        "Standardise",
        help="Divide each column by its standard deviation.",
        **lasting(f"standardise-{name}"),
    )
    options: Any = tidy_key, repeats, features, standardise, decimal
    preview = st.container()
    try:
        selection = remembered(f"{kind}-rows", (tidy, options), lambda: select(tidy, *options))
    except InputError:
        _preview(preview, tidy, tidy_key, repeats, None)
        raise
    _preview(preview, tidy, tidy_key, repeats, selection.columns)
    if (suspect := selection.suspected_shape) and not shape:
        st.warning(
            f"It looks as if {SHAPES[suspect].meaning}. If so, the result below means nothing."
        )
        st.button(
            "Read it that way",
            type="primary",
            on_click=st.session_state.update,
            args=[{f"shape-{name}": suspect}],
        )
    return remembered(
        f"{kind}-told", selection, lambda: replace(selection, suspected_shape=None)
    ), file.name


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


def _key(slot: Any, table: Table, name: str, repeats: bool) -> str:
    guess = remembered("guess", (table, repeats), lambda: guess_key(table, repeats))
    label, options = "Item column" if repeats else "Class column", table.columns
    return str(
        slot.selectbox(
            label, options, options.index(guess), **lasting(f"key-{name}-{hash(options)}")
        )
    )


def _preview(
    slot: Any, table: Table, key: str, repeats: bool, used: Collection[str] | None
) -> None:
    """The first rows as understood, under each column's role."""
    roles = dict.fromkeys(used or (), "Measurement") | {key: "Item" if repeats else "Class"}
    other = "Left out" if used else ""
    head = table.head(PREVIEW_ROWS, PREVIEW_COLUMNS)
    cells = {(roles.get(column, other), column): cells for column, cells in head.items()}
    slot.dataframe(cells, height=182, row_height=26, hide_index=True)
