"""Each step of docs/proofs/lower-bound.md, on explicit vectors and with a sampler that adapts."""

from dataclasses import astuple
from math import comb, log, sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from scipy.spatial.distance import pdist
from scipy.stats import chi2, kstest, multivariate_normal, norm

from acb_core import Problem, compute_bounds
from acb_core.bounds import sharp
from acb_core.bounds.lower import kl
from benchmarks.two_worlds import hidden_test, known_test


def walk(rng, dim, variance, n_runs, n_steps, world=1):
    """After each pull: the ratio ℓ, the sum V of the means u, the pulls n and B, and Q so far.

    The sampler is greedy. It pulls the stream whose next step is larger, and at times the other.
    """
    v = rng.normal(0, sqrt(variance), (n_runs, dim))
    sums, pulls = np.zeros((2, n_runs, dim)), np.zeros((2, n_runs))
    clock, excess, runs = np.zeros(n_runs), np.zeros(n_runs), np.arange(n_runs)
    for _ in range(n_steps):
        lengths, precision = (sums**2).sum(axis=2), 1 / variance + pulls.sum(axis=0)
        stream = (lengths[0] > lengths[1]) ^ (sums[0, :, 0] * sums[1, :, 0] < -2)
        stream = stream.astype(int)
        clock = clock + 2 * lengths[1 - stream, runs] / (precision * (precision + 1))
        sign = np.where(stream == 0, world, 1)[:, None]
        sums[stream, runs] += sign * v + rng.normal(size=v.shape)
        pulls[stream, runs] += 1
        expected = dim * np.maximum(pulls, 1) * (1 + variance * pulls)
        excess = np.maximum(excess, ((sums**2).sum(axis=2) / expected).max(axis=0))
        ratio = 2 * (sums[0] * sums[1]).sum(axis=1) / (precision + 1)
        yield ratio, clock, *pulls.copy(), excess


def test_step_1_the_random_centres_are_seldom_too_close(rng):
    found = sharp.hidden_centres(20, 4, 30, 0.1, 1)
    centres = rng.normal(0, sqrt(2 * found.variance), (20_000, 4, 30))
    too_close = np.mean([pdist(each).min() < 1 for each in centres])
    assert 0.7 * found.eta < too_close < 1.1 * found.eta


def test_step_2_the_ratio_is_that_of_the_two_gaussian_laws(rng):
    variance, signs = 0.3, np.array([-1, -1, 1, 1, 1])  # in world G′: two pulls of a, three others
    pulls = rng.normal(size=(4, 5))  # four coordinates
    densities = [
        multivariate_normal(cov=np.eye(5) + variance * np.outer(each, each)).logpdf(pulls).sum()
        for each in (np.ones(5), signs)
    ]
    x, y = pulls[:, :2].sum(axis=1), pulls[:, 2:].sum(axis=1)
    assert densities[0] - densities[1] == pytest.approx(2 * x @ y / (1 / variance + 5))


@pytest.mark.parametrize("world", [1, -1])
def test_step_2_the_ratio_is_gaussian_on_its_clock_however_the_pulls_are_chosen(world, rng):
    limit, stopped = 2.0, np.zeros((2, 4000))
    for ratio, clock, *_ in walk(rng, 6, 0.05, 4000, 40, world):
        stopped = np.where(clock <= limit, [ratio, clock], stopped)
    rest = limit - stopped[1]
    assert np.median(rest) < limit / 4, "or the last observation would do all the work"
    topped_up = stopped[0] + rng.normal(world * rest, np.sqrt(2 * rest))
    assert kstest(topped_up, norm(world * limit, sqrt(2 * limit)).cdf).pvalue > 0.001


def test_step_3_a_sequential_test_that_keeps_its_promise_has_run_its_clock(rng):
    """It gives up at once with the chance δ, and otherwise stops when the ratio reaches 1/α."""
    delta, level, beta = 0.1, 1e-3, np.array([0.05, 0.2, 1])
    clocks, stopped = np.zeros(1500), np.zeros(1500, dtype=bool)
    for ratio, clock, *_ in walk(rng, 40, 0.02, 1500, 300):
        clocks = np.where(stopped, clocks, clock)
        stopped |= ratio >= log((1 - delta) / level)
    # A few runs are still going. Their clocks are too low, which only makes the check harder.
    measured = (1 - delta) * (1 - np.exp(-beta[:, None] * clocks)).mean(axis=1)
    needed = sharp.needed_evidence(delta, np.array(0), np.array(level), beta)
    assert (needed <= measured).all()
    assert (needed > 0.9 * measured).all(), "the step loses little"


@pytest.mark.parametrize(("dim", "variance"), [(2, 0.5), (40, 0.02)])
def test_steps_4_and_5_bound_the_clock(dim, variance, rng):
    for _, clock, n, others, excess in walk(rng, dim, variance, 1000, 150):
        g_squared = 4 * dim * variance * n * others / (1 / variance + n + others)
        assert (2 * clock <= excess * g_squared * (1 + 1e-9)).all()
    assert np.median(2 * clock / (excess * g_squared)) > 0.3, "the bound is not idle"
    for share in (0.05, 0.7):  # the worst weights are all on the runs with the greatest Q
        worst = np.sort(excess)[-round(share * len(excess)) :].mean()
        bound = sharp.excess_length(dim, np.array(variance), np.array(share))
        assert (bound - 1) / 3 < worst - 1 < bound - 1


