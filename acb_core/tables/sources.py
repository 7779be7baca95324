"""The lines of a CSV, TSV or xlsx file, as cells of text."""

import csv
import io
import re
from collections.abc import Iterator
from typing import BinaryIO

from acb_core.support.errors import InputError
from acb_core.tables import encoding as encodings
from acb_core.tables import limits
from acb_core.tables.lines import NUMBER_LIKE, Line
from acb_core.tables.workbooks import workbook_lines

_DELIMITERS = "\t;|,"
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
        if magic == b"PK\x03\x04":
            return workbook_lines(self._stream, self._sheet, self.notes)
        return self._text_lines()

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
        self.delimiter = declared[1] if declared else _delimiter(sample)
        n_lines = n_cells = 0
        while chunk:
            n_lines += max(chunk.count("\n"), chunk.count("\r"))
            n_cells += len(chunk.split()) if self.delimiter == " " else chunk.count(self.delimiter)
            limits.check(n_lines - 1, "rows")
            limits.check(n_cells, "cells")
            chunk = text.read(_CHUNK)
        return bool(declared)


def _delimiter(sample: list[str]) -> str:
    """Spaces only where nothing else could be meant, since names and numbers hold them too."""
    best = max(_DELIMITERS, key=lambda each: _fit(sample, each))
    marked = 2 * sum(any(each in line for each in "\t;|") for line in sample) >= len(sample)
    spaced = not marked and "," not in sample[0] and _fit(sample, " ")[0] > _fit(sample, best)[0]
    return " " if spaced else best


def _fit(sample: list[str], delimiter: str) -> tuple[int, int]:
    """The right delimiter leaves the most cells that are numbers."""
    unquoted = (re.sub(r'"([^"]*)"', _as_one_cell, line) for line in sample)
    rows = [row for line in unquoted if len(row := line.split(delimiter)) > 1]
    return sum(bool(NUMBER_LIKE.fullmatch(cell)) for row in rows for cell in row[:200]), len(rows)


def _as_one_cell(quotation: re.Match[str]) -> str:
    return "0" if NUMBER_LIKE.fullmatch(quotation[1]) else "text"
