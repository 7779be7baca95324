"""Theorem 3.1 and its lemmas, each on the instances of its own proof."""

from math import inf, log

import numpy as np

from acb_core.bounds import lower
from acb_core.bounds.rates import rates
from acb_core.experiments.curves import Results
from acb_core.paper.pictures import lower_bound_line, picture, sweep
from acb_core.paper.statement import (
    CERTIFIER,
    EXACT,
    Finding,
    Lab,
    Series,
    Statement,
    found_along,
    over_rate,
    points_in,
    times,
)
from acb_core.paper.verdicts import Check, Verdict, mean_interval, together, within
from acb_core.plots import palette
from acb_core.plots.lines import Line, Pane
from acb_core.plots.measured import budget_line
from acb_core.problems.problem import Task
from acb_core.sizes import exact, plan_for
from acb_core.support.arrays import Floats

DELTA = 0.05
TOLERANCE = 0.02
"""How near a measured value must come to count as equal."""
_BALANCED = "N ≥ 2K, K is even and divides N, and the groups are equal."
_FIXED = (
    "ACB's mean budget is compared with the lower bound. This check cannot fail, because the fixed "
    "cost of ACB's last phase, ADC, is above the lower bound before any run."
)


def _over_the_bound(
    lab: Lab, series: Series, results: Results, title: str, bound: Line, other: Line, more: str = ""
) -> Finding:
    """A check with no control, its slack, and how far the plan alone had settled it."""
    tasks = [point.setting.problem.task for point in series.values()]
    fixed = [plan_for(task, "exact").adc.cost(task.n_arms, task.n_groups) for task in tasks]
    found, bounds = found_along(series, results), np.array(bound.ys)
    pairs = list(zip(found.values(), bounds, strict=True))
    room = times(summary.budget_mean / least for summary, least in pairs)
    pane = Pane("mean pulls", [bound, other, budget_line(EXACT, found)])
    return Finding(
        [Check(together(within(summary.budget_interval, least, inf) for summary, least in pairs))],
        f"ACB takes {room} the lower bound",
        f"ACB with exact sizes takes {room} the lower bound. The fixed cost of ADC is already "
        f"{times(fixed / bounds)} the lower bound.{more}",
        sweep(title, lab, series, "d", pane),
    )


