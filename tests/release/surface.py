"""What a program can lean on, as data. Run as a script, it prints the surface of a release."""

import argparse
import contextlib
import dataclasses
import inspect
import io
import json
import tempfile
from pathlib import Path

import acb_core
from acb_core.cli import main
from acb_core.cli.arguments import parser
from acb_core.measurements.examples import labelled_example, repeats_example


def arguments(function):
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def members(kind):
    """A class's public attributes; for a method, its arguments."""
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    names = {*(field.name for field in fields), *vars(kind)}
    return {
        name: arguments(member) if inspect.isroutine(member := getattr(kind, name, None)) else None
        for name in sorted(names)
        if not name.startswith("_")
    }


def exports():
    found = {name: getattr(acb_core, name) for name in acb_core.__all__}
    return {
        name: [base.__name__ for base in thing.__mro__]
        if isinstance(thing, type) and issubclass(thing, Exception)
        else arguments(thing)
        for name, thing in found.items()
    }


def classes(folder):
    """The exported classes, and those that exported functions return."""
    bounds = acb_core.compute_bounds(acb_core.Problem())
    returned = {
        "compute_bounds": bounds,
        "bound": bounds.lower["instance"],
        "plan.sri": bounds.plan.sri,
        "plan.adc": bounds.plan.adc,
        "stage": bounds.plan.sri.stages[0],
        "task": acb_core.Problem().task,
        "read_classes": acb_core.read_classes(folder / "classes.csv", "species"),
        "cluster_file": acb_core.cluster_file(folder / "repeats.csv", "sample", 3),
        "check": (report := acb_core.check(trials=1)),
        "check.instance": report.instances[0],
    }
    exported = ("Method", "Problem", "Result", "Study", "Summary")
    named = {name: getattr(acb_core, name) for name in exported}
    kinds = named | {name: type(thing) for name, thing in returned.items()}
    return {name: members(kind) for name, kind in kinds.items()}


def flags():
    """By command and flag: whether it is required, and the words that it takes."""

    def words(action):
        return list(action.choices or getattr(action.const, "choices", ()))

    def of(command):
        return {
            flag: {"required": action.required, "words": words(action)}
            for action in command._actions
            if not isinstance(action, argparse._SubParsersAction)
            for flag in action.option_strings or [action.dest]
        }

    top = parser()
    (commands,) = (a for a in top._actions if isinstance(a, argparse._SubParsersAction))
    return {"": of(top)} | {name: of(command) for name, command in commands.choices.items()}


def key_paths(value, path=""):
    if isinstance(value, list):
        return {found for item in value for found in key_paths(item, f"{path}[]")}
    if isinstance(value, dict):
        return {path}.union(*(key_paths(item, f"{path}.{key}") for key, item in value.items()))
    return {path}


def json_keys(line, folder):
    printed = io.StringIO()
    with contextlib.chdir(folder), contextlib.redirect_stdout(printed):
        assert main([*line.split(), "--json"]) == 0
    return sorted(key_paths(json.loads(printed.getvalue())))


def write_examples(folder):
    (folder / "classes.csv").write_bytes(labelled_example())
    (folder / "repeats.csv").write_bytes(repeats_example())
    return folder


if __name__ == "__main__":
    lines = [
        "run",
        "run --algorithm certify --from classes.csv --label species",
        "simulate --trials 3",
        "sweep --vary dim=2 --trials 2",
        "bounds",
        "cluster repeats.csv --item sample --groups 3",
        "cluster repeats.csv --item sample --groups 3 --in-order",
        "cluster repeats.csv --item sample --gap 3 --sigma 1",
        "check --trials 1",
        "lessons --out learn.html",
        "reproduce --quick",
    ]
    with tempfile.TemporaryDirectory() as name:
        folder = write_examples(Path(name))
        surface = {
            "exports": exports(),
            "classes": classes(folder),
            "flags": flags(),
            "json": {line: json_keys(line, folder) for line in lines},
        }
    print(json.dumps(surface, ensure_ascii=False))
