"""Chooses the rows and columns to leave out, so that no cell is missing."""

import numpy as np

from acb_core.support.arrays import Floats, Ints, Mask
from acb_core.support.errors import InputError
from acb_core.support.phrases import counted, listed, on_lines


def blank_items(values: Floats, codes: Ints, usable: Mask) -> Mask:
    """For each class or item, whether it has no value in any column that could tell it apart."""
    missing = np.isnan(values)
    if not missing.any():
        return np.zeros(codes.max() + 1, dtype=bool)
    varying = usable & (np.fmax.reduce(values, axis=0) > np.fmin.reduce(values, axis=0))
    measured = ~missing[:, varying if varying.any() else usable].all(axis=1)
    return np.asarray(np.bincount(codes, measured) == 0)


def without_missing(
    missing: Mask,
    codes: Ints,
    usable: Mask,
    names: list[str],
    lines: Ints,
    notes: list[str],
    keep_columns: bool,
) -> tuple[Mask, Mask]:
    """The rows and columns to keep. Nothing is filled in, as that would invent measurements.

    The emptiest columns go first, and then the rows that still lack a cell. Every class or item
    keeps a row. A lost row costs precision, but a lost column may cost the signal itself, so the
    choice maximises rows × columns². With `keep_columns`, only rows are left out.
    """
    per_column = missing.sum(axis=0) * usable
    if not per_column.any():
        return np.ones(len(codes), dtype=bool), usable
    order = np.argsort(per_column, kind="stable")
    order = order[usable[order]]
    ordered = missing[:, order]
    # For each row, how many columns it has in this order before its first missing cell.
    filled = np.where(ordered.any(axis=1), ordered.argmax(axis=1), len(order))
    best_of_item = np.zeros(codes.max() + 1, dtype=np.int64)
    np.maximum.at(best_of_item, codes, filled)
    if best_of_item.min() < (len(order) if keep_columns else 1):
        worst = codes == best_of_item.argmin()
        lacking = np.flatnonzero(missing[worst].any(axis=0) & usable).tolist()
        line, where = f"Line {lines[worst][0]:,}", listed([names[at] for at in lacking])
        raise InputError(
            f"{line} has missing cells, in {where}, and no other row has its name: remove that "
            "line, or fill it in."
            if worst.sum() == 1
            else f"{line} and every other row with the same name have missing cells, in {where}: "
            "drop or remove those rows, or leave out those columns."
        )
    widths = np.arange(1, best_of_item.min() + 1)
    n_rows = len(filled) - np.searchsorted(np.sort(filled), widths)
    width = len(order) if keep_columns else widths[(widths**2 * n_rows).argmax()]

    incomplete = [names[at] for at in order[::-1] if per_column[at]]
    notes.append(
        f"Found {counted(int(per_column.sum()), 'missing cell')} in "
        f"{counted(len(incomplete), 'column')}: {listed(incomplete)}. Nothing was filled in."
    )
    if dropped := [names[at] for at in order[width:][::-1]]:
        notes.append(
            f"Left out {counted(len(dropped), 'column')} with missing cells: "
            f"{listed(dropped, 20)}. To leave out rows instead, name the features to use."
        )
    if len(lost := lines[filled < width]):
        notes.append(f"Left out {counted(len(lost), 'row')} with missing cells ({on_lines(lost)}).")
    return filled >= width, np.isin(np.arange(len(names)), order[:width])
