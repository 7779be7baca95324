"""The one record of what a visitor has chosen. The sidebar, the address and the pages show it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from acb_core.problems.classes import Classes, bundled
from acb_core.problems.parameters import DATASET, NOISE, SHRINK, SIGMA, Parameter
from acb_core.problems.problem import fixed_by
from acb_core.runs.setting import SETTINGS, Setting
from acb_core.ui import choices
from acb_core.ui.choices import UPLOAD

_UPLOAD_GONE = (
    "This run used a table from Your data. A link or a reload does not keep the table, so upload "
    "it again."
)


def file_defaults() -> dict[str, Any]:
    return {each.name: each.default for each in choices.ABOUT_THE_FILE}


@dataclass
class Visit:
    """All that belongs to one browser tab. Only `change` and `open_link` alter its values."""

    values: dict[str, Any] = field(default_factory=choices.defaults)
    link_error: str = ""
    upload: Classes | None = None

    def __getitem__(self, parameter: Parameter) -> Any:
        return self.values.get(parameter.name, parameter.default)

    def change(self, **values: Any) -> None:
        self.values |= values
        self.link_error = ""

    def open_link(self, query: Mapping[str, str]) -> None:
        """What the link leaves out goes back to its default."""
        values, error = choices.read_link(query)
        if values[DATASET.name] == UPLOAD and self.upload:
            del values[SIGMA.name]
        elif values[DATASET.name] == UPLOAD:
            values, error = values | {DATASET.name: None, NOISE.name: None}, _UPLOAD_GONE
        self.change(**values)
        self.link_error = error

    def link(self) -> dict[str, str]:
        """Every setting that the data do not fix, and each view that is not at its default."""
        left_out = set(self.fixed)
        if self[DATASET] == UPLOAD:
            left_out.add(SIGMA.name)  # it would reveal something about the user's file
        if self[SHRINK] == 1:
            left_out.add(SHRINK.name)
        shown = [parameter for parameter in SETTINGS if parameter.name not in left_out]
        shown += [view for view in choices.VIEWS if self[view] != view.default]
        return {parameter.key: parameter.spell(self[parameter]) for parameter in shown}

    def is_at(self, query: Mapping[str, str]) -> bool:
        """Whether a link stands for these very choices, however it spells them."""
        other = Visit(dict(self.values), upload=self.upload)
        other.open_link(query)
        return not other.link_error and other.link() == self.link()

    @property
    def data(self) -> Classes | None:
        name = self[DATASET]
        return self.upload if name == UPLOAD else bundled(name) if name else None

    @property
    def fixed(self) -> dict[str, Any]:
        return fixed_by(self.data, self[NOISE])

    def setting(self, synthetic: bool = False) -> Setting:
        data, values = None if synthetic else self.data, self.values | {DATASET.name: None}
        if synthetic and values[NOISE.name] == "rows":
            values[NOISE.name] = None
        return Setting.build(values | dict.fromkeys(fixed_by(data, values[NOISE.name])), data)


def visit() -> Visit:
    found: Visit | None = st.session_state.get("visit")
    if not found:
        found = st.session_state["visit"] = Visit()
    return found
