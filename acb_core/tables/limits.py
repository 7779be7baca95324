"""How large a table may be."""

from acb_core.support.errors import InputError
from acb_core.support.locations import in_classroom

CHUNK = 2**20
"""How many bytes or characters of a file are read at a time."""
_CLASSROOM_DIVISOR = 20
MOST = {
    "bytes": 400 * 2**20,
    "unpacked bytes": 400 * 2**20,
    "rows": 2_000_000,
    "columns": 50_000,
    "cells": 30_000_000,
}
if in_classroom():
    MOST = {what: most // _CLASSROOM_DIVISOR for what, most in MOST.items()}


def describe() -> str:
    return (
        f"A file may have up to {MOST['bytes'] >> 20} MB, {MOST['rows']:,} rows, "
        f"{MOST['columns']:,} columns and {MOST['cells']:,} cells."
    )


def check(count: int, what: str) -> None:
    if count > MOST[what]:
        limit = f"{MOST[what] >> 20} MB" if "bytes" in what else f"{MOST[what]:,} {what}"
        unpacked = " once unpacked" if "unpacked" in what else ""
        raise InputError(f"The file holds more than {limit}{unpacked}: save a smaller part of it.")
