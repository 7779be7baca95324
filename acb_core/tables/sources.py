"""The lines of a CSV, TSV or xlsx file, as cells of text."""

import csv
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any, BinaryIO

from acb_core.support.errors import InputError
from acb_core.support.phrases import listed, quoted
from acb_core.tables import encoding as encodings
from acb_core.tables import limits

Line = tuple[int, list[str]]
"""A line's number, from 1, and its cells."""

_DELIMITERS = "\t;|,"
_NUMBER_LIKE = re.compile(r"\s*[+\-−]?\d*[.,]?\d+([eE][+-]?\d+)?\s*")
_CHUNK = 2**20


class Source:
    """One file. `delimiter` and `notes` are complete once `lines` has been read."""

    def __init__(self, stream: BinaryIO, encoding: str | None, sheet: str | None) -> None:
        self._stream, self._encoding, self._sheet = stream, encoding, sheet
        self.delimiter = ""
        self.notes: list[str] = []

    def lines(self) -> Iterator[Line]:
        limits.check(self._stream.seek(0, io.SEEK_END), "bytes")
        self._stream.seek(0)
        magic = self._stream.read(4)
        if magic == b"\xd0\xcf\x11\xe0":
            raise InputError("The file is an old or a locked workbook: save it as xlsx or CSV.")
        return self._workbook_lines() if magic == b"PK\x03\x04" else self._text_lines()

    def _text_lines(self) -> Iterator[Line]:
        encoding, note = self._encoding, None
        if not encoding:
            encoding, note = encodings.detect(self._stream)
        self.notes += filter(None, [note])
        self._stream.seek(0)
        text = io.TextIOWrapper(self._stream, encodings.check_known(encoding), newline="")
        start = 1
        try:
            declared = self._survey(text)
            text.seek(0)
            lines = (line.lstrip("\ufeff").rstrip("\x1a") for line in text)
            reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True, strict=True)
            for cells in reader:
                if not (declared and start == 1):
                    yield start, cells
                start = reader.line_num + 1
        except UnicodeError:
            raise InputError(f"The file is not valid {encoding}: set its encoding.") from None
        except csv.Error:
            raise InputError(f"Line {start:,} has a stray quotation mark or a huge cell.") from None
        finally:
            if not self._stream.closed:
                text.detach()

    def _survey(self, text: io.TextIOWrapper) -> bool:
        """Find the delimiter, and refuse a file past the limits before parsing any of it."""
        chunk = text.read(2 * _CHUNK)
        declared = re.match(r'\ufeff?"?sep=([\t;|,:])', chunk, re.IGNORECASE)
        sample = re.split(r"[\r\n]+", chunk, maxsplit=60)[:60]
        self.delimiter = (
            declared[1] if declared else max(_DELIMITERS, key=lambda d: _fit(sample, d))
        )
        n_lines = n_cells = 0
        while chunk:
            n_lines += max(chunk.count("\n"), chunk.count("\r"))
            n_cells += chunk.count(self.delimiter)
            limits.check(n_lines - 1, "rows")
            limits.check(n_cells, "cells")
            chunk = text.read(_CHUNK)
        return bool(declared)

    def _workbook_lines(self) -> Iterator[Line]:
        import openpyxl  # slow to import, and text files do without it

        try:
            with zipfile.ZipFile(self._stream) as archive:
                limits.check(sum(part.file_size for part in archive.infolist()), "unpacked bytes")
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about styles and extensions, which are not read
                book = openpyxl.load_workbook(self._stream, read_only=True, data_only=True)
                sheet = self._pick(book.worksheets)
            yield from _sheet_lines(sheet)
        except InputError:
            raise
        except Exception:  # openpyxl lets through whatever its zip and XML parsers raise
            raise InputError("The file is not a whole xlsx workbook: save it again.") from None

    def _pick(self, sheets: list[Any]) -> Any:
        names = [sheet.title for sheet in sheets]
        if self._sheet is not None:
            if self._sheet not in names:
                raise InputError(f"There is no sheet {quoted(self._sheet)}, only {listed(names)}.")
            return sheets[names.index(self._sheet)]

        def holds_table(sheet: Any) -> bool:
            head = itertools.islice(_sheet_lines(sheet), 100)
            rows = sum(
                len(cells) > 1 and any(map(_NUMBER_LIKE.fullmatch, cells)) for _, cells in head
            )
            return sheet.sheet_state == "visible" and rows > 2

        chosen = next(filter(holds_table, sheets), sheets[0])
        if others := [name for name in names if name != chosen.title]:
            self.notes.append(
                f"The sheet {quoted(chosen.title)} was read, and not {listed(others)}."
            )
        return chosen


def _fit(sample: list[str], delimiter: str) -> tuple[int, int]:
    """The right delimiter leaves the most cells that are numbers."""
    unquoted = (re.sub(r'"([^"]*)"', _as_one_cell, line) for line in sample)
    rows = [row for line in unquoted if len(row := line.split(delimiter)) > 1]
    return sum(bool(_NUMBER_LIKE.fullmatch(cell)) for row in rows for cell in row[:200]), len(rows)


def _as_one_cell(quotation: re.Match[str]) -> str:
    return "0" if _NUMBER_LIKE.fullmatch(quotation[1]) else "text"


def _sheet_lines(sheet: Any) -> Iterator[Line]:
    sheet.reset_dimensions()  # the stated size is often wrong
    n_cells = 0
    for number, row in enumerate(sheet.iter_rows(), start=1):
        n_cells += len(row)
        limits.check(number - 1, "rows")
        limits.check(n_cells, "cells")
        yield number, [_shown(cell) for cell in row]


def _shown(cell: Any) -> str:
    """A cell's text. A whole number keeps the zeros of a format such as 000."""
    value = cell.value
    if type(value) is int and set(cell.number_format or "") == {"0"}:
        return str(value).zfill(len(cell.number_format))
    return "" if value is None else str(value)