@given(st.integers(2, 50), *[st.floats(-3, 6).map(lambda power: 10**power)] * 4)
def test_step_5_the_clock_lies_under_its_tangent(size, n, others, both, precision):
    n_0, others_0, total = both / size, both - both / size, precision + both
    ratio = n * others / (precision + n + others) / (n_0 * others_0 / total)
    kappa = total / (total + precision)
    tangent = kappa * ((1 / n_0 - 1 / others_0) * n + (1 / others_0 - 1 / total) * (n + others))
    assert ratio**kappa <= tangent * (1 + 1e-6)
    x = np.geomspace(1e-9, 10, 2000)
    on_a_grid = (-np.expm1(-x) / x**kappa).max()
    assert on_a_grid - 1e-12 <= sharp.greatest_ratio(kappa) < on_a_grid * 1.002


@pytest.mark.parametrize("dim", [10, 1000])
def test_step_5_the_budget_is_its_formula(dim):
    size, n_groups, delta = 20, 10, 0.1
    found = sharp.hidden_centres(size, n_groups, dim, delta, 1)
    eta, variance, beta, both = map(np.array, astuple(found)[1:])
    level = (1 - (1 - delta) * (1 - eta)) / (45 * size**2)
    t = sharp.needed_evidence(delta, eta, level, beta)
    total = 1 / variance + both
    kappa, h = total / (total + 1 / variance), 2 * dim * variance * both**2 * 19 / 400 / total
    divisor = (
        sharp.greatest_ratio(kappa) * (beta * sharp.excess_length(dim, variance, t) * h) ** kappa
    )
    assert found.budget == pytest.approx(n_groups * both * t / (2 * (1 - eta) * divisor))


@pytest.mark.parametrize(("size", "n_groups", "delta"), [(20, 10, 0.1), (2, 2, 0.3), (5, 4, 1e-4)])
def test_the_best_test_between_the_worlds_never_beats_it(size, n_groups, delta, rng):
    known = sharp.known_centres(size, n_groups, n_groups, delta)
    assert known <= known_test(size, n_groups, delta, rng) < 3 * known
    for dim in (300, 10**6):
        hidden = sharp.hidden_centres(size, n_groups, dim, delta, 1).budget
        assert hidden <= hidden_test(size, n_groups, dim, delta, rng, n_runs=1000) < 3 * hidden


def plain_bound(size, n_groups, dim, delta, noise):
    """A simpler argument, by Neyman and Pearson, Markov's inequality and a union over the pulls."""
    pairs = comb(n_groups, 2)
    groups, near = (n_groups, pairs) if dim >= n_groups - 1 else (n_groups // 2 * 2, n_groups // 2)
    level = delta / sharp.swaps(size, near)
    found = [noise * groups * size * kl(1 - delta, level) if level < 1 - delta else 0]
    for eta in np.geomspace(1e-3 * delta, 0.1, 12):
        power, level = 1 - delta - 3 * eta, (delta + eta) / sharp.swaps(size, pairs)
        if power <= level:
            continue
        variance = 1 / (4 * noise * chi2.ppf(eta / pairs, dim))
        z, last = norm.isf(level), norm.ppf(power)
        needed = power * z - norm.pdf(last) + norm.pdf(z) - z * level

        def surplus(log_budget, eta=eta, variance=variance, needed=needed):
            others = 2 * np.exp(log_budget) / n_groups
            n = others / size
            q = chi2.isf(eta / (2 * ((n + others) / eta + 1)), dim)
            return sqrt(4 * q * variance**2 * n * others / (1 + variance * others)) - needed

        if surplus(0) < 0:
            found.append(np.exp(brentq(surplus, 0, log(1e20), xtol=1e-4)))
    return max(found)


@given(
    st.sampled_from([2, 3, 20, 1000]),
    st.sampled_from([2, 3, 10, 100]),
    st.sampled_from([1, 10, 300, 10**4, 10**7]),
    st.sampled_from([1e-10, 1e-3, 0.1, 0.4]),
    st.sampled_from([0.05, 1, 20]),
)
def test_it_is_at_least_the_plain_bound(size, n_groups, dim, delta, gap):
    problem = Problem(size * n_groups, n_groups, dim, gap, delta=delta, layout="line")
    value = sharp.sharp(problem.true_task).value
    assert value >= plain_bound(size, n_groups, dim, delta, gap**-2) * (1 - 1e-9)


def test_it_depends_on_the_gap_and_the_noise_only_through_their_ratio_and_says_whose_it_is():
    one, other = (compute_bounds(Problem(dim=999, gap=each, sigma=each)) for each in (1, 7))
    assert one.lower["sharp"].value == pytest.approx(other.lower["sharp"].value)
    assert (one.lower["sharp"].kind, one.lower["sharp"].source) == ("proved", "this project")
    assert one.lower["sharp"].value > one.worst_case_lower
    assert compute_bounds(Problem(7, 4)).lower["sharp"].value is None
