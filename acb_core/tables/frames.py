"""Reads data frames and Parquet files."""

from collections.abc import Iterator
from typing import Any, BinaryIO

import pyarrow as pa

from acb_core.support.errors import InputError
from acb_core.tables import limits
from acb_core.tables.lines import Line


def read_parquet(stream: BinaryIO) -> pa.Table:
    from pyarrow.parquet import ParquetFile

    try:
        file = ParquetFile(stream)
        about = file.metadata
        _check_size(about.num_rows, about.num_columns)
        sizes = (about.row_group(at).total_byte_size for at in range(about.num_row_groups))
        limits.check(sum(sizes), "unpacked bytes")
        return file.read()
    except (pa.ArrowException, OSError):
        raise InputError("The Parquet file is damaged or incomplete: save it again.") from None


def header_and_rows(frame: Any) -> tuple[list[str], Iterator[Line]]:
    """The rows are text, and are numbered from 2 as in a file. A named index is a column."""
    if not hasattr(frame, "itertuples"):
        frame = pa.table(frame).to_pandas()
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    _check_size(*frame.shape)
    header = [
        " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name)
        for name in frame.columns
    ]
    rows = zip(frame.itertuples(index=False, name=None), frame.isna().to_numpy(), strict=True)
    return header, (
        (number, ["" if missing else str(cell) for cell, missing in zip(*row, strict=True)])
        for number, row in enumerate(rows, start=2)
    )


def _check_size(n_rows: int, n_columns: int) -> None:
    limits.check(n_rows, "rows")
    limits.check(n_columns, "columns")
    limits.check(n_rows * n_columns, "cells")
