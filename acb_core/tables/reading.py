"""Finds out what kind of file it is given, and gathers its rows into a table."""

import gzip
import io
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from acb_core.support.errors import InputError
from acb_core.support.files import unreadable
from acb_core.support.phrases import listed, quoted
from acb_core.tables import frames, limits
from acb_core.tables.lines import NumberedLine, header_and_rows
from acb_core.tables.table import Table
from acb_core.tables.text_files import text_lines
from acb_core.tables.workbooks import workbook_lines

_GZIP, _PARQUET, _ZIP, _OLD_EXCEL = b"\x1f\x8b", b"PAR1", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
"""The first bytes of each kind of file."""
_CELLS_PER_BLOCK = 2**18
_NUMBER_LENGTH = 24
"""So many characters of a cell are free. Those beyond it count toward the limit on bytes."""

TableLike = Any
"""A path, an open file, or a data frame of pandas, Polars or Arrow."""


def read_table(given: TableLike, encoding: str | None = None, sheet: str | None = None) -> Table:
    """Read a data frame, or a CSV, TSV, xlsx or Parquet file that may be compressed with gzip."""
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
        raise InputError(f"{quoted(name)} cannot be read ({error}): open it in mode rb.") from None
    if isinstance(content, str):
        content, encoding = content.encode(errors="replace"), "utf-8"
    return parse_table(io.BytesIO(content), name, encoding, sheet)


def parse_table(
    stream: BinaryIO, name: str, encoding: str | None = None, sheet: str | None = None
) -> Table:
    """The kind of file is found from its content, and not from its name."""
    if _starts_with(stream, _GZIP):
        stream = _decompressed(stream)
    if _starts_with(stream, _PARQUET):
        frame, nested = frames.read_parquet(stream)
        table, note = (
            _from_frame(frame, name),
            f"Left out the lists or records in {listed(nested)}.",
        )
        return table.with_note(note) if nested else table
    limits.check(stream.seek(0, io.SEEK_END), "bytes")
    if _starts_with(stream, _OLD_EXCEL):
        raise InputError("The file is an old or a locked workbook: save it as xlsx or CSV.")
    notes: list[str] = []
    if _starts_with(stream, _ZIP):
        return _from_lines(workbook_lines(stream, sheet, notes), name, "", notes)
    with text_lines(stream, encoding, notes) as (lines, delimiter):
        return _from_lines(lines, name, delimiter, notes)


def _starts_with(stream: BinaryIO, signature: bytes) -> bool:
    stream.seek(0)
    start = stream.read(len(signature))
    stream.seek(0)
    return start == signature


def _decompressed(stream: BinaryIO) -> BinaryIO:
    try:
        content = gzip.GzipFile(fileobj=stream, mode="rb").read(limits.MOST["unpacked bytes"] + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("The gzip file is damaged or incomplete: copy it again.") from None
    limits.check(len(content), "unpacked bytes")
    return io.BytesIO(content)


def _from_frame(frame: Any, name: str) -> Table:
    header, rows = frames.header_and_rows(frame)
    numbers: list[int] = []
    if not (blocks := tuple(_blocks(rows, len(header), numbers, pad=False))):
        raise InputError("The table has no rows.")
    return Table(name, tuple(header), blocks, np.array(numbers), "", (), header_is_certain=True)


def _from_lines(
    lines: Iterator[NumberedLine], name: str, delimiter: str, notes: list[str]
) -> Table:
    header, rows = header_and_rows(lines, notes)
    limits.check(len(header), "columns")
    numbers: list[int] = []
    # Between spaces, an empty cell leaves no trace, so it is not known which cell a row lacks.
    if not (blocks := tuple(_blocks(rows, len(header), numbers, pad=delimiter != " "))):
        raise InputError("The file has a header but no rows under it.")
    return Table(name, tuple(header), blocks, np.array(numbers), delimiter, tuple(notes))


def _blocks(
    rows: Iterable[NumberedLine], width: int, numbers: list[int], pad: bool
) -> Iterator[pa.Array]:
    """Also fills `numbers` with each row's line. With `pad`, a short row gets empty cells."""
    cells: list[str] = []
    n_characters = 0  # a workbook or a data frame can repeat one long text in many cells
    for number, row in rows:
        if (beyond := sum(map(len, row)) - _NUMBER_LENGTH * width) > 0:
            n_characters += beyond
            limits.check(n_characters, "unpacked bytes")
        if len(row) > width or (len(row) < width and not pad):
            raise InputError(
                f"Line {number:,} has {len(row):,} cells, but the header has {width:,}."
            )
        numbers.append(number)
        cells += row
        cells += [""] * (width - len(row))
        if len(cells) >= _CELLS_PER_BLOCK:
            limits.check(len(numbers) * width, "cells")
            yield pc.utf8_trim_whitespace(pa.array(cells, pa.string()))
            cells = []
    if cells:
        yield pc.utf8_trim_whitespace(pa.array(cells, pa.string()))
