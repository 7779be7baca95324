"""Numbers and names as they read in a sentence."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import islice
from os.path import commonprefix


def number(value: float) -> str:
    """Three significant digits, but whole from a hundred to a billion: 0.0812, 70,412, 3.1e+12."""
    return f"{value:,.0f}" if 99.95 <= abs(value) < 1e9 else f"{value:.3g}"


def distinctly(values: Sequence[float]) -> list[str]:
    """With four significant digits, or with as many more as tell different values apart."""
    for digits in range(4, 18):
        shown = [f"{value:.{digits}g}" for value in values]
        if len(set(shown)) == len(set(values)):
            break
    return [f"{float(text):.15g}" for text in shown]


def compact(value: float) -> str:
    """A short form for small spaces: 812, 70.4k, 3.1M."""
    value = float(f"{value:.3g}")
    for suffix, size in (("T", 1e12), ("G", 1e9), ("M", 1e6), ("k", 1e3)):
        if size <= value < 1e15:
            return f"{value / size:.3g}{suffix}"
    return f"{value:.3g}"


def exact(value: object) -> str:
    """The shortest text that reads back as the same value: 1 for 1.0, 1e-10, grid."""
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)


def counted(count: int, noun: str) -> str:
    """For example "1 pull" or "2,048 pulls"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def letter(group: int) -> str:
    """A, B, … Z, AA, AB, …"""
    return (letter(group // 26 - 1) if group >= 26 else "") + chr(ord("A") + group % 26)


def quoted(value: object, longest: int = 40) -> str:
    """A user's text on one short line, in quotes, with nothing a terminal would act on."""
    text = "".join(c if c.isprintable() else " " for c in str(value)[: longest + 1])
    return f"“{text if len(text) <= longest else text[:longest] + '…'}”"


def not_a_formula(text: str) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text


def shortened(names: Iterable[str], longest: int = 40) -> dict[str, str]:
    """A short form of each name. Names that start alike keep the part in which they differ."""
    alike: dict[str, list[str]] = {}
    for name in dict.fromkeys(names):
        alike.setdefault(name[:longest], []).append(name)
    short = {}
    for start, own in alike.items():
        if len(own) == 1:
            short[own[0]] = start if own[0] == start else f"{start}…"
            continue
        shared = commonprefix(own)  # noqa: RUF071 (these are names, not paths)
        cut = len(shared) - longest // 2
        if next_word := re.search(r"(?<=[\W_])[^\W_]", shared[cut - 1 :]):
            cut += next_word.start() - 1
        ends = shortened((name[cut:] for name in own), longest)
        short |= {name: f"{name[: longest // 4]}…{ends[name[cut:]]}" for name in own}
    repeated = Counter(short.values())
    return {name: name if repeated[form] > 1 else form for name, form in short.items()}


def listed(names: Sequence[object], most: int = 8, among: Iterable[str] = ()) -> str:
    """The first few names, quoted, and how many more there are.

    Long names are shortened so that they stay distinct from each other, and from those `among`.
    """
    first = list(map(str, names[:most]))
    short = shortened([*first, *among] if any(len(name) > 40 for name in first) else first)
    shown = ", ".join(quoted(short[name], 200) for name in first)
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def first_few(numbers: Sequence[int], most: int = 12) -> str:
    """For example "4, 8, 15 and 3 more"."""
    shown = ", ".join(map(str, numbers[:most]))
    return shown if len(numbers) <= most else f"{shown} and {len(numbers) - most:,} more"


def aligned(rows: Iterable[Sequence[str]]) -> str:
    """A table of plain text."""
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def named(arms: Sequence[int], names: Sequence[str] | None = None, most: int = 5) -> str:
    """For example "arms 3, 17"; or with names, "item “S07”"."""
    plural = "s" if len(arms) > 1 else ""
    if names:
        return f"item{plural} {listed([names[arm] for arm in arms], most, names)}"
    return f"arm{plural} {first_few(arms, most)}"


def on_lines(lines: Collection[int]) -> str:
    """For example "lines 4, 9"."""
    shown = ", ".join(map(str, islice(lines, 6))) + (" and more" if len(lines) > 6 else "")
    return f"line {shown}" if len(lines) == 1 else f"lines {shown}"


def duration(seconds: float) -> str:
    """A rough length of time, such as "12 seconds" or "3 hours"."""
    for unit, length in (("day", 86_400), ("hour", 3_600), ("minute", 60)):
        if seconds >= 2 * length:
            return counted(round(seconds / length), unit)
    return counted(max(1, round(seconds)), "second")
