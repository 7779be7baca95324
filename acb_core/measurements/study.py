"""Measurements that take days, and come in batches from someone else's hands."""

import warnings
from collections.abc import Iterable
from numbers import Integral
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from acb_core.measurements.checks import order
from acb_core.measurements.given_rows import Columns, in_known_order
from acb_core.measurements.groups import ItemGroups, Question
from acb_core.measurements.log import Log
from acb_core.measurements.log_format import Entry, Item
from acb_core.problems import parameters
from acb_core.support.errors import GuaranteeWarning, InputError
from acb_core.support.phrases import quoted


class Study:
    """Ask what to measure, tell what was measured, and repeat until nothing is asked.

    `items` are names, or a count of items numbered from 0. With `sigma=None` no bound on the noise
    is needed, but the items of a group must have the same distribution. With a `log`, every row is
    on disk before `tell` returns, and the same call resumes the study. δ covers every look.
    """

    def __init__(
        self,
        items: int | Iterable[Item],
        n_groups: int,
        *,
        delta: float = parameters.DELTA.default,
        sigma: float | None = None,
        log: str | Path | None = None,
        batch: int = parameters.BATCH.default,
        seed: int = 0,
    ) -> None:
        self._items = _checked(items)
        self._codes = {str(item): code for code, item in enumerate(self._items)}
        self._question = asked = Question(n_groups, sigma, delta, seed, free=sigma is None)
        asked.check(list(self._codes))
        self._batch = parameters.BATCH.check(batch)
        self._entries: list[Entry] = []
        self._columns: Columns = ()
        self._result: ItemGroups | None = None
        self._warned_of_order = False
        self._log = None
        if log is not None:
            settings = {"groups": asked.n_groups, "delta": asked.delta, "sigma": asked.sigma}
            self._log = Log(log, self._items, **settings, seed=asked.seed)

    def ask(self) -> dict[Item, int]:
        """How many more rows of which items. It is empty once the study is finished."""
        return {self._items[self._codes[name]]: n for name, n in self.result.wanted.items()}

    def tell(self, item: Item, rows: ArrayLike) -> None:
        """Add fresh measurements (n, d) of one item, in the order in which they were measured.

        Never sort an item's rows or pick among them: the test reads them from first to last. Items
        may come in any order, and rows in parts, or more than were asked for. The columns of a
        data frame are matched by name.
        """
        if not isinstance(item, str | Integral) or str(item) not in self._codes:
            raise InputError(f"{quoted(item)} is not one of this study's items.")
        known = self._log.columns if self._log and self._log.entries else self._columns
        values, columns = in_known_order(rows, known, f"For {quoted(item)}, tell was given")
        self._result = None
        if self._log:
            self._log.append(item, values, columns)
        else:
            self._entries += [(str(item), row) for row in values.copy()]
            self._columns = columns

    @property
    def result(self) -> ItemGroups:
        """As `cluster_file` returns it, with items as text. Until it is done, a best guess."""
        corrected = self._log and self._log.follow_file()
        if corrected or not self._result:
            entries = self._log.entries if self._log else self._entries
            rows = np.array([row for _, row in entries]) if entries else np.zeros((0, 1))
            items = np.array([self._codes[name] for name, _ in entries], dtype=np.int64)
            self._result = self._question.in_order(list(self._codes), rows, items, self._batch)
            self._warn_of_order(self._result)
        return self._result

    def _warn_of_order(self, result: ItemGroups) -> None:
        """At once, since every further trip to the bench would be in vain."""
        for doubt in result.warnings:
            if doubt.endswith(order.ADVICE) and not self._warned_of_order:
                self._warned_of_order = True
                warnings.warn(doubt, GuaranteeWarning, stacklevel=3)

    def close(self) -> None:
        """Let another process have the log."""
        if self._log:
            self._log.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _checked(items: int | Iterable[Item]) -> list[Item]:
    if isinstance(items, str) or not isinstance(items, Iterable):
        return list(range(parameters.ARMS.check(items)))
    found: list[Item] = []
    for item in items:
        if not isinstance(item, Integral) and not (
            isinstance(item, str) and item.isprintable() and item
        ):
            raise InputError(
                f"An item is a whole number or a name on one line, not {quoted(item)}."
            )
        found.append(str(item) if isinstance(item, str) else int(item))
    if len(set(map(str, found))) < len(found):
        raise InputError("Two items have the same name: give each its own.")
    return found
