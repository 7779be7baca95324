"""The lemmas on how often SRI and ADC fail. The planted fault divides every size by F."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import takewhile
from math import ceil, exp

import numpy as np

from acb_core.experiments.batch.adc import misplaces
from acb_core.experiments.batch.space import Kept, Space
from acb_core.experiments.batch.sri import Search
from acb_core.experiments.curves import Results
from acb_core.experiments.summary import binomial_interval
from acb_core.paper.pictures import picture, share_line
from acb_core.paper.published import paper_problem
from acb_core.paper.statement import PROOF, Finding, Lab, Statement
from acb_core.paper.verdicts import Agreement, Check, together, within
from acb_core.plots import palette
from acb_core.plots.chart import Chart
from acb_core.plots.lines import Line, Pane
from acb_core.problems.parameters import MOST_PULLS
from acb_core.problems.problem import Problem, Task
from acb_core.sizes import proof
from acb_core.support.arrays import Floats

PROBLEM = paper_problem()
CLOSE_PAIR = PROBLEM.but(layout="close-pair", gap=PROBLEM.gap / 4, told_gap=PROBLEM.gap)
"""Groups 0 and 1 lie Δ/4 apart, where Δ is what SRI is told. All other gaps are at least Δ."""
RISK = PROBLEM.delta / 2
"""What ACB gives each of SRI and ADC as their δ."""
ABOUT_SRI = (
    "SRI is ACB's first phase. It tests random arms, the candidates, until it has one "
    "representative of each group."
)
_SHRUNK = "F, the number that every size is divided by"
_OWN_DELTA = "Here δ is the chance that this phase may fail, which is half of ACB's δ."
_STRICTER = (
    "The lemma counts only runs in which the representatives are measured well. Our check counts "
    "all runs, so it is stricter."
)


@dataclass(frozen=True)
class Failures:
    """The counts of one or more ways to fail. Each must stay under the chance `allowed`."""

    counts: Mapping[str, Mapping[float, int]]
    """By the way to fail, and then by F. The first F is 1."""
    n_runs: int
    allowed: float

    @property
    def shrinks(self) -> list[float]:
        return list(next(iter(self.counts.values())))

    def verdict(self, shrink: float) -> Agreement:
        intervals = (binomial_interval(each[shrink], self.n_runs) for each in self.counts.values())
        return together(within(interval, 0, self.allowed) for interval in intervals)

    def words(self) -> str:
        lines = [f"At most {100 * self.allowed:.3g}% of the {self.n_runs:,} runs may fail."]
        for name, each in self.counts.items():
            line = f"With the proof's sizes, {name[0].lower()}{name[1:]} in {each[1]:,} runs."
            if shrunk := [f"{n:,} at F = {f:g}" for f, n in each.items() if n and f != 1]:
                line += f" With the sizes divided by F, the count is {'; '.join(shrunk)}."
            lines.append(line)
        return "\n".join(lines)

    def pane(self, height: int = 300) -> Pane:
        bound = Line("The bound", "proved", self.shrinks, [self.allowed] * len(self.shrinks))
        lines = [
            share_line(name, each, self.n_runs, colour)
            for (name, each), colour in zip(self.counts.items(), palette.GROUPS, strict=False)
        ]
        return Pane.of_shares("share of runs", [bound, *lines], height=height)


def _check(
    judge: Callable[[float], Agreement], shrinks: Sequence[float], what: str = "sizes"
) -> Check:
    return Check.controlled(judge, 1, {f"{what} ÷ {f:g}": f for f in shrinks[1:]})


def _slack(judge: Callable[[float], Agreement], shrinks: Sequence[float]) -> str:
    if held := list(takewhile(lambda f: judge(f) == "agrees", shrinks)):
        return f"It still holds with the sizes divided by {held[-1]:g}."
    return "The runs do not show that it holds."


def _finding(failures: Failures, drawn: Chart) -> Finding:
    judge, shrinks = failures.verdict, failures.shrinks
    return Finding([_check(judge, shrinks)], _slack(judge, shrinks), failures.words(), drawn)


def _picture_with_close_pair(lab: Lab, title: str, *panes: Pane) -> Chart:
    settings = f"{lab.describe([PROBLEM])}. In the case Δ/4, two centres lie Δ/4 apart on a grid"
    return picture(title, _SHRUNK, panes, settings)


def search(
    problem: Problem, n_runs: int, lab: Lab, shrink: float = 1, told: Task | None = None
) -> Search:
    """Many runs of SRI by itself, with the proof's sizes."""
    plan = proof.sri_plan(told or problem.task, RISK, shrink)
    return Search(Space.of(problem, 2, n_runs, lab.rng()), [plan], MOST_PULLS)


