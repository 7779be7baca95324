"""The player and the charts, drawn in the browser by the modules of assets/js."""

import hashlib
import json
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import plotly
import streamlit as st
from streamlit.components.v1 import declare_component

from acb_core.plots.parts import Figure
from acb_core.support.locations import ASSETS

_MARKUP = {"chart": '<div class="acb-chart" role="img"></div>'}


@cache
def _asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


@cache
def _scripts_digest() -> str:
    return hashlib.sha256(
        b"".join(map(Path.read_bytes, sorted((ASSETS / "js").iterdir())))
    ).hexdigest()[:8]


def _serve(name: str, folder: Path) -> str:
    """The address of a folder. Its name holds a version, so browsers never use a stale copy."""
    return f"component/{declare_component(name, path=folder).name}/"


def _mount(widget: str, data: dict[str, Any], **options: Any) -> Any:
    library = _serve(f"plotly-{plotly.__version__}", Path(plotly.__file__).parent / "package_data")
    scripts = _serve(f"js-{_scripts_digest()}", ASSETS / "js")
    component = st.components.v2.component(
        f"acb_{widget}",
        html=_MARKUP.get(widget) or _asset("player.html"),
        css=_asset("player.css"),
        js=_asset("js/bridge.js"),
        isolate_styles=False,  # Plotly puts its own styles in the document
    )
    addresses = {"plotly": f"{library}plotly.min.js", "module": f"{scripts}{widget}.js"}
    return component(data=data | addresses, **options)


def player(film: str, query: str, reserved: str, on_redraw: Callable[[], None]) -> None:
    """`film` is its JSON, and `reserved` the height of the window that the player leaves free."""
    data = {"film": film, "query": query, "reserved": reserved}
    _mount("player", data, key="player", on_redraw_change=on_redraw)


def chart(figure: Figure, key: str, how_to_read: str) -> tuple[int, int] | None:
    """Draw a figure over a line of plain words. Returns the cell just clicked, if any."""
    data = {"figure": json.dumps(figure), "label": how_to_read}
    height = figure["layout"]["height"]
    clicked = _mount("chart", data, key=key, height=height, on_clicked_change=lambda: None).clicked
    st.caption(how_to_read)
    return (int(clicked[0]), int(clicked[1])) if clicked else None
