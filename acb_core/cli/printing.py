"""Results as text for people, and the shapes of their JSON."""

import math
from collections.abc import Iterable, Mapping, Sequence
from textwrap import fill, indent, wrap
from typing import TYPE_CHECKING, Any

from acb_core.algorithms.algorithm import STATUS_WORDS
from acb_core.bounds import Bounds
from acb_core.experiments.summary import Summary
from acb_core.paper.report import outcome, overview, paragraphs, provenance, sections
from acb_core.paper.reproduction import Report
from acb_core.plots.palette import PURPOSES
from acb_core.problems.parameters import Parameter
from acb_core.problems.problem import Problem
from acb_core.runs.result import Result
from acb_core.runs.setting import SETTINGS, Setting
from acb_core.runs.simulation import allowed_failure
from acb_core.support.phrases import aligned, number

if TYPE_CHECKING:
    from acb_core.measurements.grouping.item_groups import ItemGroups


_WIDTH = 96


def _table(rows: Iterable[Sequence[str]]) -> str:
    return indent(aligned(rows), "  ")


def _indented(paragraph: str) -> str:
    return fill(paragraph, _WIDTH, initial_indent=" " * 6, subsequent_indent=" " * 6)


def _by_purpose(spent: Mapping[str, float]) -> list[tuple[str, str]]:
    if len(spent) < 2:
        return []
    return [(f"  {PURPOSES[purpose].label}", f"{pulls:,.0f}") for purpose, pulls in spent.items()]


def settings(setting: Setting) -> dict[str, Any]:
    """The settings by their flags. θ is the share that the smallest group really has."""
    values = {parameter.key: setting.value(parameter) for parameter in SETTINGS}
    return values | {
        "algorithm": setting.method.entry.name,
        "balance": setting.problem.true_task.balance,
    }


def run(setting: Setting, result: Result) -> str:
    rows = [("Status", f"{STATUS_WORDS[result.status]}. {result.reason}")]
    if result.status == "done":
        rows.append(("Grouping", "exact" if result.correct else "wrong"))
    elif result.labels is not None:
        rows.append(("Grouping", "a best guess, not certified"))
    if excuse := allowed_failure(setting.problem, setting.method, result):
        rows.append(("", excuse))
    if result.estimated_gap:
        rows.append(("Estimated gap", number(result.estimated_gap)))
    rows += [("Pulls", f"{result.budget:,}"), *_by_purpose(result.spent)]
    rows.append(("Pulls per arm", f"{result.pulls.min():,} to {result.pulls.max():,}"))
    return f"{setting.describe()}\n{_table(rows)}"


def summary(setting: Setting, found: Summary) -> str:
    lines = [setting.describe(), indent(str(found), "  ")]
    if split := _by_purpose(found.spent):
        lines += ["  Mean pulls by purpose", _table(split)]
    return "\n".join(lines)


def sweep(points: Sequence[Mapping[Any, Any]], varied: Sequence[Parameter]) -> str:
    rows = [(*(each.key for each in varied), "mean budget", "sd", "errors", "unfinished", "")]
    for point in points:
        measured = f"{point['budget_mean']:,.0f}", f"{point['budget_sd']:,.0f}"
        errors = f"{point['errors']}/{point['trials']}", str(point["unfinished"])
        values = [each.spell(point.get(each.key, each.default)) for each in varied]
        rows.append((*values, *measured, *errors, "with hindsight" if point["hindsight"] else ""))
    return _table(rows)


def bounds_json(found: Bounds) -> dict[str, Any]:
    groups = {"lower": found.lower, "upper": found.upper, "rates": found.rates}
    sri, adc = found.plan.sri, found.plan.adc
    return {
        **{key: {name: b.value for name, b in group.items()} for key, group in groups.items()},
        "notes": {
            key: {name: b.note for name, b in group.items()} for key, group in groups.items()
        },
        "sizes": {
            "name": found.sizes,
            "n_max": sri.representative_pulls,
            "stages": [stage.pulls for stage in sri.stages],
            "thresholds": [stage.threshold for stage in sri.stages],
            "U": sri.max_candidates,
            "T_max": sri.max_pulls if math.isfinite(sri.max_pulls) else None,
            "I": adc.arm_pulls,
            "J": adc.centre_pulls,
        },
    }


def bounds(problem: Problem, found: Bounds) -> str:
    parts = [problem.describe()]
    for title, group in (
        ("Lower bounds on the mean budget", found.lower),
        ("Upper bounds on ACB's budget, and its predicted mean", found.upper),
        ("Growth rates, with their unknown constants set to 1", found.rates),
    ):
        parts.append(f"\n{title}")
        for bound in group.values():
            value = "does not apply" if bound.value is None else number(bound.value)
            parts.append(f"  {bound.label} ({bound.kind}): {value}")
            parts.append(_indented(bound.note))
    sri, adc = found.plan.sri, found.plan.adc
    plan = [
        ("n_max", f"{sri.representative_pulls:,}", "pulls per representative"),
        ("stages", " / ".join(f"{stage.pulls:,}" for stage in sri.stages), "pulls per candidate"),
        ("U", f"{sri.max_candidates:,}", "candidates at most"),
        ("J", f"{adc.centre_pulls:,}", "pulls per centre"),
        ("I", f"{adc.arm_pulls:,}", "pulls of each other arm"),
    ]
    twice = " (every mean is drawn twice)" if sri.copies == 2 else ""
    return "\n".join([*parts, f"\nSampling plan with {found.sizes} sizes{twice}", _table(plan)])


def reproduction(report: Report) -> str:
    figure = report["figure_1"]
    rows = [("", "", "Runs", *(f"K = {n_groups}" for n_groups in figure["groups"]))]
    for line in figure["series"]:
        runs = f"{line['trials']:,}" if "trials" in line else ""
        rows.append((line["name"], line["kind"], runs, *map(number, line["budgets"])))
    tightness = report["tightness"]
    parts = [
        tightness["question"],
        *(indent(fill(sentence, _WIDTH - 2), "  ") for sentence in tightness["answer"]),
        "",
        "Figure 1: pulls in the paper's setting",
        _table(rows),
        fill(f"{figure['timing']} {figure['note']}", _WIDTH),
        "",
        fill(overview(report), _WIDTH),
    ]
    for section in sections(report):
        parts += ["", section.title.upper(), *wrap(section.note, _WIDTH)]
        for row in section.rows:
            lines = [outcome(row)]
            for label, text in paragraphs(row):
                if label in ("Result", "Misprint", "Our reading"):
                    lines += f"{label}: {text}".splitlines()
            parts.append(f"  {row['name']}: {row['claim']}")
            parts += map(_indented, lines)
    return "\n".join([*parts, "", fill(provenance(report), _WIDTH)])


def item_groups(groups: "ItemGroups") -> str:
    return indent(groups.summary(), "  ")
