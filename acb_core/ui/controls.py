"""Widgets for declared settings. The visit holds the values, so they outlive a change of page.

Streamlit's own `persist_state` can lose a value when an upload makes the page draw again.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from acb_core.problems.parameters import Parameter
from acb_core.support.phrases import exact
from acb_core.ui.visit import visit

Consequences = Callable[[Any], dict[str, Any]]
"""From a setting's new value, the other settings to change with it."""


@dataclass
class Widget:
    name: str
    shown: Any
    version: int = 0

    @property
    def key(self) -> str:
        return f"{self.name}-{self.version}" if self.version else self.name

    def renew(self, shown: Any) -> None:
        """Make it anew under another key.

        If we only set its value, a browser that has not heard of that yet would send the old value
        back. Streamlit leaves the old widget under the new one until the script ends, so hide it.
        """
        old = self.key
        self.shown, self.version = shown, self.version + 1
        pair = f'[class~="st-key-{self.key}"] + [class~="st-key-{old}"]'
        st.html(f"<style>{pair} {{ display: none; }}</style>")

    def tie(self, store: Callable[[Any], None]) -> dict[str, Any]:
        """The arguments that pass each new value to `store`."""
        key = self.key

        def changed() -> None:
            if key == self.key:  # a browser that lags still sends the old widget's value
                self.shown = st.session_state[key]
                store(self.shown)

        return {"key": key, "on_change": changed}


def widget(name: str, shown: Any) -> Widget:
    """A widget that shows this value, even if a link or a button has changed it."""
    widgets: dict[str, Widget] = st.session_state.setdefault("widgets", {})
    found = widgets.setdefault(name, Widget(name, shown))
    if found.shown != shown:
        found.renew(shown)
    return found


def _tied(parameter: Parameter, shown: Any, then: Consequences | None = None) -> dict[str, Any]:
    """The arguments that tie a widget, whose default must be `shown`, to its setting."""

    def store(value: Any) -> None:
        value = tuple(value) if isinstance(value, list) else value
        value = int(value) if isinstance(value, bool) else value
        value = None if parameter.unset and value == parameter.unset else value
        visit().change(**{parameter.name: value}, **(then(value) if then else {}))

    tie = widget(parameter.key, shown).tie(store)
    return {"label": parameter.title, "help": parameter.help or None, **tie}


def _shown(parameter: Parameter) -> Any:
    value = visit()[parameter]
    return parameter.unset if value is None else value


def _spelled(value: Any) -> str:
    return f"{value:,}" if isinstance(value, int) else exact(value)


def slider(parameter: Parameter) -> None:
    """Over the setting's stops, and any value between them that a link has brought."""
    shown, extra = _shown(parameter), f"extra-stop-{parameter.key}"
    if shown not in (*parameter.stops, parameter.unset):
        st.session_state[extra] = [shown]
    stops = sorted([*parameter.stops, *st.session_state.get(extra, [])])
    options = [*stops, parameter.unset] if parameter.unset else stops
    st.select_slider(options=options, value=shown, format_func=_spelled, **_tied(parameter, shown))


def menu(
    parameter: Parameter,
    options: Sequence[Any] | None = None,
    name: Callable[[Any], str] = _spelled,
    then: Consequences | None = None,
) -> Any:
    shown = _shown(parameter)
    choices = list(options or parameter.choices)
    if parameter.unset:
        choices.insert(0, parameter.unset)
    if shown not in choices:
        choices.append(shown)
    tied = _tied(parameter, shown, then)
    st.selectbox(options=choices, index=choices.index(shown), format_func=name, **tied)
    return visit()[parameter]


def switch(parameter: Parameter, name: Callable[[str], str]) -> None:
    shown = _shown(parameter)
    tied = _tied(parameter, shown)
    st.segmented_control(
        options=parameter.choices, default=shown, format_func=name, required=True, **tied
    )


def radio(parameter: Parameter, name: Callable[[str], str]) -> None:
    shown, options = _shown(parameter), parameter.choices
    tied = _tied(parameter, shown)
    st.radio(
        options=options,
        index=options.index(shown),
        format_func=name,
        horizontal=True,
        label_visibility="collapsed",
        **tied,
    )


def toggle(parameter: Parameter) -> bool:
    shown = bool(visit()[parameter])
    st.toggle(value=shown, **_tied(parameter, shown))
    return shown


def multiselect(
    parameter: Parameter, name: Callable[[str], str] = str, most: int | None = None
) -> list[str]:
    shown = [each for each in visit()[parameter] if each in parameter.choices]
    tied = _tied(parameter, shown)
    st.multiselect(
        options=parameter.choices,
        default=shown,
        format_func=name,
        max_selections=most and max(most, len(shown)),
        placeholder=parameter.unset or "none",
        **tied,
    )
    return shown


def fold(parameter: Parameter, choice: str, label: str) -> Any:
    """An expander that is open while `choice` is among a parameter's several values."""
    shown = choice in visit()[parameter]

    def store(opened: bool) -> None:
        others = [each for each in visit()[parameter] if each != choice]
        visit().change(**{parameter.name: (*others, choice) if opened else tuple(others)})

    return st.expander(label, shown, **widget(f"{parameter.key}-{choice}", shown).tie(store))


def field(parameter: Parameter, disabled: bool = False) -> None:
    shown, (low, high) = visit()[parameter], map(parameter.kind, parameter.limits)
    options: dict[str, Any] = {
        "min_value": low,
        "max_value": high,
        "value": shown,
        "disabled": disabled,
    }
    options |= {"format": "%g", "step": 0.5} if parameter.kind is float else {}
    tied = _tied(parameter, shown)
    if parameter.unset:  # Streamlit lets a field be emptied only if its default is None
        options["value"] = None
        st.session_state.setdefault(tied["key"], shown)
    st.number_input(**options, placeholder=parameter.unset, **tied)


def text(parameter: Parameter, example: str) -> str:
    shown: str = visit()[parameter]
    st.text_input(value=shown, placeholder=example, **_tied(parameter, shown))
    return shown
