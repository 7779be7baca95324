"""Measurements that take days, and come in batches from someone else's hands."""

from collections.abc import Iterable
from numbers import Integral
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from acb_core.bandits.function import checked_rows
from acb_core.measurements.groups import ItemGroups, Question
from acb_core.measurements.log import Item, Log, identity
from acb_core.problems import parameters
from acb_core.support.arrays import Floats
from acb_core.support.errors import InputError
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
        self._told: list[tuple[int, Floats]] = []
        self._result: ItemGroups | None = None
        study = identity(
            self._items,
            groups=asked.n_groups,
            delta=asked.delta,
            sigma=asked.sigma,
            seed=asked.seed,
        )
        self._log = None if log is None else Log(log, study)
        for name, row in self._log.entries if self._log else ():
            if name not in self._codes:
                self.close()
                raise InputError(
                    f"The log has a row of {quoted(name)}, which is not an item: mend or remove it."
                )
            self._told.append((self._codes[name], row[None]))

    def ask(self) -> dict[Item, int]:
        """How many more rows of which items. It is empty once the study is finished."""
        return {self._items[self._codes[name]]: n for name, n in self.result.wanted.items()}

    def tell(self, item: Item, rows: ArrayLike) -> None:
        """Add fresh measurements (n, d) of one item: in any order, in parts, or more than asked."""
        if not isinstance(item, str | Integral) or str(item) not in self._codes:
            raise InputError(f"{quoted(item)} is not one of this study's items.")
        dim, code = self._told[0][1].shape[1] if self._told else None, self._codes[str(item)]
        values = checked_rows(rows, f"For {quoted(item)}, tell was given", None, dim).copy()
        if self._log:
            self._log.append(self._items[code], values)
        self._told.append((code, values))
        self._result = None

    @property
    def result(self) -> ItemGroups:
        """As `cluster_file` returns it, with items as text. Until it is done, a best guess."""
        if not self._result:
            rows = np.vstack([own for _, own in self._told] or [np.zeros((0, 1))])
            items = np.array([code for code, own in self._told for _ in own], dtype=np.int64)
            self._result = self._question.in_order(list(self._codes), rows, items, self._batch)
        return self._result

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
