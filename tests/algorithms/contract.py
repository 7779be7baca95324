"""What every registered method must do, like scikit-learn's `check_estimator`.

`python -m tests.algorithms.contract NAME …` checks the algorithms of these names.
"""

import contextlib
import io
import json
import shlex
import sys
import warnings
from dataclasses import replace

import numpy as np
from streamlit.testing.v1 import AppTest

from acb_core import GuaranteeWarning, Method, Problem, run, simulate, sweep
from acb_core.algorithms.method import as_method, every_method
from acb_core.bandits.simulated import Instance
from acb_core.cli import main
from acb_core.experiments import sweep_file
from acb_core.player import saved
from acb_core.player.race import race
from acb_core.player.recording import record
from acb_core.plots.palette import method_colour
from acb_core.runs.execution import execute
from acb_core.runs.result import same_partition
from acb_core.runs.setting import SETTINGS, Setting
from acb_core.support.locations import APP_ROOT
from acb_core.ui.choices import read_link
from tests.player.captions import check_film, check_race
from tests.release.test_releases import DATA

EASY = Problem(12, 3, 4, gap=2, delta=0.001)


def is_declared_once(method):
    assert as_method(method.key) == method
    assert [each.key for each in every_method()].count(method.key) == 1
    assert [each.title for each in every_method()].count(method.title) == 1
    assert len({each.key for each in SETTINGS}) == len(SETTINGS), "an option takes a key in use"
    assert method_colour(method)


def solves_an_easy_problem_and_repeats_itself(method):
    first, again = (run(EASY, method, seed=1) for _ in range(2))
    assert first.correct
    assert first.certified == (not method.tags.no_guarantee)
    assert first.budget == first.pulls.sum()
    assert first.pulls.tolist() == again.pulls.tolist()


def keeps_to_a_cap(method):
    for cap in (1, run(EASY, method).budget // 2):
        result = run(EASY, replace(method, max_budget=cap))
        assert result.budget <= cap
        assert result.reason or result.status == "done"
    assert method.entry.stops_itself or result.status == "done", "it must answer within its cap"


def keeps_to_its_tags(method):
    tags, entry = method.tags, method.entry
    capped = replace(method, max_budget=10**7 if entry.stops_itself else 1000)
    usual = run(EASY, capped).pulls.tolist()
    if tags.pulls_equally:
        assert len(set(usual)) == 1
    if tags.follows_acb_plan:
        assert usual == run(EASY, Method("acb", method.sizes)).pulls.tolist()
    if not entry.needs_gap:
        assert usual == run(EASY.but(told_gap=9), capped).pulls.tolist()
    if not entry.needs_groups:
        assert usual == run(EASY.but(told_groups=5), capped).pulls.tolist()
    assert entry.stops_itself or tags.no_guarantee
    assert not (entry.stops_itself and entry.in_rounds)

    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always", GuaranteeWarning)
        other_noise = run(EASY.but(noise="bounded"), capped)
    assert bool(warned) == tags.needs_even_noise
    if not (tags.needs_even_noise or tags.no_guarantee):
        assert other_noise.correct
        assert other_noise.certified


def survives_a_high_sigma_as_it_declares(method):
    if method.tags.no_guarantee or method.tags.misled_by_high_sigma:
        return
    rng, problem = np.random.default_rng(0), EASY.but(dim=100)
    instance = Instance.draw(problem, rng)
    bandit = instance.bandit(rng, in_columns=method.entry.reads_columns)
    result = execute(bandit, replace(problem.task, sigma=2), method, rng, None)
    if result.status == "done":
        assert same_partition(result.labels, instance.truth)
    else:
        assert method.tags.needs_sigma_itself


def plays(method):
    for problem in (EASY, EASY.but(told_groups=2)):
        setting = Setting(problem, replace(method, max_budget=2 * run(EASY, method).budget))
        film, result = record(setting)
        assert result.pulls.tolist() == run(problem, setting.method).pulls.tolist()
        assert saved.loads(saved.dumps(film)) == film
        check_film(setting, film, result)


def races_as_itself(method):
    rival = Method("certify" if method.algorithm == "pairwise" else "pairwise")
    setting = Setting(EASY, rival, 2)
    found = race(setting, [method])
    check_race(setting, [method], found)
    film = found.lanes[1].film
    assert film.query["algorithm"] == method.entry.name
    if not method.entry.in_rounds:
        alone = Setting.build(read_link(film.query)[0])
        assert film.steps[-1].budget == run(EASY, alone.method, 2).budget
        assert replace(alone.method, max_budget=None) == method


def has_a_link_a_command_and_a_script(method):
    numbers = {each.name: each.stops[-1] for each in method.entry.options if each.stops}
    setting = Setting(EASY, replace(method, **numbers), 3)
    budget = run(EASY, setting.method, 3).budget
    values, fault = read_link(setting.query())
    assert not fault
    assert Setting.build(values) == setting
    with contextlib.redirect_stdout(printed := io.StringIO()):
        assert main([*shlex.split(setting.command())[1:], "--json"]) == 0
    assert json.loads(printed.getvalue())["budget"] == budget
    with contextlib.redirect_stdout(printed := io.StringIO()):
        exec(setting.python(), {})
    assert printed.getvalue() == f"done {budget}\n"


def is_measured_in_the_released_format(method):
    assert simulate(EASY, method, trials=2).errors == 0
    frame = sweep(EASY, method, vary={"dim": [4]}, trials=2)
    released = (DATA / "sweep-v1.csv").read_bytes()
    assert list(frame.columns) == released.decode().splitlines()[0].split(",")
    assert sweep_file.parse(released, "sweep-v1.csv")


def opens_on_the_run_page(method):
    if method != next(each for each in every_method() if each.entry == method.entry):
        return  # the page is slow, so it is opened once for each algorithm
    app = AppTest.from_file(str(APP_ROOT / "app.py"), default_timeout=120)
    app.query_params.update(Setting(EASY, method).query())
    app.run()
    assert not app.exception
    assert not app.error
    assert app.session_state["film"].setting.method.essentials() == method
    controls = [*app.selectbox, *app.select_slider, *app.number_input]
    assert {each.key for each in method.entry.options} <= {each.key for each in controls}


CHECKS = (
    is_declared_once,
    solves_an_easy_problem_and_repeats_itself,
    keeps_to_a_cap,
    keeps_to_its_tags,
    survives_a_high_sigma_as_it_declares,
    plays,
    races_as_itself,
    has_a_link_a_command_and_a_script,
    is_measured_in_the_released_format,
    opens_on_the_run_page,
)

if __name__ == "__main__":
    for method in every_method():
        if method.entry.name in sys.argv[1:]:
            for check in CHECKS:
                check(method)
            print(method.key)
