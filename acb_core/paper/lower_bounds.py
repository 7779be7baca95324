"""Theorem 3.1 and its lemmas. Each is checked on the instances that its own proof uses."""

from dataclasses import replace
from math import inf, log

import numpy as np

from acb_core.bounds import lower, sharp
from acb_core.experiments.curves import Curve, Results
from acb_core.paper.pictures import lower_bound_line, picture
from acb_core.paper.statement import (
    CERTIFIER,
    EXACT,
    Finding,
    Lab,
    Statement,
    points_in,
    rate_at,
)
from acb_core.paper.tightness import DELTA, NAMES, Tightness, our_lower, papers_lower
from acb_core.paper.verdicts import Check, close_to, mean_interval, together, within
from acb_core.paper.wording import span
from acb_core.plots import palette
from acb_core.plots.lines import Line, Pane
from acb_core.plots.measured import budget_line, style_of
from acb_core.problems.parameters import ARMS, DIM
from acb_core.problems.problem import Task
from acb_core.sizes import exact, plan_for
from acb_core.support.arrays import Floats

TOLERANCE = 0.02
"""How near a measured value must come to count as equal."""
_T_STAR = "T* is the least mean budget that a δ-correct method can have on its hardest instance."
_BALANCED = f"{_T_STAR} The lemma needs N ≥ 2K, and an even number of groups of equal size."
_CANNOT_FAIL = (
    "We compare the mean budget of ACB with exact sizes with the paper's lower bound. This check "
    "cannot fail. The cost of ACB's second phase, ADC, is fixed in advance, and that cost alone is "
    "above the lower bound."
)


def _above_the_bound(
    lab: Lab, curve: Curve, results: Results, title: str, bound: Line, others: list[Line]
) -> Finding:
    """Compare ACB's mean budget, and ADC's fixed cost, with `bound`. No fault is planted."""
    fixed = [plan_for(p.task, "exact").adc.cost(p.n_arms, p.n_groups) for p in curve.problems]
    found, bounds = curve.measured(results), np.array(bound.ys)
    pairs = list(zip(found.values(), bounds, strict=True))
    room = span(summary.budget_mean / least for summary, least in pairs)
    lines = [bound, *others, budget_line(style_of(EXACT), found)]
    return Finding(
        [Check(together(within(summary.budget_interval, least, inf) for summary, least in pairs))],
        f"ACB with exact sizes spends {room} times the lower bound.",
        f"On the instances that the paper's proof uses, ACB with exact sizes spends {room} times "
        f"the paper's lower bound. The fixed cost of ADC alone is {span(fixed / bounds)} times "
        "that bound.",
        lab.picture(curve, title, Pane("mean pulls", lines)),
    )


def theorem(lab: Lab) -> Statement:
    dims = (1, 10**2, 10**3, 10**4, 10**5, 10**6)
    curve = lab.along(DIM, dims, EXACT, lab.runs(10, 1000), layout="paired", delta=DELTA)
    around = Tightness(lab)

    def judge(results: Results) -> Finding:
        tasks = [problem.task for problem in curve.problems]
        bound = lower_bound_line("The paper's lower bound", dims, map(lower.worst_case, tasks))
        shapes = [rate_at(point, "lower") for point in curve.points.values()]
        others = [
            lower_bound_line("Our lower bound", dims, [sharp.sharp(task).value for task in tasks]),
            Line("The formula with c = 1", "shape", dims, shapes, palette.GREY),
        ]
        title = "ACB on the instances that the proof uses"
        found = _above_the_bound(
            lab, curve, results, title, replace(bound, colour=palette.GREY), others
        )
        papers, ours = np.array(around.proved(papers_lower)), np.array(around.proved(our_lower))
        papers_c, our_c = span([papers.min()]), span([ours.min()])
        best = around.best(results)
        reached = span(around.measured(best, results))
        return replace(
            found,
            slack=f"In our settings, the paper's proof gives c ≈ {papers_c} and ours gives "
            f"c ≈ {our_c}. The best of three measured methods spends {reached} times the rate.",
            measured=f"Proved: in the {len(papers)} settings of the first figure, the paper's "
            f"lower bound is {span(papers)} times the formula with c = 1, so c ≈ "
            f"{papers_c} holds in all of them. Our lower bound is {span(ours / papers)} "
            f"times the paper's there, and gives c ≈ {our_c}. Other settings may need a "
            "smaller c.\n"
            f"Measured: in the same settings, the best of our three methods is {NAMES[best]}. It "
            f"spends {reached} times the formula.\n{found.measured}",
        )

    return Statement(
        name="Theorem 3.1",
        claim="No δ-correct method needs fewer pulls than a constant c times the lower rate.",
        formula=r"T^*\ \ge\ cN+c\,\frac{\sigma^2}{\Delta^2}\left[N\log\frac N\delta"
        r"+\sqrt{dKN\log\frac N\delta}\right]",
        conditions=f"{_T_STAR} The theorem needs δ < 1/12 and N ≥ 2K. It does not state the "
        "constant c, so we take the paper's lower bound from Lemmas B.10 and B.2. Our lower bound "
        "follows the paper's idea, and loses less in the constants.",
        check=_CANNOT_FAIL,
        reading="T* covers every layout of the centres and every sub-Gaussian noise, but our runs "
        "use only two layouts, with Gaussian noise. So the measured budgets suggest how large c "
        "could be, and do not prove a limit on it.",
        judge=judge,
        points=[*points_in(curve), *around.points],
    )


