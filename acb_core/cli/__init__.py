"""The `acb` command."""

import os
import sys
import warnings
from collections.abc import Sequence

from acb_core.cli.arguments import parser
from acb_core.support.errors import GuaranteeWarning, InputError


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Bad input gets one sentence on standard error, and exit code 2."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # a Windows pipe may have no Δ
    try:
        arguments = parser().parse_args(argv)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", GuaranteeWarning)  # each command prints them itself
            return int(arguments.act(arguments) or 0)
    except InputError as error:
        print(f"acb: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("acb: Stopped.", file=sys.stderr)
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
