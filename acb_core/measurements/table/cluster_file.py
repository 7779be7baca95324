"""Groups the items of a table, or of a study's log."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pyarrow as pa

from acb_core.measurements.certificate import Doubt
from acb_core.measurements.grouping.analysis import Analysis, Rows, analyse
from acb_core.measurements.grouping.item_groups import ItemGroups
from acb_core.measurements.log import file_format
from acb_core.measurements.log.changes import Goal, drops, state_after
from acb_core.measurements.log.logged_study import LoggedStudy
from acb_core.problems import parameters
from acb_core.problems.parameters import BATCH, Seed
from acb_core.support import files
from acb_core.support.errors import InputError
from acb_core.support.phrases import listed, quoted
from acb_core.tables import limits
from acb_core.tables.arrangement import Key, arranged, as_names
from acb_core.tables.reading import TableLike, read_table
from acb_core.tables.selection import Selection, select

_NOT_STANDARDISED = (
    "Rows that are read in order cannot be standardised, because each new row would change the "
    "earlier ones: leave out one of the two."
)


def cluster_file(
    path: TableLike,
    item: Key,
    n_groups: int | None,
    sigma: float | None = None,
    delta: float = parameters.DELTA.default,
    *,
    gap: float | None = None,
    drop: Sequence[str] = (),
    features: Sequence[str] | None = None,
    standardise: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    seed: Seed = 0,
    algorithm: str | None = None,
    in_order: bool = False,
    batch: int = 1,
    shape: str | None = None,
    exclude: Sequence[str] | None = None,
) -> ItemGroups:
    """Group the items of a table of repeated measurements, and say if they are measured enough.

    The table has one measurement per row. Items may have different numbers of rows.

    Parameters
    ----------
    path : str, Path, open file or data frame
        A CSV, TSV, xlsx or Parquet file, which may be compressed with gzip, or a data frame of
        pandas, Polars or Arrow.
        The path of a study's log works too.
    item : str, list of str or None
        The column that names the item of each row, or several columns that name it together. With
        the shape "columns", None says that each column is an item, with its repeats down the rows.
    n_groups : int or None
        K, the number of groups. To have K found, give None and a `gap`. With a study's log and
        neither, you get the study's own answer: its K or gap, its δ, and its rows read in order.
    sigma : float, optional
        σ, an upper bound on the sub-Gaussian noise level in every direction. Without it, σ is
        estimated and the result is not certified, unless the algorithm is "certify-free". A
        study's log has its own σ, and another one counts as another test.
    delta : float, default 0.1
        δ, the greatest allowed probability of a wrong answer.
    gap : float, optional
        The least difference between groups that matters, in the units of the data. Give either
        this or K.
    drop : list of str, optional
        Items to leave out, as if their rows were deleted. If `path` is a study's log,
        the change is written to that log.
    seed : int, numpy.random.Generator or None, default 0
        The same whole number gives the same random choices. With a generator, that number is drawn
        from it. With None, it is new each time.
    algorithm : {"certify", "certify-free", "discover"}, optional
        With a gap, it is "discover". With K, the default is "certify", or "certify-free" if
        `in_order` is set and there is no σ. "certify-free" needs no σ, but the items of a group
        must have the same distribution.
    in_order : bool, default False
        Set this if you will add rows and call again. Each item's rows are then read from the top,
        and the result's `wanted` says which rows to add. It cannot be used with `standardise`.
    batch : int, default 1
        With `in_order`, the fewest rows of an item to ask for at a time.
    features : list of str, optional
        Use only these columns. By default, all numeric columns that look like measurements.
    exclude : list of str, optional
        Leave out these columns.
    standardise : bool, default False
        Whether to divide each column by its standard deviation. Δ and σ are then in those units.
    encoding : str, optional
        The encoding of a text file, such as "cp1251". By default it is detected.
    decimal : {"point", "comma"}, optional
        The decimal mark. Give it if the file alone does not show which one is meant.
    sheet : str, optional
        The sheet of a workbook. By default, the first that holds a table.
    shape : {"suffix", "columns", "long", "wide"}, optional
        For a table with another layout. "suffix": names end in the repeat, as in A_1. "columns":
        one measurement per column. "long": one value per row. "wide": repeats side by side.

    Returns
    -------
    ItemGroups
        Print it to see a summary. It has these attributes:

        - `status`: "done", "needs_more_data" or "too_few_groups"; `reason` says why it is not done.
        - `labels`: each item's group, counted from 0. Unless it is done, they are a best guess.
        - `certified`: whether it is done and the guarantee holds.
        - `risk`: the probability of a wrong answer that the guarantee allows, if K is right.
        - `means`: for each group, the mean of its items in each column.
        - `unsettled`: the items whose group is not yet certain.
        - `wanted`: with `in_order`, how many more rows to measure of each item.
        - `progress`: each item's evidence, as a share of the evidence that settles it.
        - `warnings`: notes and doubts; `contradicted` says if the rows contradict an assumption.
        - `doubts`: the warnings again, each with its `kind` and its `sentence`.
        - `advice` and `suggested_gap`: if K or the gap does not fit the rows, what would fit.
        - `gap` and `representatives`: without K, your gap and the item that stands for each group.
        - `budget` and `repeats`: the number of rows read, and the usable rows of each item.
        - `sigma`, `columns` and `dropped`: the σ and the columns used, and the items left out.
        - `assumption`: what "certify-free" assumes in place of σ, if it was used.
        - `scaled`: whether each column was divided by its own noise, as it is with K and no σ.
        - `details`: the table's text columns that have one value per item.

    Notes
    -----
    The guarantee is that of `cluster`, with the same assumptions. It covers one analysis. With
    `in_order` it covers every later call too, if you only add rows below the earlier ones.

    Examples
    --------
    >>> import numpy as np
    >>> import pandas as pd
    >>> from acb_core import cluster_file
    >>> rng = np.random.default_rng(0)
    >>> table = pd.DataFrame({"sample": ["a", "b", "c", "d"] * 50})
    >>> table["weight"] = rng.normal([0, 0, 9, 9] * 50, 1.0)
    >>> groups = cluster_file(table, item="sample", n_groups=2, sigma=1.0, delta=1e-6)
    >>> groups.status, groups.labels
    ('done', {'a': 0, 'b': 0, 'c': 1, 'd': 1})
    """
    drop, features, exclude = map(as_names, (drop, features, exclude))
    drop = tuple(dict.fromkeys(drop))
    if isinstance(path, str | Path) and file_format.is_log(log := Path(path)):
        limits.check(log.stat().st_size, "bytes")
        study = LoggedStudy.parse(files.read(log), quoted(log.name), drop)
        if as_it_stands := n_groups is None and gap is None:
            own = study.state.goal
            n_groups, gap = own.n_groups, own.gap
            delta = own.delta if delta == parameters.DELTA.default else delta
        if standardise:
            raise InputError(_NOT_STANDARDISED)
        least = BATCH.check(batch) if in_order or as_it_stands else None
        analysis = Analysis.checked(sigma, least, algorithm, seed)
        found = study.groups(Goal.checked(n_groups, gap, delta), analysis, drop, features, exclude)
        study.record_drops(log, drop)
        return found
    table = read_table(path, encoding, sheet)
    given = arranged(table, item, shape, features, exclude)
    goal = Goal.checked(n_groups, gap, delta)
    analysis = Analysis.checked(sigma, BATCH.check(batch) if in_order else None, algorithm, seed)
    selection = select(given, True, drop=drop, standardise=standardise, decimal=decimal)
    del table, given
    pa.default_memory_pool().release_unused()  # or Arrow keeps the memory of the text
    return group_items(selection, goal, analysis)


def rows_of(selection: Selection) -> Rows:
    names, columns = selection.names, selection.columns
    return Rows(selection.values, selection.codes, names, columns, selection.scales)


def group_items(selection: Selection, goal: Goal, analysis: Analysis) -> ItemGroups:
    """A table counts as a study from which the user's items were dropped after its last row."""
    if analysis.in_order and selection.scales is not None:
        raise InputError(_NOT_STANDARDISED)
    if selection.hints and len(selection.names) <= (goal.n_groups or 1):
        raise InputError(selection.hints[0])
    ever = [*selection.names, *selection.dropped]
    state = state_after(ever, goal, drops(selection.dropped, ever, len(selection.codes)))
    found = analyse(rows_of(selection), state, analysis, _doubts(selection, analysis.in_order))
    return replace(found, dropped=[*found.dropped, *selection.blank], details=selection.details)


def _doubts(selection: Selection, in_order: bool) -> list[Doubt]:
    """What the reading of the table means for the guarantee."""
    uncovered = [*selection.hints, *selection.unconfirmed]
    if in_order and selection.may_return:
        uncovered.append(
            f"New rows could bring {listed(selection.may_return)} back into use, but δ covers "
            "later runs only if the columns stay the same: name the features, or exclude these."
        )
    return [
        *(Doubt("uncovered", sentence) for sentence in uncovered),
        *(Doubt("caution", sentence) for sentence in selection.cautions),
        *(Doubt("note", sentence) for sentence in selection.notes),
    ]
