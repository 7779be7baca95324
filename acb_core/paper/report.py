"""A report in words, for the page and the command, and as one HTML file that needs no network."""

from collections import Counter
from dataclasses import dataclass
from html import escape
from itertools import groupby

from acb_core.paper import published
from acb_core.paper.reproduction import Report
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
<p>{overview}</p>
{sections}
</html>
"""


@dataclass(frozen=True)
class Section:
    key: str
    title: str
    note: str
    rows: list[Report]


def _section_of(row: Report) -> str:
    if row["source"] != "paper":
        return "own"
    return str(row["kind"] if row["kind"] == "misprint" else row["verdict"])


def sections(report: Report) -> list[Section]:
    """A report's statements, each in one place. Empty sections are left out."""
    rows = report["statements"]
    elsewhere = " and ".join(row["name"] for row in rows if row["misprint"])
    headings = {
        "contradicts": ("Contradicted by experiment", ""),
        "agrees": (
            "Agrees with experiment",
            "We plant faults to show that each check could have failed. The control is the "
            "smallest planted fault that the check caught, so a smaller one means a sharper check. "
            "“Sizes” are the numbers of pulls that ACB plans, and the “told gap” is the Δ that "
            "ACB is given.",
        ),
        "undecided": (
            "These experiments cannot decide",
            "This says nothing against a statement. The check could not have failed, or the "
            "statement leaves a constant or a detail open, or there were too few runs.",
        ),
        "misprint": (
            "Misprints",
            "By our reading of the proofs, none of these harms a theorem. The rows for "
            f"{elsewhere} each note one more misprint.",
        ),
        "own": ("This project's own claims", ""),
    }
    return [
        Section(key, *heading, own)
        for key, heading in headings.items()
        if (own := [row for row in rows if _section_of(row) == key])
    ]


def overview(report: Report) -> str:
    counts = Counter(map(_section_of, report["statements"]))
    return (
        f"Experiments agree with {counts['agrees']} of the paper's statements that are checked "
        f"here. They contradict {counts['contradicts']}, and cannot decide {counts['undecided']}. "
        "Misprints have their own list."
    )


def paragraphs(row: Report) -> dict[str, str]:
    """All that a statement says at length, by label."""
    parts = {
        "": row["conditions"],
        "Check": row["check"],
        "Found": row["measured"],
        "Control": _planted(row),
        "Misprint": row["misprint"],
        "Our reading": row["reading"],
    }
    return {label: text for label, text in parts.items() if text}


def _planted(row: Report) -> str:
    """For each part of the check, the faults on either side of what it can catch."""
    sentences = []
    for _, tried in groupby(row["planted"], lambda each: each["part"]):
        *smaller, last = tried
        if not last["caught"]:
            sentences.append(f"The check missed even the largest fault, {last['fault']}.")
        elif smaller:
            sentences.append(f"The check caught {last['fault']}, but not {smaller[-1]['fault']}.")
        else:
            sentences.append(f"The check caught {last['fault']}, the smallest fault tried.")
    return " ".join(sentences)


def provenance(report: Report) -> str:
    versions = ", ".join(f"{name} {version}" for name, version in report["versions"].items())
    command = "acb reproduce --quick" if report["quick"] else "acb reproduce"
    return f"Measured by {command} --seed {report['seed']}, with {versions}."


def outcome(row: Report) -> str:
    """For example "agrees: it holds with sizes ÷ 8; control: sizes ÷ 9"."""
    word = row["kind"] if row["kind"] == "misprint" else row["verdict"]
    control = f"; control: {row['control']}" if row["control"] else ""
    return f"{word}: {row['slack']}{control}"


def as_html(report: Report) -> str:
    from plotly.offline import get_plotlyjs

    parts = [
        f"<h2>{escape(section.title)}</h2><p>{escape(section.note)}</p>"
        + "".join(map(_statement, section.rows))
        for section in sections(report)
    ]
    return _PAGE.format(
        plotly=get_plotlyjs(),
        paper=published.PAPER,
        provenance=escape(provenance(report)),
        overview=escape(overview(report)),
        sections="".join(parts),
    )


def _statement(row: Report) -> str:
    lines = [f"<i>{escape(outcome(row))}</i>"]
    for label, text in paragraphs(row).items():
        lines.append(f"<b>{label}.</b> {escape(text)}" if label else escape(text))
    drawn = ""
    if row["picture"]:
        config = {"displayModeBar": False, "showSendToCloud": False}
        drawn = (
            Chart(**row["picture"])
            .as_plotly()
            .to_html(full_html=False, include_plotlyjs=False, config=config)
        )
    return (
        f"<h3>{escape(row['name'])}: {escape(row['claim'])}</h3><p>{'<br>'.join(lines)}</p>{drawn}"
    )
