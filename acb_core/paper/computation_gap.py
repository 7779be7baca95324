"""The paper's headline: the computation-information gap of equal pulls, which ACB avoids."""

from math import inf

from acb_core.experiments.computation_gap.budgets import STEP
from acb_core.experiments.computation_gap.curves import curves, measured, opens_at, shipped
from acb_core.experiments.computation_gap.measuring import Report
from acb_core.experiments.curves import Results
from acb_core.paper.statement import EXACT, Finding, Lab, Statement
from acb_core.paper.verdicts import Agreement, Check, Interval, together, within
from acb_core.plots.computation_gap import gap_chart

_CLUSTERERS = {"spectral": "spectral clustering", "gibbs": "Gibbs sampling"}
_CLEARLY_MORE = 1.1


def _interval(ratio: float) -> Interval:
    """We allow two steps of the search either way. This is not a confidence interval."""
    return ratio / STEP**2, ratio * STEP**2


def _last_row(report: Report, clusterer: str) -> Report:
    row: Report = [row for row in report["rows"] if clusterer in row["pulls"]][-1]
    return row


def _ratio(row: Report, above: str, below: str) -> float:
    return float(row["pulls"][above] / row["pulls"][below])


def band_is_open(report: Report) -> Check:
    """At the largest K at which spectral clustering was measured."""
    row = _last_row(report, "spectral")
    inside = row["inside"].get("spectral")
    explained = (
        inside and 0 < inside["draws"] - inside["found_right"] == inside["truth_fits_better"]
    )

    def judge(saving: float) -> Agreement:
        ratio = (1 - saving) * _ratio(row, "spectral", "told")
        wide = within(_interval(ratio), _CLEARLY_MORE, inf)
        return together([wide, "agrees" if explained else "undecided"])

    faults = {
        f"{saving:.0%} fewer pulls for spectral clustering": saving
        for saving in (0.1, 0.2, 0.3, 0.4, 0.5, 0.6)
    }
    return Check.controlled(judge, 0.0, faults)


def acb_gains(report: Report) -> Check:
    """Whether ACB's budget grows more slowly than spectral clustering's, over its last 4-fold K."""
    acb, spectral = measured(report, "acb"), measured(report, "spectral")
    last = max(spectral)
    first = last // 4

    def judge(power: float) -> Agreement:
        gain = (spectral[last] / spectral[first]) / (acb[last] / acb[first] * 4**power)
        return within(_interval(gain), _CLEARLY_MORE, inf)

    faults = {f"ACB's budget times K to the power {power:g}": power for power in (0.1, 0.25, 0.5)}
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
        return f"{said} So it has no clear band up to this K."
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
        f"goes from {own[min(own)]:.1f} to {own[max(own)]:.1f} times the paper's rate."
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
    row = _last_row(report, "spectral")
    return Finding(
        [band_is_open(report), acb_gains(report)],
        f"At K = {row['groups']}, spectral clustering needs {_ratio(row, 'spectral', 'told'):.1f} "
        f"times what the data allow, but Gibbs sampling {_ratio(row, 'gibbs', 'told'):.1f} times.",
        "\n".join(paragraphs(report)),
        gap_chart(report),
    )


def spectral_gap(lab: Lab) -> Statement:
    return Statement(
        name="Section 1",
        claim="With equal pulls and many groups, spectral clustering misses groups that the data "
        "show. ACB's budget grows more slowly than that method's.",
        formula=r"N+A\ \ll\ N+\frac{\sigma^2}{\Delta^2}\sqrt{dK^2N}",
        conditions="ACB's rate is on the left. On the right is the rate of equal pulls with the "
        "standard fast ways to cluster. The groups must be equal, with d ≥ N and K far above "
        "log N. Whether every fast method falls behind is a conjecture, which has its own row.",
        check="As a measure of what the data allow, we place each arm while told the group of "
        "every other arm. At its largest K, spectral clustering must need at least 10% more pulls "
        "than that. In between, the true groups must fit better than those it finds. Last, its "
        "budget must grow faster than ACB's. These runs are long, so they are made beforehand, by "
        "the command acb computation-gap.",
        judge=lambda _: finding(shipped()),
        example=lab.point(EXACT, 10),
        view={"vary": "groups", "compare": "even,uniform-spectral"},
    )


def conjecture(lab: Lab) -> Statement:
    def judge(_: Results) -> Finding:
        report = shipped()
        row = _last_row(report, "gibbs")
        return Finding(
            [],
            f"Our best fast method needs {_ratio(row, 'gibbs', 'told'):.2f} times what the data "
            f"allow at K = {row['groups']}.",
            _band(report, "gibbs"),
            gap_chart(report),
        )

    return Statement(
        name="Section 1, the conjecture",
        claim="With equal pulls and many groups, every fast method needs far more pulls than the "
        "data require. This is the computation-information gap.",
        conditions="The paper cites evidence for it, and does not prove it. It is about the limit "
        "of many groups, with d ≥ N.",
        check="We try to close the gap with Gibbs sampling, the best fast method that we found. No "
        "run can decide a statement about every method, or about a limit.",
        reading="The rate √(dK²N) is the best known only while K is not far above the size of a "
        "group. Beyond that, single inner products begin to show the groups. Gibbs sampling uses "
        "them, and an eigenvector does not. Pairwise needs about N·√(d·log N) pulls for any K. So "
        "a wide gap needs both many groups and large groups, which is more than we can simulate.",
        judge=judge,
        example=lab.point(EXACT, 10),
        view={"vary": "groups", "compare": "even,uniform-spectral"},
    )


STATEMENTS = {"batch": spectral_gap, "gap-conjecture": conjecture}
