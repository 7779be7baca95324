"""The measured computation-information gap, as text for people."""

from textwrap import fill

from acb_core.experiments.computation_gap.curves import curves
from acb_core.experiments.computation_gap.measuring import Report
from acb_core.paper.computation_gap import paragraphs
from acb_core.support.phrases import aligned

_COLUMNS = {
    "lower": "Lower bound",
    "told": "Told",
    "gibbs": "Gibbs",
    "spectral": "Spectral",
    "acb": "ACB",
}


def describe(report: Report) -> str:
    found, unit = curves(report), report["dim"] ** 0.5

    def cell(key: str, n_groups: int) -> str:
        pulls = found[key].pulls.get(n_groups)
        return f"{pulls / unit:,.0f}" if pulls else "not measured"

    rows = [
        (str(row["groups"]), str(row["draws"]), *(cell(key, row["groups"]) for key in _COLUMNS))
        for row in report["rows"]
    ]
    heading = (
        f"Pulls ÷ √d, with {report['arms_per_group']} arms per group, d = {report['dim']:,}, "
        f"Δ = σ = 1 and δ = {report['delta']:g}. Told, Gibbs and Spectral pull all arms equally, "
        "and their budgets are found with hindsight. Told knows the group of every other arm."
    )
    table = aligned([("K", "Draws", *_COLUMNS.values()), *rows])
    return "\n\n".join([fill(heading, 96), table, *(fill(p, 96) for p in paragraphs(report))])
