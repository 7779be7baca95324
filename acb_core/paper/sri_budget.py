"""What the search for representatives costs, above all when one group is rare."""

from collections.abc import Sequence
from math import log, sqrt

import numpy as np

from acb_core.bounds import compute_bounds
from acb_core.experiments.curves import Results
from acb_core.paper.lemmas import PROBLEM, RISK, search
from acb_core.paper.pictures import picture, settings_of, upper_bound_line
from acb_core.paper.statement import PROOF, Finding, Lab, Statement, times
from acb_core.paper.verdicts import Check, Interval, Verdict, mean_interval, together, within
from acb_core.plots import palette
from acb_core.plots.budgets import FLAT
from acb_core.plots.lines import Line, Pane
from acb_core.problems.parameters import BALANCE
from acb_core.problems.problem import Problem, Task
from acb_core.sizes import proof
from acb_core.support.arrays import Floats, Ints

_COLOUR = palette.method_colour(PROOF)


def _most_candidates(problem: Problem) -> float:
    return 4 * (1 + log(problem.n_groups)) / problem.task.balance


def _most_pulls(problem: Problem) -> float:
    bounds = compute_bounds(problem, "proof")
    return (bounds.upper["mean"].value or 0) - bounds.plan.adc.cost(
        problem.n_arms, problem.n_groups
    )


def sri_rates(task: Task) -> tuple[float, float]:
    """The rate of SRI's mean budget: as Lemma C.2 prints it, and as its proof has it."""
    rare, root = log(task.n_groups) / task.balance, sqrt(task.dim)
    shared = rare + task.noise_ratio * (
        -rare * log(task.balance * RISK)
        + root * sqrt(task.n_groups * rare * log(task.n_groups / RISK))
    )
    return shared + task.noise_ratio * rare, shared + task.noise_ratio * rare * root


def mean_budget(lab: Lab) -> Statement:
    runs, shares = lab.runs(60, 1000), (0.0001, 0.0005, 0.003, 0.02)
    base = PROBLEM.but(n_arms=10_000, n_groups=2, dim=10**6)
    rare = [base.but(balance=share) for share in shares]
    problems = [*rare, *(PROBLEM.but(n_groups=k) for k in (2, 10, 20))]

    def check(
        found: list[Ints], bounds: Floats, planted: Problem, faults: dict[str, Ints]
    ) -> Check:
        """Each fault's runs take the place of those of the `planted` problem."""

        def under_the_bounds(stand_in: Ints) -> Verdict:
            return together(
                within(mean_interval(stand_in if problem == planted else values), -np.inf, bound)
                for problem, values, bound in zip(problems, found, bounds, strict=True)
            )

        return Check.controlled(under_the_bounds, found[problems.index(planted)], faults)

    def pane(name: str, found: list[Ints], bounds: Floats) -> Pane:
        drawn = found[: len(rare)]
        means, intervals = np.mean(drawn, axis=1).tolist(), [mean_interval(each) for each in drawn]
        lines = [
            upper_bound_line("The proof's bound", shares, bounds[: len(rare)].tolist()),
            Line(f"SRI's {name}", "measured", shares, means, _COLOUR, intervals),
        ]
        return Pane(name, lines, height=100)

    def judge(results: Results) -> Finding:
        searches = [search(problem, runs, lab) for problem in problems]
        tried, spent = [each.candidates for each in searches], [each.budget for each in searches]
        most_tried = np.array([_most_candidates(problem) for problem in problems])
        most_spent = np.array([_most_pulls(problem) for problem in problems])
        rarer = {
            f"a group {f} times rarer than told": search(
                base.but(balance=shares[-1] / f), runs, lab, told=rare[-1].task
            ).candidates
            for f in (2, 4, 6, 8, 10, 20)
        }
        larger = {
            f"sizes × {f}": search(PROBLEM, runs, lab, shrink=1 / f).budget
            for f in (2, 5, 8, 10, 12)
        }
        means = np.mean(spent, axis=1)
        printed, proved = means[: len(rare)] / np.transpose([sri_rates(p.task) for p in rare])
        ratios = [
            Line("÷ the printed rate", "measured", shares, printed.tolist(), palette.GREY),
            Line("÷ the rate with √d", "measured", shares, proved.tolist(), _COLOUR),
        ]
        panes = [pane("candidates", tried, most_tried), pane("pulls", spent, most_spent)]
        return Finding(
            [check(tried, most_tried, rare[-1], rarer), check(spent, most_spent, PROBLEM, larger)],
            f"the bound is {times(most_spent / means)} its pulls",
            f"In {len(problems)} settings of {runs:,} runs, the bounds are "
            f"{times(most_tried / np.mean(tried, axis=1))} SRI's mean number of candidates, and "
            f"{times(most_spent / means)} its mean pulls.",
            picture(
                "SRI under its bounds",
                BALANCE.title,
                [*panes, Pane("pulls ÷ rate", ratios, height=100)],
                settings_of(lab, rare, "θ"),
                "Bars are 95% intervals. In the last pane, a right rate gives a level line.",
            ),
            "The rate that the lemma prints has the term log(K)/θ without a factor √d. Its proof "
            f"has that factor, and so does Theorem C.1. As θ falls from {shares[-1]:g} to "
            f"{shares[0]:g}, SRI's pulls go from {printed[-1]:,.0f} to {printed[0]:,.0f} times the "
            f"printed rate. They are {times(proved)} the rate with √d.",
        )

    return Statement(
        name="Lemma C.2",
        claim="SRI's mean candidates and pulls are within the bounds of its proof.",
        formula=r"\mathbb E[\text{candidates}]\le\frac{4(1+\log K)}\theta,\qquad "
        r"\mathbb E[\tau_{\mathrm{SRI}}]\le T_{\max}\delta"
        r"+2K\Big(n_{\max}+\sum_{s>s_0}n_s\Big)+\frac{8(1+\log K)}\theta\Big(n_{s_0}+"
        r"\sum_{s>s_0}n_se^{-2^{s-4}}\Big)",
        conditions="SRI is the first phase of ACB, which finds a representative of each group. "
        "That it finds the right ones is checked as Lemma D.2.",
        check="The whole intervals of both means are under these bounds, along θ and along K. "
        f"A rarer group is planted at θ = {shares[-1]:g}, and larger sizes in the paper's setting.",
        judge=judge,
        points=[lab.point(PROOF, 1, n_arms=2000, n_groups=2, dim=10**6, balance=0.001)],
        view={"vary": "balance"},
    )


