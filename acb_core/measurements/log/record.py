"""Keeps a study's measurements and changes, in memory or in a file."""

import warnings
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from acb_core.measurements.grouping.analysis import Analysis, question_for
from acb_core.measurements.log import file_format
from acb_core.measurements.log.changes import Change, Goal, StudyState, state_after
from acb_core.measurements.log.file_format import Contents, Entry, Item
from acb_core.support import files
from acb_core.support.arrays import Floats
from acb_core.support.errors import InputError
from acb_core.support.held_file import HeldFile
from acb_core.support.phrases import counted, exact, quoted

_SPREADSHEET_ROUNDING = 1e-6
"""A spreadsheet saves fewer digits, so values that differ by less than this share are the same."""


class Record:
    """A study's measurements and changes, in memory."""

    def __init__(self, items: Sequence[Item], goal: Goal) -> None:
        self._first_items, self._first_goal = list(map(str, items)), goal
        self._is_number = {str(item): isinstance(item, int) for item in items}
        self.columns: tuple[str, ...] = ()
        self.entries: list[Entry] = []
        self.changes: list[Change] = []

    @property
    def state(self) -> StudyState:
        return self.state_with()

    @property
    def numbers(self) -> set[str]:
        """The names of the items that were given as numbers."""
        added = {change.item: change.is_number for change in reversed(self.changes)}
        return {name for name, is_number in (added | self._is_number).items() if is_number}

    @property
    def rows_so_far(self) -> int:
        """For a new change. It does not fall if rows are removed, so no change becomes free."""
        return max([len(self.entries), *(change.after_rows for change in self.changes)])

    def state_with(self, *further: Change) -> StudyState:
        return state_after(self._first_items, self._first_goal, [*self.changes, *further])

    def append(self, item: Item, rows: Floats, columns: tuple[str, ...]) -> None:
        self.columns = columns
        self.entries += [(str(item), row) for row in rows.copy()]

    def change(self, *changes: Change) -> None:
        self.changes += changes

    def reload_if_changed(self) -> bool:
        return False

    def close(self) -> None:
        pass


