"""What is done about missing cells."""

import numpy as np

from acb_core.support.arrays import Ints, Mask
from acb_core.support.errors import InputError
from acb_core.support.phrases import counted, listed, on_lines


def complete(
    holes: Mask,
    codes: Ints,
    usable: Mask,
    names: list[str],
    lines: Ints,
    notes: list[str],
    keep_columns: bool,
) -> tuple[Mask, Mask]:
    """The rows and columns to keep. Nothing is filled in, as that would invent measurements.

    The emptiest columns go first, then the rows that still have a hole, so that a row of every
    class or item stays. A lost row costs precision, but a lost column may cost the signal itself,
    so the choice maximises rows × columns².
    """
    rows = codes >= 0
    per_column = holes[rows].sum(axis=0) * usable
    if not per_column.any():
        return rows, usable
    order = np.argsort(per_column, kind="stable")
    order = order[usable[order]]
    ordered = holes[:, order]
    # How many of the fullest columns each row has without a hole.
    whole = np.where(ordered.any(axis=1), ordered.argmax(axis=1), len(order)) * rows
    best_row = np.zeros(codes.max() + 1, dtype=np.int64)
    np.maximum.at(best_row, codes[rows], whole[rows])
    if best_row.min() < (len(order) if keep_columns else 1):
        line = lines[codes == best_row.argmin()][0]
        own = holes[codes == best_row.argmin()].any(axis=0) & usable
        raise InputError(
            f"Line {line:,} and all other rows of its name lack measurements, in "
            f"{listed([names[at] for at in np.flatnonzero(own).tolist()])}: remove those rows or "
            f"columns."
        )
    widths = np.arange(1, best_row.min() + 1)
    n_rows = len(whole) - np.searchsorted(np.sort(whole), widths)
    width = len(order) if keep_columns else widths[(widths**2 * n_rows).argmax()]

    kept = np.isin(np.arange(len(names)), order[:width])
    gappy = [names[at] for at in order[::-1] if per_column[at]]
    notes.append(
        f"Found {counted(int(per_column.sum()), 'missing cell')} in "
        f"{counted(len(gappy), 'column')}: {listed(gappy)}. None was filled in."
    )
    if dropped := [names[at] for at in order[width:][::-1]]:
        notes.append(
            f"Left out {counted(len(dropped), 'column')} for missing cells: "
            f"{listed(dropped, 20)}. To lose rows instead, name the features to use."
        )
    if len(lost := lines[rows & (whole < width)]):
        notes.append(f"Left out {counted(len(lost), 'row')} for missing cells ({on_lines(lost)}).")
    return whole >= width, kept
