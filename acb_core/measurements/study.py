"""A study, in which the user does the measuring and reports the rows in batches."""

import unicodedata
import warnings
from collections.abc import Iterable
from numbers import Integral
from pathlib import Path
from typing import Self

from numpy.typing import ArrayLike

from acb_core.measurements.given_rows import in_known_order
from acb_core.measurements.grouping.analysis import (
    Analysis,
    Rows,
    analyse,
    question_for,
)
from acb_core.measurements.grouping.item_groups import ItemGroups
from acb_core.measurements.log.changes import Change, Goal
from acb_core.measurements.log.file_format import Item
from acb_core.measurements.log.record import Log, Record
from acb_core.problems import parameters
from acb_core.problems.parameters import Seed
from acb_core.support.errors import GuaranteeWarning, InputError
from acb_core.support.phrases import quoted

_URGENT = ("order", "dependence")
"""The kinds of doubt that a study warns of at once, since new rows could have the same fault."""


class Study:
    """A clustering study in which you do the measuring, over hours or days.

    Call `ask` to learn what to measure, and `tell` to report the rows. Repeat until nothing is
    asked. You may read `result` as often as you like, because δ covers every look.

    Parameters
    ----------
    items : int, or iterable of str or int
        The names of the items, or a count of items that are numbered from 0.
    n_groups : int or None
        K, the number of groups. To have K found, give None and a `gap`.
    gap : float, optional
        The least difference between groups that matters, in the units of the data. Give either
        this or K.
    delta : float, default 0.1
        δ, the greatest allowed probability of a wrong answer.
    sigma : float, optional
        σ, an upper bound on the sub-Gaussian noise level in every direction. With K you may leave
        it out, if the items of a group have the same distribution. With a gap and no σ, it is
        estimated, and the guarantee is only approximate.
    log : str or Path, optional
        A CSV file that holds every row before `tell` returns. The same call resumes from it.
    batch : int, default 1
        The fewest rows of an item to ask for at a time. A larger batch takes more rows in fewer
        rounds.
    seed : int, numpy.random.Generator or None, default 0
        The same whole number gives the same random choices. With a generator, that number is drawn
        from it. With None, it is new each time.

    Attributes
    ----------
    result : ItemGroups
        The present answer. Until its status is "done", it is a best guess.

    Notes
    -----
    The guarantee is that of `cluster`, with the same assumptions. It also needs each item's rows in
    the order in which they were measured. Dropping or adding an item, or opening the log with
    another K or δ, can raise ``result.risk`` above δ: see docs/no-k.md. With K, the risk holds
    only if K is right.

    Examples
    --------
    >>> import numpy as np
    >>> from acb_core import Study
    >>> rng = np.random.default_rng(0)
    >>> means = {"a": 0, "b": 0, "c": 5, "d": 5}
    >>> with Study(means.keys(), n_groups=2, sigma=1.0, delta=1e-6) as study:
    ...     while wanted := study.ask():
    ...         for item, n in wanted.items():
    ...             study.tell(item, rng.normal(means[item], 1.0, size=(n, 3)))
    ...     print(study.result.status, study.result.labels)
    done {'a': 0, 'b': 0, 'c': 1, 'd': 1}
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
        given, goal = _checked(items), Goal.checked(n_groups, gap, delta)
        self._analysis = Analysis.checked(sigma, parameters.BATCH.check(batch), None, seed)
        self._record = Record(given, goal)
        question_for(self._record.state, self._analysis)
        if log is not None:
            self._record = Log(log, given, goal, self._analysis.sigma, self._analysis.seed)
        self._result: ItemGroups | None = None
        self._warned: set[str] = set()

    def ask(self) -> dict[Item, int]:
        """Say what to measure next.

        Returns
        -------
        dict of item to int
            How many more rows to measure of each item. It is empty once the study has ended, and
            ``result.status`` then says how it ended.

        Examples
        --------
        >>> from acb_core import Study
        >>> Study(["a", "b", "c"], n_groups=2, sigma=1.0, batch=5).ask()
        {'a': 5, 'b': 5, 'c': 5}
        """
        wanted, numbers = self.result.wanted, self._record.numbers
        return {int(name) if name in numbers else name: n for name, n in wanted.items()}

    def tell(self, item: Item, rows: ArrayLike) -> None:
        """Report new measurements of one item.

        Items may come in any order. You may give an item's rows in several calls, and more rows
        than were asked for. If any row is bad, the whole call is refused.

        Parameters
        ----------
        item : str or int
            The item that was measured.
        rows : array_like or data frame, of shape (n, d)
            One measurement per row, in the order in which they were measured. Never sort the rows
            or pick among them, because that breaks the guarantee. The columns of a data frame are
            matched by name. Every column is used, so give only measurements. If d is 1,
            you may give a number or a list of numbers.

        Examples
        --------
        >>> from acb_core import Study
        >>> study = Study(["a", "b", "c"], n_groups=2, sigma=1.0)
        >>> study.tell("a", [[0.1, 2.3], [0.4, 1.9]])
        >>> study.result.repeats
        {'a': 2, 'b': 0, 'c': 0}
        """
        name, record = self._present(item), self._record
        known = record.columns if record.entries else ()
        said = f"For {quoted(item)}, tell was given"
        values, columns = in_known_order(rows, known, said, self._analysis.sigma)
        self._result = None
        record.append(name, values, columns)

    def drop(self, item: Item) -> None:
        """Continue without an item, for example because its sample is lost.

        Its rows stay in the log, and are used again if you add it back. In a study with a gap,
        dropping costs nothing. With K, once there are rows, it takes more rows and raises
        ``result.risk``.

        Parameters
        ----------
        item : str or int
            One of the study's items.

        Examples
        --------
        >>> from acb_core import Study
        >>> study = Study(["a", "b", "c", "d"], n_groups=2, sigma=1.0)
        >>> study.drop("d")
        >>> list(study.ask()), study.result.dropped
        (['a', 'b', 'c'], ['d'])
        """
        self._change(self._present(item), dropped=True)

    def add(self, item: Item) -> None:
        """Add a new item, or bring back one that was dropped.

        Once there are rows, this can raise ``result.risk``. The guarantee assumes that you do not
        choose the new item by looking at the measured values. With K, it also assumes that the item
        belongs to one of the K groups. The study checks that, and asks for more rows to do so.

        Parameters
        ----------
        item : str or int
            A name that is not among the study's present items.

        Examples
        --------
        >>> from acb_core import Study
        >>> study = Study(["a", "b", "c"], n_groups=2, sigma=1.0, delta=0.1)
        >>> study.tell("a", [0.3, 0.1])
        >>> study.add("d")
        >>> "d" in study.ask(), round(study.result.risk, 2)
        (True, 0.15)
        """
        (item,) = _checked([item])
        if str(item) in self._record.state.items:
            raise InputError(f"{quoted(item)} is already one of this study's items.")
        self._change(str(item), is_number=isinstance(item, int))

    @property
    def result(self) -> ItemGroups:
        """The present answer. Until its status is "done", it is a best guess.

        Returns
        -------
        ItemGroups
            ``help(cluster_file)`` lists its attributes. Items are named by text, even if you gave
            numbers. Rely on its `labels` only if `certified` is true.

        Examples
        --------
        >>> from acb_core import Study
        >>> result = Study(4, n_groups=2, sigma=1.0).result
        >>> result.status, result.certified, result.unsettled
        ('needs_more_data', False, ['0', '1', '2', '3'])
        """
        if self._record.reload_if_changed() or not self._result:
            rows = Rows.of(self._record.entries, self._record.columns)
            self._result = analyse(rows, self._record.state, self._analysis)
            self._warn(self._result)
        return self._result

    def close(self) -> None:
        """Release the log, so that another study or process can open it.

        A ``with`` block does this for you.

        Examples
        --------
        >>> from acb_core import Study
        >>> study = Study(["a", "b", "c"], n_groups=2, sigma=1.0, log="study.csv")
        >>> study.tell("a", [0.3, 0.1])
        >>> study.close()
        >>> with Study(["a", "b", "c"], n_groups=2, sigma=1.0, log="study.csv") as resumed:
        ...     print(resumed.result.repeats["a"])
        2
        """
        self._record.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _change(self, name: str, dropped: bool = False, is_number: bool = False) -> None:
        record = self._record
        is_number |= name in record.numbers
        change = Change(record.rows_so_far, name, dropped, is_number=is_number)
        question_for(record.state_with(change), self._analysis)  # raises before it is recorded
        record.change(change)
        self._result = None

    def _present(self, item: Item) -> str:
        state = self._record.state
        if str(item) in state.dropped:
            raise InputError(f"{quoted(item)} was dropped: add it back first.")
        if not isinstance(item, str | Integral) or str(item) not in state.items:
            raise InputError(f"{quoted(item)} is not one of this study's items.")
        return str(item)

    def _warn(self, result: ItemGroups) -> None:
        """Give each kind of warning once, and early, because more measuring may be wasted."""
        urgent = [(each.kind, each.sentence) for each in result.doubts if each.kind in _URGENT]
        for kind, sentence in (*urgent, ("advice", result.advice)):
            if sentence and kind not in self._warned:
                self._warned.add(kind)
                warnings.warn(sentence, GuaranteeWarning, stacklevel=3)


def _checked(items: int | Iterable[Item]) -> list[Item]:
    if isinstance(items, str) or not isinstance(items, Iterable):
        return list(range(parameters.ARMS.check(items)))
    found: list[Item] = []
    for item in items:
        is_name = isinstance(item, str) and item and not any(map(_is_control, item))
        if not is_name and not isinstance(item, Integral):
            raise InputError(
                f"An item must be a whole number or a name on one line, not {quoted(item)}."
            )
        found.append(str(item) if isinstance(item, str) else int(item))
    if len(set(map(str, found))) < len(found):
        raise InputError("Two items have the same name: give each a different name.")
    return found


def _is_control(character: str) -> bool:
    """A line break, a tab or the like. Every kind of space is allowed, and so are joiners."""
    return unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp")
