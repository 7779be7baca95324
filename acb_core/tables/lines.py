"""Finds the header among a file's lines, and leaves out titles, units and totals."""

import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from statistics import median_high

from acb_core.support.errors import InputError
from acb_core.support.phrases import counted, on_lines

NumberedLine = tuple[int, list[str]]
"""A line's number, counted from 1, and its cells."""

SUMMARY_WORDS = {
    "total", "totals", "grand total", "sum", "mean", "means", "average", "avg", "median", "sd",
    "std",
}  # fmt: skip
_NUMBER = re.compile(r"\s*[+\-−]?\d*[.,]?\d+([eE][+-]?\d+)?\s*")
_UNIT = re.compile(r"\s*(?!(?i:na|nan|n/a|null|none|inf)\s*$)(?:[^\W\d]|[%°\[(](?![\d.,]))")
"""A cell such as mV, % or (kg), but not a missing value or a number in brackets."""
_LINES_SEARCHED = 40
_MOST_TITLE_LINES = 11
_MOST_UNITS_OR_TOTALS = 3
_HEADER_FULLNESS = 0.6
"""A header fills at least this share of the cells that a usual row fills."""


def is_numeric(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def header_and_rows(
    lines: Iterator[NumberedLine], notes: list[str]
) -> tuple[list[str], Iterator[NumberedLine]]:
    """The notes are complete only once all the rows have been read."""
    first = list(islice((line for line in lines if any(map(str.strip, line[1]))), _LINES_SEARCHED))
    untrimmed_widths, head = [len(cells) for _, cells in first], list(map(_trimmed, first))
    at = _header_position(head)
    (number, header), below = head[at], head[at + 1 :]
    if at:
        notes.append(f"Skipped {counted(at, 'line')} above the header on line {number:,}.")
    units = _units_rows(below)
    below = below[len(units) :]
    rest = (line for line in map(_trimmed, lines) if line[1])
    rows = _measurements(chain(below, rest), header, units, notes)
    if untrimmed_widths[at] == len(header) and _has_row_names(header, below):
        notes.append(
            "The header is one cell short, as R writes it, so the first column was read as row "
            "names."
        )
        return ["", *header], rows
    return header, rows


def _trimmed(line: NumberedLine) -> NumberedLine:
    """Without the empty cells at its end."""
    _, cells = line
    while cells and not cells[-1].strip():
        cells.pop()
    return line


def _header_position(head: list[NumberedLine]) -> int:
    """The first line that is about as full as the rows, and is not a title."""
    if not head:
        raise InputError("The file is empty.")
    filled = [sum(bool(cell.strip()) for cell in cells) for _, cells in head]
    if max(filled) < 2:
        raise InputError(
            "The file has only one column: separate cells by commas, semicolons, tabs or spaces."
        )
    enough = max(2, _HEADER_FULLNESS * median_high(filled[len(head) // 2 :]))
    full = [at for at, n_filled in enumerate(filled) if n_filled >= enough]
    return next(at for at in full if at == full[-1] or not _is_title(head, at))


def _is_title(head: list[NumberedLine], at: int) -> bool:
    """Whether a later line is a better header: it has words, and is wider or follows a blank."""
    number, cells = head[at]
    for offset, (later_number, later) in enumerate(head[at + 1 :][:_MOST_TITLE_LINES], start=1):
        n_words = sum(cell.strip()[:1].isalpha() for cell in later)
        has_number = any(cell.strip().lstrip("-")[:1].isdigit() for cell in later)
        if 2 * n_words > len(later) and not has_number:
            return len(later) > len(cells) or later_number > number + offset
        if len(later) > len(cells):
            break
    return False


def _has_row_names(header: list[str], rows: list[NumberedLine]) -> bool:
    """Whether most rows have one cell more than the header, and all their first cells differ."""
    n_longer = sum(len(cells) == len(header) + 1 for _, cells in rows)
    return 2 * n_longer > len(rows) > 1 and len({cells[0] for _, cells in rows}) == len(rows)


def _units_rows(head: list[NumberedLine]) -> list[NumberedLine]:
    """The first lines, if they have words where the rest have numbers, and name no later item."""
    rest = [cells for _, cells in head[_MOST_UNITS_OR_TOTALS:] or head[-1:]]
    n_numbers = Counter(at for row in rest for at, cell in enumerate(row) if is_numeric(cell))
    numeric = [at for at, count in n_numbers.items() if 2 * count > len(rest)]
    names, found = {cell for row in rest for cell in row if cell}, []
    for number, cells in head[:-1][:_MOST_UNITS_OR_TOTALS]:
        tested = [cells[at] for at in numeric if at < len(cells)]
        n_units = sum(bool(_UNIT.match(cell)) for cell in tested)
        if any(map(is_numeric, tested)) or 2 * n_units < max(len(numeric), 1) or cells[0] in names:
            break
        found.append((number, cells))
    return found


def _measurements(
    lines: Iterable[NumberedLine], header: list[str], units: list[NumberedLine], notes: list[str]
) -> Iterator[NumberedLine]:
    """The lines, without copies of the header or the units, and without totals at the end."""
    headers = [_folded(header), *(_folded(cells) for _, cells in units)]
    last_cells = [cells[-1:] for cells in headers]  # these rule out most lines quickly
    copies, totals, held_back, words = (
        list[int](),
        list[int](),
        deque[NumberedLine](),
        Counter[str](),
    )
    for number, cells in lines:
        if _folded(cells[-1:]) in last_cells and _folded(cells) in headers:
            copies.append(number)
            continue
        held_back.append((number, cells))
        words[_summary_word(cells)] += 1
        if len(held_back) > _MOST_UNITS_OR_TOTALS:
            yield held_back.popleft()
    # A word such as Mean that comes twice is an item's name, so its rows stay.
    while len(held_back) > 1 and (word := _summary_word(held_back[-1][1])) and words[word] == 1:
        totals.insert(0, held_back.pop()[0])
    yield from held_back
    for what, numbers in (
        ("of units or types", [number for number, _ in units]),
        ("with the header again", copies),
        ("of totals or means", totals),
    ):
        if numbers:
            notes.append(f"Left out {counted(len(numbers), 'row')} {what} ({on_lines(numbers)}).")


def _folded(cells: list[str]) -> list[str]:
    return [cell.strip().casefold() for cell in cells]


def _summary_word(cells: list[str]) -> str:
    word = (cells[0] or cells[1]).strip(" :").casefold()
    return word if word in SUMMARY_WORDS else ""
