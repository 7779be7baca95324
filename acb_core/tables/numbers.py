"""Numbers as people type them: with a decimal point or comma, and thousands marked or not."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from acb_core.support.arrays import Floats, Ints, Mask

MISSING = (
    *("", "na", "n/a", "nan", "null", "none", "?", "-", "–", "—", "."),
    *("#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!"),
    *(sign + word for sign in ("", "+", "-", "−") for word in ("inf", "infinity", "∞")),
)
_FULL_WIDTH = dict(zip("０１２３４５６７８９．，＋－（）", "0123456789.,+-()", strict=True))
_SPACES = r" '’\x{a0}\x{2009}\x{202f}"


def _pattern(decimal: str, thousands: str) -> str:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{thousands}{_SPACES}]\d{{3}})+)"
    return rf"^[+\-−]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+\-−]?\d+)?$"


_WITH_POINT, _WITH_COMMA = _pattern(".", ","), _pattern(",", ".")


def _mask(found: pa.Array) -> Mask:
    return np.array(found.to_numpy(zero_copy_only=False))


def _normalised(cells: pa.Array) -> pa.Array:
    """Turns full-width digits into plain ones, and an accountant's (0.4) or 0.4- into -0.4."""
    if not pc.all(pc.string_is_ascii(cells)).as_py():
        for wide, plain in _FULL_WIDTH.items():
            cells = pc.replace_substring(cells, wide, plain)
    return pc.replace_substring_regex(cells, r"^(?:\(([\d.,][^()]*)\)|([\d.,]*\d)-)$", r"-\1\2")


@dataclass(frozen=True)
class CellKinds:
    """What each cell could be."""

    missing: Mask
    point: Mask
    """A number, if the decimal mark is a point."""
    comma: Mask

    @classmethod
    def of(cls, cells: pa.Array) -> "CellKinds":
        point = _mask(pc.match_substring_regex(cells, _WITH_POINT))
        comma = _mask(pc.match_substring_regex(cells, _WITH_COMMA))
        missing, words = np.zeros(len(cells), dtype=bool), ~point & ~comma
        missing[words] = _mask(pc.is_in(pc.utf8_lower(cells.filter(words)), pa.array(MISSING)))
        if (words := words & ~missing).any():
            normalised = _normalised(cells.filter(words))
            point[words] = _mask(pc.match_substring_regex(normalised, _WITH_POINT))
            comma[words] = _mask(pc.match_substring_regex(normalised, _WITH_COMMA))
        return cls(missing, point, comma)


@dataclass(frozen=True)
class Profile:
    """For each column, how many cells are of each kind."""

    missing: Ints
    text: Ints
    point: Ints
    """Numbers that certainly have a decimal point, such as 0.5."""
    comma: Ints
    unclear_point: Ints
    """Numbers such as 1.234, which may also mean 1234."""
    unclear_comma: Ints
    whole: Ints

    @classmethod
    def of(cls, blocks: Sequence[pa.Array], width: int) -> "Profile":
        totals = np.zeros((7, width), dtype=np.int64)
        for cells in blocks:
            kinds = CellKinds.of(cells)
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
        return self.point + self.comma + self.unclear_point + self.unclear_comma + self.whole

    @property
    def numeric_columns(self) -> list[int]:
        return np.flatnonzero(self.numbers > self.text).tolist()

    @property
    def text_columns(self) -> list[int]:
        return np.flatnonzero(self.text > self.numbers).tolist()


def parse(cells: pa.Array, decimal_comma: bool) -> Floats:
    """Each cell must be a number or missing. A missing one becomes NaN."""
    if decimal_comma:
        cells = pc.replace_substring(pc.replace_substring(_normalised(cells), ".", ""), ",", ".")
    with suppress(pa.ArrowInvalid):  # the quick way, for plain numbers
        if not np.isinf(values := np.asarray(cells.cast(pa.float64()).to_numpy())).any():
            return values
    cells = pc.if_else(pc.is_in(pc.utf8_lower(cells), pa.array(MISSING)), "nan", _normalised(cells))
    cells = pc.replace_substring_regex(cells, rf"^\+|[,{_SPACES}]", "")
    return np.asarray(pc.replace_substring(cells, "−", "-").cast(pa.float64()).to_numpy())
