"""A visitor's settings, kept in step with the address."""

import time
from collections import deque
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from acb_core.algorithms.method import every_method
from acb_core.experiments.curves import AXES
from acb_core.player.lessons import LESSONS
from acb_core.problems import parameters
from acb_core.problems.classes import Classes, bundled
from acb_core.problems.parameters import DATASET, Parameter
from acb_core.problems.problem import fixed_by
from acb_core.runs.setting import SETTINGS, Setting
from acb_core.support.errors import InputError
from acb_core.support.phrases import quoted

UPLOAD = "upload"
"""The data set that stands for a visitor's file. This word is all that the address gets of it."""
METHODS = {"-".join([m.algorithm, *m.options.values()]): m for m in every_method()}


class _Several(Parameter):
    """Some of the choices, spelled with commas between them."""

    def parse(self, text: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.check(part) for part in text.split(",") if part))

    def spell(self, value: Any) -> str:
        return ",".join(value)


VARY = Parameter(
    "vary",
    "vary",
    "Sweep",
    "The setting along the horizontal axis.",
    str,
    "dim",
    choices=tuple(axis.key for axis in AXES),
)
COMPARE = _Several(
    "compare",
    "compare",
    "Compare with",
    "Other methods to measure beside the sidebar's.",
    str,
    (),
    choices=tuple(METHODS),
)
RUNS = replace(parameters.TRIALS, default=50)
ROWS = Parameter(
    "rows",
    "rows",
    "Rows",
    "What the map sets against d.",
    str,
    "groups",
    choices=("groups", "arms"),
)
MAP = Parameter(
    "map", "map", "Show", "What each cell shows.", str, "ratio", choices=("ratio", "winner")
)
EFFORT = Parameter(
    "effort",
    "effort",
    "Runs",
    "Quick takes seconds. Full has 100 runs a point and takes minutes.",
    str,
    "quick",
    choices=("quick", "full"),
)
LESSON = Parameter("lesson", "lesson", "Lesson", "", str, choices=tuple(LESSONS), unset="none")
STEP = Parameter("step", "step", "Step", "", int, 0, limits=(0, 10**6))

_VIEWS = (VARY, COMPARE, RUNS, ROWS, MAP, EFFORT, LESSON, STEP)
_BY_KEY = {parameter.key: parameter for parameter in (*SETTINGS, *_VIEWS)}
_UNBOUNDED = (parameters.BALANCE, parameters.TOLD_GAP, parameters.MAX_BUDGET)
_ECHO_SECONDS = 3
_UPLOAD_GONE = "This run used your own file, which no link carries: upload it again in Your data."


def _defaults() -> dict[str, Any]:
    return {parameter.name: parameter.default for parameter in _BY_KEY.values()}


@dataclass
class Visit:
    """All that belongs to one browser tab."""

    values: dict[str, Any] = field(default_factory=_defaults)
    link_error: str = ""
    upload: Classes | None = None
    _address: dict[str, str] = field(default_factory=dict)
    _replaced: deque[tuple[float, dict[str, str]]] = field(default_factory=lambda: deque(maxlen=20))

    def __getitem__(self, parameter: Parameter) -> Any:
        return self.values[parameter.name]

    def change(self, **values: Any) -> None:
        self.values |= {STEP.name: 0, **values}
        self.link_error = ""

    @property
    def data(self) -> Classes | None:
        name = self[DATASET]
        return self.upload if name == UPLOAD else bundled(name) if name else None

    def setting(self, synthetic: bool = False) -> Setting:
        data, values = None if synthetic else self.data, self.values | {DATASET.name: None}
        if synthetic and values[parameters.NOISE.name] == "rows":
            values[parameters.NOISE.name] = None
        return Setting.build(values | dict.fromkeys(fixed_by(data, values["noise"])), data)

    def follow_address(self) -> None:
        """Take the settings from a link that is new to this visit; then write them all back."""
        asked, now = st.query_params.to_dict(), time.monotonic()
        # A browser that has not yet caught up with the last write sends an earlier address.
        echoes = [address for when, address in self._replaced if now - when < _ECHO_SECONDS]
        if asked and asked != self._address and asked not in echoes:
            self._adopt(asked)
            self._address = asked
        if not self.link_error and (wanted := self._spelled()) != asked:
            st.query_params.from_dict(wanted)
            self._replaced.append((now, self._address))
            self._address = wanted

    def _adopt(self, query: dict[str, str]) -> None:
        self.values, self.link_error = _defaults(), ""
        if query.get(DATASET.key) == UPLOAD:
            query = {key: text for key, text in query.items() if key != DATASET.key}
            if self.upload:
                self.values[DATASET.name] = UPLOAD
            else:
                query.pop(parameters.NOISE.key, None)
                self.link_error = _UPLOAD_GONE
        for key, text in query.items():
            try:
                self.values |= _read(key, text)
            except InputError as error:
                self.link_error = self.link_error or f"This link cannot be used: {error}"

    def _spelled(self) -> dict[str, str]:
        private = (parameters.SIGMA,) * (self[DATASET] == UPLOAD)  # it may come from the file
        shown = [parameter for parameter in SETTINGS if parameter not in private]
        shown += [view for view in _VIEWS if self[view] != view.default]
        return {parameter.key: parameter.spell(self[parameter]) for parameter in shown}


def _read(key: str, text: str) -> dict[str, Any]:
    parameter = _BY_KEY.get(key)
    if not parameter:
        if key.startswith(("utm_", "embed", "fbclid", "gclid")):  # added on the way, by others
            return {}
        raise InputError(f"it names {quoted(key)}, which is not a setting.")
    value, stops = parameter.parse(text), parameter.stops
    if (
        value is not None
        and stops
        and parameter not in _UNBOUNDED
        and not stops[0] <= value <= stops[-1]
    ):
        allowed = parameter.describe_range(stops[0], stops[-1])
        raise InputError(f"the explorer takes for {key} {allowed}, and the acb command takes more.")
    return {parameter.name: value}


def visit() -> Visit:
    found: Visit = st.session_state.setdefault("visit", Visit())
    return found
