"""A user's function works wherever a method does."""

import re
import subprocess
import sys
import threading
from functools import partial

import numpy as np
import pytest
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.stats import binom
from sklearn.cluster import KMeans

import acb_core
from acb_core import InputError, Method, Problem, run, simulate, sweep
from acb_core.algorithms import own
from acb_core.cli import main
from acb_core.experiments import checking
from acb_core.player import saved
from acb_core.player.race import race
from acb_core.player.recording import record
from acb_core.runs.setting import Setting
from acb_core.support.phrases import number
from acb_core.ui.choices import read_link

SMALL = Problem(12, 3, 5, gap=2)
SOURCE = """
import numpy as np
PULLS = 50

def side(means):
    return means[:, 0] > 1

def mine(pull, task, rng):
    return side(pull(range(task.n_arms), PULLS))
"""


def mine(pull, task, rng):
    means = pull(range(task.n_arms), 50)
    return KMeans(task.n_groups, n_init=3, random_state=0).fit_predict(means)


def from_a_notebook(source=SOURCE):
    cell = {"__name__": "__main__"}
    exec(source, cell)
    return cell["mine"]


def test_the_package_counts_and_judges_and_never_certifies():
    result = run(SMALL, Method(mine))
    assert (result.correct, result.certified, result.budget) == (True, False, 600)
    assert simulate(SMALL, mine, 5).budget_mean == 600
    assert run(SMALL, lambda pull, task, rng: ["a"] * 12).correct is False
    assert run(SMALL, Method(mine, max_budget=599)).status == "budget_exhausted"


def test_it_gets_plain_vectors_with_the_stated_noise():
    seen = []

    def look(pull, task, rng):
        seen.extend([pull([0, 0], [1, 100]), pull(np.int64(3), 4.0), pull([], 5)])
        return np.zeros(task.n_arms)

    assert run(Problem(dim=20_000, sigma=3), look).budget == 105
    assert [each.shape for each in seen] == [(2, 20_000), (20_000,), (0, 20_000)]
    assert [*seen[0].std(axis=1), seen[1].std()] == pytest.approx([3, 0.3, 1.5], rel=0.03)


def test_a_notebooks_function_gives_the_same_results_in_several_processes():
    function, problem = from_a_notebook(), Problem(8, 2, 3, gap=2, layout="line", sigma=4)
    alone, shared = (simulate(problem, function, 12, jobs=jobs) for jobs in (1, 2))
    assert alone.failed_runs == shared.failed_runs != ()


def endless(pull, task, rng):
    while True:
        try:
            pull(0, 1)
        except Exception:
            continue


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda pull, task, rng: None, "returned nothing"),
        (lambda pull, task, rng: [0, 1], r"shape \(2,\)"),
        (lambda pull, task, rng: np.full(12, np.nan), "missing"),
        (lambda pull, task, rng: [[0], [1, 2]], "a list"),
        (lambda pull, task, rng: pull([12], 1), "from 0 to 11"),
        (lambda pull, task, rng: pull([-1], 1), "from 0 to 11"),
        (lambda pull, task, rng: pull([0, 1], 2.5), "whole number"),
        (lambda pull, task, rng: pull([0, 1], [1, 2, 3]), "for each arm"),
        (lambda pull, task, rng: [pull(range(12), 10**4) for _ in range(10**9)], "without end"),
        (lambda pull: None, "three arguments"),
        (endless, "without end"),
    ],
)
def test_a_fault_gets_one_sentence(function, cause, monkeypatch):
    monkeypatch.setattr(own, "ENDLESS_CALLS", 2000)
    with pytest.raises(InputError, match=cause):
        run(SMALL, function)


def test_an_exception_shows_the_users_own_traceback(tmp_path, capsys):
    (tmp_path / "bad.py").write_text("def f(pull, task, rng):\n    return 1 / 0\n")
    for jobs in "12":
        assert main(["simulate", "--algorithm", f"{tmp_path}/bad.py:f", "--jobs", jobs]) == 1
        printed = capsys.readouterr().err
        assert all(text in printed for text in ('bad.py", line 2', "1 / 0", "ZeroDivisionError"))
        assert "acb_core" not in printed
    with pytest.raises(ZeroDivisionError):
        run(SMALL, lambda pull, task, rng: 1 / 0)


