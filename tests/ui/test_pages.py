"""The pages without a browser: what they compute and say, not how they draw."""

import numpy as np
import pandas as pd
import pytest

from acb_core.measurements.examples import repeats_example
from acb_core.ui import allowance, work
from acb_core.ui.choices import METHODS
from acb_core.ui.text import literal
from tests.ui.driving import upload, visit, your_data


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
    "query",
    [
        {"vary": "arms", "show": "ratio", "over": "bound"},
        {"vary": "groups", "show": "pulls"},
        {"vary": "groups-and-arms", "groups": 10, "show": "runs"},
        {"vary": "gap", "show": "failures"},
        {"vary": "delta", "leave_out": "ratio,errors", "also": "batch,instance"},
        {"vary": "balance", "show": "ratio", "over": "sharp"},
        {"vary": "shrink"},
        {"vary": "dim", "dataset": "iris"},
        {"show": "fixed", "max_budget": 100},
    ],
    ids=str,
)
def test_the_budgets_page_sweeps_every_setting_and_shows_every_view(query):
    app = visit("budgets", trials=5, arms=12, **query)
    assert not app.error
    assert "Measured" in str([caption.value for caption in app.caption])


def test_the_formulas_have_our_bound_and_the_papers():
    app = visit("budgets", show="formulas")
    assert len(app.latex) > 8
    assert all(name in str([each.value for each in app.markdown]) for name in ("Our", "any d"))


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


def test_choices_are_kept_for_more_rows_and_cleared_for_other_data():
    def shown(app):
        return app.number_input[0].value, app.multiselect[-1].value, app.selectbox[0].value

    head, *rows = repeats_example().splitlines(keepends=True)
    app = your_data()
    assert shown(app)[0] == 3
    upload(app, head + b"".join(rows[:200]))
    assert shown(app)[0] is None
    assert "type K" in app.info[0].value
    app.number_input[0].set_value(2).run()
    app.multiselect[-1].select("S03").run()
    app.selectbox[0].select("point").run()
    app.file_uploader[0].clear().run()
    assert shown(app) == (3, [], "detected")
    assert shown(upload(app, head + b"".join(rows))) == (2, ["S03"], "point")
    other = head + b"".join(rows).replace(b".", b".1")
    assert shown(upload(app, other)) == (None, [], "detected")


def test_the_chart_of_distances_uses_the_methods_units_and_says_what_it_leaves_out(rng):
    names = [f"a very long name that starts alike {at}" for at in range(200)]
    table = pd.DataFrame({"item": names * 3, "x": rng.normal(np.arange(600) % 2 * 20, 1)})
    content = table.assign(loud=rng.normal(0, 1000, 600)).to_csv(index=False).encode()
    app = upload(your_data(), content).number_input[0].set_value(2).run()
    chart = app.session_state["groups-chart"][1]
    tiles = chart.figure["data"][0]
    assert "150 of the 200 items" in chart.title
    assert len(set(tiles["meta"]["levels"])) == 150
    assert np.median(np.array(tiles["z"])[:70, -70:]) == pytest.approx(20, rel=0.1)
