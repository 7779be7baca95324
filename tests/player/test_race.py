import numpy as np
import pytest
from scipy.spatial.distance import pdist

from acb_core import InputError, Method, Problem, run
from acb_core.player import repeating, saved
from acb_core.player.race import race
from acb_core.player.rivals import OTHER_DIMS
from acb_core.player.standalone import standalone_html
from acb_core.problems.layouts import centres
from acb_core.runs.setting import Setting

SPECTRAL = Method("uniform", clusterer="spectral")


@pytest.mark.parametrize(("n_groups", "dim"), [(2, 1), (3, 1), (6, 2), (25, 1000)])
def test_one_pair_is_close_and_every_other_gap_is_wide(n_groups, dim, rng):
    gaps = np.sort(pdist(centres(Problem(60, n_groups, dim, 2, layout="close-pair"), rng)))
    assert gaps[0] == 2
    assert (gaps[1:] >= 8).all()


@pytest.mark.parametrize(
    "problem",
    [
        Problem(20, 3, 5),
        Problem(12, 2, 1, told_groups=3),
        Problem(12, 3, 10**5, gap=4, told_gap=30),
    ],
    ids=["plain", "misinformed", "giving up"],
)
def test_the_lanes_share_an_instance_and_are_the_librarys_runs(problem):
    found = race(Setting(problem, Method(), 2), [Method("certify"), SPECTRAL])
    assert len({tuple(lane.film.truth) for lane in found.lanes}) == 1
    for lane, method in zip(found.lanes, (Method(), Method("certify")), strict=False):
        result = run(problem, method, 2)
        assert lane.film.steps[-1].budget == result.budget
        assert result.status != "done" or (lane.amiss[-1] == (0, 0)) == result.correct
    budgets = [cue.budget for cue in found.steps]
    assert budgets == sorted(set(budgets))
    assert budgets[-1] == found.lanes[-1].film.steps[-1].budget, "uniform sampling never stops"
    assert saved.loads(saved.dumps(found)) == found


def test_the_first_methods_cap_binds_every_lane():
    found = race(Setting(Problem(), Method(max_budget=2000)), [Method("certify"), SPECTRAL])
    assert run(Problem(), "certify").budget > 2000
    assert max(lane.film.steps[-1].budget for lane in found.lanes) <= 2000
    assert found.steps[-1].text == "No method stopped by itself with every arm right."


def test_the_code_under_a_race_repeats_every_lane(acb, tmp_path, monkeypatch):
    setting = Setting(Problem(12, 3, 2), Method(max_budget=5000), 4)
    rivals = [Method("boc"), SPECTRAL]
    found = race(setting, rivals)
    monkeypatch.chdir(tmp_path)
    exec(repeating.python(setting, rivals), {})
    assert (tmp_path / "race.html").read_text(encoding="utf-8") == standalone_html(found)
    *commands, comment = repeating.commands(setting, rivals).splitlines()
    budgets = [acb(command.removeprefix("acb "))["budget"] for command in commands]
    assert budgets == [lane.film.steps[-1].budget for lane in found.lanes[:2]]
    assert comment.startswith("# Uniform, spectral does not stop")


def test_a_method_cannot_race_itself():
    with pytest.raises(InputError, match="differs"):
        race(Setting(Problem(), Method()), [Method("acb", "exact")])


@pytest.mark.parametrize("problem", [Problem(30, 5, 2000), Problem(30, 4, 2), Problem(9, 2, 1)])
def test_all_lanes_draw_each_group_in_the_same_place(problem):
    found = race(Setting(problem, Method()), [Method("pairwise"), Method("certify")])
    places = []
    for film in (lane.film for lane in found.lanes):
        points = np.zeros((problem.n_arms, 2))
        for step in film.steps:
            points[step.arms] = np.column_stack([step.x, step.y])
        groups = np.array(film.truth)
        places.append([points[groups == g].mean(axis=0) for g in range(problem.n_groups)])
    assert np.ptp(places, axis=0).max() < 0.4 < pdist(places[0]).min()
    assert len({(lane.film.plane.x_range, lane.film.plane.y_range) for lane in found.lanes}) == 1


@pytest.mark.parametrize("layout", ["equidistant", "random"])
def test_a_method_races_itself_in_another_dimension(layout, monkeypatch, tmp_path):
    problem = Problem(12, 3, 10, layout=layout, delta=1e-4)
    setting = Setting(problem, Method())
    rivals = [OTHER_DIMS[key] for key in ("dim-10", "dim-1", "dim-10000")]
    found = race(setting, rivals)
    assert [lane.name for lane in found.lanes] == [f"ACB at d = {d}" for d in (10, 1, "10,000")]
    assert found.query["race"] == "dim-1,dim-10000"
    for lane, dim in zip(found.lanes, (10, 1, 10_000), strict=True):
        assert lane.film.steps[-1].budget == run(problem.but(dim=dim)).budget
        assert lane.amiss[-1] == (0, 0)
    assert "--dim 10000" in repeating.commands(setting, rivals)
    monkeypatch.chdir(tmp_path)
    exec(repeating.python(setting, rivals), {})
    assert (tmp_path / "race.html").read_text(encoding="utf-8") == standalone_html(found)


def test_data_cannot_race_in_another_dimension():
    with pytest.raises(InputError, match="fix the dimension"):
        race(Setting(Problem.from_data("iris"), Method()), [OTHER_DIMS["dim-100"]])
