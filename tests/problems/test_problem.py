import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acb_core import InputError, Method, Problem, read_classes, run, simulate, sweep
from acb_core.algorithms.method import every_method
from acb_core.problems.classes import Classes
from acb_core.runs.setting import BY_KEY, Setting


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"n_arms": 4, "n_groups": 4}, "fewer groups than arms"),
        ({"told_groups": 40}, "fewer groups than arms"),
        ({"delta": 0}, "δ"),
        ({"delta": 1}, "δ"),
        ({"delta": float("nan")}, "δ"),
        ({"gap": float("inf")}, "Δ"),
        ({"gap": 1e-9}, "times the noise level"),
        ({"balance": 0.3}, "at most 1/K"),
        ({"dim": 2.5}, "whole number"),
        ({"dim": True}, "whole number"),
        ({"n_arms": "40"}, "whole number"),
        ({"n_arms": 10**5000}, "whole number"),
        ({"layout": "ring"}, "one of"),
        ({"noise": "rows"}, "data set"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_impossible_settings_name_their_cause(settings, cause):
    with pytest.raises(InputError, match=cause):
        Problem(**settings)


@pytest.mark.parametrize(
    "slip",
    [
        lambda: run(Problem(), 3),
        lambda: simulate("digits"),
        lambda: sweep(Problem(), vary="dim"),
        lambda: sweep(Problem(), vary={"dim": 10}),
        lambda: sweep(Problem(), Method("certify"), vary={"sizes": ["exact", "proof"]}),
        lambda: Problem(data="iris"),
        lambda: Problem.from_data(np.eye(3)),
        lambda: read_classes(np.eye(3), "label"),
    ],
)
def test_slips_in_calling_the_library_are_input_errors(slip):
    with pytest.raises(InputError):
        slip()


@given(st.integers(2, 60), st.integers(1, 500), st.none() | st.floats(1e-4, 1))
def test_group_sizes_add_up_and_honour_theta(n_groups, extra, share):
    n_arms, balance = n_groups + extra, share and share / n_groups
    sizes = Problem(n_arms, n_groups, balance=balance).group_sizes
    assert (len(sizes), sum(sizes)) == (n_groups, n_arms)
    assert min(sizes) == sizes[0] >= 1
    assert max(sizes) - min(sizes[bool(share) :]) <= 1
    if balance:
        assert abs(sizes[0] - balance * n_arms) < 1 + 1e-9


def test_classes_give_their_gap_noise_and_shares():
    rows = np.array([[0, 0], [2, 0], [5, 1], [5, 7], [5, 4.0]])
    problem = Problem.from_data(Classes.from_rows(rows, list("aabbb"), "rows"))
    assert (problem.n_arms, problem.group_sizes, problem.true_task.balance) == (5, (2, 3), 0.4)
    assert (problem.gap, problem.sigma) == pytest.approx((32**0.5, 6**0.5))
    with pytest.raises(InputError, match="The data fix"):
        problem.but(dim=3)


@pytest.mark.parametrize("method", every_method(), ids=lambda method: method.title)
def test_pulls_add_up_a_seed_repeats_and_a_cap_holds(method):
    problem = Problem(16, 3, 700)
    first, again, other = (run(problem, method, seed) for seed in (1, 1, 2))
    assert first.budget == first.pulls.sum() == sum(first.spent.values())
    assert (first.pulls.tolist(), first.labels.tolist()) == (
        again.pulls.tolist(),
        again.labels.tolist(),
    )
    assert first.labels.tolist() != other.labels.tolist()
    for cap in (5, 100):
        capped = run(problem, Method(method.algorithm, max_budget=cap, **method.options))
        assert capped.budget <= cap
        assert not capped.certified


@pytest.mark.parametrize(
    ("problem", "method"),
    [
        (Problem(10**6, 10, 10**4), Method("certify")),
        (Problem(10**5, 10, 10**7, noise="bounded"), Method()),
    ],
)
def test_work_past_the_limits_is_refused_at_once(problem, method):
    with pytest.raises(InputError, match="reduce"):
        run(problem, method)


@pytest.mark.parametrize(
    "setting",
    [
        Setting(
            Problem(30, 3, 7, 0.7, 2, 1e-5, 0.1, "line", told_gap=0.5), Method(sizes="proof"), 9
        ),
        Setting(Problem.from_data("iris", n_arms=12), Method("certify"), 3),
    ],
)
def test_the_link_the_command_and_the_python_repeat_the_run(setting, acb):
    pulls = run(setting.problem, setting.method, setting.seed).pulls.tolist()
    values = {BY_KEY[key].name: BY_KEY[key].parse(text) for key, text in setting.query().items()}
    assert Setting.build(values) == setting
    assert acb(setting.command().removeprefix("acb "))["pulls"] == pulls
    exec(setting.python(), scope := {})
    assert scope["result"].pulls.tolist() == pulls


def test_sizes_that_were_left_open_follow_the_noise_and_chosen_ones_do_not():
    left_open = Setting(Problem(), Method())
    assert left_open.method.sizes == "exact"
    assert left_open.query()["sizes"] == "auto"
    assert left_open.but(seed=1).but(noise="bounded").method.sizes == "proof"
    assert left_open.but(algorithm="certify").method == Method("certify")
    assert left_open.but(sizes="exact").but(noise="bounded").method.sizes == "exact"
    assert left_open.prepared().query()["sizes"] == "exact", "a saved run names its sizes"
    assert Setting.of(Problem(), Method(shrink=2), noise="bounded").method.sizes == "proof"


def test_the_command_chooses_the_sizes_at_each_point_of_a_sweep(acb):
    points = acb("sweep --vary noise=gaussian,bounded --arms 8 --trials 1")["points"]
    assert [point["sizes"] for point in points] == ["exact", "proof"]
