"""Pictures of a user's table: its classes, or the distances between its items."""

from collections.abc import Sequence
from html import escape
from itertools import pairwise

import numpy as np

from acb_core.algorithms.discover.intervals import Samples
from acb_core.plots import palette
from acb_core.plots.chart import Figure
from acb_core.plots.parts import axis, figure
from acb_core.problems.classes import Classes
from acb_core.support.arrays import Floats, Ints, Mask, rounded
from acb_core.support.linalg import axis_titles, principal_axes
from acb_core.support.phrases import number

MOST_POINTS, MOST_LARGE_POINTS = 2000, 300
MOST_IN_LEGEND = 12
MOST_ITEMS, MOST_NAMES = 120, 26
"""How many items the distance chart draws, and how many of them it names on its axis."""


def classes_figure(classes: Classes) -> Figure:
    """If there are very many rows, it draws an even sample. Names are escaped, to stay text."""
    stride = 1 + sum(classes.sizes) // MOST_POINTS
    blocks = [rows[::stride] for rows in classes.rows]
    centred = np.vstack(blocks) - np.vstack(blocks).mean(axis=0)
    projected = centred @ principal_axes(centred)
    parts = np.split(projected, np.cumsum([len(block) for block in blocks])[:-1])
    data = [
        {
            "type": "scatter",
            "mode": "markers",
            "name": escape(name[:30], quote=False),
            "x": points[:, 0].tolist(),
            "y": points[:, 1].tolist(),
            "hoverinfo": "name",
            "marker": {
                "color": palette.GROUPS[group % len(palette.GROUPS)],
                "size": 9 if len(projected) < MOST_LARGE_POINTS else 5,
            },
        }
        for group, (name, points) in enumerate(zip(classes.names, parts, strict=True))
    ]
    x, y = map(axis, axis_titles(centred, projected))
    return figure(data, x, y, 380, showlegend=len(data) <= MOST_IN_LEGEND)


def distances_figure(
    samples: Samples, names: Sequence[str], groups: Ints, unsettled: Mask
) -> Figure:
    """The distance between every two items, in the order of their groups."""
    shown = _in_order_of_groups(samples.means, groups)[:: 1 + (len(names) - 1) // MOST_ITEMS]
    part = Samples(samples.counts[shown], samples.means[shown], samples.scatter[shown])
    distances = np.sqrt(np.maximum([part.estimates(at) for at in range(len(shown))], 0))
    labels = [escape(names[at][:20], quote=False) + (" ?" if unsettled[at] else "") for at in shown]
    bar_title = {"text": "distance", "side": "right"}
    tiles = {
        "type": "heatmap",
        "name": "distance",
        "z": [rounded(row, distances.max()) for row in distances],
        "zmin": 0,
        "colorscale": [[at / 3, shade] for at, shade in enumerate(reversed(palette.SHADES))],
        "colorbar": {"title": bar_title, "thickness": 14, "outlinewidth": 0},
        "hovertext": [
            [f"{a} and {b}: {number(d)}" for b, d in zip(labels, row, strict=True)]
            for a, row in zip(labels, distances, strict=True)
        ],
        "hoverinfo": "text",
        "meta": {"levels": labels, "dims": labels},
    }
    starts = np.flatnonzero(np.diff(groups[shown], prepend=-1, append=-1)) - 0.5
    outline = {"color": palette.ORANGE, "width": 2}
    boxes = [
        {"type": "rect", "x0": a, "y0": a, "x1": b, "y1": b, "line": outline}
        for a, b in pairwise(starts.tolist())
    ]
    stride = 1 + (len(shown) - 1) // MOST_NAMES
    named = {"tickvals": list(range(len(shown)))[::stride], "ticktext": labels[::stride]}
    middles = ((starts[1:] + starts[:-1]) / 2).tolist()
    titles = [f"group {groups[shown[round(middle)]]}" for middle in middles]
    plain = {"showgrid": False, "constrain": "domain", "tickfont": {"size": 11}}
    x = axis("", **plain, tickvals=middles[:MOST_IN_LEGEND], ticktext=titles[:MOST_IN_LEGEND])
    y = axis("", **plain, **named, autorange="reversed")
    return figure([tiles], x, y, 370, shapes=boxes)


def _in_order_of_groups(means: Floats, groups: Ints) -> Ints:
    """Groups, and the items inside each, follow the direction in which the items spread most."""
    centred = means - means.mean(axis=0)
    along = centred @ principal_axes(centred)[:, 0]
    group_places = np.bincount(groups, along) / np.maximum(np.bincount(groups), 1)
    return np.lexsort((along, groups, group_places[groups]))
