"""The saved format "acb-log/1".

It is a CSV file with one measurement a row: the item, its values, and an empty cell. That last
column's header names the format and the study, and the cell shows that a row was written in full.
It is written in one form, and read in all the forms in which a spreadsheet saves it again.
"""

import csv
import hashlib
import io
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from acb_core.support.arrays import LARGEST_VALUE, Floats
from acb_core.support.errors import InputError
from acb_core.support.phrases import exact, quoted
from acb_core.tables import encoding

FORMAT = "acb-log/1"
Item = str | int
Entry = tuple[str, Floats]
"""An item's name, and one measurement."""

_SPECIAL = "(na|nan|null|none|true|false|inf)$|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_PLAIN = re.compile(rf"(?!{_SPECIAL})[^\W\d]\w*( \w+)*", re.IGNORECASE)
"""Names that no spreadsheet takes for a number, a date, a formula or a missing value."""
_HEADER_START = re.compile(r'(?:"?sep=."?\s+|\s*)("?item"? *([,;\t|]))', re.IGNORECASE)


@dataclass(frozen=True)
class Contents:
    study: dict[str, str] = field(default_factory=dict)
    columns: tuple[str, ...] = ()
    entries: list[Entry] = field(default_factory=list)
    unfinished: str = ""
    """A last line that may have been cut short, and so was not read."""
    appendable: bool = False
    """It is in the form that `lines` writes, so more lines can follow."""


def identity(items: Sequence[Item], **settings: object) -> dict[str, str]:
    digest = hashlib.sha256(json.dumps(sorted(map(str, items))).encode()).hexdigest()[:12]
    return {"items": f"{len(items)}:{digest}"} | {
        key: exact(value) for key, value in settings.items()
    }


def is_log(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as stream:
                start = stream.readline(2**26) + stream.readline(2**26)
            return b"acb-log/" in start.replace(b"\0", b"")  # UTF-16 has a zero by each letter
    return False


def header(study: Mapping[str, str], columns: Sequence[str]) -> bytes:
    marker = " ".join([FORMAT, *(f"{key}={value}" for key, value in study.items())])
    return _as_csv([["item", *map(_as_text, columns), marker]])


def lines(entries: Iterable[Entry], numbered: bool) -> bytes:
    """`numbered` says that the items are numbers, which a spreadsheet may read as such."""
    return _as_csv(
        [name if numbered else _as_text(name), *row.tolist(), ""] for name, row in entries
    )


def _as_text(name: str) -> str:
    return name if _PLAIN.fullmatch(name) else f"'{name}"


def _as_csv(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def parse(content: bytes, name: str) -> Contents:
    """`name` is the file's, in quotes."""
    if not re.search(rb"[\r\n]", content) and b"item,x1,".startswith(content[:8]):
        return Contents()  # it is empty, or its writer was killed in the header
    foreign = InputError(f"{name} is not a study's log: choose another file.")
    if FORMAT.encode() in content[:10_000]:
        foreign = InputError(
            f"{name} looks like a study's log whose layout was changed: it must be text that "
            f"starts with a line of “item”, the columns, and the cell “{FORMAT} …”."
        )
    text, in_utf8 = _decoded(content, foreign)
    if not (start := _HEADER_START.match(text)):
        raise foreign
    delimiter, ended = start[2], text.endswith(("\n", "\r"))
    try:
        table = io.StringIO(text[start.start(1) :], newline="")
        head, *rows = csv.reader(table, delimiter=delimiter, skipinitialspace=True)
    except csv.Error:
        raise InputError(f"{name} has a stray quotation mark or a huge cell: mend it.") from None
    while not head[-1].strip():
        head.pop()
    marker, *words = head[-1].split()
    if marker.lower() != FORMAT:
        later = InputError(f"{name} was written by a later version: upgrade to open it.")
        raise later if marker.startswith("acb-log/") else foreign

    unfinished = ""
    if rows and not ended and len(rows[-1]) < len(head):
        unfinished = delimiter.join(rows.pop()).strip()
    columns = tuple(cell.strip().removeprefix("'") for cell in head[1:-1])
    cells = [cell for row in rows for cell in row[1:]]
    commas = any("," in cell for cell in cells) and not any("." in cell for cell in cells)
    first_line = 2 + text.count("\n", 0, start.start(1))
    entries = [
        _entry(row, len(columns), commas, f"Line {number:,} of {name}")
        for number, row in enumerate(rows, start=first_line)
        if "".join(row).strip()
    ]
    study = dict(word.partition("=")[::2] for word in words)
    appendable = in_utf8 and delimiter == "," and ended and not commas
    return Contents(study, columns, entries, unfinished, appendable)


def _decoded(content: bytes, foreign: InputError) -> tuple[str, bool]:
    """The text, and whether it is UTF-8. Only a last line that was cut short may be damaged."""
    with suppress(UnicodeError):
        whole = content[: max(content.rfind(b"\n"), content.rfind(b"\r")) + 1]
        if "\0" not in whole.decode():
            return content.decode("utf-8-sig", "ignore"), True
    try:
        return content.decode(encoding.detect(io.BytesIO(content))[0]), False
    except (UnicodeError, InputError):
        raise foreign from None


def _entry(row: list[str], dim: int, decimal_commas: bool, where: str) -> Entry:
    cells = [cell.replace("−", "-") for cell in row[1 : dim + 1]]
    if decimal_commas:
        cells = [cell.replace(",", ".") for cell in cells]
    with suppress(ValueError):
        values = np.array(cells, dtype=np.float64)
        fits = len(values) == dim and not "".join(row[dim + 1 :]).strip()
        if fits and (np.abs(values) <= LARGEST_VALUE).all():
            return row[0][1:] if row[0].startswith("'") else row[0].strip(), values
    raise InputError(
        f"{where} is not an item and {dim} plain numbers with one decimal mark "
        f"({quoted(' | '.join(row), 60)}): mend or remove it."
    )