def told_the_centres(task: Task, n_runs: int, rng: np.random.Generator) -> Floats:
    """Each run's budget with two known centres, if each arm is pulled until one centre is N/δ
    times as likely as the other. An arm is then misplaced with a chance of at most δ/N.
    """
    evidence, pulls = np.zeros((2, n_runs * task.n_arms))
    going = np.arange(len(pulls))
    while len(going):
        # The log of one pull's likelihood ratio, in favour of the arm's own centre.
        evidence[going] += rng.normal(0.5 / task.noise_ratio, task.noise_ratio**-0.5, len(going))
        pulls[going] += 1
        going = going[np.abs(evidence[going]) < log(task.n_arms / task.delta)]
    return np.asarray(pulls.reshape(n_runs, -1).sum(axis=1))


def walds_bound(task: Task) -> float:
    """The least mean budget of any test that misplaces each arm with a chance of at most δ/N."""
    risk = task.delta / task.n_arms
    return 2 * task.noise_ratio * task.n_arms * lower.kl(1 - risk, risk)


def dimension_free(lab: Lab) -> Statement:
    sizes, hard = (20, 60, 200), {"n_groups": 2, "dim": 1, "layout": "line", "delta": DELTA}
    acb = lab.along(ARMS, sizes, EXACT, lab.runs(10, 1000), **hard)
    certifier = lab.along(ARMS, sizes, CERTIFIER, lab.runs(1, 30), **hard)

    def judge(results: Results) -> Finding:
        tasks = [problem.task for problem in acb.problems]
        bounds = np.array([lower.dimension_free(task).value for task in tasks])
        budgets = [told_the_centres(task, lab.runs(200, 2000), lab.rng()) for task in tasks]
        intervals, means = list(map(mean_interval, budgets)), np.mean(budgets, axis=1).tolist()
        lines = [
            lower_bound_line("Lower bound", sizes, bounds.tolist()),
            Line(
                "A test that knows the centres", "measured", sizes, means, palette.GREY, intervals
            ),
            budget_line(style_of(CERTIFIER), certifier.measured(results)),
            budget_line(style_of(EXACT), acb.measured(results)),
        ]
        of_test, of_certifier, of_acb = (span(np.array(line.ys) / bounds) for line in lines[1:])
        wald = [walds_bound(task) for task in tasks] / bounds
        return Finding(
            [Check(together(within(*pair, inf) for pair in zip(intervals, bounds, strict=True)))],
            f"The best test that we tried spends {of_test} times the lower bound.",
            f"The test that knows the centres spends {of_test} times the lower bound. By Wald's "
            f"bound, it must spend at least {wald.min():.2f} to {wald.max():.2f} times the lower "
            f"bound. This project's certifier spends {of_certifier} times the lower bound, and ACB "
            f"with exact sizes spends {of_acb} times the lower bound.",
            lab.picture(acb, "Budgets with two centres on a line", Pane("mean pulls", lines)),
        )

    return Statement(
        name="Lemma B.10",
        claim="Even with known centres, each arm needs about log(N/δ) pulls.",
        formula=r"T^*\ \ge\ \frac{\sigma^2}{\Delta^2}\,N\,"
        r"\mathrm{kl}\left(1-\delta,\ \frac{2\delta}N\right)",
        conditions=f"{_BALANCED} Its proof also needs δ ≤ N/(N+2). This is the form of Lemma B.1 "
        "that the paper proves.",
        check="We tell a δ-correct sequential test the two centres, and compare its mean budget "
        "with the lower bound. This check cannot fail, because Wald's bound for sequential tests "
        "already proves that this mean is above the lower bound.",
        judge=judge,
        points=[acb.points[200], *points_in(acb, certifier)],
        view={"vary": "arms", "compare": "certify"},
    )


