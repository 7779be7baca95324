"""From a file to a table: finding the header, and gathering the rows under it."""

import io
import itertools
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import median_high
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from acb_core.support.errors import InputError
from acb_core.support.files import unreadable
from acb_core.support.phrases import counted, quoted
from acb_core.tables import frames, limits
from acb_core.tables.lines import Line, body, units_rows
from acb_core.tables.sources import Source
from acb_core.tables.table import Table

_BLOCK_CELLS = 2**18
_HEADER_SEARCH = 40


TableLike = Any
"""A path, an open file, or a data frame of pandas, Polars or Arrow."""


def read_table(given: TableLike, encoding: str | None = None, sheet: str | None = None) -> Table:
    """Read CSV, TSV, xlsx or Parquet, zipped with gzip or not. The content says which it is."""
    if hasattr(given, "columns"):
        return _from_frame(given, "the data frame")
    if hasattr(given, "read"):
        return _from_open_file(given, encoding, sheet)
    if not isinstance(given, str | Path):
        raise InputError("Give a table as a path, an open file or a data frame.")
    path = Path(given)
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{quoted(path, 200)} is not a regular file.")
        with path.open("rb") as stream:
            return parse_table(stream, path.name, encoding, sheet)
    except OSError as error:
        raise unreadable(path, error) from None


def _from_open_file(stream: Any, encoding: str | None, sheet: str | None) -> Table:
    name = Path(str(getattr(stream, "name", "the file"))).name
    try:
        content = stream.read(limits.MOST["bytes"] + 1)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{quoted(name)} cannot be read ({error}): open it with mode rb."
        ) from None
    if isinstance(content, str):
        content, encoding = content.encode(errors="replace"), "utf-8"
    return parse_table(io.BytesIO(content), name, encoding, sheet)


def _from_frame(frame: Any, name: str) -> Table:
    header, lines = frames.frame_lines(frame)
    numbers: list[int] = []
    blocks = tuple(_blocks(lines, len(header), numbers, ragged=False))
    if not blocks:
        raise InputError("The table has no rows.")
    return Table(name, tuple(header), blocks, np.array(numbers), "", (), by_number=True)


def parse_table(
    stream: BinaryIO, name: str, encoding: str | None = None, sheet: str | None = None
) -> Table:
    stream = frames.unzipped(stream)
    if (frame := frames.parquet(stream)) is not None:
        return _from_frame(frame, name)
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
