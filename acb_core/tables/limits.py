"""The most that a table may hold."""

from acb_core.support.errors import InputError
from acb_core.support.locations import in_classroom

MOST = {
    "bytes": 400 * 2**20,
    "unpacked bytes": 400 * 2**20,
    "rows": 2_000_000,
    "columns": 50_000,
    "cells": 30_000_000,
}
if in_classroom():
    MOST = {what: most // 20 for what, most in MOST.items()}


def describe() -> str:
    return (
        f"Up to {MOST['bytes'] >> 20} MB, {MOST['rows']:,} rows, {MOST['columns']:,} columns "
        f"and {MOST['cells']:,} cells."
    )


def check(count: int, what: str) -> None:
    if count > MOST[what]:
        limit = f"{MOST[what] >> 20} MB" if "bytes" in what else f"{MOST[what]:,} {what}"
        unpacked = " once unpacked" if "unpacked" in what else ""
        raise InputError(f"The file holds more than {limit}{unpacked}: save a smaller part of it.")
