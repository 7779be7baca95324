"""Lines over one axis, in panes one above another. Each is named where it ends, and its style says
what kind of knowledge it is.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import cycle
from math import ceil, log10
from textwrap import wrap
from typing import Any, Literal

from acb_core.plots.chart import Figure
from acb_core.plots.palette import GREY, INK, translucent
from acb_core.plots.parts import PlotlyTrace, axis, figure, log_axis, remark

Kind = Literal[
    "measured", "found with hindsight", "published", "computed", "proved", "claimed", "predicted",
    "shape", "earlier", "not proved", "fitted",
]  # fmt: skip

_DASHES = {"found with hindsight": "dashdot", "predicted": "dash", "claimed": "dash"}
_DASHES |= {"shape": "dot", "not proved": "longdash"}
_MARKERS = {"measured": "circle", "found with hindsight": "square-open", "published": "diamond"}
_SHAPES = ("circle", "square", "cross", "x", "pentagon", "hourglass")
"""Measured lines of different colours get different markers, for printing in black and white."""
_TOWARDS_THE_ALLOWED_SIDE = {"below": "triangle-up", "above": "triangle-down"}
_LABEL_CHARACTERS, _LABEL_PIXELS, _LINE_PIXELS = 27, 200, 16
_PIXELS_WITH_NOTES = 236
_BETWEEN_PANES, _AROUND_PANES = 40, 75
_PERCENT = ".2~%"
_TICK_PIXELS = 18
"""The least distance between two labels on a vertical axis."""
_LABELS_ABOVE, _LABELS_BELOW = 15, 10
"""Labels may reach this many pixels past the edges of their pane."""


@dataclass(frozen=True)
class Line:
    name: str
    kind: Kind
    xs: Sequence[float]
    ys: Sequence[float | None]
    colour: str = INK
    intervals: Sequence[tuple[float, float]] = ()
    hover: Sequence[str] = ()
    shade: Literal["above", "below", None] = None
    """The side that a bound rules out."""
    label: str | None = None
    """At its end; by default its name and kind."""
    note: str = ""
    """In smaller type under its label."""
    stroke: tuple[str, float] | None = None
    """Its own dashes and width, in place of those of its kind. It then has no markers."""

    @property
    def title(self) -> str:
        return f"{self.name} ({self.kind})"


@dataclass(frozen=True)
class Pane:
    y_title: str
    lines: Sequence[Line]
    log: bool = True
    percent: bool = False
    title: str = ""
    height: int = 300
    top: float | None = None
    """Of a linear axis; by default it holds all the lines."""

    @classmethod
    def of_shares(cls, y_title: str, lines: Sequence[Line], **options: Any) -> "Pane":
        return cls(y_title, lines, log=False, percent=True, **options)


def lines_figure(x_title: str, panes: Sequence[Pane], log_x: bool = True) -> Figure:
    xs = [x for pane in panes for line in pane.lines for x in line.xs]
    panes = list(map(_tall_enough, panes))
    across = log_axis(x_title, xs) if log_x else axis(x_title)
    total = sum(pane.height for pane in panes) + _BETWEEN_PANES * (len(panes) - 1)
    data: list[PlotlyTrace] = []
    layout: dict[str, Any] = {"annotations": [], "shapes": []}
    top = total
    colours = dict.fromkeys(each.colour for each in panes[0].lines if each.kind == "measured")
    shapes = dict(zip(colours, cycle(_SHAPES)))
    for number, pane in enumerate(panes, start=1):
        name, up = f"y{number if number > 1 else ''}", _y_axis(pane)
        up["domain"] = [(top - pane.height) / total, top / total]
        top = top - pane.height - _BETWEEN_PANES
        layout[name.replace("y", "yaxis")], across["anchor"] = up, name
        for line in pane.lines:
            listed = (number == 1 and line.kind != "earlier") or line.kind == "claimed"
            data += [trace | {"yaxis": name} for trace in _traces(line, up, listed, shapes)]
        layout["annotations"] += _end_labels(pane, up, name)
        if pane.title:
            place = {
                "name": "pane",
                "xref": "paper",
                "yref": f"{name} domain",
                "xanchor": "left",
                "yanchor": "bottom",
            }
            layout["annotations"].append(remark(f"<b>{pane.title}</b>", 0, 1, **place))
    noted = any(line.note for pane in panes for line in pane.lines)
    margin = {"l": 10, "r": _PIXELS_WITH_NOTES if noted else _LABEL_PIXELS, "t": 24, "b": 10}
    up = layout.pop("yaxis")
    return figure(
        data, across, up, total + _AROUND_PANES, **layout, margin=margin, showlegend=False
    )


def _y_axis(pane: Pane) -> dict[str, Any]:
    values = [y for line in pane.lines for y in line.ys if y is not None]
    if pane.log:
        margin = 0.12 if any(each.shade for each in pane.lines) else 0.06
        return _with_room_for_labels(log_axis(pane.y_title, values, margin), pane.height)
    # A wide interval from few runs should not flatten the rest.
    tops = [min(high, 2 * max(values)) for line in pane.lines for _, high in line.intervals]
    most = pane.top or max([*values, *tops], default=1) or 1
    ticks = {"tickformat": _PERCENT} if pane.percent else {}
    return axis(
        pane.y_title, range=[-0.06 * most, 1.1 * most], nticks=2 + pane.height // 45, **ticks
    )


def _with_room_for_labels(up: dict[str, Any], height: int) -> dict[str, Any]:
    """A log axis with fewer ticks, if their labels would overlap in a pane of this height."""
    low, high = up["range"]
    powers_per_label = _TICK_PIXELS * (high - low) / height
    if up["dtick"] != "D2":
        return up | {"dtick": max(up["dtick"], ceil(powers_per_label))}
    # "D2" puts ticks at 1, 2 and 5. A span of under one power of ten needs them to have any tick.
    crowded = powers_per_label > log10(2) and high - low > 1
    return up | {"dtick": 1} if crowded else up


def _traces(
    line: Line, up: dict[str, Any], listed: bool, shapes: dict[str, str]
) -> list[PlotlyTrace]:
    marker, faint = _MARKERS.get(line.kind), line.kind == "earlier"
    dash, width = _DASHES.get(line.kind, "solid"), 2.5 if marker or faint else 1.5
    if line.stroke:
        (dash, width), marker = line.stroke, None
    elif line.kind == "measured":
        marker = shapes.get(line.colour, marker)
    elif line.shade:
        marker = _TOWARDS_THE_ALLOWED_SIDE[line.shade]
    trace: PlotlyTrace = {
        "type": "scatter",
        "mode": "markers" if line.kind == "published" else "lines+markers" if marker else "lines",
        "name": line.title,
        "x": list(line.xs),
        "y": list(line.ys),
        "line": {"color": line.colour, "width": width, "dash": dash},
        "marker": {
            "size": 10 if line.kind == "published" else 6,
            "symbol": marker or "circle",
            "color": line.colour,
        },
        "opacity": 0.25 if line.kind in ("earlier", "fitted") else 1,
        "showlegend": listed,
    }
    if faint:
        trace["meta"] = {"screen": True}
    if line.hover:  # a fitted line must not hide the labels of the points that it lies on
        shown = "skip" if line.kind == "fitted" else "text"
        trace |= {"hovertext": list(line.hover), "hoverinfo": shown}
    else:
        trace["hovertemplate"] = f"{line.title}<br>%{{x}}: %{{y:,.4~r}}<extra></extra>"
    if line.intervals:
        pairs = list(zip(line.ys, line.intervals, strict=True))
        trace["error_y"] = {
            "arrayminus": [(y or 0) - low for y, (low, _) in pairs],
            "array": [high - (y or 0) for y, (_, high) in pairs],
            "thickness": 1,
            "width": 0,
        }
        if up.get("tickformat") == _PERCENT and line.colour != INK:
            trace["error_y"]["color"] = translucent(line.colour, 0.35)  # a share's bars are long
    return [*_shading(line, up), trace]


def _shading(line: Line, up: dict[str, Any]) -> list[PlotlyTrace]:
    points = [(x, y) for x, y in zip(line.xs, line.ys, strict=True) if y is not None]
    if not line.shade or not points:
        return []
    edge = up["range"][line.shade == "above"]
    edge = 10**edge if up.get("type") == "log" else edge
    xs, ys = zip(*points, (points[-1][0], edge), (points[0][0], edge), strict=True)
    fill = {"fill": "toself", "fillcolor": translucent(GREY, 0.16), "hoverinfo": "skip"}
    return [{"type": "scatter", "mode": "none", "x": xs, "y": ys, "showlegend": False, **fill}]


def _label_rows(line: Line) -> list[str]:
    if line.label == "" or line.kind == "earlier":
        return []
    if not line.note:
        return wrap(line.label or line.title, _LABEL_CHARACTERS)
    rows = [f"<b>{row}</b>" for row in wrap(line.label or line.name, _LABEL_CHARACTERS + 8)]
    return [*rows, f'<span style="font-size:0.92em;fill:{INK};fill-opacity:0.8">{line.note}</span>']


def _label_height(rows: Sequence[str]) -> int:
    return _LINE_PIXELS * len(rows) + 4 if rows else 0


def _tall_enough(pane: Pane) -> Pane:
    """A pane with many lines grows, so that its labels do not run into those of the next pane."""
    labels = sum(_label_height(_label_rows(line)) for line in pane.lines)
    return replace(pane, height=max(pane.height, labels - _BETWEEN_PANES))


def _end_labels(pane: Pane, up: dict[str, Any], name: str) -> list[dict[str, Any]]:
    """Level with their lines' ends, and then pushed apart. A narrow page shows a legend instead.

    The push is in pixels, so the labels stay near their lines if the page makes the pane taller.
    """
    (low, high), wanted = up["range"], []
    for line in pane.lines:
        ys = [log10(y) if pane.log else y for y in line.ys if y or (y == 0 and not pane.log)]
        if ys and (rows := _label_rows(line)):
            wanted.append((pane.height * (ys[-1] - low) / (high - low), rows, line.colour))
    wanted.sort()
    halves = [_label_height(rows) / 2 for _, rows, _ in wanted]
    places, edge = [], float(-_LABELS_BELOW)
    for (at, _, _), half in zip(wanted, halves, strict=True):
        places.append(max(at, edge + half))
        edge = places[-1] + half
    edge = pane.height + _LABELS_ABOVE
    for index in reversed(range(len(places))):
        places[index] = min(places[index], edge - halves[index])
        edge = places[index] - halves[index]
    beside = {"name": "end", "xref": "paper", "yref": f"{name} domain", "align": "left"}
    beside |= {"xanchor": "left", "yanchor": "middle"}
    return [
        remark("<br>".join(rows), 1, end / pane.height, font={"color": colour}, **beside)
        | {"yshift": round(at - end), "xshift": 4}
        for at, (end, rows, colour) in zip(places, wanted, strict=True)
    ]