@lru_cache(maxsize=32)  # Lemmas C.10 and D.2 share the runs
def _failed(problem: Problem, n_runs: int, lab: Lab, shrink: float) -> dict[str, int]:
    """For each way to end: the runs of SRI that end so, or that keep two arms of one group."""
    found = search(problem, n_runs, lab, shrink)
    ends = {
        "twin": found.took_a_twin,
        "close": found.took(0) & found.took(1),
        "complete": found.complete,
        "incomplete": ~found.complete,
    }
    return {name: int((found.took_a_twin | end).sum()) for name, end in ends.items()}


def _sri_failures(lab: Lab, allowed: float, ways: Mapping[str, tuple[Problem, str]]) -> Failures:
    runs, shrinks = lab.runs(300, 1000), (1, *lab.fault_sizes(20, 40, 60, 70, 80, 100))
    counts = {
        name: {f: _failed(problem, runs, lab, f)[end] for f in shrinks}
        for name, (problem, end) in ways.items()
    }
    return Failures(counts, runs, allowed)


def adc_error(lab: Lab) -> Statement:
    runs = lab.runs(300, 5000)

    def judge(results: Results) -> Finding:
        space = Space.of(PROBLEM, 2, runs, lab.rng())
        counts: dict[float, int] = {
            f: int(misplaces(space, proof.adc_plan(PROBLEM.task, RISK, f)).sum())
            for f in (1, 2, 4, 6, 8, 9, 10, 12)
        }
        failures = Failures({"Some arm is misplaced": counts}, runs, RISK)
        title, settings = "How often ADC misplaces an arm", lab.describe([PROBLEM])
        return _finding(failures, picture(title, _SHRUNK, [failures.pane()], settings))

    return Statement(
        name="Lemma C.3",
        claim="Given the representatives, ADC seldom puts any arm in a wrong group.",
        formula=r"\mathbb P\left(\hat G\sim G^*\right)\ge1-\delta",
        conditions="ADC is ACB's second phase. It is given a representative of each group, and "
        f"returns a grouping Ĝ, which should equal the true grouping G*. {_OWN_DELTA} The proof "
        "adds up the bound of Lemma C.16 over all arms and wrong centres. We do not measure that "
        "bound for a single arm and centre.",
        check="We count the runs in which any arm is misplaced. The whole interval of their share "
        "must be under δ.",
        judge=judge,
        example=lab.point(PROOF, 1),
        view={"vary": "shrink"},
    )


def passes_by_stage(problem: Problem, shrink: float, n_runs: int, lab: Lab) -> list[int]:
    """How often an arm of group 0 passes each stage, once every other group is represented."""
    plan = proof.sri_plan(problem.task, RISK, shrink)
    space, runs = Space.of(problem, 2, n_runs, lab.rng()), np.arange(n_runs)
    kept, n_kept = Kept(space), problem.n_groups - 1
    for slot in range(n_kept):
        groups = np.full(n_runs, slot + 1)
        kept.keep(runs, slot, space.measure(runs, groups, plan.representative_pulls, slot))
    counts = []
    for stage in plan.stages:
        fresh = space.measure(runs[:, None], np.zeros((n_runs, 1), int), stage.pulls, n_kept)
        counts.append(int((kept.least_distance(runs, n_kept, fresh) > stage.threshold).sum()))
    return counts


