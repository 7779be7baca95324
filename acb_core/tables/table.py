"""A table as it was typed: named columns of text, held compactly."""

import itertools
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from statistics import median_high
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from acb_core.support.arrays import Ints
from acb_core.support.errors import InputError
from acb_core.support.files import unreadable
from acb_core.support.phrases import counted, listed, quoted
from acb_core.tables import limits
from acb_core.tables.lines import Line, body, is_numeric, units_rows
from acb_core.tables.numbers import Profile
from acb_core.tables.sources import Source

_BLOCK_CELLS = 2**18
_HEADER_SEARCH = 40


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    header: tuple[str, ...]
    """As typed. `columns` has a different name for each."""
    blocks: tuple[pa.Array, ...]
    """The trimmed cells, row after row, a whole number of rows in each block."""
    lines: Ints
    """Each row's line in the file."""
    delimiter: str
    notes: tuple[str, ...]
    by_number: bool = False

    @cached_property
    def columns(self) -> tuple[str, ...]:
        typed = [
            " ".join(cell.split()) or f"column {at + 1}" for at, cell in enumerate(self.header)
        ]
        counts = Counter(typed)
        return tuple(
            name + f" (column {at + 1})" * (counts[name] > 1) for at, name in enumerate(typed)
        )

    @cached_property
    def unnamed(self) -> frozenset[int]:
        return frozenset(at for at, cell in enumerate(self.header) if not cell.strip())

    @cached_property
    def headless(self) -> bool:
        """Its first line looks like a row: numbers, and no word that is not also further down."""
        words = [at for at, cell in enumerate(self.header) if cell and not is_numeric(cell)]
        few = 2 * len(words) <= len(self.header) and not self.unnamed and not self.by_number
        return few and all(self.header[at].strip() in self.text(at) for at in words[:5])

    def numbered(self) -> "Table":
        """With its first line as a row, and its columns called 1, 2, 3…"""
        first = pa.array([cell.strip() for cell in self.header], pa.string())
        names = tuple(str(at + 1) for at in range(len(self.header)))
        lines = np.append(self.lines[0] - 1, self.lines)
        notes = (*self.notes, "The file has no header, so its columns go by number.")
        return replace(
            self,
            header=names,
            blocks=(first, *self.blocks),
            lines=lines,
            notes=notes,
            by_number=True,
        )

    @cached_property
    def profile(self) -> Profile:
        return Profile.of(self.blocks, len(self.columns))

    def text(self, column: int) -> list[str]:
        """A column as typed, so that 007 and NA stay names."""
        parts = (block[column :: len(self.columns)].to_pylist() for block in self.blocks)
        return [unicodedata.normalize("NFC", cell) for part in parts for cell in part]

    def head(self, n_rows: int, n_columns: int) -> dict[str, list[str]]:
        width, cells = len(self.columns), pa.chunked_array(self.blocks)
        top = cells[: n_rows * width].to_pylist()
        return {name: top[index::width] for index, name in enumerate(self.columns[:n_columns])}

    def find(self, name: str) -> int:
        """The column of this name, give or take spaces and letter case; or else of this number."""
        matches = self._by_plain_name.get(_plain(name), [])
        matches = [index for index in matches if self.columns[index] == name] or matches
        if len(matches) > 1:
            raise InputError(f"Several columns are called {quoted(name)}: give its exact spelling.")
        if not matches and name.strip().isdecimal() and 1 <= int(name[:9]) <= len(self.columns):
            return int(name) - 1
        if not matches and self.headless:
            raise InputError(
                f"The file seems to have no header, so there is no column {quoted(name)}: give a "
                "column's number, such as 1."
            )
        if not matches:
            raise InputError(f"There is no column {quoted(name)}, only {listed(self.columns)}.")
        return matches[0]

    @cached_property
    def _by_plain_name(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for index, name in enumerate(self.columns):
            found.setdefault(_plain(name), []).append(index)
        return found


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def read_table(path: str | Path, encoding: str | None = None, sheet: str | None = None) -> Table:
    """Read a CSV, TSV or xlsx file. Its kind and its encoding are found from its content."""
    if not isinstance(path, str | Path):
        raise InputError("Give the path of a file; a data frame can be saved with to_csv first.")
    path = Path(path)
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{quoted(path, 200)} is not a regular file.")
        with path.open("rb") as stream:
            return parse_table(stream, path.name, encoding, sheet)
    except OSError as error:
        raise unreadable(path, error) from None


def parse_table(
    stream: BinaryIO, name: str, encoding: str | None = None, sheet: str | None = None
) -> Table:
    source = Source(stream, encoding, sheet)
    raw = source.lines()
    first = list(
        itertools.islice((line for line in raw if any(map(str.strip, line[1]))), _HEADER_SEARCH)
    )
    widths, head = [len(cells) for _, cells in first], list(map(_trimmed, first))
    at = _header_position(head)
    (number, header), below, notes = head[at], head[at + 1 :], list[str]()
    units = units_rows(below)
    below = below[len(units) :]
    lines = body(
        itertools.chain(below, (line for line in map(_trimmed, raw) if line[1])),
        header,
        units,
        notes,
    )
    if widths[at] == len(header) and _has_row_names(header, below):
        header = ["", *header]
        notes.append(
            "The header is one cell short, as R writes it, so the first column was taken for row "
            "names."
        )
    limits.check(len(header), "columns")
    numbers: list[int] = []
    blocks = tuple(_blocks(lines, len(header), numbers, ragged=source.delimiter != " "))
    if not numbers:
        raise InputError("The file has a header but no rows under it.")
    if at:
        notes.insert(0, f"Skipped {counted(at, 'line')} above the header on line {number:,}.")
    return Table(
        name, tuple(header), blocks, np.array(numbers), source.delimiter, (*source.notes, *notes)
    )


def _has_row_names(header: list[str], rows: list[Line]) -> bool:
    longer = [len(cells) == len(header) + 1 for _, cells in rows]
    return 2 * sum(longer) > len(rows) > 1 and len({cells[0] for _, cells in rows}) == len(rows)


def _trimmed(line: Line) -> Line:
    _, cells = line
    while cells and not cells[-1].strip():
        cells.pop()
    return line


def _header_position(head: list[Line]) -> int:
    """The first line that is about as full as the rows, unless it is a title above a better one."""
    if not head:
        raise InputError("The file is empty.")
    filled = [sum(bool(cell.strip()) for cell in cells) for _, cells in head]
    usual = median_high(filled[len(head) // 2 :])
    if max(filled) < 2:
        raise InputError(
            "The file has one column: separate cells by commas, semicolons, tabs or spaces."
        )
    full = [at for at, n_filled in enumerate(filled) if n_filled >= max(2, 0.6 * usual)]
    return next(at for at in full if at == full[-1] or not _is_header_below(head, at))


def _is_header_below(head: list[Line], at: int) -> bool:
    """Whether a later line is a better header: all words, and wider or after a blank line."""
    number, cells = head[at]
    for offset, (later_number, later) in enumerate(head[at + 1 : at + 12], start=1):
        words = sum(cell.strip()[:1].isalpha() for cell in later)
        if 2 * words > len(later) and not any(
            cell.strip().lstrip("-")[:1].isdigit() for cell in later
        ):
            return len(later) > len(cells) or later_number > number + offset
        if len(later) > len(cells):
            break
    return False


def _blocks(
    lines: Iterable[Line], width: int, numbers: list[int], ragged: bool
) -> Iterator[pa.Array]:
    """Between spaces an empty cell leaves no trace, so there rows may not be `ragged`."""
    cells: list[str] = []
    for number, row in lines:
        if len(row) > width or (len(row) < width and not ragged):
            raise InputError(
                f"Line {number:,} has {len(row):,} cells, but the header has {width:,}."
            )
        numbers.append(number)
        cells += row
        cells += [""] * (width - len(row))
        if len(cells) >= _BLOCK_CELLS:
            limits.check(len(numbers) * width, "cells")
            yield pc.utf8_trim_whitespace(pa.array(cells, pa.string()))
            cells = []
    if cells:
        yield pc.utf8_trim_whitespace(pa.array(cells, pa.string()))