@pytest.mark.parametrize(
    ("old", "new"), [("= 50", "= 51"), ("> 1", "< 1"), ("side(pull", "side(-pull")]
)
def test_a_sweep_resumes_only_with_the_same_code(old, new, tmp_path):
    out = tmp_path / "sweep.csv"
    for dims in ([2], [2, 3]):
        table = sweep(SMALL, from_a_notebook(), vary={"dim": dims}, trials=2, out=out)
    assert len(table) == 2
    with pytest.raises(InputError, match="“mine” has changed"):
        sweep(
            SMALL, from_a_notebook(SOURCE.replace(old, new)), vary={"dim": [4]}, trials=2, out=out
        )


def test_only_a_command_line_loads_code(tmp_path, acb, refusal):
    (tmp_path / "mine.py").write_text(f"{SOURCE}\nopen({str(tmp_path / 'ran')!r}, 'w').close()")
    location = f"{tmp_path}/mine.py:mine"
    assert read_link({"algorithm": location})[1]
    assert read_link({"race": location})[1]
    with pytest.raises(InputError):
        Method(location)
    assert not (tmp_path / "ran").exists()
    assert acb("run --algorithm", location)["settings"]["algorithm"] == "mine"
    assert "no function" in refusal("run --algorithm", f"{tmp_path}/mine.py:other")
    assert "no file" in refusal("run --algorithm nowhere.py:mine")


@pytest.mark.parametrize("calls", [0, 5, 3000])
def test_it_plays_and_races_from_its_pulls(calls):
    def scattered(pull, task, rng):
        for _ in range(calls):
            pull(rng.integers(task.n_arms - 1), 2)
        return np.arange(task.n_arms) % 7

    film, result = record(Setting(SMALL, Method(scattered)))
    assert film.steps[-1].budget == result.budget == 2 * calls
    assert len(film.steps) < 600
    found = race(Setting(SMALL, Method(scattered)), [Method()])
    assert saved.loads(saved.dumps(found)) == found


def test_check_catches_a_fixed_budget_and_each_seed_replays_its_failure():
    report = acb_core.check(mine, trials=12)
    assert not report.passed
    broken = next(each for each in report.instances if each.broken)
    assert not any(run(broken.problem, mine, seed).correct for seed in broken.failed_seeds[:3])
    assert "ABOVE δ" in str(report)


def test_check_catches_a_method_that_forgets_sigma():
    def forgetful(pull, task, rng):
        pulls = int(4000 / task.gap**2)
        means = pull(range(task.n_arms), pulls)
        return fcluster(linkage(means), task.n_groups, "maxclust")

    report = acb_core.check(forgetful, trials=5)
    assert [each.name for each in report.instances if each.failures] == ["more noise"]
    assert not report.passed
    for row, each in zip(report.as_json()["instances"], report.instances, strict=True):
        bounds = acb_core.compute_bounds(each.problem)
        assert row["lower_bound"] == bounds.worst_case_lower
        assert row["sharp_lower_bound"] == bounds.lower["sharp"].value
        assert number(row["sharp_lower_bound"]) in str(report)


@pytest.mark.parametrize(
    ("failures", "verdict"), [(6, "Passed: no"), (11, "Passed, but with"), (14, "Not passed")]
)
def test_the_interval_that_check_prints_agrees_with_its_verdict(failures, verdict, monkeypatch):
    monkeypatch.setattr(checking, "INSTANCES", {"easy": Problem(4, 2, 1, gap=100)})
    wrong = iter([True] * failures)

    def fails_at_first(pull, task, rng):
        means = pull(range(4), 1)[:, 0]
        return np.zeros(4) if next(wrong, False) else means > means.mean()

    text = str(acb_core.check(fails_at_first, trials=50))
    assert verdict in text
    low = float(re.search(rf"{failures} of 50 +([\d.]+)% to", text)[1])
    assert (low > 10) == (verdict == "Not passed") == (binom.sf(failures - 1, 50, 0.1) < 0.001)


def test_check_passes_the_exact_sizes_although_they_fail_at_times(acb):
    found = acb("check --sizes exact --trials 40")
    assert found["passed"]
    assert sum(row["failures"] for row in found["instances"]) > 0


def test_check_catches_the_appendix_sizes(acb, capsys, monkeypatch):
    for name in set(checking.INSTANCES) - {"many arms"}:  # to save time; the level stays the same
        monkeypatch.setitem(checking.INSTANCES, name, Problem(4, 2, 100))
    assert main(["check", "--sizes", "appendix"]) == 1
    replay = capsys.readouterr().out.splitlines()[-1].removeprefix("  acb ")
    assert acb(replay)["correct"] is False


