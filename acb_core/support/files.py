"""Reading and writing whole files, with errors that a user can act on."""

import os
from pathlib import Path

from acb_core.support.errors import InputError
from acb_core.support.phrases import quoted

MOST_TEXT_BYTES = 50 * 2**20


def read_text(path: Path) -> str:
    try:
        if path.stat().st_size > MOST_TEXT_BYTES:
            raise InputError(f"{quoted(path.name)} is larger than {MOST_TEXT_BYTES >> 20} MB.")
        return path.read_text(encoding="utf-8-sig", errors="replace")
    except OSError as error:
        raise unreadable(path, error) from None


def unreadable(path: Path, error: OSError) -> InputError:
    return InputError(f"{quoted(path, 200)} cannot be read: {_cause(error)}.")


def check_writable(path: Path) -> None:
    """Fail before long work rather than after it."""
    if path.exists() and not path.is_file():
        raise InputError(f"{quoted(path, 200)} is not a file: name a file to write.")
    if not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
        raise InputError(f"The folder of {quoted(path, 200)} is missing or cannot be written to.")


def write(path: Path, content: bytes) -> None:
    """Replace the file in one step, so that a killed process leaves the old one whole."""
    check_writable(path)
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        draft.write_bytes(content)
        draft.replace(target)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise InputError(f"{quoted(path, 200)} cannot be written: {_cause(error)}.") from None


def _cause(error: OSError) -> str:
    return (error.strerror or "unknown error").lower()
