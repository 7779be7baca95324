"""The `acb` command."""

import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from acb_core.cli import console
from acb_core.cli.arguments import parser
from acb_core.support.errors import GuaranteeWarning, InputError, users_traceback


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Bad input gets one sentence on standard error, and exit code 2."""
    console.spell_out_symbols()
    try:
        arguments = parser().parse_args(argv)
        with warnings.catch_warnings(), _safe_path():
            warnings.simplefilter("ignore", GuaranteeWarning)  # each command prints them itself
            warnings.showwarning = console.note  # type: ignore[assignment]
            return arguments.act(arguments) or 0
    except InputError as error:
        print(f"acb: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt as stop:
        advice = "".join(f", {note}" for note in getattr(stop, "__notes__", []))
        print(f"acb: Stopped{advice or '.'}", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader has gone, so Python must not flush to it on exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as error:
        if not users_traceback(error):
            raise
        print(users_traceback(error), end="", file=sys.stderr)
        return 1


@contextmanager
def _safe_path() -> Iterator[None]:
    """Keep workers from importing files in the user's folder, as `python -m` would."""
    before = os.environ.get("PYTHONSAFEPATH", "")
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        yield
    finally:
        os.environ["PYTHONSAFEPATH"] = before