def with_config(pull, task, rng, config):
    return pull(range(task.n_arms), config["n"])[:, 0] > 1


def with_model(pull, task, rng, model):
    return model.fit_predict(pull(range(task.n_arms), model.n_init))


TWO_METHODS = {
    "dictionaries": [partial(with_config, config={"n": n}) for n in (10, 99)],
    "models": [partial(with_model, model=KMeans(3, n_init=n, random_state=0)) for n in (1, 2)],
    "lists": [from_a_notebook(SOURCE.replace("= 50", f"= [{n}] * 12")) for n in (5, 6)],
    "digits": [
        from_a_notebook(SOURCE.replace("PULLS = 50", f"A, B = {pair}").replace("PULLS", "A + B"))
        for pair in ("1, 28", "12, 8")
    ],
    "closures": [(lambda c: lambda *given: with_config(*given, c))({"n": n}) for n in (3, 4)],
}


@pytest.mark.parametrize("kind", TWO_METHODS)
def test_two_methods_together_give_what_each_gives_alone(kind, tmp_path):
    methods, options = TWO_METHODS[kind], {"trials": 2}
    alone = [simulate(SMALL, method, 2).budget_mean for method in methods]
    assert alone[0] != alone[1]
    assert list(sweep(SMALL, vary={"algorithm": methods}, **options)["budget_mean"]) == alone
    figure = acb_core.plot_budgets(SMALL, methods, values=[5, 6], **options)
    assert {*alone} <= {trace.y[0] for trace in figure.data if trace.y}
    options |= {"vary": {"dim": [5]}, "out": tmp_path / "sweep.csv"}
    for _ in range(2):
        assert sweep(SMALL, methods[0], **options)["budget_mean"][0] == alone[0]
    with pytest.raises(InputError, match="has changed"):
        sweep(SMALL, methods[1], **options)


def test_an_edit_is_noticed_after_the_method_was_made_and_in_a_neighbouring_file(tmp_path):
    config, options = {"n": 1}, {"vary": {"dim": [5]}, "trials": 2, "out": tmp_path / "sweep.csv"}
    method = Method(partial(with_config, config=config))
    sweep(SMALL, method, **options)
    config["n"] = 2
    with pytest.raises(InputError, match="has changed"):
        sweep(SMALL, method, **options)

    (tmp_path / "top.py").write_text("import beside\ndef f(*given): return beside.g(*given)")
    (tmp_path / "late.py").write_text(
        "def f(*given):\n    import beside\n    return beside.g(*given)"
    )
    script = "from acb_core.algorithms.own import load\n"
    script += "print(*(load(f'{name}.py:f').fingerprint for name in ('top', 'late')))"
    digests = []
    for n in (1, 1, 22):
        (tmp_path / "beside.py").write_text(
            f"N = {{'n': {{{n}, 'a', 'b'}}}}\ndef g(*given): return N"
        )
        digests.append(
            subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path).split()
        )
    assert digests[0] == digests[1]
    assert not set(digests[0]) & set(digests[2])


def test_a_function_that_cannot_be_looked_into_equals_no_other_and_runs_in_one_process():
    locked = partial(with_config, config={"n": 2, "lock": threading.Lock()})
    assert Method(locked) != Method(locked)
    assert simulate(SMALL, locked, 2).budget_mean == 24
    with pytest.raises(InputError, match="cannot be sent to other processes"):
        simulate(SMALL, locked, 8, jobs=2)


@pytest.mark.parametrize("jobs", "12")
def test_sys_exit_never_passes_a_check(jobs, tmp_path, refusal):
    (tmp_path / "a.py").write_text("import sys\ndef f(pull, task, rng):\n    sys.exit()\n")
    (tmp_path / "b.py").write_text("raise SystemExit(0)")
    for file in "ab":
        said = refusal(f"check --jobs {jobs} --algorithm", f"{tmp_path}/{file}.py:f")
        assert "called sys.exit()" in said


def test_an_exception_with_two_arguments_comes_back_from_a_worker(tmp_path, capsys):
    (tmp_path / "two.py").write_text(
        "class Mine(Exception):\n    def __init__(self, a, b):\n        super().__init__(a + b)\n"
        "def f(pull, task, rng):\n    raise Mine('x', 'y')\n"
    )
    assert main(["simulate", "--algorithm", f"{tmp_path}/two.py:f", "--jobs", "2"]) == 1
    assert "Mine: xy" in capsys.readouterr().err
