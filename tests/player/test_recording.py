import json
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from acb_core import InputError, Method, Problem, run
from acb_core.algorithms.method import every_method
from acb_core.algorithms.trace import Trace
from acb_core.player import film as films
from acb_core.player.projection import project
from acb_core.player.recording import record
from acb_core.player.standalone import standalone_html
from acb_core.runs import simulation
from acb_core.runs.setting import Setting

SAVED = (Path(__file__).parents[1] / "data" / "run-v1.json").read_bytes()


@pytest.mark.parametrize("method", every_method(), ids=lambda method: method.title)
@pytest.mark.parametrize(
    "problem",
    [Problem(4, 3, 1, 20), Problem(30, 3, 10**6), Problem(12, 2, 3, told_groups=3, gap=2)],
    ids=["tiny", "wide", "misinformed"],
)
def test_recording_changes_nothing_and_the_film_adds_up(problem, method):
    film, recorded = record(Setting(problem, method, 3))
    plain = run(problem, method, 3)
    assert (recorded.status, recorded.pulls.tolist()) == (plain.status, plain.pulls.tolist())
    assert np.array_equal(recorded.labels, plain.labels)
    shown = np.zeros(problem.n_arms, dtype=int)
    for step in film.steps:
        for _, counts in step.pulls:
            shown[step.arms] += counts
        assert step.budget == shown.sum()
    assert shown.tolist() == plain.pulls.tolist()
    assert films.loads(films.dumps(film)) == film


@pytest.mark.parametrize("method", ["acb", "acb-star", "certify", "boc", "uniform"])
@pytest.mark.parametrize("cap", [1, 300])
def test_a_run_cut_short_still_plays(method, cap):
    film, result = record(Setting(Problem(), Method(method, max_budget=cap)))
    assert film.steps[-1].budget == result.budget <= cap


def test_each_verdict_follows_from_the_numbers_shown():
    film, _ = record(Setting(Problem(100, 8), Method()))
    tests = [step for step in film.steps if "threshold" in step.text]
    assert len(tests) > 20
    for step in tests:
        threshold, distance = (marks.y[0] for marks in step.marks[:2])
        assert ("rejected" in step.text) == ("under" in step.text) == (distance <= threshold)


@pytest.mark.parametrize(("dim", "algorithm"), [(50, "acb"), (10**5, "certify")])
def test_the_projection_is_the_pca_of_the_final_means(dim, algorithm):
    from sklearn.decomposition import PCA

    trace = Trace(40)
    _, instance = simulation.trial(Problem(dim=dim), Method(algorithm, "exact"), 0, trace=trace)
    assert bool(trace.rotations) == (dim > 50), "the second case goes through changes of basis"
    plane, positions = project(trace, instance.truth, 1)
    final = np.zeros((40, 2))
    for moment, at in zip(trace.moments, positions, strict=True):
        final[moment.arms] = at
    pca = PCA(2, svd_solver="full")
    assert pdist(final) == pytest.approx(
        pdist(pca.fit_transform(trace.estimates(np.arange(40)))), abs=1e-3
    )
    assert f"{pca.explained_variance_ratio_[0]:.0%}" in plane.x_title


def test_the_caption_says_when_two_dimensions_hide_a_gap():
    captions = [record(Setting(Problem(100, k), Method()))[0].plane.caption for k in (3, 20)]
    assert ["hide a gap" in caption for caption in captions] == [False, True]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_run_saved_in_format_1_opens_whole(encoding):
    film = films.loads(SAVED.decode().encode(encoding))
    assert json.loads(films.dumps(film)) == json.loads(SAVED)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (SAVED[:500], "not a saved run"),
        (b"[1, 2]", "not a saved run"),
        (SAVED.replace(b'"version":1', b'"version":2'), "version 2"),
        (SAVED.replace(b'"panel":1', b'"panel":7'), "damaged"),
        (SAVED.replace(b"#2b83cf", b"url(x)"), "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_saved_run_gets_one_sentence(content, cause):
    with pytest.raises(InputError, match=cause):
        films.loads(content)


def test_text_cannot_break_out_of_the_saved_page():
    film = films.loads(SAVED)
    film.title = film.steps[0].text = "</script><img src=x>"
    assert "<img src=x>" not in standalone_html(film)
