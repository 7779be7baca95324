from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

from acb_core import InputError, Method, Problem, run
from acb_core.algorithms.method import every_method
from acb_core.player import saved as films
from acb_core.player.change import what_changed
from acb_core.player.projection import project
from acb_core.player.recording import TracedRun, record
from acb_core.player.ring import Ring
from acb_core.player.standalone import standalone_html
from acb_core.runs.setting import Setting

SAVED = (Path(__file__).parents[1] / "data" / "run-v1.json").read_bytes()


@pytest.mark.parametrize("method", every_method(), ids=lambda method: method.title)
@pytest.mark.parametrize(
    "problem",
    [Problem(4, 3, 1, 20), Problem(30, 3, 10**6)],
    ids=["tiny", "wide"],
)
def test_recording_changes_nothing_and_the_film_adds_up(problem, method):
    if method.algorithm == "certify-free":  # it draws every column
        problem = problem.but(dim=min(problem.dim, 400))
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


@pytest.mark.parametrize(
    ("dim", "algorithm", "weighted"), [(50, "acb", False), (10**5, "certify", True)]
)
def test_the_projection_is_the_pca_of_the_final_means(dim, algorithm, weighted):
    traced = TracedRun.of(Setting(Problem(dim=dim), Method(algorithm, "exact")))
    trace = traced.trace
    assert bool(trace.rotations) == (dim > 50), "the second case goes through changes of basis"
    plane, positions = project(trace, traced.truth, traced.setting.problem)
    final = np.zeros((40, 2))
    for moment, at in zip(trace.moments, positions, strict=True):
        final[moment.arms] = at
    means = trace.estimates(np.arange(40))
    values, axes = np.linalg.eigh(np.cov(means.T, aweights=trace.counts if weighted else None))
    assert pdist(final) == pytest.approx(pdist(means @ axes[:, -2:]), abs=1e-3)
    assert f"{values[-1] / values.sum():.0%}" in plane.x_title


@pytest.mark.parametrize(
    ("method", "n_groups", "share"), [("acb", 10, 0.99), ("acb", 25, 0.9), ("certify", 10, 0.99)]
)
def test_the_ring_draws_arms_nearest_their_own_group(method, n_groups, share):
    film, _ = record(Setting(Problem(200, n_groups, 1000), Method(method)))
    spots = np.zeros((200, 2))
    for ring in filter(None, (step.ring for step in film.steps)):
        spots[ring.arms] = np.column_stack([ring.x, ring.y])
    assert np.mean(cdist(spots, film.ring_places).argmin(axis=1) == film.truth) >= share


def test_a_candidate_at_the_threshold_stands_half_way_to_its_twin():
    ring = Ring(40, 4)
    ring._spacing = ring._middle_spacing = 0
    heights = [ring.positions([0], np.array([0]), np.array([[at]]), 0.5).y[0] for at in (0, 0.5, 1)]
    assert heights == pytest.approx([0.953, 0.5, 0.047], abs=1e-3)


def test_the_caption_says_when_two_dimensions_hide_a_gap():
    captions = [record(Setting(Problem(100, k), Method()))[0].plane.caption for k in (3, 20)]
    assert ["hide a gap" in caption for caption in captions] == [False, True]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_run_saved_in_any_encoding_opens(encoding):
    film = films.loads(SAVED.decode().encode(encoding))
    assert film == films.loads(SAVED)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (SAVED[:500], "not a saved run"),
        (b"[1, 2]", "not a saved run"),
        (SAVED.replace(b'"version":1', b'"version":9'), "version 9"),
        (SAVED.replace(b'"panel":1', b'"panel":7'), "damaged"),
        (SAVED.replace(b"#2b83cf", b"url(x)"), "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_saved_run_gets_one_sentence(content, cause):
    with pytest.raises(InputError, match=cause):
        films.loads(content)


def test_a_run_of_an_older_version_gets_the_sentences_of_its_phases():
    assert b'"phases"' not in SAVED
    assert films.loads(SAVED).phases["SRI"].startswith("Phase 1")


def test_text_cannot_break_out_of_the_saved_page():
    film = films.loads(SAVED)
    film.title = film.steps[0].text = "</script><img src=x>"
    assert "<img src=x>" not in standalone_html(film)


@pytest.mark.parametrize(
    ("changes", "budgets", "said"),
    [
        ({"dim": 1000}, (100, 340), "d 50 → 1,000: 3.4 times the pulls"),
        ({"gap": 2}, (100, 26), "Δ 1 → 2: 74% fewer pulls"),
        (
            {"algorithm": "certify"},
            (100, 101),
            "ACB, exact → Certifier: about the same number of pulls",
        ),
        ({"dim": 1000, "gap": 2}, (100, 340), ""),
    ],
)
def test_a_change_is_told_with_its_consequence(changes, budgets, said):
    before = Setting(Problem(), Method())
    assert what_changed(before, before.but(**changes), budgets) == said
