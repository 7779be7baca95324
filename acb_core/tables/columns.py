"""Turns a table's columns into numbers, or names the cell that prevents it."""

import numpy as np
import pyarrow as pa

from acb_core.support.arrays import LARGEST_VALUE, Floats, Ints, Mask
from acb_core.support.errors import InputError
from acb_core.support.phrases import quoted
from acb_core.tables.numbers import CellKinds, parse
from acb_core.tables.table import Table

DECIMAL_MARKS = ("point", "comma")


def read_numbers(table: Table, columns: Ints, decimal: str | None, notes: list[str]) -> Floats:
    """(rows, columns), with NaN where a cell is missing."""
    comma = _decimal_commas(table, columns, decimal, notes)
    profile, width = table.profile, len(table.columns)
    other_mark = np.where(comma, profile.point[columns], profile.comma[columns])
    if (n_unreadable := profile.text[columns] + other_mark).any():
        at = int(np.flatnonzero(n_unreadable)[0])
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
    return values


def _decimal_commas(table: Table, columns: Ints, decimal: str | None, notes: list[str]) -> Mask:
    """Which columns have decimal commas. One whose own cells do not show it follows the others."""
    if decimal not in (None, *DECIMAL_MARKS):
        raise InputError(f"The decimal mark must be point or comma, not {quoted(decimal)}.")
    if decimal:
        return np.full(len(columns), decimal == "comma")
    profile = table.profile
    point, comma = profile.point[columns], profile.comma[columns]
    unclear_point, unclear_comma = profile.unclear_point[columns], profile.unclear_comma[columns]
    undecided = (point + comma == 0) & (unclear_point + unclear_comma > 0)
    if not undecided.any() or point.any() != comma.any():
        return np.where(point + comma > 0, comma > point, comma.any())
    if table.delimiter != ";" and not unclear_comma[undecided].any():
        return comma > point
    if table.delimiter == ";" and not unclear_point[undecided].any():
        note = "Numbers such as 1,234 were read with a decimal comma, as is usual with semicolons."
        notes.append(note)
        return np.asarray((comma > point) | undecided)
    column = int(columns[undecided][0])
    row = next(
        i for i, cell in enumerate(table.text(column)) if set(cell) & {".", ","} and cell != "."
    )
    fault = "has a mark that may separate decimals or thousands: set the decimal mark"
    raise _about_cell(table, row, column, fault)


def _bad_cell(table: Table, column: int, decimal_comma: bool) -> InputError:
    kinds = CellKinds.of(pa.array(table.text(column)))
    row = int(np.argmin(kinds.missing | (kinds.comma if decimal_comma else kinds.point)))
    if kinds.point[row] or kinds.comma[row]:
        mark = DECIMAL_MARKS[decimal_comma]
        return _about_cell(table, row, column, f"does not match its column's decimal {mark}")
    return _about_cell(table, row, column, "is not a number: correct it, or leave that column out")


def _about_cell(table: Table, row: int, column: int, fault: str) -> InputError:
    cell, name = quoted(table.text(column)[row]), quoted(table.columns[column])
    return InputError(f"On line {table.lines[row]:,}, {cell} in the column {name} {fault}.")
