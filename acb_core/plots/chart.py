"""A figure with all that it takes to read it, on a page or in print."""

import json
from dataclasses import dataclass
from html import escape
from pprint import pformat
from textwrap import indent, wrap
from typing import Any

from acb_core.plots.palette import INK

Figure = dict[str, Any]
"""Plotly's JSON. Plotly itself is slow to import, and pages do without it."""

# In print, in pixels. Set in a column 3.3 inches wide, the type is 7 points.
PRINT_WIDTH, PRINT_TYPE = 400, 12
_TALLEST_PLOT, _LEGEND_ROW, _SETTINGS_ROW, _SETTINGS_CHARACTERS = 430, 20, 14, 76
_ONLY_ON_SCREEN = ("here", "end", "aside")
"""The names of annotations and shapes. In print, the legend takes their place."""


@dataclass(frozen=True)
class Chart:
    title: str
    """A finding, where there is one."""
    figure: Figure
    caption: str
    """How to read it."""
    settings: str = ""
    code: str = ""
    """Python that measures it again, and leaves it in `figure`."""
    missing: str = ""
    """Says that runs are missing, after the settings in print. On a page, the title says so."""

    def for_print(self) -> Figure:
        """One column wide and on white, with a legend. A paper gives it a caption of its own."""
        data = [trace for trace in self.figure["data"] if not trace.get("meta", {}).get("screen")]
        layout: dict[str, Any] = self.figure["layout"]
        settings = [escape(row, quote=False) for row in _wrapped(self.settings + self.missing)]
        above = 14 + _SETTINGS_ROW * len(settings)
        entries = sum(bool(trace.get("name") and trace.get("showlegend", True)) for trace in data)
        height = above + min(layout["height"], _TALLEST_PLOT) + _LEGEND_ROW * entries
        corner = {"xref": "container", "x": 0.01, "yref": "container"}
        printed = {
            "title": {
                "text": "<br>".join(settings),
                "font": {"size": PRINT_TYPE - 2},
                **corner | {"y": 1 - 14 / height, "yanchor": "top" if settings[1:] else "bottom"},
            },
            "legend": corner | {"y": 0, "yanchor": "bottom", "orientation": "h", "maxheight": 0.6},
            "showlegend": True,
            "annotations": _for_print(layout.get("annotations", [])),
            "shapes": _for_print(layout.get("shapes", [])),
            "width": PRINT_WIDTH,
            "height": height,
            "margin": {"l": 10, "r": 14, "t": above, "b": 10},
            "font": {"color": INK, "size": PRINT_TYPE, "family": "Helvetica, Arial, sans-serif"},
            "paper_bgcolor": "#fff",
            "plot_bgcolor": "#fff",
            "template": {},
            "meta": layout.get("meta", {}) | {"finding": self.title, "caption": self.caption},
        }
        axes = {key: _in_powers(value) for key, value in layout.items() if "axis" in key}
        return {"data": data, "layout": layout | axes | printed}

    def as_plotly(self) -> Any:
        from plotly.graph_objects import Figure

        return Figure(self.for_print())

    def script(self) -> str:
        """Python that draws the printed figure from its numbers, and can measure them again."""
        numbers = pformat(json.loads(json.dumps(self.for_print())), width=96, compact=True)
        again = ""
        if self.code:
            again = f"\ndef measure_again():\n{indent(self.code, '    ')}    return figure\n\n\n"
        return (
            f"import plotly.graph_objects\n\nNUMBERS = {numbers}\n\n{again}"
            "figure = plotly.graph_objects.Figure(NUMBERS)\n"
            '# To save it, call acb_core.save_figure(figure, "figure.pdf").\n'
            'if __name__ == "__main__":\n    figure.show()\n'
        )


def _wrapped(settings: str) -> list[str]:
    """No line ends inside a value such as "N = 40"."""
    glued = settings.replace(" = ", "\N{NBSP}=\N{NBSP}")
    return [row.replace("\N{NBSP}", " ") for row in wrap(glued, _SETTINGS_CHARACTERS)]


def _for_print(annotations: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """A pane's title loses the explanation after its colon."""
    kept = [each for each in annotations if each.get("name") not in _ONLY_ON_SCREEN]
    return [
        each | {"text": each["text"].removeprefix("<b>").removesuffix("</b>").partition(": ")[0]}
        if each.get("name") == "pane"
        else each
        for each in kept
    ]


def _in_powers(axis: dict[str, Any]) -> dict[str, Any]:
    """A log axis that spans several powers of ten is marked with those."""
    if axis.get("type") != "log" or axis["range"][1] - axis["range"][0] < 2:
        return axis
    step = 1 + (axis["range"][1] - axis["range"][0]) // 8
    if isinstance(on_screen := axis.get("dtick"), int | float):
        step = max(step, on_screen)
    return axis | {"tickformat": "", "exponentformat": "power", "minexponent": 0, "dtick": step}
