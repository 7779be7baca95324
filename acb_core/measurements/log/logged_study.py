"""A study's log, read as a table of measurements together with the changes that it records."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from acb_core.measurements.certificate import Doubt
from acb_core.measurements.grouping.analysis import Analysis, Rows, analyse
from acb_core.measurements.grouping.item_groups import ItemGroups
from acb_core.measurements.log import file_format
from acb_core.measurements.log.changes import Change, Goal, StudyState, drops, state_after
from acb_core.measurements.log.record import Log
from acb_core.problems import parameters
from acb_core.support.errors import InputError
from acb_core.support.phrases import listed, quoted

_NOT_IN_ORDER = Doubt(
    "uncovered",
    "A study chose these rows as it went, so δ holds only if they are read in order: pass "
    "--in-order, or in_order=True in Python.",
)


@dataclass(frozen=True, eq=False)
class LoggedStudy:
    rows: Rows
    """All its rows, including those of dropped items."""
    sigma: float | None
    first_items: list[str]
    first_goal: Goal
    changes: list[Change]
    notes: tuple[Doubt, ...]

    @classmethod
    def parse(cls, content: bytes, name: str, unmeasured: Sequence[str] = ()) -> "LoggedStudy":
        """A log names its items only in its rows, so any `unmeasured` ones must be given."""
        found = file_format.parse(content, name)
        rows = Rows.of(found.entries, found.columns)
        first = found.first_items([*rows.names, *unmeasured])
        if file_format.identity(first) != found.study.get("items") or not found.entries:
            raise InputError(
                f"The rows of {name} do not match its study's items: measure each item at least "
                "once."
            )
        goal = file_format.goal_in(found.study, f"The first line of {name}")
        written = found.study.get("sigma", "None")
        sigma = None if written == "None" else parameters.SIGMA.parse(written)
        note = found.unfinished_note(name)
        return cls(rows, sigma, first, goal, found.changes, (Doubt("caution", note),) * bool(note))

    @property
    def state(self) -> StudyState:
        """As the log leaves it."""
        return state_after(self.first_items, self.first_goal, self.changes)

    def groups(
        self,
        goal: Goal,
        analysis: Analysis,
        drop: Sequence[str] = (),
        features: Sequence[str] = (),
        exclude: Sequence[str] = (),
    ) -> ItemGroups:
        """The study's answer, after these further drops and with this goal.

        If no σ is given, it is the study's own. Another σ or other columns make another test on the
        same rows, and the risk counts it.
        """
        if analysis.sigma is None and analysis.takes_sigma:
            analysis = replace(analysis, sigma=self.sigma)
        rows = self._with_columns(features, exclude)
        differences = {"σ": analysis.sigma != self.sigma, "columns": rows is not self.rows}
        other = " and ".join(what for what, differs in differences.items() if differs)
        further, doubts = self._drops(drop), list(self.notes)
        if other or goal != self.state.goal:
            further.append(Change(len(rows.items), goal=goal, other_test=bool(other)))
        if other:
            sentence = (
                f"This test differs from the study's in its {other}, so the risk counts both. The "
                "log does not record it, and each further test would add to the risk again."
            )
            doubts.append(Doubt("caution", sentence))
        if not analysis.in_order:
            doubts.append(_NOT_IN_ORDER)
        state = state_after(self.first_items, self.first_goal, [*self.changes, *further])
        return analyse(rows, state, analysis, doubts)

    def record_drops(self, path: Path, drop: Sequence[str]) -> None:
        if further := self._drops(drop):
            with closing(Log(path, self.first_items, self.state.goal, self.sigma, 0)) as log:
                log.change(*further)

    def _drops(self, names: Sequence[str]) -> list[Change]:
        new = [name for name in names if name not in self.state.dropped]
        return drops(new, self.state.items, len(self.rows.items))

    def _with_columns(self, features: Sequence[str], exclude: Sequence[str]) -> Rows:
        rows, columns = self.rows, self.rows.columns
        if unknown := [name for name in (*features, *exclude) if name not in columns]:
            raise InputError(f"The log has no column {quoted(unknown[0])}, only {listed(columns)}.")
        chosen = set(features or columns) - set(exclude)
        if not (kept := [at for at, name in enumerate(columns) if name in chosen]):
            raise InputError("Every column is excluded: keep one or more.")
        if len(kept) == len(columns):
            return rows
        return replace(rows, values=rows.values[:, kept], columns=[columns[at] for at in kept])