class Log(Record):
    """A record in a file. One process holds it at a time, and may open it again to take it over.

    The user may correct the file at any time, and the log then reads it again. But if rows vanish,
    as when an editor saves an older copy, the log cannot tell which version is meant. It then saves
    its own version in a second file, and closes.
    """

    def __init__(
        self, path: str | Path, items: Sequence[Item], goal: Goal, sigma: float | None, seed: int
    ) -> None:
        """`items` may be those of any time in the study. A new `goal` is recorded as a change."""
        if not isinstance(path, str | Path):
            raise InputError("The log must be the path of a file.")
        super().__init__(items, goal)
        path, self._given = Path(path), list(map(str, items))
        self._study = {"items": file_format.identity(self._given), **file_format.words_of(goal)}
        self._study |= {"sigma": exact(sigma), "seed": exact(seed)}
        self._newest: Entry | None = None
        """The last row that was told. A copy of the file that has it has all the earlier ones."""
        self._unfinished = ""
        self._analysis = Analysis(sigma)
        self._name, self._appendable = quoted(path.name), False
        if path.is_file():  # a call that will be refused must not take the log from its holder
            self._parse(files.read(path))
        self._file = HeldFile(path, take_over=True)
        try:
            self.reload_if_changed()
            self._newest = self.entries[-1] if self.entries else None
            if self.state.goal != goal:
                self.change(Change(self.rows_so_far, goal=goal))
        except InputError:
            self._file.close()
            raise

    @property
    def seed(self) -> int:
        """The study's first seed. A new one would make a second test on the same rows."""
        return int(self._study["seed"]) if self._study.get("seed", "").isdecimal() else 0

    def reload_if_changed(self, new: Sequence[Entry] = ()) -> bool:
        """Read the file again if someone has changed it, and return whether they had.

        `new` are measurements that are not yet written. If the rows must be rescued, so are these.
        """
        if self._file.closed or not self._file.changed:
            return False
        content, stamp = self._file.read()
        try:
            found = self._parse(content)
        except InputError as error:
            if not self.entries:
                raise
            raise self._rescue(str(error), new) from None
        # While the log is held, no crash can have cut a line short, so someone has typed it.
        if typed := bool(self.entries) and found.unfinished not in ("", self._unfinished):
            with suppress(InputError):
                found = self._parse(content, complete=True)
        if cause := self._loss_in(found):
            raise self._rescue(cause, new)
        if found.unfinished:
            warnings.warn(found.unfinished_note(self._name), stacklevel=3)
        if found.study:
            self._study, self._first_items = found.study, found.first_items(self._given)
            self._first_goal = file_format.goal_in(found.study, f"The first line of {self._name}")
        self.columns, self.entries, self.changes = found.columns, found.entries, found.changes
        self._appendable, self._unfinished = found.appendable, found.unfinished
        self._file.accept(stamp)
        if typed and not found.unfinished:
            with suppress(InputError):  # end the line, so that other readers count it too
                self._replace()
        return True

    def append(self, item: Item, rows: Floats, columns: tuple[str, ...]) -> None:
        """The rows are on disk when it returns. If it raises, the file is as it was."""
        self._check_open()
        new = [(str(item), row) for row in rows]
        self.reload_if_changed(new)
        try:
            if self._appendable and columns == self.columns:
                self._file.append(file_format.lines(new, self.numbers))
            else:
                self._replace(columns=columns, entries=[*self.entries, *new])
        except InputError as error:
            raise InputError(f"{error} These rows were not kept: give them again.") from None
        super().append(item, rows, columns)
        self._newest = self.entries[-1]

    def change(self, *changes: Change) -> None:
        """Changes that would leave no question to answer are refused, and are not recorded."""
        self._check_open()
        self.reload_if_changed()
        changes = tuple(replace(change, after_rows=self.rows_so_far) for change in changes)
        question_for(self.state_with(*changes), self._analysis)
        self._replace(changes=[*self.changes, *changes])
        super().change(*changes)

    def close(self) -> None:
        """If rows have vanished from the file, they are still rescued, with a warning."""
        try:
            self.reload_if_changed()
        except InputError as error:
            warnings.warn(str(error), stacklevel=3)
        self._file.close()

    def _check_open(self) -> None:
        if self._file.closed:
            raise InputError(f"{self._name} was closed, or opened again elsewhere: use that study.")

    def _loss_in(self, found: Contents) -> str:
        """A sentence, if this version of the file lacks something that the log holds."""
        missing = Counter(name for name, _ in self.entries) - Counter(n for n, _ in found.entries)
        if lost := missing.total() + max(len(self.changes) - len(found.changes), 0):
            return f"Another program has taken {counted(lost, 'row')} out of {self._name}."
        if not self._newest:
            return ""
        name, row = self._newest
        before, now = (
            np.isclose([each for n, each in entries if n == name], row, _SPREADSHEET_ROUNDING, 0)
            for entries in (self.entries, found.entries)
        )
        if now.all(axis=1).sum() >= before.all(axis=1).sum():
            return ""
        self._newest, told = None, f"{quoted(name)}, {', '.join(map(exact, row[:8].tolist()))}"
        if len(row) > 1 and (~now[len(before) - 1]).sum() == 1:  # one corrected cell
            warnings.warn(f"The last row that was told ({told}) has been edited.", stacklevel=4)
            return ""
        return f"Another program has replaced the last row that was told ({told})."

    def _parse(self, content: bytes, complete: bool = False) -> Contents:
        found = file_format.parse(content, self._name, complete)
        if not found.study:
            return found
        first = found.first_items(self._given)
        for key, value in (("items", file_format.identity(first)), ("sigma", self._study["sigma"])):
            if found.study.get(key) != value:
                raise InputError(
                    f"{self._name} is the log of another study, which differs in its {key}: give "
                    f"the same {key} as at its start, or choose another file."
                )
        if self.entries and found.entries and found.columns != self.columns:
            raise InputError(f"Another program has changed the columns of {self._name}.")
        known = {*first, *(change.item for change in found.changes if change.item)}
        # In a study of numbered items, version 2 wrote an added item 'x bare, which reads as x.
        lost = {name[1:]: name for name in known if name.startswith("'") and name[1:] not in known}
        found = replace(found, entries=[(lost.get(n, n), row) for n, row in found.entries])
        for name, _ in found.entries:
            if name not in known:
                raise InputError(
                    f"{self._name} has a row of {quoted(name)}, which is not an item: "
                    "correct or remove it."
                )
        return found

    def _whole(self, **newer: Any) -> bytes:
        contents = Contents(self._study, self.columns, self.entries, self.changes)
        return file_format.whole(replace(contents, **newer), self.numbers)

    def _replace(self, **newer: Any) -> None:
        """Write the whole file. An unfinished last line may have been typed, so it is kept."""
        if self._unfinished:
            spare = self._save_beside(files.read(self._file.path))
            warnings.warn(
                f"The unfinished last line of {self._name} is now only in {spare}: "
                f"{quoted(self._unfinished, 200)}. If it is a whole row, tell it to the study.",
                stacklevel=4,
            )
            self._unfinished = ""
        self._file.replace(self._whole(**newer))
        self._appendable = True

    def _rescue(self, cause: str, new: Sequence[Entry]) -> InputError:
        spare = self._save_beside(self._whole(entries=[*self.entries, *new]))
        self._file.close()
        return InputError(
            f"{cause} Every measured row, {len(self.entries) + len(new):,} in all, was saved in "
            f"{spare}: open the study again on whichever file is right."
        )

    def _save_beside(self, content: bytes) -> str:
        """Returns the new file's name, in quotes."""
        path = self._file.path
        names = (f"{path.stem}.rescued-{number}{path.suffix}" for number in count(1))
        spare = next(path.with_name(name) for name in names if not path.with_name(name).exists())
        files.write(spare, content)
        return quoted(spare.name, 200)
