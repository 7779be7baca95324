"""Lines under a header that are not measurements: units, the header again, and totals."""

import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator

from acb_core.support.phrases import counted, on_lines

Line = tuple[int, list[str]]
"""A line's number, from 1, and its cells."""

NUMBER_LIKE = re.compile(r"\s*[+\-−]?\d*[.,]?\d+([eE][+-]?\d+)?\s*")
SUMMARIES = {
    "total", "totals", "grand total", "sum", "mean", "means", "average", "avg", "median", "sd",
    "std",
}  # fmt: skip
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
    repeated, totals = list[int](), list[int]()
    yield from _without_totals(_without_copies(lines, [(0, header), *units], repeated), totals)
    left_out = {
        "of units or types": [number for number, _ in units],
        "with the header again": repeated,
        "of totals or means": sorted(totals),
    }
    notes += [
        f"Left out {counted(len(numbers), 'row')} {what} ({on_lines(numbers)})."
        for what, numbers in left_out.items()
        if numbers
    ]


def _without_copies(lines: Iterable[Line], heads: list[Line], dropped: list[int]) -> Iterator[Line]:
    def plain(cells: list[str]) -> list[str]:
        return [cell.strip().casefold() for cell in cells]

    copies = [plain(cells) for _, cells in heads]
    ends = [cells[-1:] for cells in copies]  # which rule out most lines at little cost
    for number, cells in lines:
        if plain(cells[-1:]) in ends and plain(cells) in copies:
            dropped.append(number)
        else:
            yield number, cells


def _without_totals(lines: Iterable[Line], dropped: list[int]) -> Iterator[Line]:
    """A word such as Mean that comes twice is an item's name, and stays."""
    last, words = deque[Line](), Counter[str]()
    for line in lines:
        last.append(line)
        words[_summary(line)] += 1
        if len(last) > _MOST_EXTRA:
            yield last.popleft()
    while len(last) > 1 and (word := _summary(last[-1])) and words[word] == 1:
        dropped.append(last.pop()[0])
    yield from last


def _summary(line: Line) -> str:
    word = (line[1][0] or line[1][min(1, len(line[1]) - 1)]).strip(" :").casefold()
    return word if word in SUMMARIES else ""
