"""The one palette. Its hues are Okabe and Ito's and Paul Tol's, safe for colour-blind readers,
and of middling lightness, so that they show on light and on dark pages.
"""

from colorsys import hls_to_rgb
from typing import NamedTuple

from acb_core.algorithms.method import Method, every_method

BLUE, ORANGE, GREEN, PINK = "#2b83cf", "#e69f00", "#009e73", "#cc79a7"
SKY, RED, OLIVE, PURPLE = "#56b4e9", "#d55e00", "#999933", "#8868d8"
BROWN, TEAL, GREY = "#a6761d", "#44bb99", "#8a8f98"

GROUPS = (BLUE, ORANGE, GREEN, PINK, SKY, RED, OLIVE, PURPLE, BROWN, TEAL)
_METHODS = (BLUE, SKY, PURPLE, ORANGE, BROWN, GREEN, RED, "#ee8866", PINK, OLIVE, TEAL)

BOUNDS = {
    "dimension_free": "#6f7f95",
    "high_dimensional": "#5f9ea0",
    "instance": "#a08c78",
    "hard_cap": "#b5656b",
    "mean": "#9a7fae",
    "predicted_mean": "#7fa6c9",
}


RATES = {
    "lower": GREY,
    "lower_low": BOUNDS["dimension_free"],
    "lower_high": BOUNDS["high_dimensional"],
    "acb_mean": BOUNDS["mean"],
    "acb_worst": BOUNDS["hard_cap"],
    "acb_star": "#b89b4f",
    "batch": "#b58aa5",
}
ROWS = ("#9cc96b", "#44bb99", "#3b9bc4", "#6672d0", "#aa5cb8")
"""An ordered run of hues, for values of one setting."""


class Use(NamedTuple):
    label: str
    colour: str


PURPOSES: dict[str, Use] = {
    "test": Use("SRI: tests", ORANGE),
    "representative": Use("SRI: representatives", RED),
    "gap": Use("gap estimate", PINK),
    "centre": Use("ADC: centres", BLUE),
    "classify": Use("ADC: other arms", SKY),
    "survey": Use("all arms", SKY),
    "anchor": Use("anchors", BLUE),
    "focus": Use("unsettled arms", ORANGE),
}


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def method_colour(method: Method) -> str:
    titles = [each.title for each in every_method()]
    return _METHODS[titles.index(method.suited(gaussian=True).title) % len(_METHODS)]


def group_colours(n_groups: int) -> list[str]:
    """Past ten, hues a golden angle apart, so that neighbours differ. Letters do the rest."""
    if n_groups <= len(GROUPS):
        return list(GROUPS[:n_groups])
    shades = (
        hls_to_rgb((0.58 + 0.382 * k) % 1, 0.44 + 0.08 * (k % 3), 0.48) for k in range(n_groups)
    )
    return ["#" + bytes(round(255 * part) for part in shade).hex() for shade in shades]
