"""Every Streamlit control on every page is found by looking, and is operated once.

tests/browser/test_controls.py does the same for the controls that are drawn in the browser.
"""

import re

import pytest
import streamlit as st

from acb_core.measurements.examples import repeats_example
from acb_core.player import saved
from acb_core.player.recording import record
from acb_core.runs.setting import Setting
from acb_core.support.locations import APP_ROOT
from tests.ui.driving import settled, visit

PAGES = sorted(file.stem for file in (APP_ROOT / "pages").glob("*.py"))
SMALL = {"arms": 8, "groups": 3, "dim": 5, "trials": 5}
TYPED = {"Your bound": "N*log(N)", "Encoding": "cp1251", "Sheet": "Sheet1"}
QUIET = {
    "your_data": {"Encoding", "Sheet", "Decimal mark", "A pull returns"},
    "paper": {"Runs", "Seed"},
}
"""These act only on other files than the example, or at a later click. They must still be kept."""
MOST_TRIES = 4


def controls(app):
    """By kind and label. Whatever has an id sends its state to the server."""
    found = {}
    for node in app._tree:
        proto = getattr(node, "proto", None)
        if (
            getattr(proto, "id", "")
            and hasattr(proto, "label")
            and not getattr(proto, "disabled", 0)
        ):
            found.setdefault((node.type, proto.label), node)
    return {name: node for name, node in found.items() if name[0] != "download_button"}


def picture(app, without):
    """All that the page shows, apart from one control. Ids change without any effect."""
    shown = []
    for node in app._tree:
        if (
            getattr(node, "proto", None)
            and (node.type, getattr(node.proto, "label", "")) != without
        ):
            shown.append(re.sub(r'\b(id|deferred_file_id|url): ".*"', "", str(node.proto)))
    return [each for each in shown if "<style>" not in each]


def operate(app, name, attempt):
    """It sends what a browser would send. Each attempt makes another choice."""
    (kind, label), control = name, controls(app)[name]
    if kind == "file_uploader":
        a_run = saved.dumps(record(Setting.build({"n_arms": 5}))[0])
        upload = ("run.json", a_run) if "run" in label else ("mine.csv", repeats_example())
        return control.set_value((*upload, "text/plain")).run()
    states = app._tree.get_widget_states()
    state = next((each for each in states.widgets if each.id == control.proto.id), None)
    state = state or states.widgets.add(id=control.proto.id)
    if kind == "button":
        state.trigger_value = True
    elif kind in ("toggle", "expander", "popover"):
        state.bool_value = not state.bool_value
    elif kind == "number_input":
        state.double_value = (control.value or 1) + 4**attempt
    elif kind == "text_input":
        state.string_value = TYPED[label]
    elif kind in ("selectbox", "radio"):
        state.string_value = other_option(control, [state.string_value], attempt)
    else:
        assert kind in ("select_slider", "multiselect", "button_group"), f"{name} is a new kind"
        chosen = state.string_array_value.data
        chosen[:] = [other_option(control, chosen, attempt)]
    return app._run(states)


def other_option(control, chosen, attempt):
    options = [getattr(each, "content", each) for each in control.proto.options]
    others = [option for option in options if option not in chosen]
    return others[attempt % len(others)]


@pytest.fixture(autouse=True)
def downloads_are_made(monkeypatch):
    """A download is made only when it is clicked, so make each one once here."""
    made, button = set(), st.download_button

    def making(label, data, *more, **options):
        if label not in made:
            made.add(label)
            assert data() if callable(data) else data
        return button(label, data, *more, **options)

    monkeypatch.setattr(st, "download_button", making)


@pytest.mark.parametrize("page", PAGES)
def test_every_control_changes_something_and_none_fails(page, monkeypatch):
    left, switch = [], st.switch_page  # another page's controls are tested with that page
    monkeypatch.setattr(
        st, "switch_page", lambda *to, **more: (left.append(to), switch(*to, **more))
    )

    def after(steps):
        app = visit(page, **SMALL)
        for step in steps:
            settled(operate(app, *step))
        return app

    first = after([])
    assert picture(first, None) == picture(after([]), None), "or every control would seem to act"
    paths = {name: [] for name in controls(first)}
    waiting, idle = list(paths), []
    for name in waiting:  # it grows as further controls appear
        for attempt in range(MOST_TRIES):
            app = after(paths[name])
            shown, chosen = picture(app, name), dict(app.session_state["visit"].values)
            left.clear()
            assert not operate(app, name, attempt).exception, name
            if name[1] in QUIET.get(page, ()):
                acted = app.session_state["visit"].values != chosen
            else:
                acted = picture(app, name) != shown
            if acted and not app.error:  # a choice may be impossible, such as K above N
                break
        else:
            idle.append((name, [error.value for error in app.error]))
        busy = any(button.label == "Stop" for button in app.button)
        if not busy and not left:
            for new in sorted(controls(app).keys() - paths.keys()):
                paths[new] = [*paths[name], (name, attempt)]
                waiting.append(new)
    assert not idle
