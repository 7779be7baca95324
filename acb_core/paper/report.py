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
{tightness}
<h2>Statement by statement</h2>
<p>{overview}</p>
{sections}
</html>
"""
MAIN_THEOREMS = ("3.1", "4.1")
"""The keys of the rows that come first, whatever their verdicts."""
_ABOUT_CONTROLS = (
    "To show that this check could have failed, we plant larger and larger faults until it catches "
    "one. We call that fault the control. The milder it is, the sharper the check."
)
_FAULTS = {
    "sizes ÷": "With sizes ÷ 10, each step takes a tenth of its planned pulls.",
    "told gap": "With a told gap of 0.6Δ, the method is told 0.6 times the true gap.",
}
"""How to read the name of a fault that has these words."""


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
    by_key = {row["key"]: row for row in rows}
    main = Section(
        "main",
        "The two main theorems",
        "Theorem 3.1 leaves its constant open, so no run can refute it. Its row compares the "
        "constants.",
        [by_key[key] for key in MAIN_THEOREMS],
    )
    rest = [row for row in rows if row["key"] not in MAIN_THEOREMS]
    headings = {
        "contradicts": ("Contradicted by experiment", ""),
        "agrees": (
            "Agrees with experiment",
            "Each of these checks could have failed. Its row names a planted fault that it caught.",
        ),
        "undecided": (
            "These experiments cannot decide",
            "This says nothing against a statement. Either the check could not have failed, or the "
            "statement leaves a constant or a detail open, or there were too few runs.",
        ),
        "misprint": (
            "Misprints",
            "By our reading of the proofs, none of these harms a theorem. The rows for "
            f"{elsewhere} each describe one more misprint.",
        ),
        "own": ("This project's own claims", ""),
    }
    return [main] + [
        Section(key, *heading, own)
        for key, heading in headings.items()
        if (own := [row for row in rest if _section_of(row) == key])
    ]


def overview(report: Report) -> str:
    counts = Counter(map(_section_of, report["statements"]))
    return (
        f"Experiments agree with {counts['agrees']} of the paper's statements that are checked "
        f"here. They contradict {counts['contradicts']}, and cannot decide {counts['undecided']}. "
        "Misprints are listed separately. A method is δ-correct if it finds the exact groups "
        "with probability at least 1−δ. ACB has two phases: SRI finds one representative arm of "
        "each group, and ADC assigns the other arms to them. Its sizes, which are its numbers of "
        "pulls, come in three kinds: proof sizes are those of the paper's theorems, appendix sizes "
        "are those of its experiment, and exact sizes are this project's."
    )


def paragraphs(row: Report) -> list[tuple[str, str]]:
    """A statement's long texts with their labels. A text has one paragraph on each line."""
    parts = {
        "": row["conditions"],
        "Check": row["check"],
        "Result": row["measured"],
        "Control": _planted(row),
        "Misprint": row["misprint"],
        "Our reading": row["reading"],
    }
    return [(label, text) for label, text in parts.items() if text]


def _planted(row: Report) -> str:
    """For each part of the check: the smallest fault that it caught, and the largest it missed."""
    sentences = []
    for _, tried in groupby(row["planted"], lambda each: each["part"]):
        *smaller, last = tried
        fault = last["fault"]
        if not last["caught"]:
            sentences.append(f"The check missed even the largest fault, {fault}.")
        elif smaller:
            sentences.append(f"The check caught {fault}, but not {smaller[-1]['fault']}.")
        else:
            sentences.append(f"The check caught {fault}, the smallest fault that we tried.")
    if not sentences:
        return ""
    found = " ".join(sentences)
    keys = [meaning for words, meaning in _FAULTS.items() if words in found]
    return f"{found}\n{' '.join([_ABOUT_CONTROLS, *keys])}"


def provenance(report: Report) -> str:
    versions = ", ".join(f"{name} {version}" for name, version in report["versions"].items())
    command = "acb reproduce --quick" if report["quick"] else "acb reproduce"
    return f"The results come from “{command} --seed {report['seed']}”, with {versions}."


def outcome(row: Report) -> str:
    """The verdict, the slack and the control, on one line."""
    word = row["kind"] if row["kind"] == "misprint" else row["verdict"]
    control = f" Control: {row['control']}." if row["control"] else ""
    return f"{word.capitalize()}. {row['slack']}{control}"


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
        tightness=_tightness(report["tightness"]),
        overview=escape(overview(report)),
        sections="".join(parts),
    )


def _tightness(found: Report) -> str:
    answer = "".join(f"<p>{escape(sentence)}</p>" for sentence in found["answer"])
    caption = f"<p>{escape(found['picture']['caption'])}</p>"
    return f"<h2>{escape(found['question'])}</h2>{answer}{_figure(found['picture'])}{caption}"


def _figure(picture: Report) -> str:
    config = {"displayModeBar": False, "showSendToCloud": False}
    figure = Chart(**picture).as_plotly()
    return str(figure.to_html(full_html=False, include_plotlyjs=False, config=config))


def _statement(row: Report) -> str:
    parts = [f"<h3>{escape(row['name'])}: {escape(row['claim'])}</h3>"]
    parts.append(f"<p><i>{escape(outcome(row))}</i></p>")
    for label, text in paragraphs(row):
        lead = f"<b>{label}.</b> " if label else ""
        parts.append(f"<p>{lead}{'<br>'.join(map(escape, text.splitlines()))}</p>")
    if row["picture"]:
        parts.append(_figure(row["picture"]))
    return "".join(parts)
