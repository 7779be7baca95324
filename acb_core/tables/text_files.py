"""Splits the lines of a CSV or TSV file into cells."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO, TextIO

from acb_core.support.errors import InputError
from acb_core.tables import limits
from acb_core.tables.encoding import check_known, detect
from acb_core.tables.lines import NumberedLine, is_numeric

_SAMPLE_LINES, _SAMPLE_CELLS = 60, 200
"""The delimiter is chosen from this many lines, and this many cells of each."""
_NOT_TABLES = {
    "JSON": r'\{\s*"[^"\n]*"\s*:|\[\s*[\[{]|\[[-\d.,\s]+\]\s*$',
    "XML or HTML": r"<\?xml|<!doctype|<html|<table",
    "a PDF": r"%PDF-",
}
"""How other kinds of text file start."""


@contextmanager
def text_lines(
    stream: BinaryIO, encoding: str | None, notes: list[str]
) -> Iterator[tuple[Iterator[NumberedLine], str]]:
    """The lines and their delimiter. The stream is closed afterwards."""
    encoding = check_known(encoding) if encoding else detect(stream, notes)
    stream.seek(0)
    try:
        with io.TextIOWrapper(stream, encoding, newline="") as text:
            start = text.read(2 * limits.CHUNK)
            _refuse_other_kinds(start)
            declared = re.match(r'\ufeff?"?sep=([\t;|,:])', start, re.IGNORECASE)  # as Excel does
            delimiter = declared[1] if declared else _guess_delimiter(start)
            _check_size(start, text, delimiter)
            text.seek(0)
            lines = _split(text, delimiter)
            if declared:
                next(lines)
            yield lines, delimiter
    except UnicodeError:
        raise InputError(f"The file is not valid {encoding}: set its encoding.") from None


def _refuse_other_kinds(start: str) -> None:
    for kind, pattern in _NOT_TABLES.items():
        if re.match(pattern, start.lstrip("\ufeff \t\r\n"), re.IGNORECASE):
            raise InputError(
                f"The file is {kind}, but a table is needed: save it as CSV, with one measurement "
                "per row and a column that names its item."
            )


def _split(text: TextIO, delimiter: str) -> Iterator[NumberedLine]:
    lines = (line.lstrip("\ufeff").rstrip("\x1a") for line in text)  # marks of a start and an end
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 1
    try:
        for cells in reader:
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(f"Line {number:,} has a stray quotation mark or a huge cell.") from None


def _check_size(chunk: str, rest: TextIO, delimiter: str) -> None:
    """Refuse a file that is over the limits, before any time is spent on parsing it."""
    n_lines = n_cells = 0
    while chunk:
        n_lines += max(chunk.count("\n"), chunk.count("\r"))
        n_cells += len(chunk.split()) if delimiter == " " else chunk.count(delimiter)
        limits.check(n_lines - 1, "rows")
        limits.check(n_cells, "cells")
        chunk = rest.read(limits.CHUNK)


def _guess_delimiter(start: str) -> str:
    """A space is chosen only if nothing else fits, because names and numbers contain spaces too."""
    sample = re.split(r"[\r\n]+", start, maxsplit=_SAMPLE_LINES)[:_SAMPLE_LINES]
    best = max("\t;|,", key=lambda each: _score(sample, each))
    n_delimited = sum(any(each in line for each in "\t;|") for line in sample)
    if 2 * n_delimited >= len(sample) or "," in sample[0]:
        return best
    return " " if _score(sample, " ")[0] > _score(sample, best)[0] else best


def _score(sample: list[str], delimiter: str) -> tuple[int, int]:
    """How many cells are numbers with this delimiter, and how many lines it splits."""
    unquoted = (re.sub(r'"([^"]*)"', _as_one_cell, line) for line in sample)
    rows = [row for line in unquoted if len(row := line.split(delimiter)) > 1]
    return sum(is_numeric(cell) for row in rows for cell in row[:_SAMPLE_CELLS]), len(rows)


def _as_one_cell(quotation: re.Match[str]) -> str:
    return "0" if is_numeric(quotation[1]) else "text"
