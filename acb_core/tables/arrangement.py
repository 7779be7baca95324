"""Brings a table into the usual form: one measurement per row, and one column that names it."""

from collections.abc import Sequence
from dataclasses import dataclass

from acb_core.support.errors import InputError
from acb_core.support.phrases import listed
from acb_core.tables import shapes
from acb_core.tables.table import Table

Key = str | Sequence[str] | None
"""The column that names the rows, several such columns, or None if the header names the items."""
NAME_SEPARATOR = " / "


@dataclass(frozen=True, eq=False)
class Arranged:
    table: Table
    key: int
    """The position of the column that names the rows."""
    features: tuple[str, ...]
    exclude: tuple[str, ...]
    """The user's choices that are still to be made, among the columns of this table."""
    reshaped: bool

    @property
    def names(self) -> tuple[str, ...]:
        """The items or classes, in the order of their first rows."""
        return tuple(dict.fromkeys(filter(None, self.table.text(self.key))))


def arranged(
    table: Table,
    key: Key,
    shape: str | None = None,
    features: Sequence[str] | None = None,
    exclude: Sequence[str] | None = None,
) -> Arranged:
    """With a `shape`, `features` and `exclude` may name columns of the file, or of the result."""
    keys, features, exclude = as_names(key), as_names(features), as_names(exclude)
    if not keys and shape != "columns":
        raise InputError(
            "Say which column names the items, with --item, or give --shape columns if the header "
            "names them."
        )
    if table.lacks_header and keys and all(each.strip().isdecimal() for each in keys):
        table = table.numbered()
    columns = list(dict.fromkeys(map(table.find, keys)))
    if len(columns) > 1:
        table, columns = _with_joined_names(table, columns), [0]
    at = columns[0] if columns else None
    if not shape:
        return Arranged(table, columns[0], features, exclude, reshaped=False)
    result = shapes.reshaped(table, at, shape)

    def of_the_file(names: tuple[str, ...]) -> list[str]:
        return [name for name in names if table.has(name) and not result.has(name)]

    only, without = of_the_file(features), of_the_file(exclude)
    if only or without:
        chosen = set(map(table.find, only)), set(map(table.find, without))
        result = shapes.reshaped(table, at, shape, *chosen)
    features = tuple(name for name in features if name not in only)
    exclude = tuple(name for name in exclude if name not in without)
    return Arranged(result, 0, features, exclude, reshaped=True)


def as_names(given: object) -> tuple[str, ...]:
    """From None, one name or several."""
    if given is None:
        return ()
    several = hasattr(given, "__iter__") and not isinstance(given, str)
    return tuple(map(str, given if several else [given]))  # type: ignore[call-overload]


def _with_joined_names(table: Table, keys: list[int]) -> Table:
    """The table with one first column in place of the `keys`. A name needs all of its parts."""
    parts = list(zip(*map(table.text, keys), strict=True))
    names = [NAME_SEPARATOR.join(each) if all(each) else "" for each in parts]
    titles = [table.columns[at] for at in keys]
    if len(set(filter(None, names))) < len(set(filter(all, parts))):
        raise InputError(f"Joining {listed(titles)} gives two items the same name: rename one.")
    others = [at for at in range(len(table.columns)) if at not in keys]
    header = [NAME_SEPARATOR.join(titles), *(table.header[at] for at in others)]
    return table.rebuilt(header, names, table.positions(others))
