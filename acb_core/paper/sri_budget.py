"""What the search for representatives costs, above all when one group is rare."""

from dataclasses import replace
from math import log, sqrt

import numpy as np

from acb_core.bounds import compute_bounds
from acb_core.bounds.rates import sri_rates, terms_of_a
from acb_core.experiments.curves import Results
from acb_core.paper.lemmas import ABOUT_SRI, PROBLEM, RISK, search
from acb_core.paper.pictures import BARS, picture, upper_bound_line
from acb_core.paper.statement import PROOF, Finding, Lab, Statement
from acb_core.paper.verdicts import Agreement, Check, mean_interval, together, within
from acb_core.paper.wording import span
from acb_core.plots import palette
from acb_core.plots.lines import Line, Pane
from acb_core.problems.parameters import BALANCE
from acb_core.problems.problem import Problem
from acb_core.sizes import proof
from acb_core.support.arrays import Floats, Ints

_COLOUR = palette.method_colour(PROOF)


def _most_candidates(problem: Problem) -> float:
    return 4 * (1 + log(problem.n_groups)) / problem.task.balance


def _most_pulls(problem: Problem) -> float:
    bounds = compute_bounds(problem, "proof")
    of_adc = bounds.plan.adc.cost(problem.n_arms, problem.n_groups)
    return (bounds.upper["mean"].value or 0) - of_adc


