"""The log of a study, which is also the saved format "acb-log/1".

It is a CSV file with one measurement a row: the item, its values, and an empty cell. That last
column's header names the format and the study, and the cell shows that a row was written in full.
"""

import csv
import hashlib
import io
import json
import os
import re
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from weakref import WeakValueDictionary

import numpy as np

from acb_core.support import files
from acb_core.support.arrays import Floats
from acb_core.support.errors import InputError
from acb_core.support.phrases import exact, quoted

FORMAT = "acb-log/1"
Item = str | int
Entry = tuple[str, Floats]
"""An item's name, and one measurement."""

_SPECIAL = "(na|nan|null|none|true|false|inf)$|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_PLAIN = re.compile(rf"(?!{_SPECIAL})[^\W\d]\w*( \w+)*", re.IGNORECASE)
"""Names that no spreadsheet takes for a number, a date, a formula or a missing value."""
_OPEN: WeakValueDictionary[Path, "Log"] = WeakValueDictionary()


def identity(items: Sequence[Item], **settings: object) -> dict[str, str]:
    digest = hashlib.sha256(json.dumps(sorted(map(str, items))).encode()).hexdigest()[:12]
    return {"items": f"{len(items)}:{digest}"} | {
        key: exact(value) for key, value in settings.items()
    }


def is_log(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as stream:
                return b"acb-log/" in stream.readline(2**26)
    return False


def parse(content: bytes, name: str) -> tuple[dict[str, str], list[Entry], int]:
    """The study's identity, its measurements, and the bytes that hold whole rows."""
    header, newline, body = content.partition(b"\n")
    first, *columns = header.decode("utf-8-sig", "replace").rstrip("\r").split(",")
    marker, *words = columns[-1].split(" ") if columns else [""]
    if b"\r" in header.rstrip(b"\r") and header.startswith(b"item,x1,"):
        raise InputError(f"{quoted(name)} has old Mac line ends: save it again as CSV UTF-8.")
    if not newline and (b"item,x1,".startswith(header) or header.startswith(b"item,x1,")):
        return {}, [], 0  # it was killed while writing its header
    if first != "item" or marker != FORMAT:
        later = marker.startswith("acb-log/")
        raise InputError(
            f"{quoted(name)} "
            + (
                "was written by a later version: upgrade to open it."
                if later
                else "is not a study's log: choose another file."
            )
        )
    whole, last = content[: content.rfind(b"\n") + 1], body.rpartition(b"\n")[2]
    rows = _rows(body[: len(body) - len(last)], name)
    if [len(row) for row in _rows(last, name, "ignore")] == [len(columns) + 1]:
        rows, whole = rows + _rows(last, name), content
    entries = []
    for number, row in enumerate(rows, start=2):
        try:
            values = np.array(row[1 : len(columns)], dtype=np.float64)
            if any(row) and (
                len(values) != len(columns) - 1
                or any(row[len(columns) :])
                or not np.isfinite(values).all()
            ):
                raise ValueError
        except ValueError:
            raise InputError(
                f"Line {number:,} of {quoted(name)} is not an item and {len(columns) - 1} "
                "numbers: mend or remove it."
            ) from None
        entries += [(row[0].removeprefix("'"), values)] if any(row) else []
    return dict(word.partition("=")[::2] for word in words), entries, len(whole)


def _rows(content: bytes, name: str, errors: str = "strict") -> list[list[str]]:
    try:
        return list(csv.reader(io.StringIO(content.decode("utf-8", errors), newline="")))
    except (UnicodeError, csv.Error):
        raise InputError(f"{quoted(name)} is damaged, or was not saved as UTF-8.") from None


class Log:
    """Held by one process at a time. Opening it again in the same process takes it over."""

    def __init__(self, path: str | Path, study: Mapping[str, str]) -> None:
        if not isinstance(path, str | Path):
            raise InputError("The log must be the path of a file.")
        path, self._study = Path(path), dict(study)
        files.check_writable(path)
        self._name, place = path.name, path.resolve()
        try:
            found, self.entries, self._length = parse(
                place.read_bytes() if place.exists() else b"", self._name
            )
            if differing := [key for key in study if found and found.get(key) != study[key]]:
                raise InputError(
                    f"{quoted(self._name)} is the log of another study, which differs in "
                    f"{differing[0]}: choose another file."
                )
            if earlier := _OPEN.get(place):
                earlier.close()
            self._file = place.open("a+b", buffering=0)
            self._lock()
            self._file.seek(0)  # again, now that no one else can add to it
            _, self.entries, self._length = parse(self._file.read(), self._name)
        except OSError as error:
            raise files.unreadable(path, error) from None
        _OPEN[place] = self

    def _lock(self) -> None:
        try:
            if sys.platform == "win32":
                import msvcrt

                self._file.seek(2**31 - 2)  # past the rows, which others may still read
                msvcrt.locking(self._file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            self._file.close()
            raise InputError(
                f"Another process has {quoted(self._name)} open: close it there first."
            ) from None

    def append(self, item: Item, rows: Floats) -> None:
        """The rows are on disk when it returns. If it raises, the file is as it was."""
        if self._file.closed:
            raise InputError(
                f"{quoted(self._name)} was closed, or opened again elsewhere: use that study."
            )
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        if not self._length:
            marker = " ".join([FORMAT, *(f"{key}={value}" for key, value in self._study.items())])
            writer.writerow(
                ["item", *(f"x{column + 1}" for column in range(rows.shape[1])), marker]
            )
        cell = item if isinstance(item, int) or _PLAIN.fullmatch(item) else f"'{item}"
        writer.writerows([cell, *row, ""] for row in rows.tolist())
        try:
            self._file.truncate(self._length)  # a half-written line, if there is one
            self._file.seek(max(self._length - 1, 0))
            unwritten = memoryview(
                b"\n" * (self._file.read(1) not in (b"", b"\n")) + text.getvalue().encode()
            )
            while unwritten:
                unwritten = unwritten[self._file.write(unwritten) :]
            os.fsync(self._file.fileno())
        except OSError as error:
            with suppress(OSError):
                self._file.truncate(self._length)
            cause = (error.strerror or "unknown error").lower()
            raise InputError(
                f"{quoted(self._name)} cannot be written ({cause}), so these rows were not kept: "
                "give them again."
            ) from None
        self._length = self._file.seek(0, os.SEEK_END)

    def close(self) -> None:
        self._file.close()
