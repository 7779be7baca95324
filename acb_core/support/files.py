"""Reading and writing whole files, with errors that a user can act on."""

import os
import secrets
import shutil
import sys
from contextlib import suppress
from pathlib import Path

from acb_core.support.errors import InputError
from acb_core.support.phrases import quoted


def read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from None


def unreadable(path: Path, error: OSError) -> InputError:
    return InputError(f"{quoted(path, 200)} cannot be read: {_cause(error)}.")


def unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"{quoted(path, 200)} cannot be written: {_cause(error)}.")


def check_writable(path: Path) -> None:
    """Fail before long work rather than after it."""
    if path.exists() and not path.is_file():
        raise InputError(f"{quoted(path, 200)} is not a file: name a file to write.")
    if not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
        raise InputError(f"The folder of {quoted(path, 200)} is missing or cannot be written to.")
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError(f"{quoted(path, 200)} is read-only: allow writing, or name another file.")


def write(path: Path, content: bytes) -> os.stat_result:
    """Replace the file in one step, so that a crash leaves the old one or the new one, whole.

    The new file keeps the permissions of the old one. Returns its status as it was written.
    """
    check_writable(path)
    target = path.resolve()
    draft = target.with_name(f".acb-{secrets.token_hex(6)}.part")
    try:
        with draft.open("xb") as stream:
            if target.exists():
                _copy_permissions(target, draft)
            stream.write(content)
            stream.flush()
            sync(stream.fileno())
            written = os.fstat(stream.fileno())
        draft.replace(target)
    except OSError as error:
        raise unwritable(path, error) from None
    finally:
        draft.unlink(missing_ok=True)
    _sync_folder(target.parent)
    return written


def sync(descriptor: int) -> None:
    """Wait until the file is on the disk. On macOS, a plain fsync leaves it in the disk's cache."""
    if sys.platform == "darwin":
        import fcntl

        with suppress(OSError):  # network file systems refuse it
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    os.fsync(descriptor)


def _sync_folder(folder: Path) -> None:
    """A rename is only safe once its folder is on the disk. Windows cannot open a folder."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            sync(descriptor)
        finally:
            os.close(descriptor)


def _copy_permissions(old: Path, new: Path) -> None:
    """Copies the owner, the group and the mode, as far as the user and the file system may."""
    status = old.stat()
    if sys.platform != "win32":
        for owner, group in ((-1, status.st_gid), (status.st_uid, -1)):
            with suppress(OSError):
                os.chown(new, owner, group)
    with suppress(OSError):
        shutil.copymode(old, new)


def _cause(error: OSError) -> str:
    return (error.strerror or "unknown error").lower()
