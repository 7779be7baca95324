"""A file that one holder writes at a time. All logs and sweeps are written through it.

A lock keeps out other copies of this program. Editors and spreadsheets obey no lock, so the holder
must also ask whether the file has `changed`, and read it again before writing if it has.
"""

import errno
import os
import sys
import threading
import warnings
import weakref
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from acb_core.support import files
from acb_core.support.errors import InputError
from acb_core.support.phrases import quoted

Stamp = tuple[int, int, int] | None
"""A file's inode, size and time of last change. It is None if there is no file."""

_HELD: weakref.WeakValueDictionary[Path, "HeldFile"] = weakref.WeakValueDictionary()
_TAKING = threading.Lock()


class HeldFile:
    """With `take_over`, an earlier holder in this process is closed, so that a notebook's cell can
    be run again. Without it, the earlier holder keeps the file, and this one is refused.
    """

    def __init__(self, path: Path, take_over: bool = False) -> None:
        files.check_writable(path)
        self.path, self.name = path.resolve(), quoted(path.name, 200)
        self._seen: Stamp = None
        with _TAKING:
            earlier = _HELD.get(self.path)
            if earlier and not earlier.closed and not take_over:
                raise InputError(f"{self.name} is being written by this program: let that finish.")
            if earlier:
                earlier.close()
            # The lock is on a file of its own, since saving by renaming would leave it behind.
            marker = self.path.with_name(f".{self.path.name}.lock")
            lock = _lock(marker, self.name)
            self._release = weakref.finalize(self, _unlock, lock, marker, os.getpid())
            _HELD[self.path] = self

    @property
    def closed(self) -> bool:
        return not self._release.alive

    @property
    def changed(self) -> bool:
        """Whether someone else has written it since `accept`, `append` or `replace`."""
        return self.stamp() != self._seen

    def read(self) -> tuple[bytes, Stamp]:
        """The content, which is empty if there is no file, and a stamp to `accept`."""
        stamp = self.stamp()  # taken first, so that a change during the reading still shows
        return files.read(self.path) if stamp else b"", stamp

    def accept(self, stamp: Stamp) -> None:
        """Record that the holder has read that version of the file, and may now replace it."""
        self._seen = stamp

    def append(self, content: bytes) -> None:
        """It is on the disk when this returns. If this raises, the file is as it was."""
        self._check_unchanged()
        try:
            with self.path.open("ab", buffering=0) as stream:
                start, unwritten = stream.tell(), memoryview(content)
                try:
                    while unwritten:
                        unwritten = unwritten[stream.write(unwritten) :]
                    files.sync(stream.fileno())
                except OSError:
                    with suppress(OSError):
                        stream.truncate(start)
                    raise
                inode, _, time = _stamp_of(os.fstat(stream.fileno()))
        except OSError as error:
            raise files.unwritable(self.path, error) from None
        # Record the expected size, so that rows from another writer show as a change.
        self._seen = inode, (self._seen[1] if self._seen else 0) + len(content), time

    def replace(self, content: bytes) -> None:
        self._check_unchanged()
        self._seen = _stamp_of(files.write(self.path, content))

    def close(self) -> None:
        self._release()

    def _check_unchanged(self) -> None:
        if self.closed:
            raise InputError(f"{self.name} was closed, or opened again elsewhere.")
        if self.changed:
            raise InputError(f"{self.name} is being changed by another program.")

    def stamp(self) -> Stamp:
        try:
            return _stamp_of(self.path.stat())
        except FileNotFoundError:
            return None
        except OSError as error:
            raise files.unreadable(self.path, error) from None


def _stamp_of(status: os.stat_result) -> tuple[int, int, int]:
    return status.st_ino, status.st_size, status.st_mtime_ns


def _lock(marker: Path, name: str) -> BinaryIO | None:
    """Opens and locks the marker. If the file system has no locks, it warns and returns None."""
    while True:
        stream = None
        try:
            stream = marker.open("ab")
            _take_lock(stream)
            with suppress(FileNotFoundError):
                if os.path.samestat(os.fstat(stream.fileno()), marker.stat()):
                    return stream
            stream.close()  # its last holder removed it just now, so lock the new one
        except OSError as error:
            if stream:
                stream.close()
                if error.errno in (errno.EAGAIN, errno.EACCES):
                    raise InputError(
                        f"Another process is writing {name}: let it finish, or name another file."
                    ) from None
                _unlock(None, marker, os.getpid())
            warnings.warn(
                f"{name} cannot be locked on this file system: write it from one process only.",
                stacklevel=2,
            )
            return None


def _take_lock(stream: BinaryIO) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        # Unlike flock, this lock does not pass to child processes, which may outlive the holder.
        fcntl.lockf(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _unlock(stream: BinaryIO | None, marker: Path, holder: int) -> None:
    if os.getpid() != holder:
        return
    if stream and sys.platform == "win32":
        stream.close()  # Windows does not remove an open file
    with suppress(OSError):
        marker.unlink()
    if stream:
        stream.close()
