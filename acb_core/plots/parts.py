"""What the figures share."""

from collections.abc import Iterable, Sequence
from math import log10
from typing import Any

from acb_core.plots.palette import GREY, translucent

Figure = dict[str, Any]
Trace = dict[str, Any]


def figure(
    data: list[Trace], x: dict[str, Any], y: dict[str, Any], height: int, **layout: Any
) -> Figure:
    legend = {
        "orientation": "h",
        "yref": "container",
        "y": 0,
        "yanchor": "bottom",
        "x": 0,
        "xref": "container",
    }
    shared = {
        "margin": {"l": 10, "r": 12, "t": 14, "b": 10},
        "hovermode": "closest",
        "legend": legend,
    }
    return {"data": data, "layout": {**shared, "xaxis": x, "yaxis": y, "height": height, **layout}}


def axis(title: str, **options: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "standoff": 8},
        "automargin": True,
        "gridcolor": translucent(GREY, 0.2),
        "zeroline": False,
        **options,
    }


def log_axis(title: str, values: Iterable[float]) -> dict[str, Any]:
    """A log axis that holds the positive `values`."""
    powers = [log10(value) for value in values if value > 0] or [0, 1]
    low, high = min(powers), max(powers)
    margin = 0.04 * (high - low) or 0.3
    ticks = {"dtick": 1 + (high - low) // 8} if high - low > 2.4 else {"dtick": "D2"}
    return axis(
        title,
        type="log",
        range=[low - margin, high + margin],
        minorloglabels="complete",
        exponentformat="power" if low < -3 or high > 8.9 else "SI",
        minexponent=3,
        **ticks,
    )


def line(
    name: str, xs: Iterable[float], ys: Iterable[float | None], colour: str, dash: str = "solid"
) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": list(xs),
        "y": list(ys),
        "line": {"color": colour, "dash": dash, "width": 1.8},
        "hovertemplate": f"{name}<br>%{{x}}: %{{y:,.6~r}}<extra></extra>",
    }


def measured(
    name: str,
    xs: Iterable[float],
    ys: Sequence[float],
    intervals: Iterable[tuple[float, float]],
    hover: Iterable[str],
    colour: str,
    hindsight: bool = False,
) -> Trace:
    """Points with their intervals. Those found with hindsight are hollow, on a broken line."""
    spans = [(y - low, high - y) for y, (low, high) in zip(ys, intervals, strict=True)]
    return {
        "type": "scatter",
        "mode": "lines+markers",
        "name": name,
        "x": list(xs),
        "y": list(ys),
        "line": {"color": colour, "width": 2.5, "dash": "dashdot" if hindsight else "solid"},
        "marker": {"size": 7, "symbol": "square-open" if hindsight else "circle"},
        "error_y": {
            "arrayminus": [below for below, _ in spans],
            "array": [above for _, above in spans],
            "thickness": 1.2,
            "width": 0 if hindsight else 3,
        },
        "hovertext": list(hover),
        "hoverinfo": "text",
    }


def band(xs: Sequence[float], spans: Sequence[tuple[float, float]], colour: str) -> Trace:
    return {
        "type": "scatter",
        "mode": "none",
        "x": [*xs, *xs[::-1]],
        "y": [low for low, _ in spans] + [high for _, high in spans[::-1]],
        "fill": "toself",
        "fillcolor": translucent(colour, 0.18),
        "hoverinfo": "skip",
        "showlegend": False,
    }