def mean_budget(lab: Lab) -> Statement:
    runs, shares = lab.runs(60, 1000), (0.0001, 0.0005, 0.003, 0.02)
    base = PROBLEM.but(n_arms=10_000, n_groups=2, dim=10**6)
    rare = [base.but(balance=share) for share in shares]
    problems = [*rare, *(PROBLEM.but(n_groups=k) for k in (2, 10, 20))]

    def check(
        found: list[Ints], bounds: Floats, planted: Problem, faults: dict[str, Ints]
    ) -> Check:
        """Each fault's runs take the place of those of the `planted` problem."""

        def under_the_bounds(stand_in: Ints) -> Agreement:
            return together(
                within(mean_interval(stand_in if problem == planted else values), -np.inf, bound)
                for problem, values, bound in zip(problems, found, bounds, strict=True)
            )

        return Check.controlled(under_the_bounds, found[problems.index(planted)], faults)

    def pane(name: str, found: list[Ints], bounds: Floats) -> Pane:
        drawn = found[: len(rare)]
        means, intervals = np.mean(drawn, axis=1).tolist(), [mean_interval(each) for each in drawn]
        lines = [
            upper_bound_line("Upper bound", shares, bounds[: len(rare)].tolist()),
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
        printed, proved = means[: len(rare)] / np.transpose([sri_rates(p.task, RISK) for p in rare])
        ratios = [
            Line("Pulls ÷ printed rate", "measured", shares, printed.tolist(), palette.GREY),
            Line("Pulls ÷ rate with √d", "measured", shares, proved.tolist(), _COLOUR),
        ]
        panes = [pane("candidates", tried, most_tried), pane("pulls", spent, most_spent)]
        return Finding(
            [check(tried, most_tried, rare[-1], rarer), check(spent, most_spent, PROBLEM, larger)],
            f"The upper bound is {span(most_spent / means)} times SRI's mean pulls.",
            f"We made {runs:,} runs in each of {len(problems)} settings. The first bound is "
            f"{span(most_tried / np.mean(tried, axis=1))} times SRI's mean number of candidates. "
            f"The second is {span(most_spent / means)} times its mean pulls.",
            picture(
                "SRI's candidates and pulls, and the proof's upper bounds",
                BALANCE.title,
                [*panes, Pane("ratio", ratios, height=100)],
                lab.describe(rare, "θ"),
                f"{BARS} In the lowest panel, the correct rate gives a flat line.",
            ),
            "In the rate that the lemma prints, the term log(K)/θ lacks a factor √d. The lemma's "
            f"proof has that factor, and so does Theorem C.1. As θ falls from {shares[-1]:g} to "
            f"{shares[0]:g}, SRI's pulls grow from {printed[-1]:,.0f} to {printed[0]:,.0f} times "
            f"the printed rate. They stay at {span(proved)} times the rate with √d.",
        )

    return Statement(
        name="Lemma C.2",
        claim="On average, SRI's candidates and pulls stay under the proof's upper bounds.",
        formula=r"\mathbb E[\text{candidates}]\le\frac{4(1+\log K)}\theta,\qquad "
        r"\mathbb E[\tau_{\mathrm{SRI}}]\le T_{\max}\delta"
        r"+2K\Big(n_{\max}+\sum_{s>s_0}n_s\Big)+\frac{8(1+\log K)}\theta\Big(n_{s_0}+"
        r"\sum_{s>s_0}n_se^{-2^{s-4}}\Big)",
        conditions=f"{ABOUT_SRI} The first bound is on the number of candidates, and the second is "
        "on SRI's pulls. The row for Lemma D.2 checks that SRI finds the right representatives.",
        check="As θ and K vary, the whole interval of each mean must be under its bound. For the "
        "candidates, the planted fault is a group that is rarer than the "
        f"θ = {shares[-1]:g} that SRI is told. For the pulls, it is larger sizes in the paper's "
        "setting.",
        judge=judge,
        example=lab.point(PROOF, 1, n_arms=2000, n_groups=2, dim=10**6, balance=0.001),
        view={"vary": "balance"},
    )


def rare_threshold(problem: Problem) -> float:
    """The θ under which, by the paper's Section 6, A may be larger than the lower bound."""
    n_arms, n_groups = problem.n_arms, problem.n_groups
    return log(n_groups) / sqrt(n_groups * n_arms * log(n_arms / problem.delta))


def rare_group(lab: Lab) -> Statement:
    runs, multiples = lab.runs(60, 2000), (1, 4, 16) if lab.quick else (0.25, 1, 4, 16)
    problems = [PROBLEM.but(n_arms=n, n_groups=2, dim=10**7) for n in (10**3, 10**4, 10**5)]

    def line(equal: Problem, colour: str) -> Line:
        usual, threshold = search(equal, runs, lab).budget.mean(), rare_threshold(equal)
        whole = usual + proof.plan(equal.task).adc.cost(equal.n_arms, equal.n_groups)
        rare = [equal.but(balance=multiple * threshold) for multiple in multiples]
        added = [(search(each, runs, lab).budget - usual) / whole for each in rare]
        # A group is a whole number of arms, so θ is rounded up.
        xs, ys = [each.task.balance / threshold for each in rare], np.mean(added, axis=1).tolist()
        intervals = [mean_interval(each) for each in added]
        return Line(f"N = {equal.n_arms:,}", "measured", xs, ys, colour, intervals)

    def judge(results: Results) -> Finding:
        lines = list(map(line, problems, palette.GROUPS))
        at, above = (span(each.ys[multiples.index(m)] or 0 for each in lines) for m in (1, 16))
        terms = [terms_of_a(replace(p.task, balance=rare_threshold(p))) for p in problems]
        pane = Pane("added pulls ÷ pulls with equal groups", lines)
        title = "What a rare group adds to the budget of ACB with proof sizes"
        return Finding(
            [],
            f"At the threshold, a rare group adds {at} times the budget for equal groups.",
            f"At the threshold, A is {span(sum(t) / sum(t[:2]) for t in terms)} times the sum of "
            f"its first two terms. Our runs have K = 2, and N from {problems[0].n_arms:,} to "
            f"{problems[-1].n_arms:,}. A group at the threshold adds {at} times the mean budget "
            "that ACB with proof sizes has with equal groups. A group that is 16 times as large "
            "adds "
            f"{above} times that budget.",
            picture(title, "θ ÷ the threshold", [pane], lab.describe(problems, "Nθ")),
        )

    return Statement(
        name="Section 6",
        claim="With a very rare group, the upper bound A may be larger than the lower bound.",
        formula=r"\theta_*\ \le\ \frac{\log K}{\sqrt{KN\log(N/\delta)}}",
        conditions="A is the rate in Theorem 4.1. Its third term grows as θ falls, and the lower "
        "bound has no such term. The formula is the paper's threshold for the smallest group's "
        "share θ. The paper conjectures that, below this threshold, the upper bound can be "
        "improved.",
        check="The statement compares two formulas with unknown constants, so no run can decide "
        "it. The runs show only what a rare group costs ACB. They do not locate the threshold.",
        reading="The algebra is right: at this threshold, the third term of A equals the second.",
        judge=judge,
        example=lab.point(PROOF, 1, n_arms=2000, n_groups=2, dim=10**6),
        view={"vary": "balance"},
    )


STATEMENTS = {"C.2": mean_budget, "rare-group": rare_group}
