"""The parts of the Paper page."""

from functools import lru_cache, partial

import streamlit as st

from acb_core.paper.report import Section, as_html, overview, paragraphs, provenance, sections
from acb_core.paper.reproduction import FORMER_KEYS, Report, Reproduction, shipped
from acb_core.plots.chart import Chart
from acb_core.problems.parameters import SEED
from acb_core.support.locations import ASSETS
from acb_core.ui import components, controls
from acb_core.ui.address import script
from acb_core.ui.allowance import my_turn
from acb_core.ui.choices import EFFORT, STATEMENT
from acb_core.ui.text import literal
from acb_core.ui.visit import visit
from acb_core.ui.work import Work

_BADGES = {
    "agrees": "green-badge[✓ agrees]",
    "contradicts": "red-badge[✗ contradicted]",
    "undecided": "gray-badge[undecided]",
}

_BRING_INTO_VIEW = """<span id="latest-statement"></span><script>
setTimeout(() => document.getElementById("latest-statement")?.closest("details")
  .scrollIntoView({ block: "nearest" }), 600);
</script>"""
"""Scrolls to the statement that was opened last, after waiting 600 ms for it to unfold."""

_study = lru_cache(maxsize=8)(Reproduction)


def current_report() -> tuple[Report, Work | None]:
    """The results that come with the package, until the visitor's own are ready."""
    state, work = st.session_state, None
    bar = st.container(horizontal=True, vertical_alignment="center")
    if asked := state.get("reproducing"):
        study = _study(*asked)
        work = Work(study.points)
        if work.finished and len(work.results) == len(study.points):
            with st.spinner("Checking the statements…"), my_turn():
                state.report, state.reproducing = study.report(work.results), None
    report: Report = state.get("report") or shipped()
    with bar:
        origin = _compared(report) if state.get("report") else "This page shows saved results."
        intervals = "Every interval is a 95% confidence interval."
        st.caption(literal(f"{origin} {provenance(report)} {intervals}"))
        with st.popover("Compute again", key=f"again-{bool(work)}"):
            controls.switch(EFFORT, str.capitalize)
            controls.field(SEED)
            wanted = {"reproducing": (visit()[EFFORT] == "quick", visit()[SEED])}
            st.button("Start", type="primary", on_click=state.update, kwargs=wanted)
        components.download("Download the report", partial(as_html, report), "acb-report.html")
        with st.popover("What the symbols mean", type="tertiary", icon=":material/help:"):
            st.markdown((ASSETS / "symbols.md").read_text(encoding="utf-8"))
    return report, work


def _compared(report: Report) -> str:
    before = {row["key"]: row["verdict"] for row in shipped()["statements"]}
    changed = [row["name"] for row in report["statements"] if row["verdict"] != before[row["key"]]]
    change = f"The verdict changed for {', '.join(changed)}." if changed else "No verdict changed."
    caution = " With fewer runs, a check catches only larger faults." if report["quick"] else ""
    return f"These results were computed just now. {change}{caution}"


def tightness(report: Report) -> None:
    found = report["tightness"]
    st.markdown(f"#### {literal(found['question'])}")
    st.markdown("\n".join(f"- {literal(sentence)}" for sentence in found["answer"]))
    components.chart(Chart(**found["picture"]), "paper-tightness")


def statements(report: Report) -> None:
    if FORMER_KEYS.keys() & visit()[STATEMENT]:
        keys = (FORMER_KEYS.get(key, key) for key in visit()[STATEMENT])
        visit().change(statement=tuple(dict.fromkeys(keys)))
    st.markdown(literal(overview(report)))
    for section in sections(report):
        with st.container(gap=None, key=f"statements-{section.key}"):
            _section(section)


def _section(section: Section) -> None:
    latest = visit()[STATEMENT][-1:]
    st.markdown(f"##### {literal(section.title)}")
    if section.note:
        st.caption(literal(section.note))
    for row in section.rows:
        if (fold := controls.fold(STATEMENT, row["key"], _line(row))).open:
            with fold:
                _detail(row)
                if row["key"] in latest:
                    st.html(_BRING_INTO_VIEW, unsafe_allow_javascript=True)


def _line(row: Report) -> str:
    words = f"{literal(row['claim'])} &nbsp; *{literal(row['slack'])}*"
    if row["kind"] == "misprint":
        return f"**{row['name']}** &nbsp; As printed: {words}"
    line = f":{_BADGES[row['verdict']]} **{row['name']}** &nbsp; {words}"
    return f"{line} :orange-badge[has a misprint]" if row["misprint"] else line


def _detail(row: Report) -> None:
    if row["formula"]:
        st.latex(row["formula"])
    if row["picture"]:
        components.chart(Chart(**row["picture"]), f"paper-{row['key'].replace('.', '-')}")
    parts = []
    for label, text in paragraphs(row):
        first, *rest = map(literal, text.splitlines())
        parts += [f"**{label}.** {first}" if label else first, *rest]
    st.markdown("\n\n".join(parts))
    if row["link"]:
        st.page_link(
            script("budgets"),
            label="Explore this setting in Budgets",
            query_params=row["link"],
            icon=":material/arrow_forward:",
        )
