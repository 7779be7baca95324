"""Lines under a header that are not measurements: units, the header again, and totals."""

import re
from collections import deque
from collections.abc import Iterable, Iterator

from acb_core.support.phrases import counted, on_lines

Line = tuple[int, list[str]]
"""A line's number, from 1, and its cells."""

NUMBER_LIKE = re.compile(r"\s*[+\-−]?\d*[.,]?\d+([eE][+-]?\d+)?\s*")
SUMMARIES = {
    "total",
    "totals",
    "grand total",
    "sum",
    "mean",
    "means",
    "average",
    "avg",
    "median",
    "sd",
    "std",
}
_UNIT = re.compile(r"\s*(?!(?i:na|nan|n/a|null|none|inf)\s*$)(?:[^\W\d]|[%°\[(](?![\d.,]))")
_MOST_EXTRA = 3


def is_numeric(cell: str) -> bool:
    return bool(NUMBER_LIKE.fullmatch(cell))


def units_rows(head: list[Line]) -> list[Line]:
    """The first lines, if they have words where the rest have numbers, and name no later item."""
    rest = [cells for _, cells in head[_MOST_EXTRA:]] or [cells for _, cells in head[-1:]]
    width = max(map(len, rest), default=0)
    numeric = [
        at
        for at in range(width)
        if 2 * sum(at < len(row) and is_numeric(row[at]) for row in rest) > len(rest)
    ]
    names, found = {cell for row in rest for cell in row if cell}, []
    for line in head[: min(_MOST_EXTRA, len(head) - 1)]:
        under = [line[1][at] for at in numeric if at < len(line[1])]
        words = sum(bool(_UNIT.match(cell)) for cell in under)
        if any(map(is_numeric, under)) or 2 * words < max(len(numeric), 1) or line[1][0] in names:
            break
        found.append(line)
    return found


def body(
    lines: Iterable[Line], header: list[str], units: list[Line], notes: list[str]
) -> Iterator[Line]:
    """Without those lines. The notes are complete once it has been read."""
    again = [
        [cell.strip().casefold() for cell in cells]
        for cells in (header, *(cells for _, cells in units))
    ]
    ends = {cells[-1] for cells in again}
    repeated, held, items = [], deque[Line](), set()
    for line in lines:
        if (
            line[1][-1].strip().casefold() in ends
            and [cell.strip().casefold() for cell in line[1]] in again
        ):
            repeated.append(line[0])
            continue
        held.append(line)
        if len(held) > _MOST_EXTRA:
            items.add(_summary(held[0]))
            yield held.popleft()
    totals = []
    while (
        len(held) > 1
        and (word := _summary(held[-1]))
        and word not in items | set(map(_summary, list(held)[:-1]))
    ):
        totals.append(held.pop()[0])
    yield from held
    for what, numbers in (
        ("of units or types", [n for n, _ in units]),
        ("with the header again", repeated),
        ("of totals or means", totals[::-1]),
    ):
        if numbers:
            notes.append(f"Left out {counted(len(numbers), 'row')} {what} ({on_lines(numbers)}).")


def _summary(line: Line) -> str:
    word = (line[1][0] or line[1][min(1, len(line[1]) - 1)]).strip(" :").casefold()
    return word if word in SUMMARIES else ""
