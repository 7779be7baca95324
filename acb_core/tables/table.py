"""A table as it was typed: named columns of text, held compactly."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa

from acb_core.support.arrays import Ints, Mask
from acb_core.support.errors import InputError
from acb_core.support.phrases import listed, quoted
from acb_core.tables import limits
from acb_core.tables.lines import is_numeric
from acb_core.tables.numbers import Profile

_HEADER_WORDS_TRIED = 5
_ROWS_COMPARED, _COLUMNS_COMPARED = 50, 6


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    header: tuple[str, ...]
    """The names as typed, which may be blank or repeated. Those in `columns` are all different."""
    blocks: tuple[pa.Array, ...]
    """The trimmed cells, row after row. Each block holds a whole number of rows."""
    lines: Ints
    """Each row's line in the file."""
    delimiter: str
    notes: tuple[str, ...]
    header_is_certain: bool = False

    @cached_property
    def columns(self) -> tuple[str, ...]:
        typed = [
            " ".join(cell.split()) or f"column {at + 1}" for at, cell in enumerate(self.header)
        ]
        counts = Counter(typed)
        return tuple(
            f"{name} (column {at + 1})" if counts[name] > 1 else name
            for at, name in enumerate(typed)
        )

    @cached_property
    def unnamed(self) -> frozenset[int]:
        return frozenset(at for at, cell in enumerate(self.header) if not cell.strip())

    @cached_property
    def lacks_header(self) -> bool:
        """Whether the first line looks like data: mostly numbers, and words that appear again."""
        words = [at for at, cell in enumerate(self.header) if cell and not is_numeric(cell)]
        if self.header_is_certain or self.unnamed or 2 * len(words) > len(self.header):
            return False
        return all(self.header[at].strip() in self.text(at) for at in words[:_HEADER_WORDS_TRIED])

    def numbered(self) -> "Table":
        """The table with its first line as a row, and its columns called 1, 2, 3…"""
        return replace(
            self,
            header=tuple(str(at + 1) for at in range(len(self.header))),
            blocks=(pa.array([cell.strip() for cell in self.header], pa.string()), *self.blocks),
            lines=np.append(self.lines[0] - 1, self.lines),
            notes=(*self.notes, "The file has no header, so its columns are numbered from 1."),
            header_is_certain=True,
        )

    def only_rows(self, kept: Mask) -> "Table":
        """The table as if the other rows had been deleted. Its rows keep their line numbers."""
        width, blocks, start = len(self.columns), [], 0
        for cells in self.blocks:
            rows = kept[start : start + len(cells) // width]
            start += len(rows)
            if rows.any():
                blocks.append(cells.filter(rows.repeat(width)))
        return replace(self, blocks=tuple(blocks), lines=self.lines[kept])

    def positions(self, columns: Sequence[int]) -> Ints:
        """(rows, columns): where each cell of these columns stands among all the table's cells."""
        starts = len(self.columns) * np.arange(len(self.lines))
        return np.asarray(starts[:, None] + np.array(columns, dtype=np.int64))

    def rebuilt(self, header: Sequence[str], names: Sequence[str], positions: Ints) -> "Table":
        """A table with a row for each of `names`, filled from `positions`. −1 is an empty cell."""
        limits.check(positions.size, "cells")
        limits.check(sum(map(len, names)), "unpacked bytes")
        cells = pa.concat_arrays([*self.blocks, pa.array([*names, ""], pa.string())])
        empty = len(cells) - 1
        of_names = np.arange(empty - len(names), empty)
        taken = np.column_stack([of_names, np.where(positions < 0, empty, positions)])
        lines = self.lines[positions.max(axis=1, initial=0) // len(self.columns)]
        return replace(self, header=tuple(header), blocks=(cells.take(taken.ravel()),), lines=lines)

    def with_note(self, note: str) -> "Table":
        return replace(self, notes=(*self.notes, note))

    @cached_property
    def profile(self) -> Profile:
        return Profile.of(self.blocks, len(self.columns))

    def text(self, column: int) -> list[str]:
        """A column as typed, so that 007 and NA stay names."""
        parts = (block[column :: len(self.columns)].to_pylist() for block in self.blocks)
        return [unicodedata.normalize("NFC", cell) for part in parts for cell in part]

    def head(self, n_rows: int, n_columns: int) -> dict[str, list[str]]:
        width, cells = len(self.columns), pa.chunked_array(self.blocks)
        top, names = cells[: n_rows * width], self.columns[:n_columns]
        return {name: top[at::width].to_pylist() for at, name in enumerate(names)}

    def continues(self, earlier: "Table") -> bool:
        """Whether it seems to be a later version of that table: it has most of its first rows."""
        if self.columns != earlier.columns:
            return False
        first = set(zip(*earlier.head(_ROWS_COMPARED, _COLUMNS_COMPARED).values(), strict=True))
        own = zip(*self.head(len(self.lines), _COLUMNS_COMPARED).values(), strict=True)
        return 2 * len(first.intersection(own)) > len(first)

    def has(self, name: str) -> bool:
        return _plain(name) in self._by_plain_name

    def find(self, name: str) -> int:
        """The column with this name, ignoring spacing and letter case, or else with this number."""
        matches = self._by_plain_name.get(_plain(name), [])
        matches = [index for index in matches if self.columns[index] == name] or matches
        if len(matches) > 1:
            raise InputError(f"Several columns are called {quoted(name)}: give its exact spelling.")
        if matches:
            return matches[0]
        if name.strip().isdecimal() and 1 <= int(name[:9]) <= len(self.columns):
            return int(name) - 1
        if self.lacks_header:
            raise InputError(
                f"The file seems to have no header, so there is no column {quoted(name)}: give a "
                "column's number, such as 1."
            )
        raise InputError(f"There is no column {quoted(name)}, only {listed(self.columns)}.")

    @cached_property
    def _by_plain_name(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for index, name in enumerate(self.columns):
            found.setdefault(_plain(name), []).append(index)
        return found


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
