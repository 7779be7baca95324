"""A table as it was typed: named columns of text, held compactly."""

import unicodedata
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa

from acb_core.support.arrays import Ints
from acb_core.support.errors import InputError
from acb_core.support.phrases import listed, quoted
from acb_core.tables.lines import is_numeric
from acb_core.tables.numbers import Profile


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    header: tuple[str, ...]
    """As typed. `columns` has a different name for each."""
    blocks: tuple[pa.Array, ...]
    """The trimmed cells, row after row, a whole number of rows in each block."""
    lines: Ints
    """Each row's line in the file."""
    delimiter: str
    notes: tuple[str, ...]
    by_number: bool = False

    @cached_property
    def columns(self) -> tuple[str, ...]:
        typed = [
            " ".join(cell.split()) or f"column {at + 1}" for at, cell in enumerate(self.header)
        ]
        counts = Counter(typed)
        return tuple(
            name + f" (column {at + 1})" * (counts[name] > 1) for at, name in enumerate(typed)
        )

    @cached_property
    def unnamed(self) -> frozenset[int]:
        return frozenset(at for at, cell in enumerate(self.header) if not cell.strip())

    @cached_property
    def headless(self) -> bool:
        """Its first line looks like a row: numbers, and no word that is not also further down."""
        words = [at for at, cell in enumerate(self.header) if cell and not is_numeric(cell)]
        few = 2 * len(words) <= len(self.header) and not self.unnamed and not self.by_number
        return few and all(self.header[at].strip() in self.text(at) for at in words[:5])

    def numbered(self) -> "Table":
        """With its first line as a row, and its columns called 1, 2, 3…"""
        first = pa.array([cell.strip() for cell in self.header], pa.string())
        names = tuple(str(at + 1) for at in range(len(self.header)))
        lines = np.append(self.lines[0] - 1, self.lines)
        notes = (*self.notes, "The file has no header, so its columns go by number.")
        return replace(
            self,
            header=names,
            blocks=(first, *self.blocks),
            lines=lines,
            notes=notes,
            by_number=True,
        )

    @cached_property
    def profile(self) -> Profile:
        return Profile.of(self.blocks, len(self.columns))

    def text(self, column: int) -> list[str]:
        """A column as typed, so that 007 and NA stay names."""
        parts = (block[column :: len(self.columns)].to_pylist() for block in self.blocks)
        return [unicodedata.normalize("NFC", cell) for part in parts for cell in part]

    def head(self, n_rows: int, n_columns: int) -> dict[str, list[str]]:
        width, cells = len(self.columns), pa.chunked_array(self.blocks)
        top = cells[: n_rows * width].to_pylist()
        return {name: top[index::width] for index, name in enumerate(self.columns[:n_columns])}

    def find(self, name: str) -> int:
        """The column of this name, give or take spaces and letter case; or else of this number."""
        matches = self._by_plain_name.get(_plain(name), [])
        matches = [index for index in matches if self.columns[index] == name] or matches
        if len(matches) > 1:
            raise InputError(f"Several columns are called {quoted(name)}: give its exact spelling.")
        if not matches and name.strip().isdecimal() and 1 <= int(name[:9]) <= len(self.columns):
            return int(name) - 1
        if not matches and self.headless:
            raise InputError(
                f"The file seems to have no header, so there is no column {quoted(name)}: give a "
                "column's number, such as 1."
            )
        if not matches:
            raise InputError(f"There is no column {quoted(name)}, only {listed(self.columns)}.")
        return matches[0]

    @cached_property
    def _by_plain_name(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for index, name in enumerate(self.columns):
            found.setdefault(_plain(name), []).append(index)
        return found


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
