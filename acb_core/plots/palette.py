"""The one palette. Its hues are Okabe and Ito's and Paul Tol's, safe for colour-blind readers,
and of middling lightness, so that they show on light and on dark pages.
"""

from collections.abc import Sequence
from colorsys import hls_to_rgb
from itertools import cycle
from typing import NamedTuple

from acb_core.algorithms.method import Method, every_method

BLUE, ORANGE, GREEN, PINK = "#2b83cf", "#e69f00", "#009e73", "#cc79a7"
SKY, RED, OLIVE, PURPLE = "#56b4e9", "#d55e00", "#999933", "#8868d8"
BROWN, TEAL, GREY = "#a6761d", "#44bb99", "#8a8f98"

GROUPS = (BLUE, ORANGE, GREEN, PINK, SKY, RED, OLIVE, PURPLE, BROWN, TEAL)
_METHODS = (
    BLUE,
    SKY,
    RED,
    ORANGE,
    BROWN,
    GREEN,
    "#5b8c2a",
    PURPLE,
    "#ee8866",
    OLIVE,
    PINK,
    TEAL,
    "#b5527c",
    "#7b5ea7",
    "#17a2b8",
)
_OWN = ("#d6336c", "#2b8a3e", "#b08800", "#9c36b5")
"""For users' functions, by their names."""

INK = "#31333f"
"""The colour of theory. On a dark page, assets/js/chart puts the page's own ink in its place."""
SHADES = ("#eef4fb", "#a9cbea", "#4f94d0", "#1b4f86")
"""From little to much."""
SANDS = ("#fbf8f0", "#ebe0c3", "#cbb784", "#94804a")
"""The same for a map under lines, on which every method's own colour shows."""
MAP_INK = "#62666e"
"""The colour of theory on a map. It shows on the light cells, and in the legend of a dark page."""


class Use(NamedTuple):
    label: str
    colour: str


PURPOSES: dict[str, Use] = {
    "test": Use("tests of candidates", ORANGE),
    "representative": Use("representatives", RED),
    "gap": Use("gap estimate", PINK),
    "centre": Use("centres", BLUE),
    "classify": Use("other arms", SKY),
    "survey": Use("all arms", SKY),
    "anchor": Use("representatives", BLUE),
    "focus": Use("unsettled arms", ORANGE),
}


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def method_colour(method: Method) -> str:
    """Of the method of a `Setting`, whose sizes are chosen."""
    if method.shrink != 1:
        return PURPLE
    if method.entry.is_own:
        return _OWN[sum(method.entry.name.encode()) % len(_OWN)]
    keys = [each.key for each in every_method()]
    return _METHODS[keys.index(method.key) % len(_METHODS)]


def distinct_colours(methods: Sequence[Method]) -> list[str]:
    """Each method's own colour. If an earlier method has it too, a colour that none of them has."""
    usual = list(map(method_colour, methods))
    spare = cycle([each for each in (*_OWN, *_METHODS) if each not in usual] or _OWN)
    return [next(spare) if colour in usual[:at] else colour for at, colour in enumerate(usual)]


def group_colours(n_groups: int) -> list[str]:
    """Past ten, hues a golden angle apart, so that neighbours differ. Letters do the rest."""
    if n_groups <= len(GROUPS):
        return list(GROUPS[:n_groups])
    shades = (
        hls_to_rgb((0.58 + 0.382 * k) % 1, 0.44 + 0.08 * (k % 3), 0.48) for k in range(n_groups)
    )
    return ["#" + bytes(round(255 * part) for part in shade).hex() for shade in shades]
