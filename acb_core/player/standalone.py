"""A run, or all of Learn, as one HTML file that works with no server and no network."""

import html
import json
import posixpath
import re
from base64 import b64encode

from acb_core.player.film import Film, Race
from acb_core.player.saved import dumps
from acb_core.support.locations import ASSETS

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>{css}</style>
<body class="acb-standalone">
<main>
<h1 class="acb-title">{title}</h1>
<noscript><p><b>The pictures need JavaScript. Allow scripts, or open this file in a web browser and
not in a preview.</b></p></noscript>
{markup}
</main>
<script type="importmap">{modules}</script>
<script type="application/json" id="content">{content}</script>
<script type="module">
import {{ mount }} from "acb/{widget}/index.js";
const content = document.getElementById("content").textContent;
mount(document.querySelector(".acb"), {{}}).show({{ content }});
</script>
</html>
"""
_IMPORT = re.compile(r'from "(\.[^"]+)"')


def asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


def markup(widget: str) -> str:
    """A widget's HTML. A comment that names another HTML file is replaced by that file."""
    return re.sub(r"<!-- (\S+\.html) -->", lambda found: asset(found[1]), asset(f"{widget}.html"))


def styles(widget: str) -> str:
    sheets = ["player", widget, "cards", "learn-present"] if widget == "learn" else [widget]
    return "".join(asset(f"{name}.css") for name in ["theme", *sheets])


def standalone_html(film: Film | Race) -> str:
    return page("player", film.title, dumps(film).decode())


def page(widget: str, title: str, content: str) -> str:
    """`content` is the JSON that the widget shows."""
    return _PAGE.format(
        title=html.escape(title),
        css=styles(widget),
        markup=markup(widget),
        modules=json.dumps({"imports": _inlined(f"{widget}/index.js")}),
        content=content.replace("<", "\\u003c"),
        widget=widget,
    )


def _inlined(first: str) -> dict[str, str]:
    """An import map with a module and all that it imports, as data URLs. A data URL cannot import
    by a relative path, so each import is rewritten to use a name in the map.
    """
    modules, wanted = {}, [first]

    def by_name(found: re.Match[str]) -> str:
        wanted.append(posixpath.normpath(posixpath.join(posixpath.dirname(name), found[1])))
        return f'from "acb/{wanted[-1]}"'

    while wanted:
        if f"acb/{(name := wanted.pop())}" not in modules:
            source = _IMPORT.sub(by_name, asset(f"js/{name}")).encode()
            modules[f"acb/{name}"] = f"data:text/javascript;base64,{b64encode(source).decode()}"
    return modules
