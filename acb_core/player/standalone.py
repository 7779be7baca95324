"""A run as one HTML file that plays with no server and no network."""

import html
import json
from base64 import b64encode

from plotly.offline import get_plotlyjs

from acb_core.player.film import Film, dumps
from acb_core.support.locations import ASSETS

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>{css}</style>
<body class="acb-standalone">
<p class="acb-title">{title}</p>
{markup}
<script>{plotly}</script>
<script type="importmap">{modules}</script>
<script type="application/json" id="film">{film}</script>
<script type="module">import "acb/standalone.js";</script>
</html>
"""


def standalone_html(film: Film) -> str:
    return _PAGE.format(
        title=html.escape(film.title),
        css=(ASSETS / "player.css").read_text(encoding="utf-8"),
        markup=(ASSETS / "player.html").read_text(encoding="utf-8"),
        plotly=get_plotlyjs(),
        modules=json.dumps({"imports": _inlined_modules()}),
        film=dumps(film).decode().replace("<", "\\u003c"),
    )


def _inlined_modules() -> dict[str, str]:
    """Each module as a data address. Those have no neighbours, so imports go by name instead."""
    modules = {}
    for path in sorted((ASSETS / "js").glob("*.js")):
        source = path.read_bytes().replace(b'from "./', b'from "acb/')
        modules[f"acb/{path.name}"] = f"data:text/javascript;base64,{b64encode(source).decode()}"
    return modules
