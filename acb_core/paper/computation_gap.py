"""The paper's headline: equal pulls have a computation-information gap, and ACB avoids it."""

from math import inf

from acb_core.experiments.computation_gap.curves import curves, measured, opens_at, shipped
from acb_core.experiments.computation_gap.measuring import Report
from acb_core.paper.statement import EXACT, Finding, Lab, Statement
from acb_core.paper.verdicts import Agreement, Check, within
from acb_core.plots.computation_gap import gap_chart

_CLUSTERERS = {"spectral": "spectral clustering", "gibbs": "Gibbs sampling"}
_UNCERTAINTY = 1.15
"""A change in a ratio of two budgets counts only if it is above this factor. Each budget is found
to within 3%, and varies by a few percent more with the draws."""


def _last_row(report: Report, clusterer: str) -> Report:
    row: Report = [row for row in report["rows"] if clusterer in row["pulls"]][-1]
    return row


def _ratio(row: Report, above: str, below: str) -> float:
    return float(row["pulls"][above] / row["pulls"][below])


def band_is_open(report: Report, clusterer: str) -> Check:
    """At the largest K. The control is the smallest K, where there should be no band."""

    def judge(row: Report) -> Agreement:
        if not (inside := row["inside"].get(clusterer)):
            return "contradicts"
        missed = inside["draws"] - inside["found_right"]
        return "agrees" if 0 < missed == inside["truth_fits_better"] else "undecided"

    few = report["rows"][0]
    faults = {f"only {few['groups']} groups for {_CLUSTERERS[clusterer]}": few}
    return Check.controlled(judge, _last_row(report, clusterer), faults)


def acb_gains(report: Report) -> Check:
    """Whether ACB's budget grows more slowly than spectral clustering's, over its last 4-fold K."""
    acb, spectral = measured(report, "acb"), measured(report, "spectral")
    last = max(spectral)
    first = last // 4

    def judge(power: float) -> Agreement:
        gain = (spectral[last] / spectral[first]) / (acb[last] / acb[first] * 4**power)
        return within((gain / _UNCERTAINTY, gain * _UNCERTAINTY), 1, inf)

    faults = {f"ACB's budget times K to the power {power:g}": power for power in (0.25, 0.5, 0.75)}
    return Check.controlled(judge, 0.0, faults)


def paragraphs(report: Report) -> list[str]:
    """What was measured, in words."""
    return [*(_band(report, each) for each in _CLUSTERERS), _acb(report), _shortcut(report)]


def _band(report: Report, clusterer: str) -> str:
    row, name = _last_row(report, clusterer), _CLUSTERERS[clusterer]
    said = (
        f"At K = {row['groups']}, {name} needs {_ratio(row, clusterer, 'told'):.2f} times the "
        "pulls that are enough when the group of every other arm is told."
    )
    if not (inside := row["inside"].get(clusterer)):
        return f"{said} So it has no clear band here."
    return (
        f"{said} Its band is open from K = {opens_at(report, clusterer)}. Halfway across the band, "
        f"it found the groups in {inside['found_right']} of {inside['draws']} new draws, and "
        f"placed {inside['arms_right']:.0%} of the arms right. In {inside['truth_fits_better']} of "
        "the draws, the true groups fit the data better than the groups that it found."
    )


def _acb(report: Report) -> str:
    found, rows = curves(report), report["rows"]
    own, spectral, last = found["acb"].over_rate, _last_row(report, "spectral"), rows[-1]
    errors, runs = (sum(row[key] for row in rows) for key in ("acb_errors", "acb_runs"))
    best = min((name for name in _CLUSTERERS if name in last["pulls"]), key=last["pulls"].get)
    return (
        f"ACB needs {_ratio(rows[0], 'acb', 'spectral'):.1f} times the pulls of spectral "
        f"clustering at K = {rows[0]['groups']}, and {_ratio(spectral, 'acb', 'spectral'):.1f} "
        f"times at K = {spectral['groups']}. At K = {last['groups']}, it needs "
        f"{_ratio(last, 'acb', best):.1f} times the pulls of {_CLUSTERERS[best]}. But ACB knows "
        f"when to stop, and those two do not. It failed in {errors} of {runs} runs. Its own budget "
        f"goes from {own[min(own)]:.1f} to {own[max(own)]:.1f} times the paper's rate, because "
        "the cost of finding the representatives grows as K·log K."
    )


def shortcut_ratios(report: Report) -> list[float]:
    """Each budget of the full simulation, over the same budget by the shortcut."""
    return [
        pulls / measured(report, name)[row["groups"]]
        for row in report["simulated"]
        for name, pulls in row["pulls"].items()
    ]


def _shortcut(report: Report) -> str:
    ratios = shortcut_ratios(report)
    groups = " and ".join(str(row["groups"]) for row in report["simulated"])
    return (
        "For equal pulls, we draw the inner products of the means directly, in the limit of very "
        f"large d. At K = {groups}, the full simulation gave {min(ratios):.2f} to "
        f"{max(ratios):.2f} times the budgets of this shortcut."
    )


def finding(report: Report) -> Finding:
    spectral, gibbs = (_last_row(report, name) for name in _CLUSTERERS)
    return Finding(
        [*(band_is_open(report, name) for name in _CLUSTERERS), acb_gains(report)],
        f"Spectral clustering needs {_ratio(spectral, 'spectral', 'told'):.1f} times what the "
        f"data allow at K = {spectral['groups']}, and Gibbs sampling "
        f"{_ratio(gibbs, 'gibbs', 'told'):.1f} times at K = {gibbs['groups']}.",
        "\n".join(paragraphs(report)),
        gap_chart(report),
    )


def gap(lab: Lab) -> Statement:
    report = shipped()
    return Statement(
        name="Section 1",
        claim="With equal pulls and many groups, fast clustering misses groups that the data show. "
        "ACB's budget grows more slowly than that of spectral clustering.",
        formula=r"N+A\ \ll\ N+\frac{\sigma^2}{\Delta^2}\sqrt{dK^2N}",
        conditions="This is the computation-information gap. ACB's rate is on the left, and that "
        "of fast clustering with equal pulls is on the right. The groups must be equal, with "
        "d ≥ N and K far above log N. That no fast method can close the gap is a conjecture, for "
        "which the paper cites evidence. Runs can show it only for the methods that we tried.",
        check="As a measure of what the data allow, we place each arm while told the group of "
        "every other arm. Each clusterer must need clearly more pulls than that at its largest K, "
        "and in between, the true groups must fit better than those it finds. The same check must "
        "find no band with few groups. Last, ACB's budget must grow more slowly than that of "
        "spectral clustering. These runs are long, so they are made beforehand, by the command "
        "acb computation-gap.",
        reading="The rate on the right is the best known only while K is not far above the size of "
        "a group. Beyond that, single inner products begin to show the groups. Gibbs sampling uses "
        "them, and an eigenvector does not. Pairwise needs about N·√(d·log N) pulls for any K. So "
        "with groups of a fixed size, the gap cannot grow without limit.",
        judge=lambda _: finding(report),
        example=lab.point(EXACT, 10),
        view={"vary": "groups", "compare": "even,uniform-spectral"},
    )