def theorem(lab: Lab) -> Statement:
    dims = (1, 10**2, 10**3, 10**4, 10**5, 10**6)
    series = lab.along("dim", dims, EXACT, lab.runs(10, 1000), layout="paired", delta=DELTA)

    def judge(results: Results) -> Finding:
        tasks = [p.setting.problem.task for p in series.values()]
        bound = lower_bound_line("Lemmas B.10 and B.2", dims, map(lower.worst_case, tasks))
        shapes = [rates(task)["lower"].value for task in tasks]
        rate = Line("The rate, with c = 1", "shape", dims, shapes, palette.GREY)
        more = f" ACB takes {times(over_rate(series, results, 'lower'))} the rate with c = 1."
        title = "ACB on the proof's own instances"
        return _over_the_bound(lab, series, results, title, bound, rate, more)

    return Statement(
        name="Theorem 3.1",
        claim="No δ-correct method needs fewer pulls than the lower bound.",
        formula=r"T^*\ \ge\ cN+c\,\frac{\sigma^2}{\Delta^2}\left[N\log\frac N\delta"
        r"+\sqrt{dKN\log\frac N\delta}\right]",
        conditions="δ < 1/12 and N ≥ 2K. T* is the least mean budget on the hardest instance. The "
        "constant c is not stated, so we use the lower bounds of Lemmas B.10 and B.2.",
        check=_FIXED,
        reading="These runs put no limit on c. T* covers every layout and every sub-Gaussian "
        "noise, but the runs cover only one layout, with Gaussian noise.",
        judge=judge,
        points=points_in(series),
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
    acb = lab.along("n_arms", sizes, EXACT, lab.runs(10, 1000), **hard)
    certifier = lab.along("n_arms", sizes, CERTIFIER, lab.runs(1, 30), **hard)

    def judge(results: Results) -> Finding:
        tasks = [point.setting.problem.task for point in acb.values()]
        bounds = np.array([lower.dimension_free(task).value for task in tasks])
        budgets = [told_the_centres(task, lab.runs(200, 2000), lab.rng()) for task in tasks]
        intervals = [mean_interval(each) for each in budgets]
        means = [float(each.mean()) for each in budgets]
        lines = [
            lower_bound_line("The lower bound", sizes, bounds.tolist()),
            Line("A test told the centres", "measured", sizes, means, palette.GREY, intervals),
            budget_line(CERTIFIER, found_along(certifier, results)),
            budget_line(EXACT, found_along(acb, results)),
        ]
        ratios = [times(np.array(line.ys) / bounds) for line in lines[1:]]
        wald = [walds_bound(task) for task in tasks] / bounds
        return Finding(
            [Check(together(within(*pair, inf) for pair in zip(intervals, bounds, strict=True)))],
            f"the best test tried takes {ratios[0]} the lower bound",
            f"The test that is told the centres takes {ratios[0]} the lower bound. By Wald's "
            f"bound, it must take at least {wald.min():.2f} to {wald.max():.2f} times the lower "
            f"bound. The certifier takes {ratios[1]} the lower bound, and ACB with exact sizes "
            f"takes {ratios[2]} the lower bound.",
            sweep("Two centres on a line", lab, acb, "N", Pane("mean pulls", lines)),
        )

    return Statement(
        name="Lemma B.10",
        claim="Even with known centres, each arm needs about log(N/δ) pulls.",
        formula=r"T^*\ \ge\ \frac{\sigma^2}{\Delta^2}\,N\,"
        r"\mathrm{kl}\left(1-\delta,\ \frac{2\delta}N\right)",
        conditions=f"{_BALANCED} The proof also needs δ ≤ N/(N+2). This is the form of Lemma B.1 "
        "that the paper proves.",
        check="A δ-correct sequential test is told the two centres, and its mean budget is "
        "compared with the lower bound. This check cannot fail, because Wald's bound for "
        "sequential tests puts that mean above the lower bound before any run.",
        judge=judge,
        points=[acb[200], *points_in(acb, certifier)],
        view={"vary": "arms", "compare": "certify"},
    )


def high_dimensional(lab: Lab) -> Statement:
    dims, runs = (10**3, 10**4, 10**5, 10**6), lab.runs(10, 1000)
    series = lab.along("dim", dims, EXACT, runs, layout="paired", delta=DELTA, gap=2)

    def judge(results: Results) -> Finding:
        problems = [point.setting.problem for point in series.values()]
        bounds = [lower.high_dimensional(each.but(gap=1).task).value for each in problems]
        told = [exact.adc_plan(p.task, DELTA).cost(p.n_arms, p.n_groups) for p in problems]
        bound = lower_bound_line("The lower bound", dims, bounds)
        adc = Line("ADC, given the representatives", "computed", dims, told, palette.GREY)
        more = " The lemma's Δ is 1 here, and its prior puts the centres of a pair 2Δ apart."
        return _over_the_bound(lab, series, results, "The lemma's own prior", bound, adc, more)

    return Statement(
        name="Lemma B.2",
        claim="In high dimension, the budget must grow as √(dKN).",
        formula=r"T^*\ \ge\ \frac{\sigma^2}{\Delta^2}\sqrt{\frac{dKN}{72}\,"
        r"\mathrm{kl}\left(\frac13-2\delta,\ \frac{4\delta}N\right)}",
        conditions=f"{_BALANCED} Also, δ < 1/6. Lemma B.14 is the main step of the proof.",
        check=_FIXED,
        judge=judge,
        points=points_in(series),
        view={"also": "high_dimensional"},
    )


def log_likelihood_ratios(
    sizes: tuple[int, int], rho: float, sigma: float, n_draws: int, rng: np.random.Generator
) -> Floats:
    """log(dP₁/dP₋₁) of one coordinate of the paper's Definition B.13, for data drawn under P₁.

    `sizes` are t and T. Both laws are centred Gaussians, and their determinants are equal.
    """
    agreeing, opposed = np.ones(sum(sizes)), np.repeat([-1.0, 1.0], sizes)
    true, rival = (
        np.linalg.inv(sigma**2 * np.eye(len(signs)) + rho**2 * np.outer(signs, signs))
        for signs in (agreeing, opposed)
    )
    data = rng.normal(rng.normal(0, rho, (n_draws, 1)), sigma, (n_draws, sum(sizes)))
    return np.asarray(np.vecdot(data @ (rival - true), data) / 2)


def divergence(lab: Lab) -> Statement:
    unlabelled, labelled, rho, sigma, dim = 3, (1, 2, 5, 12), 1.5, 2.0, 5
    draws, batches = 10_000, lab.runs(4, 40)

    def measure(n_labelled: int, rng: np.random.Generator) -> Floats:
        sizes = unlabelled, n_labelled
        parts = [log_likelihood_ratios(sizes, rho, sigma, draws * dim, rng) for _ in range(batches)]
        return np.asarray(np.reshape(parts, (-1, dim)).sum(axis=1))

    def judge(results: Results) -> Finding:
        rng, t, big_t = lab.rng(), unlabelled, np.array(labelled)
        formula = 2 * t * big_t * rho**4 * dim / (sigma**4 + sigma**2 * rho**2 * (t + big_t))
        found = [measure(each, rng) for each in labelled]
        intervals, means = [mean_interval(each) for each in found], np.mean(found, axis=1)

        def equals(claimed: Floats) -> Verdict:
            return together(
                within(interval, value * (1 - TOLERANCE), value * (1 + TOLERANCE))
                for interval, value in zip(intervals, claimed, strict=True)
            )

        lines = [
            Line("Mean log ratio", "measured", labelled, means.tolist(), palette.BLUE, intervals),
            Line("The lemma's formula", "proved", labelled, formula.tolist()),
        ]
        faults = {f"the formula × {f:g}": f * formula for f in (1.01, 1.02, 1.03, 1.05, 1.1)}
        pairs = zip(means, formula, labelled, strict=True)
        values = ", ".join(f"{mean:.3f} ({value:.3f}) at T = {n}" for mean, value, n in pairs)
        return Finding(
            [Check.controlled(equals, formula, faults)],
            f"the measured value is within {np.abs(means / formula - 1).max():.1%} of the formula",
            f"The mean of {draws * batches:,} draws is {values}. The formula's values are in "
            "brackets.",
            picture(
                "The divergence, measured and by the formula",
                "labelled pulls T",
                [Pane("divergence", lines)],
                f"t = {t}, ρ = {rho:g}, σ = {sigma:g}, d = {dim}; seed {lab.seed}",
            ),
        )

    return Statement(
        name="Lemma B.14",
        claim="The divergence behind the √d lower bound has this exact value.",
        formula=r"\mathrm{KL}(\mathbb P_1,\mathbb P_{-1})"
        r"=\frac{2tT\rho^4d}{\sigma^4+\sigma^2\rho^2(t+T)}",
        conditions="A centre μ is drawn with spread ρ on each coordinate. There are T pulls around "
        "μ, and t more around either μ or −μ. The two cases have the laws P₁ and P₋₁.",
        check="Data are drawn in that way, and the log of their likelihood ratio is averaged. Its "
        f"whole interval is within {TOLERANCE:.0%} of the formula.",
        judge=judge,
    )


STATEMENTS = {"3.1": theorem, "B.2": high_dimensional, "B.10": dimension_free, "B.14": divergence}
