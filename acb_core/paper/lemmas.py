"""The lemmas on how often SRI and ADC err. The planted fault is to divide every size by F."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import takewhile
from math import ceil, exp

import numpy as np

from acb_core.experiments.batch.adc import misplaces
from acb_core.experiments.batch.space import Kept, Space
from acb_core.experiments.batch.sri import Search
from acb_core.experiments.curves import Results
from acb_core.experiments.summary import binomial_interval
from acb_core.paper.pictures import picture, settings_of, share_line
from acb_core.paper.published import paper_problem
from acb_core.paper.statement import PROOF, Finding, Lab, Statement
from acb_core.paper.verdicts import Check, Verdict, together, within
from acb_core.plots import palette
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
_SHRUNK = "every size divided by F"
_OWN_DELTA = "Here δ is the risk of this phase, which is half of ACB's δ."
_STRICTER = (
    "The lemma counts only runs in which the representatives are measured well. The check counts "
    "all runs, so it is stricter."
)
Counts = Mapping[float, int]
"""Failures by F, starting with the sizes as they are."""


def search(
    problem: Problem, n_runs: int, lab: Lab, shrink: float = 1, told: Task | None = None
) -> Search:
    plan = proof.sri_plan(told or problem.task, RISK, shrink)
    return Search(Space.of(problem, 2, n_runs, lab.rng()), [plan], MOST_PULLS)


@lru_cache(maxsize=32)
def _failed(problem: Problem, n_runs: int, lab: Lab, shrink: float) -> dict[str, int]:
    """Runs that keep two of one group or end in the named way. C.10 and D.2 share the runs."""
    found = search(problem, n_runs, lab, shrink)
    ends = {
        "twin": found.took_a_twin,
        "close": found.took(0) & found.took(1),
        "complete": found.complete,
        "incomplete": ~found.complete,
    }
    return {name: int((found.took_a_twin | end).sum()) for name, end in ends.items()}


def _searches(lab: Lab, allowed: float, ways: Mapping[str, tuple[Problem, str]]) -> "Failures":
    runs, shrinks = lab.runs(300, 1000), (1, *lab.ladder(20, 40, 60, 70, 80, 100))
    counts = {
        name: {f: _failed(problem, runs, lab, f)[end] for f in shrinks}
        for name, (problem, end) in ways.items()
    }
    return Failures(counts, runs, allowed)


def _shrinking(
    judge: Callable[[float], Verdict], shrinks: Sequence[float], what: str = "sizes"
) -> tuple[Check, str]:
    """The check, and its slack."""
    held = list(takewhile(lambda f: judge(f) == "agrees", shrinks))
    slack = f"it holds with sizes ÷ {held[-1]:g}" if held else "the runs do not show that it holds"
    return Check.controlled(judge, 1, {f"{what} ÷ {f:g}": f for f in shrinks[1:]}), slack


class Failures:
    """Counts of one or more ways to fail, each of which must stay under the chance `allowed`."""

    def __init__(self, counts: Mapping[str, Counts], trials: int, allowed: float) -> None:
        self.counts, self.trials, self.allowed = counts, trials, allowed
        self.shrinks = list(next(iter(counts.values())))

    def verdict(self, shrink: float) -> Verdict:
        return together(
            within(binomial_interval(each[shrink], self.trials), 0, self.allowed)
            for each in self.counts.values()
        )

    def check(self, what: str) -> Check:
        return _shrinking(self.verdict, self.shrinks, what)[0]

    def words(self) -> str:
        sentences = [f"At most {100 * self.allowed:.3g}% of the {self.trials:,} runs may fail."]
        for name, each in self.counts.items():
            found = [f"{each[1]:,} runs with the proof's sizes"]
            found += [f"{n:,} with sizes ÷ {f:g}" for f, n in each.items() if n and f != 1]
            sentences.append(f"{name} in {', in '.join(found)}.")
        return " ".join(sentences)

    def pane(self, height: int = 300) -> Pane:
        bound = Line("The bound", "proved", self.shrinks, [self.allowed] * len(self.shrinks))
        lines = [
            share_line(name, each, self.trials, colour)
            for (name, each), colour in zip(self.counts.items(), palette.GROUPS, strict=False)
        ]
        return Pane.of_shares("share of runs", [bound, *lines], height=height)

    def finding(self, title: str, settings: str) -> Finding:
        check, slack = _shrinking(self.verdict, self.shrinks)
        drawn = picture(title, _SHRUNK, [self.pane()], settings)
        return Finding([check], slack, self.words(), drawn)


def _settings_with_close_pair(lab: Lab) -> str:
    return f"{settings_of(lab, [PROBLEM])}. For Δ/4, two centres lie that far apart on a grid"


def adc_error(lab: Lab) -> Statement:
    runs = lab.runs(300, 5000)

    def judge(results: Results) -> Finding:
        space = Space.of(PROBLEM, 2, runs, lab.rng())
        counts: Counts = {
            f: int(misplaces(space, proof.adc_plan(PROBLEM.task, RISK, f)).sum())
            for f in (1, 2, 4, 6, 8, 9, 10, 12)
        }
        failures = Failures({"Some arm is misplaced": counts}, runs, RISK)
        return failures.finding("How often ADC misplaces an arm", settings_of(lab, [PROBLEM]))

    return Statement(
        name="Lemma C.3",
        claim="Given the representatives, ADC seldom misplaces any arm.",
        formula=r"\mathbb P\left(\hat G\sim G^*\right)\ge1-\delta",
        conditions="ADC is the second phase of ACB, and is given a representative of each group. "
        f"{_OWN_DELTA} The proof adds up Lemma C.16 over all arms and wrong centres. The chance "
        "that Lemma C.16 gives for one arm and one centre is not measured here.",
        check="The whole interval of the share of runs with any arm misplaced is under δ.",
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
    runs, shrinks = lab.runs(1000, 20_000), (1, *lab.ladder(10, 15, 20, 25, 30, 40, 60))
    allowed = {s: exp(-(2**s)) for s in proof.stage_sizes(PROBLEM.task, RISK)}
    # The number of runs settles this, so the outcome has no say in which stages count.
    judged = [s for s, chance in allowed.items() if binomial_interval(0, runs)[1] <= chance]

    def judge(results: Results) -> Finding:
        near = {f: passes_by_stage(CLOSE_PAIR, f, runs, lab) for f in shrinks}
        far = {f: passes_by_stage(PROBLEM, f, runs, lab) for f in shrinks}
        stages = {}
        for at, (s, chance) in enumerate(allowed.items()):
            counts = {
                "An arm Δ/4 away passes": {f: near[f][at] for f in shrinks},
                "An arm Δ away is rejected": {f: runs - far[f][at] for f in shrinks},
            }
            stages[s] = Failures(counts, runs, chance)

        check, slack = _shrinking(lambda f: together(stages[s].verdict(f) for s in judged), shrinks)
        broken = any(each.verdict(1) == "contradicts" for each in stages.values())
        panes: list[Pane] = []
        for s, failures in stages.items():
            bound, *lines = failures.pane().lines
            bound = replace(bound, label=f"exp(−2ˢ) = {failures.allowed:.2g}")
            named = [replace(line, label="" if panes else line.name) for line in lines]
            panes.append(Pane.of_shares(f"s = {s}", [bound, *named], height=70))
        errors = sum(counts[1] for each in stages.values() for counts in each.counts.values())
        later = " and ".join(f"s = {s}" for s in stages if s not in judged)
        return Finding(
            [check, Check("contradicts")] if broken else [check],
            slack,
            f"With the proof's sizes, {errors} of {2 * runs * len(stages):,} tests erred. At "
            f"{later}, the bound is too small for {runs:,} runs to confirm, so the lemma is "
            "undecided there.",
            picture("Each stage's two errors", _SHRUNK, panes, _settings_with_close_pair(lab)),
        )

    return Statement(
        name="Lemma C.9",
        claim=f"For s ≤ {judged[-1]}, stage s of SRI's test errs at most exp(−2ˢ) of the time.",
        formula=r"\mathbb P(\text{an arm within }\Delta/4\text{ passes stage }s),\ \ "
        r"\mathbb P(\text{an arm }\Delta\text{ away fails it})\ \le\ e^{-2^s}",
        conditions="The lemma covers every stage, but the verdict covers only the stages that this "
        f"many runs can confirm. Distances are to the nearest representative. {_STRICTER}",
        check="At each of those stages, the whole interval of both error rates must be under the "
        "bound. The test has K−1 representatives, and the candidates are at the lemma's limits: "
        "exactly Δ/4 from one representative, or exactly Δ from all of them.",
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
        title = "How often SRI keeps two representatives that are too close"
        return _searches(lab, RISK / 4, ways).finding(title, _settings_with_close_pair(lab))

    return Statement(
        name="Lemma C.10",
        claim="SRI seldom keeps two representatives within Δ/4 of each other.",
        formula=r"\mathbb P\left(\exists\,a\ne b\in\hat S:\ \|\mu_a-\mu_b\|\le\Delta/4\right)"
        r"\le\delta/4",
        conditions=f"{_OWN_DELTA} {_STRICTER}",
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
    # The widest guess that can end the search. All pairs are closest, and any may come out low.
    hardest = PROBLEM.but(gap=PROBLEM.gap / 4, told_gap=PROBLEM.gap)

    def judge(results: Results) -> Finding:
        ways = {
            "SRI fails at Δ* = Δ/4": (CLOSE_PAIR, "complete"),
            "SRI fails at Δ* = 0.7Δ": (between, "twin"),
            "SRI fails at Δ* = Δ": (PROBLEM, "incomplete"),
        }
        searches, pulls = _searches(lab, RISK, ways), proof.gap_pulls(hardest.task)
        ratios: dict[float, Floats] = {
            f: squared_gap_estimates(hardest, ceil(pulls / f), runs, lab) / hardest.gap**2
            for f in (1, 10, 15, 20, 25, 30, 40)
        }
        off = {f: int(((each < 1 / 2) | (each > 2)).sum()) for f, each in ratios.items()}
        estimates = Failures({"Δ̂² is off by more than a factor of 2": off}, runs, PROBLEM.delta / 3)
        return Finding(
            [searches.check("SRI's sizes"), estimates.check("the gap's pulls")],
            f"Δ̂² is {ratios[1].min():.2f} to {ratios[1].max():.2f} times Δ*²",
            f"{searches.words()} Next, the gap is estimated. {estimates.words()}",
            picture(
                "SRI with a wrong guess, and the estimate of the gap",
                _SHRUNK,
                [searches.pane(170), estimates.pane(130)],
                _settings_with_close_pair(lab),
            ),
        )

    return Statement(
        name="Lemma D.2",
        claim="A wrong guess of Δ does not mislead SRI, and the gap is then estimated well.",
        formula=r"\text{no group twice in }\hat S;"
        r"\quad\Delta_*\le\tfrac\Delta4\Rightarrow|\hat S|<K;"
        r"\quad\Delta_*\ge\Delta\Rightarrow|\hat S|=K;\qquad"
        r"\tfrac12\Delta_*^2\le\hat\Delta^2\le2\Delta_*^2",
        conditions="Δ is the guess, and Δ* is the true gap. The first three parts are the lemma. "
        f"They may fail with a chance of SRI's own δ, here {RISK:g}. The last part is the next "
        "step in the proof of Theorem D.1. It may fail with a chance of a third of ACB*'s δ.",
        check="The whole interval of each share of failures must be under its bound. SRI runs with "
        "three true gaps. The gap is estimated at Δ* = Δ/4, where the estimate gets the fewest "
        "pulls that the proof allows.",
        judge=judge,
        example=lab.point(PROOF, 1),
        view={"vary": "shrink"},
    )


STATEMENTS = {"C.3": adc_error, "C.9": each_stage, "C.10": no_close_pair, "D.2": wrong_guess}
