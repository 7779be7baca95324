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
CHEAPEST = {"Compare with": "Pairwise", "Race against": "Pairwise", "Method": "Pairwise"}
"""Any choice would do, but these are quick to measure."""
TYPED = {"Your bound": "N*log(N)", "Encoding": "cp1251", "Sheet": "Sheet1"}
WITHOUT_EFFECT = {"Encoding", "Sheet", "Decimal mark"}
"""The example is plain text with decimal points. tests/tables has files on which these matter."""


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


def operate(app, name):
    """It sends what a browser would send: for a choice, the text of the next option."""
    (kind, label), control = name, controls(app)[name]
    if kind == "file_uploader":
        a_run = saved.dumps(record(Setting.build({"n_arms": 5}))[0])
        upload = ("run.json", a_run) if "run" in label else ("mine.csv", repeats_example())
        return settled(control.set_value((*upload, "text/plain")).run())
    states = app._tree.get_widget_states()
    state = next((each for each in states.widgets if each.id == control.proto.id), None)
    state = state or states.widgets.add(id=control.proto.id)
    if kind == "button":
        state.trigger_value = True
    elif kind in ("toggle", "expander", "popover"):
        state.bool_value = not state.bool_value
    elif kind == "number_input":
        state.double_value = (control.value or 1) + 1
    elif kind == "text_input":
        state.string_value = TYPED[label]
    elif kind in ("selectbox", "radio"):
        state.string_value = next_option(control, [state.string_value])
    else:
        assert kind in ("select_slider", "multiselect", "button_group"), f"{name} is a new kind"
        state.string_array_value.data[:] = [next_option(control, state.string_array_value.data)]
    return settled(app._run(states))


def next_option(control, chosen):
    options = [getattr(each, "content", each) for each in control.proto.options]
    at = options.index(chosen[0]) + 1 if chosen and chosen[0] in options else 0
    return CHEAPEST.get(control.label, options[at if at < len(options) else at - 2])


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
def test_every_control_changes_something_and_none_fails(page):
    first = visit(page, **SMALL)
    assert picture(first, None) == picture(visit(page, **SMALL), None), "or all would seem to act"
    paths = {name: [] for name in controls(first)}
    faults, waiting = [], list(paths)
    for name in waiting:  # it grows as further controls appear
        app = visit(page, **SMALL)
        for earlier in paths[name]:
            operate(app, earlier)
        before = picture(app, name)
        operate(app, name)
        faults += [(name, error.value) for error in app.error]
        if picture(app, name) == before and name[1] not in WITHOUT_EFFECT:
            faults.append((name, "nothing changed"))
        for new in controls(app).keys() - paths.keys():
            paths[new] = [*paths[name], name]
            waiting.append(new)
    print(page, len(waiting))
    assert not faults