def each_stage(lab: Lab) -> Statement:
    runs, shrinks = lab.runs(1000, 20_000), (1, *lab.fault_sizes(10, 15, 20, 25, 30, 40, 60))
    allowed = {s: exp(-(2**s)) for s in proof.stage_sizes(PROBLEM.task, RISK)}
    # The number of runs decides which stages are judged, so the results cannot affect that choice.
    judged = [s for s, chance in allowed.items() if binomial_interval(0, runs)[1] <= chance]

    def judge(results: Results) -> Finding:
        near = {f: passes_by_stage(CLOSE_PAIR, f, runs, lab) for f in shrinks}
        far = {f: passes_by_stage(PROBLEM, f, runs, lab) for f in shrinks}
        stages: dict[int, Failures] = {}
        panes: list[Pane] = []
        for at, (s, chance) in enumerate(allowed.items()):
            counts = {
                "An arm Δ/4 away passes": {f: near[f][at] for f in shrinks},
                "An arm Δ away is rejected": {f: runs - far[f][at] for f in shrinks},
            }
            stages[s] = Failures(counts, runs, chance)
            bound, *lines = stages[s].pane().lines
            bound = replace(bound, label=f"exp(−2ˢ) = {chance:.2g}")
            named = [replace(line, label="" if panes else line.name) for line in lines]
            panes.append(Pane.of_shares(f"s = {s}", [bound, *named], height=70))

        def verdict(shrink: float) -> Agreement:
            return together(stages[s].verdict(shrink) for s in judged)

        checks = [_check(verdict, shrinks)]
        if any(each.verdict(1) == "contradicts" for each in stages.values()):
            checks.append(Check("contradicts"))
        errors = sum(near[1]) + sum(runs - passes for passes in far[1])
        later = " and ".join(f"s = {s}" for s in stages if s not in judged)
        return Finding(
            checks,
            _slack(verdict, shrinks),
            f"With the proof's sizes, {errors} of {2 * runs * len(stages):,} tests were wrong. At "
            f"{later}, the bound is too small for {runs:,} runs to confirm, so the lemma is "
            "undecided there.",
            _picture_with_close_pair(lab, "How often each stage makes each error", *panes),
        )

    return Statement(
        name="Lemma C.9",
        claim=f"For s ≤ {judged[-1]}, stage s of SRI's test is wrong with a chance of at most "
        "exp(−2ˢ).",
        formula=r"\mathbb P(\text{an arm within }\Delta/4\text{ passes stage }s),\ \ "
        r"\mathbb P(\text{an arm }\Delta\text{ away fails it})\ \le\ e^{-2^s}",
        conditions=f"{ABOUT_SRI} Distances are to the nearest representative. The lemma covers "
        "every stage of the test, but our verdict covers only the stages that we have enough runs "
        f"to confirm. {_STRICTER}",
        check="At each of those stages, the whole interval of each error rate must be under the "
        "bound. There are K−1 representatives. The candidates are the hardest that the lemma "
        "covers: they lie exactly Δ/4 from one representative, or exactly Δ from all of them.",
        judge=judge,
        example=lab.point(PROOF, 1),
        view={"vary": "shrink"},
    )


def no_close_pair(lab: Lab) -> Statement:
    def judge(results: Results) -> Finding:
        ways = {
            "Two representatives share a group": (PROBLEM, "twin"),
            "Two representatives are within Δ/4": (CLOSE_PAIR, "close"),
        }
        failures = _sri_failures(lab, RISK / 4, ways)
        title = "How often SRI keeps two representatives that are too close"
        return _finding(failures, _picture_with_close_pair(lab, title, failures.pane()))

    return Statement(
        name="Lemma C.10",
        claim="SRI seldom keeps two representatives within Δ/4 of each other.",
        formula=r"\mathbb P\left(\exists\,a\ne b\in\hat S:\ \|\mu_a-\mu_b\|\le\Delta/4\right)"
        r"\le\delta/4",
        conditions=f"{ABOUT_SRI} Ŝ is the set of representatives. {_OWN_DELTA} {_STRICTER}",
        check="The whole interval of the share of such runs must be under δ/4, in two layouts. "
        "In one, all groups are Δ apart. In the other, two groups are Δ/4 apart, so that SRI goes "
        "on to try all its candidates.",
        judge=judge,
        example=lab.point(PROOF, 1),
        view={"vary": "shrink"},
    )


