"""What each command does. Results go to standard output, and all else to standard error."""

import csv
import json
import sys
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from acb_core.algorithms import own
from acb_core.algorithms.method import ALGORITHM
from acb_core.bounds import compute_bounds
from acb_core.cli import console, printing
from acb_core.cli.computation_gap import describe as describe_gap
from acb_core.experiments import checking, trials
from acb_core.experiments import sweep as sweeps
from acb_core.experiments.computation_gap import measuring as gap_measuring
from acb_core.experiments.effort import Effort
from acb_core.experiments.point import Point
from acb_core.learn import sections
from acb_core.measurements.log.file_format import is_log
from acb_core.paper import report
from acb_core.paper.reproduction import Reproduction
from acb_core.player import saved
from acb_core.player.recording import record
from acb_core.player.standalone import standalone_html
from acb_core.problems.parameters import Parameter
from acb_core.runs import simulation
from acb_core.runs.result import Result
from acb_core.runs.setting import Setting
from acb_core.support import files
from acb_core.support.errors import InputError
from acb_core.support.phrases import duration, quoted

LONG_SECONDS = 20
"""The user is told if the work is predicted to take longer."""


def run(arguments: Namespace) -> None:
    """Run a method once."""
    setting = _setting(arguments).prepared()
    _announce([Point(setting, 1)])
    if arguments.out:
        _refuse_to_replace_data(arguments)
        result = _save_film(setting, arguments.out)
    else:
        result = simulation.run(setting.problem, setting.method, setting.seed)
    answer = asdict(result) | {"seed": setting.seed, "settings": printing.settings(setting)}
    _print(arguments, answer, printing.run(setting, result))


def _save_film(setting: Setting, path: Path) -> Result:
    _check_output(path, ".html", ".json")
    film, result = record(setting)
    as_json = path.suffix.lower() == ".json"
    files.write(path, saved.dumps(film) if as_json else standalone_html(film).encode())
    return result


def _check_output(path: Path, *suffixes: str) -> None:
    if path.suffix.lower() not in suffixes:
        raise InputError(f"--out takes a {' or '.join(suffixes)} file, not {quoted(path.name)}.")
    files.check_writable(path)


def lessons(arguments: Namespace) -> None:
    """Save the Learn page as one HTML file, which works offline or on any website."""
    _check_output(arguments.out, ".html")
    files.write(arguments.out, sections.standalone_html().encode())
    _print(arguments, {"out": str(arguments.out)}, f"Saved {quoted(arguments.out, 200)}.")


def simulate(arguments: Namespace) -> None:
    """Measure the budget and the error rate over many runs."""
    point = Point(_setting(arguments), arguments.trials)
    warnings = _announce([point], arguments.jobs)
    (summary,) = trials.measure([point], jobs=arguments.jobs, progress=sys.stderr.isatty())
    answer = asdict(summary) | {
        "budget_interval": summary.budget_interval if summary.trials > 1 else None,
        "error_interval": summary.error_interval,
        "warnings": warnings,
        "seed": arguments.seed,
        "settings": printing.settings(point.setting),
    }
    del answer["failed_runs"], answer["histogram"]
    _print(arguments, answer, printing.summary(point.setting, summary))


def sweep(arguments: Namespace) -> None:
    """Measure a grid of settings. A sweep that is stopped resumes from its file."""
    vary: dict[str, list[Any]] = {}
    for text in arguments.vary:
        key, equals, values = text.partition("=")
        if not equals:
            raise InputError(
                f"--vary takes a setting and its values, as in dim=10,100, not {quoted(text)}."
            )
        parameter = sweeps.variable(key.strip())
        vary.setdefault(parameter.name, []).extend(
            parsed(parameter, each) for each in values.split(",")
        )
    vars(arguments).update({name: values[0] for name, values in vary.items()})
    base = _setting(arguments)
    _refuse_to_replace_data(arguments)
    _announce(
        sweeps.grid(base.problem, base.asked, base.seed, vary, arguments.trials), arguments.jobs
    )
    frame = sweeps.sweep(
        base.problem,
        base.asked,
        vary=vary,
        trials=arguments.trials,
        seed=base.seed,
        out=arguments.out,
        overwrite=arguments.overwrite,
        jobs=arguments.jobs,
        scheduler=arguments.scheduler,
        progress=sys.stderr.isatty(),
    )
    points = frame.astype(object).where(frame.notna(), None).to_dict("records")
    _print(arguments, {"points": points}, printing.sweep(points, list(map(sweeps.variable, vary))))


def bounds(arguments: Namespace) -> None:
    """Print the bounds on the budget, and ACB's sampling plan."""
    setting = _setting(arguments)
    found = compute_bounds(setting.problem, setting.method.sizes)
    _warn(setting.problem.notes)
    _print(arguments, printing.bounds_json(found), printing.bounds(setting.problem, found))


