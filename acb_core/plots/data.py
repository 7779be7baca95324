"""A user's rows or items on their first two principal components."""

from collections.abc import Sequence
from html import escape

import numpy as np

from acb_core.plots import palette
from acb_core.plots.chart import Figure
from acb_core.plots.parts import axis, figure
from acb_core.problems.classes import Classes
from acb_core.support.arrays import Floats, Ints, Mask
from acb_core.support.linalg import axis_titles, principal_axes

MOST_POINTS = 2000
MOST_IN_LEGEND = 12


def classes_figure(classes: Classes) -> Figure:
    stride = 1 + sum(classes.sizes) // MOST_POINTS
    blocks = [rows[::stride] for rows in classes.rows]
    groups = np.repeat(np.arange(len(blocks)), [len(block) for block in blocks])
    names = [classes.names[group] for group in groups]
    return points_figure(
        np.vstack(blocks), names, groups, classes.names, np.zeros(len(groups), bool)
    )


def points_figure(
    points: Floats, names: Sequence[str], groups: Ints, group_names: Sequence[str], hollow: Mask
) -> Figure:
    """Of very many points, an even sample. Names are escaped, so that they stay text."""
    shown = np.arange(len(points))[:: 1 + len(points) // MOST_POINTS]
    centred = points[shown] - points[shown].mean(axis=0)
    projected = centred @ principal_axes(centred)
    data = []
    for group, label in enumerate(group_names):
        members = np.flatnonzero(groups[shown] == group)
        members = members[
            np.argsort(hollow[shown][members], kind="stable")
        ]  # the key shows the first
        data.append(
            {
                "type": "scatter",
                "mode": "markers",
                "name": escape(label[:30], quote=False),
                "x": projected[members, 0].tolist(),
                "y": projected[members, 1].tolist(),
                "hovertext": [escape(names[index][:80], quote=False) for index in shown[members]],
                "hoverinfo": "text",
                "marker": {
                    "color": palette.GROUPS[group % len(palette.GROUPS)],
                    "symbol": [
                        "diamond-open" if each else "circle" for each in hollow[shown][members]
                    ],
                    "size": 9 if len(shown) < 300 else 5,
                },
            }
        )
    x, y = map(axis, axis_titles(centred, projected))
    return figure(data, x, y, 380, showlegend=len(group_names) <= MOST_IN_LEGEND)
