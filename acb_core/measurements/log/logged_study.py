"""A study's log, read as a table of measurements together with the changes that it records."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from acb_core.measurements.grouping.analysis import Analysis, question_for
from acb_core.measurements.log import file_format
from acb_core.measurements.log.changes import Change, Goal, StudyState, drops, state_after
from acb_core.measurements.log.record import Log
from acb_core.problems import parameters
from acb_core.support.errors import InputError
from acb_core.tables.selection import Selection


@dataclass(frozen=True, eq=False)
class LoggedStudy:
    selection: Selection
    """All its rows, including those of dropped items."""
    sigma: float | None
    first_items: list[str]
    first_goal: Goal
    changes: list[Change]

    @classmethod
    def parse(cls, content: bytes, name: str, unmeasured: Sequence[str] = ()) -> "LoggedStudy":
        """A log names its items only in its rows, so any `unmeasured` ones must be given."""
        found = file_format.parse(content, name)
        items = [item for item, _ in found.entries]
        codes = {item: code for code, item in enumerate(dict.fromkeys(items))}
        first = found.first_items([*codes, *unmeasured])
        if file_format.identity(first) != found.study.get("items") or not items:
            raise InputError(
                f"The rows of {name} do not match its study's items: measure each item at least "
                "once."
            )
        goal = file_format.goal_in(found.study, f"The first line of {name}")
        written = found.study.get("sigma", "None")
        sigma = None if written == "None" else parameters.SIGMA.parse(written)
        values, of_rows = [row for _, row in found.entries], [codes[item] for item in items]
        notes = (found.unfinished_note,) if found.unfinished_note else ()
        rows = Selection(np.array(values), tuple(codes), np.array(of_rows), found.columns, notes)
        return cls(rows, sigma, first, goal, found.changes)

    @property
    def state(self) -> StudyState:
        """As the log leaves it."""
        return self._state_with([])

    def state_for(self, goal: Goal, drop: Sequence[str]) -> StudyState:
        """After these further drops, and with this goal."""
        further = self._drops(drop)
        if goal != self.state.goal:
            further.append(Change(len(self.selection.codes), goal=goal))
        return self._state_with(further)

    def record_drops(self, path: Path, drop: Sequence[str]) -> None:
        if further := self._drops(drop):
            question_for(self._state_with(further), Analysis())  # raises before anything is written
            with closing(Log(path, self.first_items, self.state.goal, self.sigma, 0)) as log:
                for change in further:
                    log.change(change.item, dropped=True)

    def _drops(self, names: Sequence[str]) -> list[Change]:
        new = [name for name in names if name not in self.state.dropped]
        return drops(new, self.state.items, len(self.selection.codes))

    def _state_with(self, further: Sequence[Change]) -> StudyState:
        return state_after(self.first_items, self.first_goal, [*self.changes, *further])
