"""Turns a table's columns into numbers, or names the cell that prevents it."""

import numpy as np
import pyarrow as pa

from acb_core.support.arrays import LARGEST_VALUE, Floats, Ints, Mask
from acb_core.support.errors import InputError
from acb_core.support.phrases import quoted
from acb_core.tables.numbers import Kinds, parse
from acb_core.tables.table import Table

DECIMAL_MARKS = ("point", "comma")


def read_numbers(table: Table, columns: Ints, decimal: str | None) -> tuple[Floats, list[str]]:
    """(rows, columns) with NaN where a cell is missing, and notes on what was assumed."""
    comma, notes = _decimal_commas(table, columns, decimal)
    profile, width = table.profile, len(table.columns)
    wrong = profile.text[columns] + np.where(comma, profile.point[columns], profile.comma[columns])
    if wrong.any():
        at = int(np.flatnonzero(wrong)[0])
        raise _bad_cell(table, int(columns[at]), bool(comma[at]))
    values, start = np.empty((len(table.lines), len(columns))), 0
    for cells in table.blocks:
        n_rows = len(cells) // width
        for mark in np.unique(comma):
            picked = (width * np.arange(n_rows)[:, None] + columns[comma == mark]).ravel()
            parsed = parse(cells.take(picked), bool(mark)).reshape(n_rows, -1)
            values[start : start + n_rows, comma == mark] = parsed
        start += n_rows
    if (huge := np.argwhere((values > LARGEST_VALUE) | (values < -LARGEST_VALUE))).size:
        raise _about_cell(table, int(huge[0, 0]), int(columns[huge[0, 1]]), "is too large")
    return values, notes


def _decimal_commas(table: Table, columns: Ints, decimal: str | None) -> tuple[Mask, list[str]]:
    """For each column, whether its decimal mark is a comma: by its cells, else the file's."""
    if decimal not in (None, *DECIMAL_MARKS):
        raise InputError(f"The decimal mark must be point or comma, not {quoted(decimal)}.")
    if decimal:
        return np.full(len(columns), decimal == "comma"), []
    profile = table.profile
    point, comma = profile.point[columns], profile.comma[columns]
    dotted, commaed = profile.either_point[columns] > 0, profile.either_comma[columns] > 0
    undecided = (point + comma == 0) & (dotted | commaed)
    if not undecided.any() or point.any() != comma.any():
        return np.where(point + comma > 0, comma > point, comma.any()), []
    if table.delimiter != ";" and not commaed[undecided].any():
        return comma > point, []
    if table.delimiter == ";" and not dotted[undecided].any():
        note = "Numbers such as 1,234 were read with a decimal comma, as is usual with semicolons."
        return (comma > point) | undecided, [note]
    column = int(columns[undecided][0])
    row = next(
        i for i, cell in enumerate(table.text(column)) if set(cell) & {".", ","} and cell != "."
    )
    raise _about_cell(table, row, column, "may mark decimals or thousands: set the decimal mark")


def _bad_cell(table: Table, column: int, decimal_comma: bool) -> InputError:
    kinds = Kinds.of(pa.array(table.text(column)))
    row = int(np.argmin(kinds.missing | (kinds.comma if decimal_comma else kinds.point)))
    if kinds.point[row] or kinds.comma[row]:
        mark = DECIMAL_MARKS[decimal_comma]
        return _about_cell(table, row, column, f"does not fit its column's decimal {mark}")
    return _about_cell(table, row, column, "is not a number: mend it, or leave that column out")


def _about_cell(table: Table, row: int, column: int, fault: str) -> InputError:
    cell, name = quoted(table.text(column)[row]), quoted(table.columns[column])
    return InputError(f"On line {table.lines[row]:,}, {cell} in the column {name} {fault}.")
