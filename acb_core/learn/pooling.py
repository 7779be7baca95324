"""Why not pool? Its curves and its sentences, from the measured computation-information gap."""

from typing import Any

from acb_core.experiments.computation_gap.curves import curves, problem_of, spectral_threshold
from acb_core.experiments.computation_gap.measuring import Report
from acb_core.learn.curves import curve

FAST = {"spectral": "spectral clustering", "gibbs": "Gibbs sampling"}
"""The fast ways to find the piles. The report may lack the first at its largest K."""


def content(report: Report) -> dict[str, Any]:
    rows, found = report["rows"], curves(report)
    groups = [row["groups"] for row in rows]
    acb, gibbs, told, lower = (
        [found[key].pulls[k] for k in groups] for key in ("acb", "gibbs", "told", "lower")
    )
    either = found["spectral_predicted"].pulls | found["spectral"].pulls
    spectral = curve(FAST["spectral"], "with hindsight", [either[k] for k in groups], "pooling")
    return {
        "xs": groups,
        "divisors": [found["acb"].pulls[k] / found["acb"].over_rate[k] for k in groups],
        "curves": [
            curve("ACB", "keeps its promise", acb, "acb"),
            spectral | {"n_measured": len(found["spectral"].pulls)},
            curve(FAST["gibbs"], "with hindsight", gibbs, "better_pooling"),
            curve("told the other piles", "with hindsight", told, "told"),
            curve("our lower bound", "proved by us", lower),
        ],
        "readings": list(map(_reading, rows)),
        "symbols": [_symbols(report, row) for row in rows],
    }


def setting(report: Report) -> str:
    said = (
        f"Each pile has {report['arms_per_group']} cards, d = {report['dim']:,} and "
        f"δ = {report['delta']:g}. A flat curve grows as about √(dKN). "
        "“With hindsight” means that we looked at the answers to learn how many pulls were enough."
    )
    if "spectral" in report["rows"][-1]["pulls"]:
        return said
    return f"{said} The dotted end of the pink curve is predicted."


def conclusion(report: Report) -> str:
    """ACB against the better fast method, with the fewest pictures and with the most."""
    ratios = {
        row["groups"]: row["pulls"]["acb"] / min(row["pulls"][name] for name in _tried(row))
        for row in report["rows"]
    }
    few, many = min(ratios), max(ratios)
    ahead = [k for k, ratio in ratios.items() if ratio < 1]
    crossing = "We have not seen ACB overtake. Its better rate can pay only in larger problems."
    if ahead:
        crossing = f"We first saw ACB ahead at K = {ahead[0]}."
    return (
        f"In the chart of the gap, ACB took {ratios[few]:.1f} times the pulls of the better "
        f"fast method at K = {few}, and {ratios[many]:.1f} times at K = {many}. That method "
        f"had hindsight. {crossing}"
    )


def _tried(row: Report) -> list[str]:
    return [name for name in FAST if name in row["pulls"]]


def _reading(row: Report) -> str:
    """The report looks inside a band only if it is too wide to be due to chance."""
    pulls, behind = row["pulls"], [name for name in _tried(row) if name in row["inside"]]
    *others, last = (
        f"{FAST[name]} {pulls[name] / pulls['told']:.1f} times" for name in _tried(row)
    )
    acb = f"ACB takes {pulls['acb'] / pulls['told']:.1f} times the green curve's pulls"
    said = f"With K = {row['groups']}, {', '.join([acb, *others])}, and {last}."
    if not behind and "spectral" not in pulls:
        return f"{said} There is no band for Gibbs yet. We did not run spectral clustering."
    if not behind:
        return f"{said} There is no band yet: the piles are easy to find."
    if "gibbs" not in behind:
        said += " So Gibbs has no band yet. Only a larger K could show one."
    name = behind[-1]
    inside = row["inside"][name]
    if not (failed := inside["draws"] - inside["found_right"]):
        return said
    return (
        f"{said} Halfway up its band, {FAST[name]} failed in {failed} of {inside['draws']} games. "
        f"In {inside['truth_fits_better']} of those, the true piles fitted the data better than "
        "its answer."
    )


def _symbols(report: Report, row: Report) -> dict[str, float]:
    problem = problem_of(report, row["groups"])
    return {
        "N": problem.n_arms,
        "K": problem.n_groups,
        "d": problem.dim,
        "gap": problem.gap,
        "sigma": problem.sigma,
        "delta": problem.delta,
        "threshold": spectral_threshold(problem),
        "told": row["pulls"]["told"],
    }
