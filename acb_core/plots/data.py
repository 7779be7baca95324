"""Pictures of a user's table: its classes, or the distances between its items."""

from collections.abc import Sequence
from html import escape
from itertools import pairwise

import numpy as np

from acb_core.algorithms.discover.intervals import Samples
from acb_core.plots import palette
from acb_core.plots.chart import Chart, Figure
from acb_core.plots.parts import axis, figure
from acb_core.problems.classes import Classes
from acb_core.support.arrays import Floats, Ints, Mask, rounded
from acb_core.support.linalg import axis_titles, principal_axes
from acb_core.support.phrases import number, shortened

MOST_POINTS, MOST_LARGE_POINTS = 2000, 300
MOST_IN_LEGEND = 12
LONGEST_NAME = 20
MOST_ITEMS, MOST_NAMES = 150, 26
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


def distances_chart(
    samples: Samples, names: Sequence[str], groups: Ints | None, unsettled: Mask, scaled: bool
) -> Chart:
    """The distance between every two items. `scaled` says that each column has the noise 1."""
    order = _in_order_of_groups(
        samples.means, np.zeros_like(samples.counts) if groups is None else groups
    )
    shown = order[np.unique(np.linspace(0, len(names) - 1, MOST_ITEMS).round().astype(np.int64))]
    which = "every two items"
    if len(shown) < len(names):
        which = f"an even sample of {len(shown)} of the {len(names):,} items"
    caption = (
        "Clear groups appear as dark squares on the diagonal. A band that fades away from the "
        "diagonal means that there are no clear groups."
    )
    if scaled:
        caption += (
            " As in the test, each column is divided by its noise. A gap uses your own units."
        )
    if unsettled[shown].any():
        caption += " An item marked ? is not settled."
    short = shortened(names, LONGEST_NAME)
    labels = [
        escape(short[names[at]], quote=False) + (" ?" if unsettled[at] else "") for at in shown
    ]
    title = "distance, in units of noise" if scaled else "distance"
    drawn = _distances_figure(
        samples, shown, labels, None if groups is None else groups[shown], title
    )
    return Chart(f"The distance between {which}", drawn, caption)


def _distances_figure(
    samples: Samples, shown: Ints, labels: list[str], groups: Ints | None, title: str
) -> Figure:
    """`labels` and `groups` are those of the `shown` items, in which each group is together."""
    part = Samples(samples.counts[shown], samples.means[shown], samples.scatter[shown])
    distances = np.sqrt(np.maximum([part.estimates(at) for at in range(len(shown))], 0))
    bar_title = {"text": title, "side": "right"}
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
    groups = np.zeros(0, dtype=np.int64) if groups is None else groups
    starts = np.flatnonzero(np.diff(groups, prepend=-1, append=-1)) - 0.5
    outline = {"color": palette.ORANGE, "width": 2}
    boxes = [
        {"type": "rect", "x0": a, "y0": a, "x1": b, "y1": b, "line": outline}
        for a, b in pairwise(starts.tolist())
    ]
    stride = 1 + (len(shown) - 1) // MOST_NAMES
    named = {"tickvals": list(range(len(shown)))[::stride], "ticktext": labels[::stride]}
    middles = ((starts[1:] + starts[:-1]) / 2).tolist()
    titles = [f"group {groups[round(middle)]}" for middle in middles]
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
