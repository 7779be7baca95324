"""Turns what a user gives as measurements into a checked array. Columns are matched by name."""

import numpy as np
from numpy.typing import ArrayLike

from acb_core.support.arrays import Floats
from acb_core.support.errors import InputError
from acb_core.support.phrases import listed

Columns = tuple[str, ...]

_LARGEST_IN_NOISE_UNITS = 1e30


def largest_value(sigma: float | None) -> float:
    """A larger one could overflow in a test. It usually stands for a missing value."""
    return _LARGEST_IN_NOISE_UNITS * (sigma or 1)


def unnamed(dim: int) -> Columns:
    return tuple(f"x{column + 1}" for column in range(dim))


def in_known_order(
    rows: ArrayLike, known: Columns, said: str, sigma: float | None, n: int | None = None
) -> tuple[Floats, Columns]:
    """`rows` as an array with the `known` columns, and the columns that are known afterwards.

    The columns of a plain array are matched by position, and so are those of the first data frame
    that has names. `said` is the start of the sentence that refuses bad rows.
    """
    labels = getattr(rows, "column_names", getattr(rows, "columns", ()))  # Arrow; pandas, Polars
    names = tuple(" ".join(str(label).split()) for label in labels)
    positions = tuple(map(str, range(len(names))))  # what pandas calls columns that have no names
    by_position = sorted(names) == sorted(positions)
    by_name = not by_position and known not in ((), unnamed(len(known)))
    if by_name and sorted(names) != sorted(known):
        raise InputError(f"{said} the columns {listed(names)}, but they must be {listed(known)}.")
    values = _checked(rows, said, n, len(known) or None, largest_value(sigma))
    if not names or names == known:
        return values, known or unnamed(values.shape[1])
    if by_position:
        return values[:, list(map(names.index, positions))], known or unnamed(len(names))
    if sorted(names) != sorted(known):
        return values, names
    if len(set(names)) < len(names):
        raise InputError(f"{said} columns that share a name, in a new order: rename them.")
    return values[:, list(map(names.index, known))], known


def _checked(answer: ArrayLike, said: str, n: int | None, dim: int | None, limit: float) -> Floats:
    """`answer` as an array of shape (n, dim). If n or dim is None, any size is allowed there."""
    try:
        if np.ma.is_masked(answer) or np.iscomplexobj(answer):
            raise TypeError
        values = np.asarray(answer, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{said} something other than an array of real numbers.") from None
    labelled = any(isinstance(label, str) for label in getattr(answer, "keys", tuple)())
    if values.ndim < 2 and (dim == 1 or not (dim or labelled)):  # a pandas row has its labels
        values = values.reshape(-1, 1)
    has_rows = values.ndim == 2 and values.size
    if not has_rows or values.shape != (n or len(values), dim or values.shape[1]):
        raise InputError(f"{said} shape {values.shape}, but it must be ({n or 'n'}, {dim or 'd'}).")
    largest = np.abs(values).max()
    if not np.isfinite(largest):
        found = "a NaN" if np.isnan(largest) else "an infinity"
        raise InputError(f"{said} {found}, but every value must be finite.")
    if largest > limit:
        raise InputError(f"{said} a value of the size {largest:g}, but the limit is {limit:g}.")
    return values
