"""Measured points as rows of a CSV file, each with all its settings and its seed."""

import csv
import io
from collections.abc import Iterable, Mapping
from typing import get_args

from acb_core import bounds
from acb_core.algorithms.method import ALGORITHM, OWN_OPTIONS
from acb_core.bandits.bandit import Purpose
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Summary
from acb_core.problems.parameters import DATASET, SHRINK
from acb_core.runs.setting import SETTINGS
from acb_core.support.errors import InputError
from acb_core.support.phrases import exact

Row = dict[str, str]

IN_COLUMNS = tuple(parameter for parameter in SETTINGS if parameter not in OWN_OPTIONS)
"""A new algorithm must not change the format. So its own options follow its name, in one cell."""
SETTING_COLUMNS = (*(parameter.key for parameter in IN_COLUMNS), "trials")
COLUMNS = (
    *SETTING_COLUMNS,
    *("hindsight", "errors", "unfinished", "error_low", "error_high"),
    *("budget_mean", "budget_sd", "mean_low", "mean_high"),
    *("budget_p05", "budget_p95", "budget_max"),
    *(f"pulls_{purpose}" for purpose in get_args(Purpose)),
    *("lower_dimension_free", "lower_high_dimensional", "lower_instance", "hard_cap", "format"),
)
FORMATS = {
    "acb-sweep/1": tuple(column for column in COLUMNS if column != SHRINK.key),
    "acb-sweep/2": COLUMNS,
}
"""A file takes version 2 only if it has shrunk sizes, so that older readers keep working."""


def settings_of(point: Point) -> Row:
    """The cells that identify a point. A user's file or function appears as a digest."""
    setting = point.setting
    cells = {parameter.key: _cell(setting.value(parameter)) for parameter in IN_COLUMNS}
    for option in OWN_OPTIONS:
        if option.name in setting.method.options:
            cells[ALGORITHM.key] += f" {option.key}={_cell(setting.value(option))}"
    if setting.from_file and setting.problem.data:
        cells[DATASET.key] = f"file:{setting.problem.data.fingerprint}"
    if (entry := setting.method.entry).is_own:
        cells[ALGORITHM.key] = f"{entry.name}@{entry.fingerprint}"
    return cells | {"trials": str(point.trials)}


def row_of(point: Point, summary: Summary) -> Row:
    method = point.setting.method
    theory = bounds.compute_bounds(point.setting.problem, method.sizes)
    cap = theory.upper["hard_cap"]
    values = (
        *(summary.hindsight, summary.errors, summary.unfinished, *summary.error_interval),
        *(summary.budget_mean, summary.budget_sd, *summary.budget_interval),
        *(*summary.budget_spread, summary.budget_max),
        *(summary.spent.get(purpose, 0) for purpose in get_args(Purpose)),
        *(theory.lower[name].value for name in ("dimension_free", "high_dimensional", "instance")),
        cap.value if cap in theory.about(method) else None,
    )
    measured = dict(zip(COLUMNS[len(SETTING_COLUMNS) : -1], map(_cell, values), strict=True))
    return settings_of(point) | {"trials": str(summary.trials)} | measured


def _cell(value: object) -> str:
    return "" if value is None else exact(value)


def to_csv(rows: Iterable[Mapping[str, str]]) -> str:
    text, rows = io.StringIO(), list(rows)
    name = "acb-sweep/2" if any(row[SHRINK.key] != "1" for row in rows) else "acb-sweep/1"
    writer = csv.DictWriter(text, FORMATS[name], extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    writer.writerows({**row, "format": name} for row in rows)
    return text.getvalue()


def parse(content: bytes, file_name: str) -> list[Row]:
    """The rows of a saved sweep. Any other file is refused, so that it is not written over."""
    foreign = InputError(
        f"{file_name} is not a sweep that this version can read: "
        "choose another file, or pass --overwrite."
    )
    try:
        text = io.StringIO(content.decode("utf-8-sig"), newline="")
        lines = [line for line in csv.reader(text) if line]
    except (csv.Error, UnicodeError):
        raise foreign from None
    if not lines:
        return []
    name = next((name for name, columns in FORMATS.items() if columns == tuple(lines[0])), None)
    if not name or any(len(line) != len(lines[0]) or line[-1] != name for line in lines[1:]):
        raise foreign
    return [{SHRINK.key: "1"} | dict(zip(lines[0], line, strict=True)) for line in lines[1:]]
