"""The lines of an xlsx sheet."""

import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any, BinaryIO

from acb_core.support.errors import InputError
from acb_core.support.phrases import counted, listed, quoted
from acb_core.tables import limits
from acb_core.tables.lines import NumberedLine, is_numeric

UNSAVED_FORMULA = "a formula with no saved value"
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_UNSAVED = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_CHUNK_OVERLAP = 10_000
_ROWS_SEARCHED = 100


def workbook_lines(stream: BinaryIO, name: str | None, notes: list[str]) -> Iterator[NumberedLine]:
    import openpyxl  # slow to import, and text files do without it

    try:
        with zipfile.ZipFile(stream) as archive:
            _refuse_other_archives(archive.namelist())
            limits.check(sum(part.file_size for part in archive.infolist()), "unpacked bytes")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
            sheet = _choose_sheet(book.worksheets, name, notes)
        merged, unsaved = _merged_and_unsaved(sheet)
        if unsaved:
            notes.append(
                f"There is {UNSAVED_FORMULA} in {counted(len(unsaved), 'cell')}, starting at "
                f"{unsaved[0]}: open the workbook in a spreadsheet program, and save it again."
            )
        yield from _filled_down(_sheet_lines(sheet), merged)
    except InputError:
        raise
    except Exception:  # openpyxl lets through whatever its zip and XML parsers raise
        raise InputError("The xlsx workbook is damaged or incomplete: save it again.") from None


def _refuse_other_archives(parts: list[str]) -> None:
    """Many formats are zip archives, and those should not be reported as damaged workbooks."""
    kinds = {
        "content.xml": "an OpenDocument file (.ods)",
        "xl/workbook.bin": "a binary workbook (.xlsb)",
        "Index/Document.iwa": "an Apple Numbers file",
        "word/document.xml": "a Word document",
    }
    for part, kind in kinds.items():
        if part in parts:
            raise InputError(f"The file is {kind}, which is not supported: save it as xlsx or CSV.")
    if "[Content_Types].xml" not in parts:
        raise InputError("The file is a zip archive: unpack it, and give the table that is in it.")


def _choose_sheet(sheets: list[Any], name: str | None, notes: list[str]) -> Any:
    names = [sheet.title for sheet in sheets]
    if name is not None:
        if name not in names:
            raise InputError(f"There is no sheet {quoted(name)}, only {listed(names)}.")
        return sheets[names.index(name)]

    def holds_table(sheet: Any) -> bool:
        head = itertools.islice(_sheet_lines(sheet), _ROWS_SEARCHED)
        rows = sum(len(cells) > 1 and any(map(is_numeric, cells)) for _, cells in head)
        return sheet.sheet_state == "visible" and rows > 2

    chosen = next(filter(holds_table, sheets), sheets[0])
    if others := [each for each in names if each != chosen.title]:
        notes.append(f"The sheet {quoted(chosen.title)} was read, and not {listed(others)}.")
    return chosen


def _merged_and_unsaved(sheet: Any) -> tuple[list[str], list[str]]:
    """Merged ranges, and formulas with no value. In read-only mode, openpyxl reports neither."""
    merged, unsaved, carried = dict[bytes, None](), dict[bytes, None](), b""
    with sheet._get_source() as source:
        while chunk := source.read(limits.CHUNK):
            text, carried = carried + chunk, chunk[-_CHUNK_OVERLAP:]
            merged |= dict.fromkeys(_MERGED.findall(text))
            unsaved |= dict.fromkeys(_UNSAVED.findall(text) if b"<f" in text else ())
    return [each.decode() for each in merged], [each.decode() for each in unsaved]


def _filled_down(lines: Iterator[NumberedLine], merged: list[str]) -> Iterator[NumberedLine]:
    """Copies the value of a merged cell into each of the rows that it covers."""
    from openpyxl.utils import range_boundaries

    starting: dict[int, list[tuple[int, int]]] = {}  # by first row: the column and the last row
    for left, top, _, bottom in map(range_boundaries, merged):
        starting.setdefault(top or 0, []).append(((left or 1) - 1, bottom or 0))
    running: dict[int, tuple[int, str]] = {}  # by column: the last row and the value
    for number, cells in lines:
        running = {column: run for column, run in running.items() if run[0] >= number}
        if any(cells):
            for column, (_, value) in running.items():
                cells += [""] * (column + 1 - len(cells))
                cells[column] = value
        for column, last_row in starting.get(number, ()):
            if column < len(cells):
                running[column] = last_row, cells[column]
        yield number, cells


def _sheet_lines(sheet: Any) -> Iterator[NumberedLine]:
    sheet.reset_dimensions()  # the stated size is often wrong
    n_cells = 0
    for number, row in enumerate(sheet.iter_rows(), start=1):
        n_cells += len(row)
        limits.check(number - 1, "rows")
        limits.check(n_cells, "cells")
        yield number, [_cell_text(cell) for cell in row]


def _cell_text(cell: Any) -> str:
    """A whole number keeps the zeros of a format such as 000."""
    value = cell.value
    if type(value) is int and set(cell.number_format or "") == {"0"}:
        return str(value).zfill(len(cell.number_format))
    return "" if value is None else str(value)
