"""Keeps a study's measurements on disk, whatever happens to the process or to the file."""

import warnings
from collections import Counter
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from acb_core.measurements import log_format
from acb_core.measurements.log_format import Contents, Entry, Item
from acb_core.support import files
from acb_core.support.arrays import Floats
from acb_core.support.errors import InputError
from acb_core.support.held_file import HeldFile
from acb_core.support.phrases import counted, quoted


class Log:
    """One process holds it at a time. Opening it again in the same process takes it over.

    Its user may correct the file at any time, and the log follows. But if rows vanish, as when an
    editor saves an older copy, the log cannot tell which version is meant. It then saves its own
    beside the file, and closes.
    """

    def __init__(self, path: str | Path, items: Sequence[Item], **settings: object) -> None:
        if not isinstance(path, str | Path):
            raise InputError("The log must be the path of a file.")
        path, self._items = Path(path), set(map(str, items))
        self._study = log_format.identity(items, **settings)
        self._numbered = all(isinstance(item, int) for item in items)
        self._name = quoted(path.name)
        self.columns: tuple[str, ...] = ()
        self.entries: list[Entry] = []
        self._appendable = False
        if path.is_file():  # a call that will be refused must not take the log from its holder
            self._parse(files.read(path))
        self._file = HeldFile(path, take_over=True)
        try:
            self.follow_file()
        except InputError:
            self._file.close()
            raise

    def follow_file(self, new: Sequence[Entry] = ()) -> bool:
        """Read the file again if someone has changed it, and say whether that was so.

        `new` are measurements that are not yet written, and must not be lost either.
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
        lost = Counter(name for name, _ in self.entries) - Counter(n for n, _ in found.entries)
        if lost:
            cause = f"Another program has taken {counted(lost.total(), 'row')} out of {self._name}."
            raise self._rescue(cause, new)
        if found.unfinished:
            warnings.warn(unfinished_note(found, self._name), stacklevel=3)
        self.columns, self.entries = found.columns, found.entries
        self._appendable = found.appendable
        self._file.accept(stamp)
        return True

    def append(self, item: Item, rows: Floats, columns: tuple[str, ...]) -> None:
        """The rows are on disk when it returns. If it raises, the file is as it was."""
        if self._file.closed:
            raise InputError(f"{self._name} was closed, or opened again elsewhere: use that study.")
        new = [(str(item), row) for row in rows.copy()]
        self.follow_file(new)
        try:
            if self._appendable and columns == self.columns:
                self._file.append(log_format.lines(new, self._numbered))
            else:
                self._file.replace(self._whole(columns, new))
        except InputError as error:
            raise InputError(f"{error} These rows were not kept: give them again.") from None
        self.columns, self._appendable = columns, True
        self.entries += new

    def close(self) -> None:
        """Rows that have vanished since the last look are still saved, with a warning."""
        try:
            self.follow_file()
        except InputError as error:
            warnings.warn(str(error), stacklevel=3)
        self._file.close()

    def _parse(self, content: bytes) -> Contents:
        found = log_format.parse(content, self._name)
        for key, value in self._study.items():
            if found.study and found.study.get(key) != value:
                raise InputError(
                    f"{self._name} is the log of another study, which differs in {key}: "
                    "choose another file."
                )
        if self.entries and found.entries and found.columns != self.columns:
            raise InputError(f"Another program has changed the columns of {self._name}.")
        for name, _ in found.entries:
            if name not in self._items:
                raise InputError(
                    f"{self._name} has a row of {quoted(name)}, which is not an item: "
                    "mend or remove it."
                )
        return found

    def _whole(self, columns: Sequence[str], new: Sequence[Entry]) -> bytes:
        body = log_format.lines([*self.entries, *new], self._numbered)
        return log_format.header(self._study, columns) + body

    def _rescue(self, cause: str, new: Sequence[Entry]) -> InputError:
        path = self._file.path
        names = (f"{path.stem}.rescued-{number}{path.suffix}" for number in count(1))
        spare = next(path.with_name(name) for name in names if not path.with_name(name).exists())
        files.write(spare, self._whole(self.columns, new))
        self._file.close()
        return InputError(
            f"{cause} Every row that was measured, {len(self.entries) + len(new):,} in all, is in "
            f"{quoted(spare.name, 200)}: open the study again on the file that is right."
        )


def unfinished_note(found: Contents, name: str) -> str:
    return (
        f"The last line of {name} may have been cut short, so it is left out: "
        f"{quoted(found.unfinished, 200)}. If it is whole, end it with a line break before you "
        "add rows."
    )
