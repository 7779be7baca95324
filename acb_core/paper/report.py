"""The check of the paper as one HTML file, which opens with no network."""

from html import escape

from acb_core.paper import published
from acb_core.paper.reproduction import Report, sections
from acb_core.plots.chart import Chart

_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Checking the paper</title>
<link rel="icon" href="data:,">
<style>
body {{ max-width: 62rem; margin: 2rem auto; padding: 0 1rem; font: 15px/1.45 sans-serif }}
</style>
<script>{plotly}</script>
<h1>Checking the paper</h1>
<p>Active clustering with bandit feedback, by {paper}. {provenance}</p>
{sections}
</html>
"""


def provenance(report: Report) -> str:
    versions = ", ".join(f"{name} {version}" for name, version in report["versions"].items())
    return (
        f"Measured by acb reproduce{' --quick' * report['quick']} --seed {report['seed']}, with "
        f"{versions}."
    )


def as_html(report: Report) -> str:
    from plotly.offline import get_plotlyjs

    parts = [
        f"<h2>{escape(title)}</h2>{''.join(map(_statement, rows))}"
        for title, rows in sections(report).items()
        if rows
    ]
    return _PAGE.format(
        plotly=get_plotlyjs(),
        paper=published.PAPER,
        provenance=escape(provenance(report)),
        sections="".join(parts),
    )


def _statement(row: Report) -> str:
    lines = (
        f"Verdict: {row['verdict']}; {row['slack']}.",
        row["conditions"],
        f"Check: {row['check']}",
        row["measured"],
    )
    drawn = ""
    if row["picture"]:
        config = {"displayModeBar": False, "showSendToCloud": False}
        drawn = (
            Chart(**row["picture"])
            .as_plotly()
            .to_html(full_html=False, include_plotlyjs=False, config=config)
        )
    return (
        f"<h3>{escape(row['name'])}: "
        f"{escape(row['claim'])}</h3><p>{'<br>'.join(map(escape, lines))}</p>{drawn}"
    )
