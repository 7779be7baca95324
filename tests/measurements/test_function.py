import numpy as np
import pytest

from acb_core import GuaranteeWarning, InputError, cluster
from acb_core.bandits.bandit import MOST_VALUES_AT_ONCE
from acb_core.bandits.function import FunctionBandit
from acb_core.bandits.recorded import RecordedBandit
from acb_core.runs.result import same_partition

TRUTH = np.arange(12) % 3


@pytest.fixture
def pull(rng):
    def measure(arm, n):
        measure.counts[arm] += n
        return 2 * np.eye(3, 5)[TRUTH[arm]] + rng.standard_normal((n, 5))

    measure.counts = np.zeros(12, dtype=int)
    return measure


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"gap": 2},
        {"gap": 2, "algorithm": "acb", "sizes": "exact"},
        {"algorithm": "acb-star", "sizes": "exact"},
        {"algorithm": "boc"},
        {"algorithm": "uniform", "max_budget": 600},
    ],
    ids=str,
)
def test_every_method_groups_a_function_and_counts_its_pulls(pull, options):
    result = cluster(pull, n_arms=12, n_groups=3, dim=5, sigma=1.0, delta=0.01, **options)
    assert result.status == "done"
    assert same_partition(result.labels, TRUTH)
    assert result.pulls.tolist() == pull.counts.tolist()
    assert result.budget == pull.counts.sum()
    assert result.correct is None


def test_the_default_is_the_certifier_unless_a_gap_is_given(pull):
    assert "survey" in cluster(pull, 12, 3, 5).spent
    assert "classify" in cluster(pull, 12, 3, 5, gap=2).spent


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (lambda n: np.zeros((n, 4)), "shape"),
        (lambda n: np.zeros(5), "shape"),
        (lambda n: np.full((n, 5), np.nan), "NaN"),
        (lambda n: np.full((n, 5), -np.inf), "infinity"),
        (lambda n: [["a"] * 5] * n, "real numbers"),
        (lambda n: np.ones((n, 5)) * 1j, "real numbers"),
        (lambda n: None, "shape"),
    ],
)
def test_a_bad_answer_names_the_arm(pull, answer, cause):
    with pytest.raises(InputError, match=f"arm 7.*{cause}"):
        cluster(lambda arm, n: answer(n) if arm == 7 else pull(arm, n), 12, 3, 5)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"algorithm": "acb"}, "needs the gap"),
        ({"algorithm": "uniform"}, "max_budget"),
        ({"delta": 1}, "δ"),
        ({"sigma": 0}, "σ"),
        ({"gap": 1, "balance": 0.4}, "θ"),
    ],
)
def test_bad_arguments_are_refused_before_any_pull(pull, options, cause):
    with pytest.raises(InputError, match=cause):
        cluster(pull, 12, 3, 5, **options)
    assert not pull.counts.any()


def test_a_sigma_that_the_pulls_contradict_is_not_certified(pull):
    assert cluster(pull, 12, 3, 5, sigma=1).certified
    with pytest.warns(GuaranteeWarning, match="vary more than σ = 0.5"):
        assert not cluster(pull, 12, 3, 5, sigma=0.5).certified


def test_large_requests_come_in_bounded_pieces():
    asked = []
    bandit = FunctionBandit(
        lambda arm, n: np.full((n, 1000), 2.0), 3, 1000, lambda _, rows: asked.append(len(rows))
    )
    assert (bandit.means(np.array([1]), 5000, "test") == 2).all()
    assert sum(asked) == 5000
    assert max(asked) * 1000 <= MOST_VALUES_AT_ONCE


def test_recorded_rows_are_each_used_once(rng):
    bandit = RecordedBandit(np.arange(9.0)[:, None], np.arange(9) % 3, rng)
    seen = [bandit.means(np.array([1]), 1, "survey").item() for _ in range(3)]
    assert sorted(seen) == [1, 4, 7]
    with pytest.raises(IndexError):
        bandit.means(np.array([1]), 1, "survey")
