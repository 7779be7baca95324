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
    appendix_sizes,
    computation_gap,
    figure_one,
    lemmas,
    lower_bounds,
    misprints,
    own,
    published,
    sri_budget,
    upper_bounds,
)
from acb_core.paper.statement import Lab, Statement
from acb_core.paper.tightness import QUESTION, Tightness
from acb_core.runs.setting import Setting
from acb_core.support.locations import ASSETS, version_of
from acb_core.support.threads import one_thread

Report = dict[str, Any]

STATEMENTS: dict[str, Callable[[Lab], Statement]] = {
    **upper_bounds.STATEMENTS,
    **lower_bounds.STATEMENTS,
    **sri_budget.STATEMENTS,
    **lemmas.STATEMENTS,
    **figure_one.STATEMENTS,
    **computation_gap.STATEMENTS,
    **appendix_sizes.STATEMENTS,
    **misprints.STATEMENTS,
    **own.STATEMENTS,
}
"""Each statement, by its key in links."""
FORMER_KEYS = {
    "B.1": "B.10",
    "B.1-kl": "B.1-stated",
    "C.16": "C.3",
    "C.2-mean": "C.2",
    "C.2-cap": "C.1",
    "4.1-levels": "4.1",
}
"""The keys in links of earlier releases, and the statement that each one now opens."""
_CLAIM_VERDICTS = {"agrees": "holds", "contradicts": "fails", "undecided": "undecided"}
_PACKAGES = ("acb-explorer", "numpy", "scipy", "scikit-learn")


@cache
def shipped() -> Report:
    """What `make reproduction` wrote."""
    report: Report = json.loads((ASSETS / "reproduction.json").read_text(encoding="utf-8"))
    return report


class Reproduction:
    def __init__(self, quick: bool, seed: int = 0) -> None:
        self.lab = Lab(quick, seed)
        self.statements = {key: declare(self.lab) for key, declare in STATEMENTS.items()}
        self.tightness = Tightness(self.lab)

    @cached_property
    def points(self) -> list[Point]:
        """Every point that must be measured, without repeats."""
        of_statements = [point for each in self.statements.values() for point in each.points]
        return list(dict.fromkeys([*of_statements, *self.tightness.points]))

    def row(self, key: str, results: Results) -> Report:
        statement = self.statements[key]
        words = ("name", "claim", "source", "kind", "formula", "conditions", "check", "reading")
        with one_thread():
            finding = statement.judge(results)
        return {
            "key": key,
            "former_keys": [former for former, now in FORMER_KEYS.items() if now == key],
            "number": re.sub("^(Theorem|Lemma|Corollary|Remark) ", "", statement.name),
            **{name: getattr(statement, name) for name in words},
            "verdict": finding.verdict,
            "control": finding.control,
            "planted": [
                {"part": part, "fault": fault, "caught": caught}
                for part, check in enumerate(finding.checks, start=1)
                for fault, caught in check.planted.items()
            ],
            "slack": finding.slack,
            "measured": finding.measured,
            "misprint": finding.misprint,
            "picture": finding.picture and asdict(finding.picture),
            "link": statement.setting and statement.setting.query() | dict(statement.view),
        }

    def report(self, results: Results) -> Report:
        rows = [self.row(key, results) for key in self.statements]
        usual = Setting(published.paper_problem(), Method(sizes="proof"), self.lab.seed)
        shared = ("claim", "source", "kind", "check", "measured", "control")
        claims = [
            {name: row[name] for name in shared}
            | {"verdict": _CLAIM_VERDICTS[row["verdict"]], "settings": (s.setting or usual).query()}
            for row, s in zip(rows, self.statements.values(), strict=True)
        ]
        return {
            "quick": self.lab.quick,
            "seed": self.lab.seed,
            "versions": {"Python": platform.python_version()}
            | {name: version_of(name) for name in _PACKAGES},
            "tightness": {
                "question": QUESTION,
                "answer": self.tightness.answer(results),
                "picture": asdict(self.tightness.picture(results)),
            },
            "statements": rows,
            "claims": claims,
            "figure_1": self._figure(results),
        }

    def _figure(self, results: Results) -> Report:
        series = []
        for method in figure_one.RUNS:
            if method in figure_one.methods(self.lab):
                series.append(self._series(method, results))
            if method in figure_one.PUBLISHED:
                name, budgets = figure_one.PUBLISHED[method]
                series.append({"name": name, "kind": "published", "budgets": list(budgets)})
        return {
            "groups": list(published.GROUPS),
            "series": series,
            "timing": figure_one.timing(self.lab, results),
            "note": figure_one.hindsight_note(self.lab),
        }

    def _series(self, method: Method, results: Results) -> Report:
        found = list(figure_one.figure_curve(self.lab, method).measured(results).values())
        return {
            "name": method.title,
            "kind": "hindsight" if found[0].hindsight else "measured",
            "trials": found[0].trials,
            "budgets": [s.budget_mean for s in found],
            "sds": [s.budget_sd for s in found],
            "errors": [s.errors for s in found],
        }
