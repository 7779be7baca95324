"""Widgets for choices about a user's file. The visit holds their values, as it does for settings.

Streamlit's own `persist_state` can lose a value when an upload makes the page draw again.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from acb_core.ui.controls import widget
from acb_core.ui.visit import visit


def choose(key: str, value: Any) -> None:
    visit().file_choices[key] = value


def _tied(key: str, shown: Any) -> dict[str, Any]:
    return widget(key, shown).tie(partial(choose, key))


def menu(label: str, key: str, names: Mapping[Any, str], default: Any, help: str = "") -> Any:
    """`names` gives the text of each option."""
    shown, options = visit().file_choices.get(key, default), list(names)
    shown = shown if shown in names else default
    st.selectbox(
        label, options, options.index(shown), names.__getitem__, help=help, **_tied(key, shown)
    )
    return shown


def multiselect(label: str, key: str, options: Sequence[str], placeholder: str) -> list[str]:
    shown = [each for each in visit().file_choices.get(key, ()) if each in options]
    st.multiselect(label, options, shown, placeholder=placeholder, **_tied(key, shown))
    return shown


def text(label: str, key: str, **more: Any) -> str:
    shown: str = visit().file_choices.get(key, "")
    st.text_input(label, shown, **_tied(key, shown), **more)
    return shown


def toggle(label: str, key: str, help: str) -> bool:
    shown: bool = visit().file_choices.get(key, False)
    st.toggle(label, shown, help=help, **_tied(key, shown))
    return shown
