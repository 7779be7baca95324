"""The check of the paper as data, and as one HTML file."""

import platform
from html import escape
from typing import Any

from plotly.graph_objects import Figure
from plotly.io import to_html

from acb_core.experiments.curves import Results
from acb_core.paper import published
from acb_core.paper.figure_one import figure_one
from acb_core.paper.reproduction import HINDSIGHT_NOTE, PUBLISHED, Reproduction
from acb_core.support.locations import version_of

_PACKAGES = ("acb-explorer", "numpy", "scipy", "scikit-learn")
_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Checking the paper</title>
<link rel="icon" href="data:,">
<style>
body {{ max-width: 64rem; margin: 2rem auto; padding: 0 1rem; font: 15px/1.45 sans-serif }}
table {{ width: 100%; border-collapse: collapse }}
td, th {{ padding: .4rem; border-bottom: 1px solid #ddd; text-align: left; vertical-align: top }}
</style>
<h1>Checking the paper</h1>
<p>{intro}</p>
<h2>Figure 1</h2>{figure}{series}<p>{timing}</p>
<h2>Claims</h2>{claims}
<h2>To repeat it</h2><p><code>{command}</code></p>{versions}
</html>
"""


def as_data(study: Reproduction, results: Results) -> dict[str, Any]:
    series = []
    for method, points in study.figure.items():
        kind = "hindsight" if points[0].hindsight else "measured"
        found = [results[point] for point in points]
        series.append(
            {
                "name": method.title,
                "kind": kind,
                "trials": points[0].trials,
                "budgets": [s.budget_mean for s in found],
                "sds": [s.budget_sd for s in found],
                "errors": [s.errors for s in found],
            }
        )
        if method in PUBLISHED:
            name, budgets = PUBLISHED[method]
            series.append({"name": name, "kind": "published", "budgets": list(budgets)})
    claims = []
    for claim in study.claims:
        verdict, measured = claim.finding(results) or ("undecided", "Not measured.")
        claims.append(
            {
                "claim": claim.text,
                "source": claim.source,
                "check": claim.check,
                "verdict": verdict,
                "measured": measured,
                "settings": claim.points[0].setting.query(),
            }
        )
    figure = {
        "groups": list(published.GROUPS),
        "series": series,
        "timing": study.timing(results),
        "note": HINDSIGHT_NOTE,
    }
    versions = {"Python": platform.python_version()} | {
        name: version_of(name) for name in _PACKAGES
    }
    return {
        "quick": study.quick,
        "seed": study.seed,
        "versions": versions,
        "figure_1": figure,
        "claims": claims,
    }


def as_html(study: Reproduction, results: Results) -> str:
    """It opens with no network."""
    data = as_data(study, results)
    figure = Figure(figure_one(study, results)).update_layout(template="plotly_white")
    series = [
        (
            line["name"],
            line["kind"],
            line.get("trials", ""),
            *(f"{x:,.0f}" for x in line["budgets"]),
        )
        for line in data["figure_1"]["series"]
    ]
    keys = ("verdict", "claim", "source", "check", "measured")
    return _PAGE.format(
        intro=f"Active clustering with bandit feedback, by {published.PAPER}. All intervals are at "
        "95%; the figure's bars are two standard deviations, as in the paper.",
        figure=to_html(
            figure, full_html=False, config={"displayModeBar": False, "showSendToCloud": False}
        ),
        series=_table(("series", "kind", "runs", *(f"K = {k}" for k in published.GROUPS)), series),
        timing=escape(f"{study.timing(results)} {HINDSIGHT_NOTE}"),
        claims=_table(keys, [[claim[key] for key in keys] for claim in data["claims"]]),
        command=f"acb reproduce{' --quick' * study.quick} --seed {study.seed}",
        versions=_table(("software", "version"), list(data["versions"].items())),
    )


def _table(header: tuple[str, ...], rows: list[Any]) -> str:
    def row(cells: Any, tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(str(cell))}</{tag}>" for cell in cells) + "</tr>"

    return f"<table>{row(header, 'th')}{''.join(row(cells, 'td') for cells in rows)}</table>"
