"""What the figures share."""

from collections.abc import Iterable
from math import log10
from typing import Any

from acb_core.plots.chart import Figure
from acb_core.plots.palette import GREY, translucent

PlotlyTrace = dict[str, Any]

_LEAST_POWERS = 0.72
"""The least span of a log axis, in powers of ten. It always holds two of the ticks 1, 2 and 5."""


def figure(
    data: list[PlotlyTrace], x: dict[str, Any], y: dict[str, Any], height: int, **layout: Any
) -> Figure:
    below = {"yref": "container", "y": 0, "yanchor": "bottom", "x": 0.01, "xref": "container"}
    shared = {
        "margin": {"l": 10, "r": 12, "t": 14, "b": 10},
        "hovermode": "closest",
        "dragmode": False,
        "legend": {"orientation": "h", **below},
    }
    return {"data": data, "layout": {**shared, "xaxis": x, "yaxis": y, "height": height, **layout}}


def axis(title: str, **options: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "standoff": 8},
        "automargin": True,
        "gridcolor": translucent(GREY, 0.16),
        "zeroline": False,
        "fixedrange": True,
        **options,
    }


def log_axis(title: str, values: Iterable[float], margin: float = 0.03) -> dict[str, Any]:
    """A log axis that holds the positive `values`, with a share of their span to spare."""
    powers = [log10(value) for value in values if value > 0] or [0, 1]
    low, high = min(powers), max(powers)
    spare = max(margin * (high - low), (_LEAST_POWERS - (high - low)) / 2)
    only_powers = high - low > 1.7  # otherwise there are also ticks at 2 and 5
    if low < -3 or high > 8.9:
        tick_format = ""  # powers of ten
    elif low - spare > log10(0.1 if only_powers else 0.5):
        tick_format = "~s"  # such as 20k, which would write 0.5 as 500m
    else:
        tick_format = "~g"
    return axis(
        title,
        type="log",
        range=[low - spare, high + spare],
        minorloglabels="complete",
        exponentformat="power",
        tickformat=tick_format,
        dtick=1 + (high - low) // 8 if only_powers else "D2",
    )


def remark(text: str, x: float, y: float, **options: Any) -> dict[str, Any]:
    """Words on a figure. On a log axis, Plotly wants their place as a power of ten."""
    return {"text": text, "x": x, "y": y, "showarrow": False, **options}


def upright(x: float, colour: str = GREY, dash: str = "dot", **options: Any) -> dict[str, Any]:
    ends = {"x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1}
    return {
        "type": "line",
        **ends,
        "line": {"color": colour, "width": 1.2, "dash": dash},
        **options,
    }
