"""Measurements that take days, and come in batches from someone else's hands."""

import warnings
from collections.abc import Iterable
from numbers import Integral
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from acb_core.measurements.answering import answer, question_for
from acb_core.measurements.changes import Aim, Change
from acb_core.measurements.checks import order
from acb_core.measurements.given_rows import in_known_order
from acb_core.measurements.item_groups import ItemGroups
from acb_core.measurements.log import Log, Record
from acb_core.measurements.log_format import Item
from acb_core.problems import parameters
from acb_core.problems.parameters import Seed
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
        n_groups: int | None,
        *,
        gap: float | None = None,
        delta: float = parameters.DELTA.default,
        sigma: float | None = None,
        log: str | Path | None = None,
        batch: int = parameters.BATCH.default,
        seed: Seed = 0,
    ) -> None:
        given, aim = _checked(items), Aim.checked(n_groups, gap, delta)
        self._as_given = {str(item): item for item in given}
        self._sigma = None if sigma is None else parameters.SIGMA.check(sigma)
        self._batch, self._seed = parameters.BATCH.check(batch), parameters.SEED.check(seed)
        self._record = Record(given, aim)
        self._check()
        if log is not None:
            self._record = Log(log, given, aim, self._sigma, self._seed)
        self._result: ItemGroups | None = None
        self._warned: set[str] = set()

    def ask(self) -> dict[Item, int]:
        """How many more rows of which items. It is empty once the study is finished."""
        return {self._item(name): n for name, n in self.result.wanted.items()}

    def tell(self, item: Item, rows: ArrayLike) -> None:
        """Add fresh measurements (n, d) of one item, in the order in which they were measured.

        Never sort an item's rows or pick among them: the test reads them from first to last. Items
        may come in any order, and rows in parts, or more than were asked for. The columns of a
        data frame are matched by name. If d is 1, a number or a list of numbers will do.
        """
        name, record = self._present(item), self._record
        known = record.columns if record.entries else ()
        values, columns = in_known_order(rows, known, f"For {quoted(item)}, tell was given")
        self._result = None
        record.append(name, values, columns)

    def drop(self, item: Item) -> None:
        """Go on without an item. Its rows stay in the log, and serve again if it is added back.

        With a gap this is free. With K it costs some rows, and raises the result's `risk`.
        """
        name = self._present(item)
        self._check(Change(len(self._record.entries), name, dropped=True))
        self._record.change(name, dropped=True)
        self._result = None

    def add(self, item: Item) -> None:
        """Take in a new item, or one that was dropped. This can raise the result's `risk`."""
        (item,) = _checked([item])
        if str(item) in self._record.terms.items:
            raise InputError(f"{quoted(item)} is already one of this study's items.")
        self._record.change(str(item))
        self._as_given[str(item)], self._result = item, None

    @property
    def result(self) -> ItemGroups:
        """As `cluster_file` returns it, with items as text. Until it is done, a best guess."""
        if self._record.follow_file() or not self._result:
            entries, terms = self._record.entries, self._record.terms
            question = question_for(terms, self._sigma, self._seed, self._sigma is None)
            rows = np.array([row for _, row in entries]) if entries else np.zeros((0, 1))
            names = [name for name, _ in entries]
            self._result = answer(question, terms, names, rows, np.arange(len(names)), self._batch)
            self._warn(self._result)
        return self._result

    def close(self) -> None:
        """Let another process have the log."""
        self._record.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _check(self, *further: Change) -> None:
        """Refuse what would leave no question to answer, before it is recorded."""
        terms = self._record.terms_with(further)
        question_for(terms, self._sigma, self._seed, self._sigma is None)

    def _present(self, item: Item) -> str:
        terms = self._record.terms
        if str(item) in terms.dropped:
            raise InputError(f"{quoted(item)} was dropped: add it back first.")
        if not isinstance(item, str | Integral) or str(item) not in terms.items:
            raise InputError(f"{quoted(item)} is not one of this study's items.")
        return str(item)

    def _item(self, name: str) -> Item:
        """The log keeps text. An item that it has added to numbered ones is a number too."""
        numbered = all(isinstance(item, int) for item in self._as_given.values())
        return self._as_given.get(name, int(name) if numbered and name.isdecimal() else name)

    def _warn(self, result: ItemGroups) -> None:
        """At once, and once: further trips to the bench may be in vain."""
        unordered = "".join(each for each in result.warnings if each.endswith(order.ADVICE))
        for kind, sentence in (("order", unordered), ("K", result.advice)):
            if sentence and kind not in self._warned:
                self._warned.add(kind)
                warnings.warn(sentence, GuaranteeWarning, stacklevel=3)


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
