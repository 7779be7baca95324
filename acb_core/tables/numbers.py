"""Numbers as people type them: with a decimal point or comma, and thousands marked or not."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from acb_core.support.arrays import Floats, Ints, Mask

MISSING = ("", "na", "n/a", "nan", "null", "none", "?", "-", "–", "—", ".", "#n/a")
_SPACES = r" '’\x{a0}\x{2009}\x{202f}"


def _pattern(decimal: str, thousands: str) -> str:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{thousands}{_SPACES}]\d{{3}})+)"
    return rf"^[+\-−]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+\-−]?\d+)?$"


_WITH_POINT, _WITH_COMMA = _pattern(".", ","), _pattern(",", ".")


def _mask(found: pa.Array) -> Mask:
    return np.asarray(found.to_numpy(zero_copy_only=False))


@dataclass(frozen=True)
class Kinds:
    """What each cell could be."""

    missing: Mask
    point: Mask
    """A number, if the decimal mark is a point."""
    comma: Mask

    @classmethod
    def of(cls, cells: pa.Array) -> "Kinds":
        point = _mask(pc.match_substring_regex(cells, _WITH_POINT))
        comma = _mask(pc.match_substring_regex(cells, _WITH_COMMA))
        missing, words = np.zeros(len(cells), dtype=bool), ~point & ~comma
        missing[words] = _mask(pc.is_in(pc.utf8_lower(cells.filter(words)), pa.array(MISSING)))
        return cls(missing, point, comma)


@dataclass(frozen=True)
class Profile:
    """For each column, how many cells are of each kind."""

    missing: Ints
    text: Ints
    point: Ints
    """Numbers that only a decimal point explains, such as 0.5."""
    comma: Ints
    either_point: Ints
    """Numbers such as 1.234, which may mean 1234."""
    either_comma: Ints
    whole: Ints

    @classmethod
    def of(cls, blocks: Sequence[pa.Array], width: int) -> "Profile":
        totals = np.zeros((7, width), dtype=np.int64)
        for cells in blocks:
            kinds = Kinds.of(cells)
            either = kinds.point & kinds.comma
            has_point, has_comma = (_mask(pc.match_substring(cells, mark)) for mark in ".,")
            masks = (
                kinds.missing,
                ~(kinds.missing | kinds.point | kinds.comma),
                kinds.point & ~either,
                kinds.comma & ~either,
                either & has_point,
                either & has_comma,
                either & ~has_point & ~has_comma,
            )
            totals += [mask.reshape(-1, width).sum(axis=0) for mask in masks]
        return cls(*totals)

    @property
    def numbers(self) -> Ints:
        return self.point + self.comma + self.either_point + self.either_comma + self.whole


def parse(cells: pa.Array, decimal_comma: bool) -> Floats:
    """Cells that are all numbers or missing, as floats, with NaN for the missing."""
    if decimal_comma:
        cells = pc.replace_substring(pc.replace_substring(cells, ".", ""), ",", ".")
    try:
        values = cells.cast(pa.float64())
    except pa.ArrowInvalid:
        cells = pc.if_else(pc.is_in(pc.utf8_lower(cells), pa.array(MISSING)), "nan", cells)
        cells = pc.replace_substring_regex(cells, rf"^\+|[,{_SPACES}]", "")
        values = pc.replace_substring(cells, "−", "-").cast(pa.float64())
    return np.asarray(values.to_numpy())