def rare_threshold(problem: Problem) -> float:
    """The θ under which, by the paper's Section 6, ACB's rate can pass the lower rate."""
    n_arms, n_groups = problem.n_arms, problem.n_groups
    return log(n_groups) / sqrt(n_groups * n_arms * log(n_arms / problem.delta))


def rare_group(lab: Lab) -> Statement:
    runs, multiples = lab.runs(200, 2000), (1, 4, 16) if lab.quick else (0.25, 1, 4, 16)
    problems = [PROBLEM.but(n_arms=n, n_groups=2, dim=10**7) for n in (10**3, 10**4, 10**5)]

    def extra_cost(equal: Problem, multiple: float) -> Floats:
        """With θ at a multiple of the threshold, as a share of the mean with equal groups."""
        rare = equal.but(balance=multiple * rare_threshold(equal))
        usual = search(equal, runs, lab).budget.mean()
        adc = proof.plan(equal.task).adc.cost(equal.n_arms, equal.n_groups)
        return np.asarray((search(rare, runs, lab).budget - usual) / (usual + adc))

    def steady(intervals: Sequence[Interval]) -> Verdict:
        lows, highs = np.transpose(intervals)
        return within((lows.max() / highs.min(), highs.max() / max(lows.min(), 1e-9)), 0, FLAT)

    def with_power(power: float) -> Verdict:
        """For a threshold that goes as 1/N to this power, and is the paper's at the largest N."""
        factors = [(problems[-1].n_arms / each.n_arms) ** (power - 0.5) for each in problems]
        return steady([mean_interval(each) for each in map(extra_cost, problems, factors)])

    def line(equal: Problem, colour: str) -> Line:
        costs = [extra_cost(equal, multiple) for multiple in multiples]
        # A group is a whole number of arms, so θ is rounded up.
        shares = [equal.but(balance=m * rare_threshold(equal)).task.balance for m in multiples]
        return Line(
            f"N = {equal.n_arms:,}",
            "measured",
            [share / rare_threshold(equal) for share in shares],
            np.mean(costs, axis=1).tolist(),
            colour,
            [mean_interval(each) for each in costs],
        )

    def judge(results: Results) -> Finding:
        lines = list(map(line, problems, palette.GROUPS))
        at, above = ([each.ys[multiples.index(m)] or 0 for each in lines] for m in (1, 16))
        powers = lab.ladder(0.55, 0.6, 0.65, 0.7, 0.75, 0.8)
        faults = {f"a threshold with N to the power −{power:g}": power for power in powers}
        return Finding(
            [Check.controlled(with_power, 0.5, faults)],
            f"there it adds {times(at)} the budget",
            f"For N from {problems[0].n_arms:,} to {problems[-1].n_arms:,}, a group at the "
            f"threshold adds {times(at)} the mean budget of equal groups. A group 16 times as "
            f"large adds {times(above)} that budget.",
            picture(
                "What a rare group adds to ACB's budget",
                "θ ÷ the threshold",
                [Pane("added pulls ÷ pulls with equal groups", lines)],
                settings_of(lab, problems, "Nθ"),
                "If the threshold is right, the lines for different N lie together.",
            ),
        )

    return Statement(
        name="Section 6",
        claim="A rare group starts to cost ACB extra at the stated threshold.",
        formula=r"\theta_*\ \le\ \frac{\log K}{\sqrt{KN\log(N/\delta)}}",
        conditions="Under this θ, the rare group's term leads ACB's rate in high dimension. The "
        "terms' constants are unknown, so the check is of how the threshold moves with N. The "
        "paper leaves open whether another method could avoid this cost.",
        check="With one group at the threshold, the share that it adds to ACB's mean budget "
        f"changes by less than a factor of {FLAT} while N grows a hundredfold. That tolerance is "
        "ours. K stays at 2, so the factors in K are not tested.",
        judge=judge,
        points=[lab.point(PROOF, 1, n_arms=2000, n_groups=2, dim=10**6)],
        view={"vary": "balance"},
    )


STATEMENTS = {"C.2": mean_budget, "rare-group": rare_group}
