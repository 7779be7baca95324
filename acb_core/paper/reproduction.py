"""Every statement that is checked, and the results as `acb reproduce --json` prints them."""

import json
import platform
import re
from collections.abc import Callable
from dataclasses import asdict
from functools import cache, cached_property
from typing import Any

from acb_core.algorithms.method import Method
from acb_core.experiments.curves import Results
from acb_core.experiments.point import Point
from acb_core.paper import (
    figure_one,
    lemmas,
    lower_bounds,
    misprints,
    own,
    published,
    refutations,
    upper_bounds,
)
from acb_core.paper.statement import Lab, Statement, found_along
from acb_core.runs.setting import Setting
from acb_core.support.locations import ASSETS, version_of

Report = dict[str, Any]

STATEMENTS: dict[str, Callable[[Lab], Statement]] = {
    **lower_bounds.STATEMENTS,
    **upper_bounds.STATEMENTS,
    **lemmas.STATEMENTS,
    **figure_one.STATEMENTS,
    **refutations.STATEMENTS,
    **misprints.STATEMENTS,
    **own.STATEMENTS,
}
"""By the key that a link gives."""
SECTIONS = {
    "agrees": "Agrees with experiment",
    "contradicts": "Contradicted as printed",
    "undecided": "An experiment cannot decide",
    "this project": "This project's own claims",
}
_CLAIM_VERDICTS = {"agrees": "holds", "contradicts": "fails", "undecided": "undecided"}
_PACKAGES = ("acb-explorer", "numpy", "scipy", "scikit-learn")


@cache
def shipped() -> Report:
    """What `make reproduction` wrote."""
    report: Report = json.loads((ASSETS / "reproduction.json").read_text(encoding="utf-8"))
    return report


def sections(report: Report) -> dict[str, list[Report]]:
    """A report's statements, under the titles that keep them apart."""

    def section(row: Report) -> str:
        return str(row["verdict"] if row["source"] == "paper" else row["source"])

    return {
        title: [row for row in report["statements"] if section(row) == key]
        for key, title in SECTIONS.items()
    }


class Reproduction:
    def __init__(self, quick: bool, seed: int = 0) -> None:
        self.lab = Lab(quick, seed)
        self.statements = {key: declare(self.lab) for key, declare in STATEMENTS.items()}

    @cached_property
    def points(self) -> list[Point]:
        """All that must be measured, once each."""
        return list(dict.fromkeys(p for each in self.statements.values() for p in each.points))

    def row(self, key: str, results: Results) -> Report:
        statement = self.statements[key]
        words = ("name", "claim", "source", "formula", "conditions", "check")
        setting = statement.points[0].setting if statement.points else None
        return {
            "key": key,
            "number": re.sub("^(Theorem|Lemma|Corollary|Remark) ", "", statement.name),
            **{name: getattr(statement, name) for name in words},
            **asdict(statement.judge(results)),
            "link": setting and setting.query() | dict(statement.view),
        }

    def report(self, results: Results) -> Report:
        rows = [self.row(key, results) for key in self.statements]
        usual = Setting(published.paper_problem(), Method(sizes="proof"), self.lab.seed)
        claims = [
            {name: row[name] for name in ("claim", "source", "check", "measured")}
            | {
                "verdict": _CLAIM_VERDICTS[row["verdict"]],
                "settings": (each.points[0].setting if each.points else usual).query(),
            }
            for row, each in zip(rows, self.statements.values(), strict=True)
        ]
        return {
            "quick": self.lab.quick,
            "seed": self.lab.seed,
            "versions": {"Python": platform.python_version()}
            | {name: version_of(name) for name in _PACKAGES},
            "statements": rows,
            "claims": claims,
            "figure_1": self._figure(results),
        }

    def _figure(self, results: Results) -> Report:
        series = []
        for method, points in figure_one.curves(self.lab).items():
            found = list(found_along(points, results).values())
            series.append(
                {
                    "name": method.title,
                    "kind": "hindsight" if found[0].hindsight else "measured",
                    "trials": found[0].trials,
                    "budgets": [s.budget_mean for s in found],
                    "sds": [s.budget_sd for s in found],
                    "errors": [s.errors for s in found],
                }
            )
            if method in figure_one.PUBLISHED:
                name, budgets = figure_one.PUBLISHED[method]
                series.append({"name": name, "kind": "published", "budgets": list(budgets)})
        return {
            "groups": list(published.GROUPS),
            "series": series,
            "timing": figure_one.timing(self.lab, results),
            "note": figure_one.HINDSIGHT_NOTE,
        }
