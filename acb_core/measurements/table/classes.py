"""Reads a labelled table, to simulate its classes."""

from collections.abc import Sequence
from dataclasses import replace

from acb_core.problems.classes import Classes
from acb_core.support.errors import InputError
from acb_core.support.phrases import counted, listed
from acb_core.tables.arrangement import Key, arranged
from acb_core.tables.reading import TableLike, read_table
from acb_core.tables.selection import Selection, select


def read_classes(
    path: TableLike,
    label: Key,
    *,
    features: Sequence[str] | None = None,
    standardise: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    shape: str | None = None,
    exclude: Sequence[str] | None = None,
) -> Classes:
    """Read a labelled table, to simulate its classes with `Problem.from_data`.

    Parameters
    ----------
    path : str, Path, open file or data frame
        A CSV, TSV, xlsx or Parquet file, which may be compressed with gzip, or a data frame of
        pandas, Polars or Arrow.
    label : str, list of str or None
        The column that gives each row's class, or several columns that give it together. With the
        shape "columns", None says that each column is a class.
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
    Classes
        It has the classes' `names`, `sizes`, `means` and `rows`. Its `gap` is the least distance
        between two class means. Its `sigma` is the largest standard deviation within a class, in
        any direction. Both describe these rows, and are only estimates for new data. Its `notes`
        say what was left out or guessed in reading the table.

    Examples
    --------
    >>> import pandas as pd
    >>> from acb_core import Problem, read_classes
    >>> table = pd.DataFrame({"kind": ["x", "y", "x", "y"], "length": [1.5, 4.5, 0.5, 3.5]})
    >>> classes = read_classes(table, label="kind")
    >>> classes.names, classes.gap
    (('x', 'y'), 3.0)
    >>> Problem.from_data(classes, n_arms=20).group_sizes
    (10, 10)
    """
    table = read_table(path, encoding, sheet)
    given = arranged(table, label, shape, features, exclude)
    selection = select(given, False, standardise=standardise, decimal=decimal)
    return classes_of(selection, table.name)


def classes_of(selection: Selection, name: str) -> Classes:
    labels = [selection.names[code] for code in selection.codes]
    try:
        classes = Classes.from_rows(selection.values, labels, name)
    except InputError as error:
        raise InputError(selection.hints[0] if selection.hints else str(error)) from None
    used = f"Used {counted(len(selection.columns), 'column')}: {listed(selection.columns)}."
    return replace(classes, notes=(*selection.hints, *selection.cautions, *selection.notes, used))
