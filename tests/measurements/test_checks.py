import itertools

import numpy as np
import pytest

from acb_core import GuaranteeWarning, cluster
from acb_core.measurements.checks import copies
from benchmarks.functions import EXACT_ACB, SOUND, UNSOUND, Function

CAUSES = ["K may be too small", "share an offset", "correlated", "K may be too small", "mean"]


@pytest.mark.parametrize(("name", "cause"), list(zip(UNSOUND, CAUSES, strict=True)))
def test_a_broken_assumption_is_named_and_not_certified(name, cause):
    results = [UNSOUND[name].attempt(seed, **EXACT_ACB)[0] for seed in range(10)]
    named = [not r.certified and cause in " ".join(r.warnings) for r in results]
    assert sum(named) >= 8


def test_the_certifier_does_not_certify_an_arm_that_is_a_group_by_itself():
    function = UNSOUND["has one extra arm that is a group by itself"]
    assert sum(function.attempt(seed)[0].certified for seed in range(8)) <= 1


@pytest.mark.parametrize("name", SOUND)
@pytest.mark.parametrize(("dim", "gap"), [(1, 3), (20, 4)])
def test_sound_noise_seldom_raises_an_alarm(name, dim, gap):
    function = Function(SOUND[name].noise, n_arms=12, dim=dim, gap=gap)
    assert sum(bool(function.attempt(seed)[0].warnings) for seed in range(25)) <= 1


def test_a_function_that_reuses_its_seed_is_named():
    reseeded = Function(lambda _, arm, shape: np.random.default_rng(arm).standard_normal(shape))
    assert "its seed" in reseeded.attempt(0, **EXACT_ACB)[0].warnings[0]


def test_sigma_is_checked_in_any_dimension(rng):
    def pull(arm, n):
        return 40.0 * (arm % 2) + 2 * rng.standard_normal((n, 200_000))

    with pytest.warns(GuaranteeWarning, match="vary more than σ = 1 "):
        assert not cluster(pull, 4, 2, 200_000, sigma=1).certified


def test_exact_sizes_blame_a_sigma_that_is_only_a_bound():
    result, _ = Function(n_arms=12, dim=1000).attempt(0, **EXACT_ACB, sigma=1.1)
    assert result.status == "gave_up"
    assert result.reason.startswith("σ = 1.1 is too high: the repeats show 1")


def test_exact_sizes_are_not_certified_on_uneven_noise():
    result, _ = SOUND["anisotropic"].attempt(0, **EXACT_ACB)
    assert not result.certified
    assert "the same in all" in " ".join(result.warnings)


COARSE = {
    "coins": lambda rng, shape: rng.integers(2, size=shape),
    "ratings": lambda rng, shape: rng.integers(1, 6, shape),
    "rare events": lambda rng, shape: rng.poisson(0.1, shape),
    "rounded": lambda rng, shape: rng.normal(size=shape).round(1),
}


@pytest.mark.parametrize("kind", COARSE)
def test_rows_that_are_equal_by_chance_are_not_taken_for_copies(kind, rng):
    for n_items, n_rows, dim in itertools.product([2, 6, 30], [2, 4, 40, 400], [1, 2]):
        items, names = np.arange(n_items).repeat(n_rows), list(map(str, range(n_items)))
        for _ in range(5):
            rows = COARSE[kind](rng, (len(items), dim)).astype(float)
            assert not copies.doubt(rows, items, names)
            assert not copies.doubt(rows[np.lexsort((rows[:, 0], items))], items, names)
