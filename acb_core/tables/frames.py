"""Tables that are not plain text or a workbook: data frames, Parquet and gzip."""

import gzip
import io
import zlib
from collections.abc import Iterator
from typing import Any, BinaryIO

import pyarrow as pa

from acb_core.support.errors import InputError
from acb_core.tables import limits
from acb_core.tables.lines import Line


def _starts_with(stream: BinaryIO, mark: bytes) -> bool:
    stream.seek(0)
    start = stream.read(len(mark))
    stream.seek(0)
    return start == mark


def unzipped(stream: BinaryIO) -> BinaryIO:
    if not _starts_with(stream, b"\x1f\x8b"):
        return stream
    try:
        content = gzip.GzipFile(fileobj=stream, mode="rb").read(limits.MOST["unpacked bytes"] + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("The file is zipped with gzip, but is not whole: copy it again.") from None
    limits.check(len(content), "unpacked bytes")
    return io.BytesIO(content)


def parquet(stream: BinaryIO) -> pa.Table | None:
    """None if it is another kind of file."""
    if not _starts_with(stream, b"PAR1"):
        return None
    from pyarrow.parquet import ParquetFile

    try:
        file = ParquetFile(stream)
        about = file.metadata
        _check_size(about.num_rows, about.num_columns)
        sizes = (about.row_group(at).total_byte_size for at in range(about.num_row_groups))
        limits.check(sum(sizes), "unpacked bytes")
        return file.read()
    except (pa.ArrowException, OSError):
        raise InputError("The file starts like Parquet, but is not whole: save it again.") from None


def frame_lines(frame: Any) -> tuple[list[str], Iterator[Line]]:
    """The header, and the rows as text, numbered from 2 as in a file. A named index is a column."""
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
        (number, ["" if hole else str(cell) for cell, hole in zip(*row, strict=True)])
        for number, row in enumerate(rows, start=2)
    )


def _check_size(n_rows: int, n_columns: int) -> None:
    limits.check(n_rows, "rows")
    limits.check(n_columns, "columns")
    limits.check(n_rows * n_columns, "cells")
