"""Reads data frames and Parquet files."""

from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa

from acb_core.support.errors import InputError
from acb_core.tables import limits
from acb_core.tables.lines import NumberedLine

_BATCHES_TO_THE_LIMIT = 8
"""One batch of rows can decode to at most the limit divided by this, or else is a single row."""


def read_parquet(stream: BinaryIO) -> tuple[pa.Table, list[str]]:
    """Its table, and the names of the columns that hold lists or records, which are not read.

    A text that is repeated takes little room in the file, so its size shows only once it is
    decoded. The rows are therefore decoded in batches, and counted as they come.
    """
    from pyarrow.parquet import ParquetFile

    try:
        file = ParquetFile(stream)
        about, schema = file.metadata, file.schema_arrow
        _check_size(about.num_rows, about.num_columns)
        groups = [about.row_group(at) for at in range(about.num_row_groups)]
        limits.check(sum(group.total_byte_size for group in groups), "unpacked bytes")
        nested = [each.name for each in schema if pa.types.is_nested(each.type)]
        plain = [name for name in schema.names if name not in nested] if nested else None
        widest_row = max(map(_text_bytes, groups), default=0)
        at_once = limits.MOST["unpacked bytes"] // _BATCHES_TO_THE_LIMIT // max(widest_row, 1024)
        batches, size = [], 0
        for batch in file.iter_batches(max(at_once, 1), columns=plain):
            size += batch.nbytes if widest_row else 0
            limits.check(size, "unpacked bytes")
            batches.append(batch)
        if not batches:
            raise InputError("The table has no rows.")
        return pa.Table.from_batches(batches).replace_schema_metadata(schema.metadata), nested
    except (pa.ArrowException, OSError):
        raise InputError("The Parquet file is damaged or incomplete: save it again.") from None


def _text_bytes(group: Any) -> int:
    """The size of the text in a group of rows. No single row of it can hold more."""
    columns = map(group.column, range(group.num_columns))
    return sum(
        each.total_uncompressed_size for each in columns if "BYTE_ARRAY" in each.physical_type
    )


def header_and_rows(frame: Any) -> tuple[list[str], Iterator[NumberedLine]]:
    """The rows are text, and are numbered from 2 as in a file. A named index is a column."""
    if not hasattr(frame, "itertuples"):
        # Or one null would turn whole numbers into floats, which merges large ones.
        frame = pa.table(frame).to_pandas(integer_object_nulls=True)
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    _check_size(*frame.shape)
    header = [
        " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name)
        for name in frame.columns
    ]
    gaps = frame.isna().to_numpy()
    for at in np.flatnonzero(gaps.any(axis=0)).tolist():
        frame = _with_whole_numbers(frame, at)
    rows = zip(frame.itertuples(index=False, name=None), gaps, strict=True)
    return header, (
        (number, ["" if missing else str(cell) for cell, missing in zip(*row, strict=True)])
        for number, row in enumerate(rows, start=2)
    )


def _with_whole_numbers(frame: Any, at: int) -> Any:
    """With one cell missing, pandas holds whole numbers as floats. An item 1 must not be 1.0."""
    column = frame.iloc[:, at]
    if column.dtype.kind != "f":
        return frame
    values = column.dropna().to_numpy(dtype=np.float64)
    if ((values == np.round(values)) & (np.abs(values) < 2**53)).all():
        frame = frame.copy(deep=False)
        frame.isetitem(at, column.astype("Int64"))
    return frame


def _check_size(n_rows: int, n_columns: int) -> None:
    limits.check(n_rows, "rows")
    limits.check(n_columns, "columns")
    limits.check(n_rows * n_columns, "cells")
