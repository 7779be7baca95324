"""The saved formats "acb-log/1", "acb-log/2" and "acb-log/3".

A log is a CSV file with one measurement per row: the item, its values, and an empty cell. That last
column's header names the format and the study, and the cell shows that a row was written in full.
A log is written in one form, but is read in every form in which a spreadsheet may save it again.

Version 2 adds a gap in place of K, and rows that record a change. Those have no values, and their
last cell is "drop", "add", or a new goal such as "groups=None gap=2 delta=0.1". Version 3 ends that
cell with the change's number and the rows before it, as in "change=1 after=24". So sorting the file
cannot change the risk. A log takes the lowest version that it can, so that older readers keep
working.
"""

import csv
import hashlib
import io
import json
import re
from collections.abc import Container, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from math import inf
from pathlib import Path
from typing import BinaryIO

import numpy as np

from acb_core.measurements.log.changes import Change, Goal
from acb_core.support.arrays import LARGEST_VALUE, Floats
from acb_core.support.errors import InputError
from acb_core.support.phrases import exact, quoted
from acb_core.tables import encoding

FORMATS = ("acb-log/1", "acb-log/2", "acb-log/3")
Item = str | int
Entry = tuple[str, Floats]
"""An item's name, and one measurement."""

_TITLE_BYTES, _LONGEST_HEADER = 2000, 2**26
_SPECIAL = "(na|nan|null|none|true|false|inf)$|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_PLAIN = re.compile(rf"(?!{_SPECIAL})[^\W\d]\w*( \w+)*", re.IGNORECASE)
"""Names that no spreadsheet takes for a number, a date, a formula or a missing value."""
_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]*")
_THOUSANDS = re.compile(r"\s*[-+−]?[1-9]\d{0,2}([.,]\d{3})+\s*")
_HEADER_START = re.compile(r'(?:"?sep=."?\s+|\s*)("?item"? *([,;\t|]))', re.IGNORECASE)


@dataclass(frozen=True)
class Contents:
    study: dict[str, str] = field(default_factory=dict)
    columns: tuple[str, ...] = ()
    entries: list[Entry] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    unfinished: str = ""
    """The last line, if it may have been cut short and so was not read."""
    appendable: bool = False
    """Whether the file has the form that `lines` writes, so that more lines can follow."""

    def unfinished_note(self, name: str) -> str:
        return self.unfinished and (
            f"The last line of {name} may have been cut short, so it is left out: "
            f"{quoted(self.unfinished, 200)}. If it is complete, end it with a line break."
        )

    def first_items(self, later: Iterable[str]) -> list[str]:
        """The items with which the study began, from those that it had at some later time."""
        first_change = {change.item: change for change in reversed(self.changes) if change.item}
        return [
            item
            for item in dict.fromkeys([*later, *first_change])
            if item not in first_change or first_change[item].dropped
        ]


def identity(items: Iterable[str]) -> str:
    """A short digest of the set of items, by which a log recognises its study."""
    names = sorted(items)
    return f"{len(names)}:{hashlib.sha256(json.dumps(names).encode()).hexdigest()[:12]}"


def words_of(goal: Goal) -> dict[str, str]:
    gap = {"gap": exact(goal.gap)} if goal.gap else {}
    return {"groups": exact(goal.n_groups), **gap, "delta": exact(goal.delta)}


def goal_in(words: Mapping[str, str], where: str) -> Goal:
    try:
        values = (words.get(key, "None") for key in ("groups", "gap", "delta"))
        return Goal.checked(*(None if text == "None" else float(text) for text in values))
    except ValueError:
        raise InputError(f"{where} needs a valid K or gap, and a valid δ: correct it.") from None


def _spelled(words: Mapping[str, str]) -> str:
    return " ".join(f"{key}={value}" for key, value in words.items())


def _words(text: str) -> dict[str, str]:
    return dict(word.partition("=")[::2] for word in text.split())