def high_dimensional(lab: Lab) -> Statement:
    dims, runs = (10**3, 10**4, 10**5, 10**6), lab.runs(10, 1000)
    curve = lab.along(DIM, dims, EXACT, runs, layout="paired", delta=DELTA, gap=2)

    def judge(results: Results) -> Finding:
        bounds = [lower.high_dimensional(p.but(gap=1).task).value for p in curve.problems]
        told = [exact.adc_plan(p.task, DELTA).cost(p.n_arms, p.n_groups) for p in curve.problems]
        bound = lower_bound_line("Lower bound", dims, bounds)
        adc = Line("ADC, given the representatives", "computed", dims, told, palette.GREY)
        title = "ACB on the instances that the lemma's proof uses"
        return _above_the_bound(lab, curve, results, title, bound, [adc])

    return Statement(
        name="Lemma B.2",
        claim="In high dimension, the budget must grow as √(dKN).",
        formula=r"T^*\ \ge\ \frac{\sigma^2}{\Delta^2}\sqrt{\frac{dKN}{72}\,"
        r"\mathrm{kl}\left(\frac13-2\delta,\ \frac{4\delta}N\right)}",
        conditions=f"{_BALANCED} It also needs δ < 1/6. Lemma B.14 is the main step of its proof. "
        "The lemma's Δ is 1 here, and its proof draws centres in pairs that lie 2Δ apart.",
        check=_CANNOT_FAIL,
        judge=judge,
        points=points_in(curve),
        view={"also": "high_dimensional"},
    )


def log_likelihood_ratios(
    sizes: tuple[int, int], rho: float, sigma: float, n_draws: int, rng: np.random.Generator
) -> Floats:
    """log(dP₁/dP₋₁) of one coordinate of the paper's Definition B.13, for data drawn under P₁.

    `sizes` are t and T. Both distributions are centred Gaussians, with equal determinants.
    """
    agreeing, opposed = np.ones(sum(sizes)), np.repeat([-1.0, 1.0], sizes)
    true, rival = (
        np.linalg.inv(sigma**2 * np.eye(len(signs)) + rho**2 * np.outer(signs, signs))
        for signs in (agreeing, opposed)
    )
    data = rng.normal(rng.normal(0, rho, (n_draws, 1)), sigma, (n_draws, sum(sizes)))
    return np.asarray(np.vecdot(data @ (rival - true), data) / 2)


def divergence(lab: Lab) -> Statement:
    t, labelled, rho, sigma, dim = 3, (1, 2, 5, 12), 1.5, 2.0, 5
    draws, batches = 10_000, lab.runs(4, 40)

    def measure(sizes: tuple[int, int], rng: np.random.Generator) -> Floats:
        parts = [log_likelihood_ratios(sizes, rho, sigma, draws * dim, rng) for _ in range(batches)]
        return np.asarray(np.reshape(parts, (-1, dim)).sum(axis=1))

    def judge(results: Results) -> Finding:
        rng, big_t = lab.rng(), np.array(labelled)
        formula = 2 * t * big_t * rho**4 * dim / (sigma**4 + sigma**2 * rho**2 * (t + big_t))
        found = [measure((t, each), rng) for each in labelled]
        intervals, means = list(map(mean_interval, found)), np.mean(found, axis=1)
        lines = [
            Line("Mean log ratio", "measured", labelled, means.tolist(), palette.BLUE, intervals),
            Line("The lemma's formula", "proved", labelled, formula.tolist()),
        ]
        faults = {f"the formula × {f:g}": f * formula for f in (1.01, 1.02, 1.03, 1.05, 1.1)}
        rows = zip(means, formula, labelled, strict=True)
        values = "; ".join(f"{mean:.3f} ({value:.3f}) at T = {n}" for mean, value, n in rows)
        settings = f"t = {t}, ρ = {rho:g}, σ = {sigma:g}, d = {dim}; seed {lab.seed}"
        title = "The divergence, measured and by the formula"
        return Finding(
            [Check.controlled(lambda ys: close_to(intervals, ys, TOLERANCE), formula, faults)],
            f"The measured value is within {np.abs(means / formula - 1).max():.1%} of the formula.",
            f"The mean of {draws * batches:,} draws is {values}. The formula's values are in "
            "brackets.",
            picture(title, "pulls T around μ", [Pane("divergence", lines)], settings),
        )

    return Statement(
        name="Lemma B.14",
        claim="An exact formula gives the divergence behind the lower bound in high dimension.",
        formula=r"\mathrm{KL}(\mathbb P_1,\mathbb P_{-1})"
        r"=\frac{2tT\rho^4d}{\sigma^4+\sigma^2\rho^2(t+T)}",
        conditions="A centre μ is drawn at random, with standard deviation ρ on each coordinate. "
        "There are T pulls around μ, and t more around either μ or −μ. P₁ and P₋₁ are the "
        "distributions of the data in these two cases, and KL is their Kullback-Leibler "
        "divergence.",
        check="We draw data from P₁, and average the log of their likelihood ratio. The whole "
        f"interval of this mean must be within {TOLERANCE:.0%} of the formula.",
        judge=judge,
    )


STATEMENTS = {"3.1": theorem, "B.2": high_dimensional, "B.10": dimension_free, "B.14": divergence}
