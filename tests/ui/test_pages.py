"""The pages without a browser: what they compute and say, not how they draw."""

import itertools

import pytest

from acb_core.ui import allowance, work
from acb_core.ui.choices import METHODS
from acb_core.ui.text import literal
from tests.ui.driving import visit


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ({"arms": 4, "groups": 4}, "fewer groups than arms"),
        ({"delta": 2}, "δ"),
        ({"gap": "nan"}, "Δ"),
        ({"balance": 0.4}, "1/K"),
        ({"arms": "4o"}, "link"),
        ({"arms": 50_000}, "acb command"),
        ({"armz": 40}, "armz"),
        ({"dataset": "upload", "noise": "rows"}, "upload it again"),
        ({"arms": 2000, "dim": 10**6, "noise": "bounded"}, "reduce"),
    ],
    ids=str,
)
def test_impossible_settings_get_one_sentence(query, cause):
    (error,) = visit(**query).error
    assert cause in error.value


def test_a_link_between_the_stops_is_kept_exactly():
    app = visit(arms=37, gap=0.123, seed=8)
    assert (app.select_slider("arms").value, app.select_slider("gap").value) == (37, 0.123)
    app.session_state["code"] = True
    app.run()
    assert "--arms 37 --groups 4 --dim 50 --gap 0.123" in app.code[0].value


@pytest.mark.parametrize("name", METHODS)
def test_each_slider_reaches_both_ends_with_every_method(name, monkeypatch):
    monkeypatch.setattr("acb_core.ui.views.current_film.UNASKED_SECONDS", 0.4)
    method = METHODS[name]
    app = visit(algorithm=method.algorithm, arms=10, **method.options)
    ends = {
        "arms": (4, 2000),
        "groups": (2, 100),
        "dim": (1, 10**6),
        "gap": (0.05, 20.0),
        "delta": (1e-10, 0.5),
    }
    for key, values in ends.items():
        start = app.select_slider(key).value
        for value in values:
            app.select_slider(key).set_value(value).run()
            assert not app.exception
            impossible = (key, value) in (("arms", 4), ("groups", 100))
            impossible |= (name, key, value) == ("certify-free", "dim", 10**6)
            assert bool(app.error) == impossible
            assert (
                impossible or app.get("download_button") or "would take about" in app.info[0].value
            )
        app.select_slider(key).set_value(start)


@pytest.mark.parametrize(
    ("vary", "dataset"),
    [
        *itertools.product(["arms", "groups", "gap", "delta", "balance", "shrink"], ["auto"]),
        ("dim", "iris"),
    ],
)
def test_the_budgets_page_sweeps_every_setting(vary, dataset):
    app = visit("budgets", vary=vary, trials=5, arms=12, dataset=dataset)
    assert not app.error
    assert "Measured" in str([caption.value for caption in app.caption])
    assert len(app.radio[0].set_value("formulas").run().latex) > 8
    assert not app.radio[0].set_value("runs").run().exception


def test_finished_work_is_not_redone(monkeypatch):
    app = visit("budgets", trials=5, arms=10)
    monkeypatch.setattr(work.Job, "step", lambda job: pytest.fail("measured again"))
    assert not app.run().exception
    assert not visit("budgets", trials=5, arms=10).error


def test_long_work_needs_no_click_and_stops_at_the_limit(monkeypatch):
    monkeypatch.setattr(work, "LIMITS", allowance.Limits(10, 1, 10**6))
    app = visit("budgets", compare="certify", arms=30, trials=1000)
    assert any("stopped at the explorer's limit" in each.value for each in app.caption)
    assert any(job.done for job in app.session_state["jobs"].values())


def test_users_text_cannot_become_markup():
    assert literal("Left out “![](x) `b`”.") == "Left out ``` ![](x) `b` ```."
    assert literal("ACB* and ![](x)") == r"ACB\* and \!\[\]\(x\)"
