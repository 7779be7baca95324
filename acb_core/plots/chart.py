"""A figure with all that it takes to read it, on a page or in print."""

from dataclasses import dataclass
from html import escape
from textwrap import wrap
from typing import Any

from acb_core.plots.palette import INK

Figure = dict[str, Any]
"""Plotly's JSON. Plotly itself is slow to import, and pages do without it."""

PRINT_WIDTH = 960
_LINE_HEIGHT, _CHARACTERS = 17, 128


@dataclass(frozen=True)
class Chart:
    title: str
    """A finding, where there is one."""
    figure: Figure
    caption: str
    """How to read it."""
    settings: str = ""
    code: str = ""
    """Python that measures and draws it again. Without it, a page offers the figure's own data."""

    def print_layout(self) -> dict[str, Any]:
        """On white, with the title and the caption as part of the picture."""
        layout: dict[str, Any] = self.figure["layout"]
        lines = [*wrap(self.settings, _CHARACTERS), *wrap(self.caption, _CHARACTERS)]
        title = wrap(self.title, 84)
        above = 30 + 24 * len(title) + _LINE_HEIGHT * len(lines)
        margin = layout["margin"] | {"t": layout["margin"]["t"] + above, "l": 20, "b": 20}
        return layout | {
            "title": {
                "text": f"<b>{_joined(title)}</b>",
                "font": {"size": 17},
                "subtitle": {"text": _joined(lines), "font": {"size": 12.5}},
                **{"xref": "container", "x": 0.015, "yref": "container", "yanchor": "top"},
                "y": 1 - 32 / (layout["height"] + above),
            },
            "width": PRINT_WIDTH,
            "height": layout["height"] + above,
            "margin": margin,
            "font": {"color": INK, "size": 13, "family": "Helvetica, Arial, sans-serif"},
            "paper_bgcolor": "#fff",
            "plot_bgcolor": "#fff",
        }

    def as_plotly(self) -> Any:
        from plotly.graph_objects import Figure

        data = [trace for trace in self.figure["data"] if not trace.get("meta", {}).get("screen")]
        return Figure(data, self.print_layout() | {"template": "none"})


def saving(name: str) -> str:
    """The last lines of a chart's code."""
    return (
        f'figure.write_html("acb-{name}.html")\n'
        f'# figure.write_image("acb-{name}.pdf")  # this needs: pip install kaleido\n'
        "figure.show()\n"
    )


def _joined(lines: list[str]) -> str:
    return "<br>".join(escape(line, quote=False) for line in lines)