def squared_gap_estimates(problem: Problem, pulls: int, n_runs: int, lab: Lab) -> Floats:
    """Algorithm 2's Δ̂², from two means of `pulls` pulls of each representative."""
    space, runs = Space.of(problem, 2, n_runs, lab.rng()), np.arange(n_runs)
    kept, least = Kept(space), np.full(n_runs, np.inf)
    for group in range(problem.n_groups):
        fresh = space.measure(runs, np.full(n_runs, group), pulls, group)
        if group:
            least = np.minimum(least, kept.least_distance(runs, group, fresh[:, None])[:, 0])
        kept.keep(runs, group, fresh)
    return least


def wrong_guess(lab: Lab) -> Statement:
    runs = lab.runs(150, 1000)
    between = PROBLEM.but(gap=0.7 * PROBLEM.gap, told_gap=PROBLEM.gap)
    # 4Δ* is the widest guess that can end the search. Every pair of centres is Δ* apart, so the
    # estimate for any pair may be the one that comes out too low.
    hardest = PROBLEM.but(gap=PROBLEM.gap / 4, told_gap=PROBLEM.gap)

    def judge(results: Results) -> Finding:
        ways = {
            "The search fails at Δ* = Δ/4": (CLOSE_PAIR, "complete"),
            "The search fails at Δ* = 0.7Δ": (between, "twin"),
            "The search fails at Δ* = Δ": (PROBLEM, "incomplete"),
        }
        searches, pulls = _sri_failures(lab, RISK, ways), proof.gap_pulls(hardest.task)
        ratios: dict[float, Floats] = {
            f: squared_gap_estimates(hardest, ceil(pulls / f), runs, lab) / hardest.gap**2
            for f in (1, 10, 15, 20, 25, 30, 40)
        }
        off = {f: int(((each < 1 / 2) | (each > 2)).sum()) for f, each in ratios.items()}
        way = "The estimate is off by more than a factor of 2"
        estimates = Failures({way: off}, runs, PROBLEM.delta / 3)
        title = "SRI with a wrong guess, and the estimate of the gap"
        return Finding(
            [
                _check(searches.verdict, searches.shrinks, "SRI's sizes"),
                _check(estimates.verdict, estimates.shrinks, "pulls for the estimate"),
            ],
            f"The squared gap is estimated at {ratios[1].min():.2f} to {ratios[1].max():.2f} "
            "times its true value.",
            f"First, SRI searches. {searches.words()}\n"
            f"Next, the squared gap is estimated. {estimates.words()}",
            _picture_with_close_pair(lab, title, searches.pane(170), estimates.pane(130)),
        )

    return Statement(
        name="Lemma D.2",
        claim="A wrong guess of Δ does not mislead SRI, and the gap is then estimated well.",
        formula=r"\text{no group twice in }\hat S;"
        r"\quad\Delta_*\le\tfrac\Delta4\Rightarrow|\hat S|<K;"
        r"\quad\Delta_*\ge\Delta\Rightarrow|\hat S|=K;\qquad"
        r"\tfrac12\Delta_*^2\le\hat\Delta^2\le2\Delta_*^2",
        conditions="Δ is ACB*'s guess of the gap, and Δ* is the true gap. Ŝ is the set of "
        "representatives that the search, SRI, returns. The first three parts are the lemma, and "
        f"may fail with SRI's own chance δ, here {RISK:g}. The last part bounds the estimate of "
        "the gap. It is the next step in the proof of Theorem D.1, and may fail with a third of "
        "ACB*'s δ.",
        check="The whole interval of each share of failures must be under its allowed chance. We "
        "run SRI with three true gaps. We estimate the gap at Δ* = Δ/4, where the estimate gets "
        "the fewest pulls that the proof allows.",
        judge=judge,
        example=lab.point(PROOF, 1),
        view={"vary": "shrink"},
    )


STATEMENTS = {"C.3": adc_error, "C.9": each_stage, "C.10": no_close_pair, "D.2": wrong_guess}