def is_log(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as stream:
                return starts_a_log(stream)
    return False


def starts_a_log(stream: BinaryIO) -> bool:
    """It also looks below the first line, or a log with a title would pass for a plain table."""
    start = stream.read(_TITLE_BYTES) + stream.readline(_LONGEST_HEADER)
    start = start.replace(b"\0", b"").lower()  # UTF-16 has a zero by each letter
    return bool(re.search(rb"acb-log/\d", start))


def whole(contents: Contents, numbers: Container[str]) -> bytes:
    """The whole file. `numbers` is as in `lines`."""
    study, columns, entries = contents.study, contents.columns, contents.entries
    name = FORMATS[2 if contents.changes else 1 if "gap" in study else 0]
    parts, done = [_as_csv([["item", *map(_as_text, columns), f"{name} {_spelled(study)}"]])], 0
    for number, change in enumerate(contents.changes, start=1):
        what = "drop" if change.dropped else "add"
        if change.goal:
            what = _spelled(words_of(change.goal))
        item = change.item if change.is_number or change.goal else _as_text(change.item)
        note = f"{what} change={number} after={change.after_rows}"
        parts.append(lines(entries[done : change.after_rows], numbers))
        parts.append(_as_csv([[item, *[""] * len(columns), note]]))
        done = change.after_rows
    return b"".join([*parts, lines(entries[done:], numbers)])


def lines(entries: Iterable[Entry], numbers: Container[str]) -> bytes:
    """`numbers` are the items that were given as numbers, which a spreadsheet may read as such."""
    return _as_csv(
        [name if name in numbers else _as_text(name), *row.tolist(), ""] for name, row in entries
    )


def _as_text(name: str) -> str:
    return name if _PLAIN.fullmatch(name) else f"'{name}"


def _as_csv(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def parse(content: bytes, name: str, complete: bool = False) -> Contents:
    """`name` is the file's name in quotes, for messages.

    `complete` says that a last line with no line break is known not to have been cut short.
    """
    if not re.search(rb"[\r\n]", content) and b"item,x1,".startswith(content[:8]):
        return Contents()  # it is empty, or its writer was killed in the header
    foreign = InputError(f"{name} is not a study's log: choose another file.")
    if b"acb-log/" in content[:10_000].lower():
        foreign = InputError(
            f"{name} looks like a study's log whose layout was changed: it must be text that "
            f"starts with a line of “item”, the columns, and the cell “acb-log/…”."
        )
    text, in_utf8 = _decoded(content, foreign)
    if not (start := _HEADER_START.match(text)):
        raise foreign
    delimiter, ended = start[2], text.endswith(("\n", "\r"))
    try:
        table = io.StringIO(text[start.start(1) :], newline="")
        head, *rows = csv.reader(table, delimiter=delimiter, skipinitialspace=True)
    except csv.Error:
        raise InputError(f"{name} has a stray quotation mark or a huge cell: correct it.") from None
    while not head[-1].strip():
        head.pop()
    marker, _, words = head[-1].strip().partition(" ")
    if marker.lower() not in FORMATS:
        later = InputError(f"{name} was written by a later version: upgrade to open it.")
        raise later if marker.startswith("acb-log/") else foreign

    unfinished = ""
    if rows and not (ended or complete) and len(rows[-1]) < len(head):
        unfinished = delimiter.join(rows.pop()).strip()
    columns = tuple(cell.strip().removeprefix("'") for cell in head[1:-1])
    cells = [cell for row in rows for cell in row[1 : len(columns) + 1]]
    commas = _has_decimal_commas(cells, delimiter, name)
    first_line = 2 + text.count("\n", 0, start.start(1))
    entries, numbered = list[Entry](), list[tuple[float, Change]]()
    for number, row in enumerate(rows, start=first_line):
        where, note = f"Line {number:,} of {name}", "".join(row[len(columns) + 1 :]).strip()
        if note and not "".join(row[1 : len(columns) + 1]).strip():
            numbered.append(_change(row[0], note, len(entries), where))
        elif "".join(row).strip():
            entries.append(_entry(row, len(columns), commas, where))
    changes = _in_order(numbered)
    up_to_date = all(number < inf for number, _ in numbered)
    appendable = in_utf8 and delimiter == "," and ended and not commas and up_to_date
    return Contents(_words(words), columns, entries, changes, unfinished, appendable)


def _has_decimal_commas(cells: list[str], delimiter: str, name: str) -> bool:
    """A mark that is unusual with this delimiter may also separate thousands, as in "5,001"."""
    unusual, usual = (".", ",") if delimiter == ";" else (",", ".")
    marked = [cell for cell in cells if unusual in cell]
    has_usual = any(usual in cell for cell in cells)
    if marked and not has_usual and all(map(_THOUSANDS.fullmatch, marked)):
        raise InputError(
            f"In {name}, the mark in {quoted(marked[0])} may separate decimals or thousands: save "
            f"the numbers with no thousands marks, and with “{usual}” as the decimal mark."
        )
    return has_usual and not marked if usual == "," else bool(marked) and not has_usual


def _in_order(numbered: list[tuple[float, Change]]) -> list[Change]:
    """The changes by their numbers. Those that have none keep their order, and come last."""
    changes, after_rows = [], 0
    for _, change in sorted(numbered, key=lambda pair: pair[0]):
        after_rows = max(after_rows, change.after_rows)
        changes.append(replace(change, after_rows=after_rows))
    return changes


def _decoded(content: bytes, foreign: InputError) -> tuple[str, bool]:
    """The text, and whether it is UTF-8. Only a last line that was cut short may be damaged."""
    with suppress(UnicodeError):
        whole = content[: max(content.rfind(b"\n"), content.rfind(b"\r")) + 1]
        if "\0" not in whole.decode():
            return content.decode("utf-8-sig", "ignore"), True
    try:
        return content.decode(encoding.detect(io.BytesIO(content), notes=[])), False
    except (UnicodeError, InputError):
        raise foreign from None


def _name(cell: str) -> str:
    return cell[1:] if cell.startswith("'") else cell.strip()


def _change(cell: str, note: str, rows_above: int, where: str) -> tuple[float, Change]:
    """The change, and its number. One of version 2, or one that was typed, has none."""
    words, item = _words(note), _name(cell)
    number, after = (words.get(key, "") for key in ("change", "after"))
    after_rows = int(after[:18]) if after.isdecimal() else rows_above
    if item and ("drop" in words or "add" in words):
        is_number = bool(_WHOLE_NUMBER.fullmatch(cell.strip()))
        change = Change(after_rows, item, "drop" in words, is_number=is_number)
    else:
        change = Change(after_rows, goal=goal_in(words, where))
    return float(number) if number.isdecimal() else inf, change


def _entry(row: list[str], dim: int, decimal_commas: bool, where: str) -> Entry:
    cells = [cell.replace("−", "-") for cell in row[1 : dim + 1]]
    if decimal_commas:
        cells = [cell.replace(",", ".") for cell in cells]
    with suppress(ValueError):
        values = np.array(cells, dtype=np.float64)
        fits = len(values) == dim and not "".join(row[dim + 1 :]).strip()
        if fits and (np.abs(values) <= LARGEST_VALUE).all():
            return _name(row[0]), values
    raise InputError(
        f"{where} must hold an item and {dim} plain numbers with one decimal mark, but it is "
        f"{quoted(' | '.join(row), 60)}: correct or remove it."
    )
