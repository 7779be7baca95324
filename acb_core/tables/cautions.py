"""What a user must know about a table before they rely on its groups.

The functions that return a dictionary give a sentence for each column, by its position, that was
left out although it may be a measurement.
"""

from collections.abc import Collection, Sequence

import numpy as np
import pyarrow as pa

from acb_core.support.arrays import Floats, Ints, Mask
from acb_core.support.phrases import listed, quoted
from acb_core.tables import shapes
from acb_core.tables.guesses import MOST_COLUMNS_TRIED
from acb_core.tables.numbers import CellKinds
from acb_core.tables.table import Table

_NAME_THEM = "name all the columns to use (Use only, or --features)"


def _items_with(present: Mask, codes: Ints) -> Mask:
    return np.asarray(np.bincount(codes, present) > 0)


def _unconfirmed(table: Table, columns: Sequence[int], why: str, remedy: str) -> dict[int, str]:
    names = listed([table.columns[at] for at in columns])
    was, it = ("was", "it") if len(columns) == 1 else ("were", "them")
    sentence = (
        f"{names} {was} left out {why}, so the groups may miss a difference. To use {it}, "
        f"{remedy}. To go on without {it}, leave {it} out yourself (Leave out, or --exclude)."
    )
    return dict.fromkeys(columns, sentence)


def incomplete(
    table: Table, columns: Ints, missing: Mask, left_out: Mask, codes: Ints, names: Sequence[str]
) -> dict[int, str]:
    """The columns that were `left_out` for their missing cells, although most items have them."""
    having = {columns[at]: _items_with(~missing[:, at], codes) for at in np.flatnonzero(left_out)}
    common = {int(column): has for column, has in having.items() if has.mean() > 0.5}
    lacking = [names[at] for at in np.flatnonzero(~np.all(list(common.values()), axis=0)).tolist()]
    remedy = f"drop {listed(lacking, among=names)}" if lacking else _NAME_THEM
    return _unconfirmed(table, list(common), "for missing cells", remedy)


def guessed(table: Table, columns: Ints) -> dict[int, str]:
    """The columns that only their values suggest to be identifiers or times."""
    why = "for values that look like identifiers or times"
    return _unconfirmed(table, columns.tolist(), why, _NAME_THEM)


def partly_text(table: Table, spared: Collection[int], codes: Ints) -> dict[int, str]:
    """The columns that count as text, although most items have a number in them."""
    profile, found = table.profile, []
    mixed = np.flatnonzero((profile.numbers > 0) & (profile.numbers <= profile.text)).tolist()
    for at in [at for at in mixed if at not in spared][:MOST_COLUMNS_TRIED]:
        kinds = CellKinds.of(pa.array(table.text(at)))
        if _items_with(kinds.point | kinds.comma, codes).mean() > 0.5:
            found.append(at)
    return _unconfirmed(table, found, "for text among the numbers", "correct or empty those cells")


def factors(names: Sequence[str]) -> list[str]:
    if not names:
        return []
    return [
        f"Every item has the same values of {listed(names)}, so rows that differ in it count as "
        "repeats. If it is part of an item's name, give it as a further item column."
    ]


def crossed(table: Table, key: int, rows: Mask, values: Floats, codes: Ints) -> list[str]:
    """A note if each item has one score for each of several tasks, days or the like.

    `values` and `codes` are those of the kept `rows`.
    """
    if values.shape[1] > 1 or (column := shapes.crossed_column(table, key)) is None:
        return []
    tasks = np.unique(np.array(table.text(column), dtype=object)[rows], return_inverse=True)[1]
    noise = _less_means(values[:, 0], codes)
    rest, freedom = _less_means(noise, tasks), len(codes) - codes.max() - 1
    if freedom <= tasks.max() or not noise.any():
        return []
    share = 1 - (rest @ rest / (freedom - tasks.max())) / (noise @ noise / freedom)
    if share < 0.5:
        return []
    name = quoted(table.columns[column])
    return [
        f"Each row counts as a repeat of its item, so differences from one {name} to another count "
        f"as noise here. They make up {int(100 * share)}% of its variance, and can hide "
        f"differences between items. To remove them, edit your file: subtract from each value the "
        f"mean of its {name}, which makes the guarantee approximate. Or measure each item "
        f"several times for each {name}, and use the shape long."
    ]


def _less_means(values: Floats, sets: Ints) -> Floats:
    return np.asarray(values - (np.bincount(sets, values) / np.bincount(sets))[sets])