def check(arguments: Namespace) -> int:
    """Test whether a method fails more often than δ allows. If it does, the exit code is 1."""
    method = Setting.build(vars(arguments)).method
    found = checking.check(
        method, arguments.trials, arguments.seed, jobs=arguments.jobs, progress=sys.stderr.isatty()
    )
    _print(arguments, found.as_json(), str(found))
    return 0 if found.passed else 1


def reproduce(arguments: Namespace) -> None:
    """Check the paper statement by statement, and recompute its Figure 1."""
    if arguments.out:
        files.check_writable(arguments.out)
        _refuse_to_replace_data(arguments)
    study = Reproduction(arguments.quick, arguments.seed)
    summaries = trials.measure(study.points, jobs=arguments.jobs, progress=sys.stderr.isatty())
    results = {point: summary for summary, point in zip(summaries, study.points, strict=True)}
    answer = study.report(results)
    if arguments.out:
        files.write(arguments.out, report.as_html(answer).encode())
    _print(arguments, answer, printing.reproduction(answer))


def computation_gap(arguments: Namespace) -> None:
    """Measure how far fast clustering falls behind what equal pulls show, as K grows."""
    answer = gap_measuring.measure(arguments.quick, arguments.seed, console.note)
    _print(arguments, answer, describe_gap(answer))


def cluster(arguments: Namespace) -> None:
    """Group the items in a table of repeated measurements, and say if more rows are needed."""
    from acb_core.measurements.table import export
    from acb_core.measurements.table.cluster_file import cluster_file  # Arrow is slow to import

    if arguments.out:
        files.check_writable(arguments.out)
    _refuse_to_replace_data(arguments)
    groups = cluster_file(
        arguments.file,
        arguments.item,
        arguments.n_groups,
        arguments.sigma,
        arguments.delta,
        gap=arguments.gap,
        drop=arguments.drop,
        seed=arguments.seed,
        algorithm=arguments.algorithm,
        in_order=arguments.in_order,
        batch=arguments.batch,
        **_reading(arguments),
    )
    if arguments.out:
        workbook = arguments.out.suffix.lower() == ".xlsx"
        files.write(arguments.out, export.as_xlsx(groups) if workbook else export.as_csv(groups))
    _warn(filter(None, [*groups.warnings, groups.assumption]))
    _print(arguments, asdict(groups), printing.item_groups(groups))


def parsed(parameter: Parameter, text: str) -> Any:
    """A flag's value. This is the only place where text can name a file of code to run."""
    if parameter is ALGORITHM and (":" in text or text.endswith(".py")):
        return own.load(text)
    return parameter.parse(text)


def _setting(arguments: Namespace) -> Setting:
    if bool(arguments.file) != (arguments.label is not None):
        raise InputError("--from FILE and --label COLUMN go together: give both.")
    if not arguments.file:
        if unused := [name for name, value in _reading(arguments).items() if value]:
            raise InputError(
                f"--{unused[0]} is for reading a file: add --from FILE, or leave it out."
            )
        return Setting.build(vars(arguments))
    if arguments.dataset:
        raise InputError("--from and --dataset both name the data: give one.")
    from acb_core.measurements.table.classes import read_classes  # Arrow is slow to import

    classes = read_classes(arguments.file, arguments.label, **_reading(arguments))
    return Setting.build(vars(arguments), classes)


def _reading(arguments: Namespace) -> dict[str, Any]:
    lists = {name: _names(getattr(arguments, name)) for name in ("features", "exclude")}
    others = ("standardise", "decimal", "encoding", "sheet", "shape")
    return lists | {name: getattr(arguments, name) for name in others}


def _names(texts: list[str] | None) -> list[str] | None:
    """The names in all the uses of a flag, each of which may give several with commas."""
    rows = csv.reader([" ".join(text.splitlines()) for text in texts or ()], skipinitialspace=True)
    return [name for cells in rows for name in cells if name.strip()] or None


def _refuse_to_replace_data(arguments: Namespace) -> None:
    paths = getattr(arguments, "file", None), arguments.out
    if all(path and path.exists() for path in paths) and arguments.out.samefile(arguments.file):
        raise InputError("--out names the file that is being read: choose another.")
    if arguments.out and is_log(arguments.out):
        raise InputError("--out names a study's log, which holds measurements: choose another.")


def _announce(points: list[Point], jobs: int = 1) -> list[str]:
    """Before the work starts, say what limits its guarantee and whether it will be long."""
    warnings: dict[str | None, None] = {}
    for setting in (point.setting for point in points):
        caveat = simulation.caveat_for(setting.problem, setting.method)
        warnings |= dict.fromkeys([*setting.problem.notes, caveat])
    said = list(filter(None, warnings))
    seconds = sum(Effort(point).seconds for point in points) / max(jobs, 1)
    _warn(said)
    if seconds > LONG_SECONDS:
        console.note(f"This may take about {duration(seconds)}.")
    return said


def _warn(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        console.note(sentence)


def _print(arguments: Namespace, answer: dict[str, Any], for_people: str) -> None:
    print(
        json.dumps(answer, default=lambda array: array.tolist()) if arguments.json else for_people
    )
