"""The player, Learn and the charts, which the modules of assets/js draw; and downloads."""

import hashlib
import json
import mimetypes
from base64 import b64encode
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import streamlit as st
from streamlit.components.v1 import declare_component

from acb_core.player import standalone
from acb_core.plots.chart import Chart, Figure
from acb_core.plots.numbers import as_csv
from acb_core.plots.saving import rendered
from acb_core.problems.parameters import DATASET
from acb_core.support.errors import InputError
from acb_core.support.locations import ASSETS, version_of
from acb_core.ui.allowance import my_turn
from acb_core.ui.choices import UPLOAD
from acb_core.ui.visit import visit


@cache
def _parts(widget: str) -> dict[str, Any]:
    return {
        "html": standalone.markup(widget),
        "css": standalone.styles(widget),
        "js": standalone.asset("js/bridge.js"),
    }


@cache
def _scripts_digest() -> str:
    scripts = sorted((ASSETS / "js").rglob("*.js"))
    return hashlib.sha256(b"".join(map(Path.read_bytes, scripts))).hexdigest()[:8]


@cache
def _plotly() -> tuple[str, Path]:
    spec = find_spec("plotly")
    assert spec
    return f"plotly-{version_of('plotly')}", Path(str(spec.origin)).parent / "package_data"


def _serve(name: str, folder: Path) -> str:
    """The address of a folder. Its name holds a version, so browsers never use a stale copy."""
    return f"component/{declare_component(name, path=folder).name}/"


def _mount(widget: str, data: dict[str, Any], **options: Any) -> Any:
    scripts = _serve(f"js-{_scripts_digest()}", ASSETS / "js")
    # Plotly puts its own styles in the document, and Present reaches out of the player.
    component = st.components.v2.component(f"acb_{widget}", isolate_styles=False, **_parts(widget))
    addresses = {
        "module": f"{scripts}{widget}/index.js",
        "plotly": f"{_serve(*_plotly())}plotly.min.js",
    }
    return component(data=data | addresses, **options)


def player(on_action: Callable[[str], None], **data: Any) -> bool:
    """`data` is described in assets/js/player/index.js. Returns whether the game was asked for."""

    def act() -> None:
        on_action(st.session_state["player"]["action"])

    events = {"on_action_change": act, "on_game_change": lambda: None}
    return bool(_mount("player", data, key="player", **events).game)


def learn(content: str) -> str | None:
    """Returns the name of the lesson just chosen, if any."""
    chosen = _mount(
        "learn", {"content": content}, key="learn", on_lesson_change=lambda: None
    ).lesson
    return str(chosen) if chosen else None


def chart(
    shown: Chart, key: str, *, linked: bool = False, fills: bool = False
) -> tuple[int, int] | None:
    """Returns the row and the column of the cell just clicked, if any.

    A `linked` chart offers the visit's link. One that `fills` grows to fill the window.
    """
    here = visit()
    query = urlencode(here.link()) if linked and here[DATASET] != UPLOAD else ""
    content = json.dumps(vars(shown) | {"name": key, "code": "", "query": query, "fills": fills})
    data = {"chart": content}
    if asked := st.session_state.get(f"{key}-asked"):
        data["export"] = _export(shown, asked)

    def ask() -> None:
        st.session_state[f"{key}-asked"] = dict(st.session_state[key]["save"] or {})

    events = {"on_clicked_change": lambda: None, "on_save_change": ask}
    clicked = _mount("chart", data, key=key, **events).clicked
    return (int(clicked[0]), int(clicked[1])) if clicked else None


def _export(shown: Chart, asked: dict[str, Any]) -> str:
    """What the chart needs to save a file. It is sent until the chart says that it has come."""
    if "answer" not in asked and asked.get("kind"):
        answer = {"kind": asked["kind"], "number": asked.get("number")}
        try:
            # A PDF takes seconds, and the page may be drawn again before it is ready.
            answer["content"] = _content(asked.setdefault("chart", shown), asked["kind"])
        except InputError as error:
            answer["error"] = str(error)
        asked["answer"] = json.dumps(answer)
    return str(asked.get("answer", ""))


def _content(shown: Chart, kind: str) -> str | Figure:
    """The finished file, or for SVG and PNG the figure that the visitor's browser draws."""
    if kind == "pdf":
        with my_turn():
            return b64encode(rendered(shown.as_plotly(), "pdf")).decode()
    if kind == "csv":
        return as_csv(shown)
    return shown.script() if kind == "py" else shown.for_print()


def download(label: str, content: Callable[[], str | bytes], name: str, **options: Any) -> None:
    """The content is made on the click, which reruns nothing."""
    kind = mimetypes.guess_type(name)[0]
    st.download_button(
        label, content, name, kind, on_click="ignore", icon=":material/download:", **options
    )
