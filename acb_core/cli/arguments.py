"""The commands and their flags. A setting's flag comes from its declaration."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

from acb_core.algorithms.certify_free import ASSUMPTION
from acb_core.algorithms.method import ALGORITHM, METHOD
from acb_core.cli import commands, serve
from acb_core.experiments.checking import CHECK_TRIALS
from acb_core.problems import parameters
from acb_core.problems.parameters import Parameter
from acb_core.support.errors import InputError
from acb_core.support.locations import version_of


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        message = " ".join(message.split())
        raise InputError(f"{message[0].upper()}{message[1:]}; see {self.prog} --help.")


class _Checked(argparse.Action):
    """Reads a value as its setting's declaration says, with that declaration's own errors."""

    def __call__(self, parser: Any, namespace: Any, values: Any, flag: str | None = None) -> None:
        setattr(namespace, self.dest, commands.parsed(self.const, values))


def _add(group: Any, parameter: Parameter, **options: Any) -> None:
    default = parameter.unset or parameter.spell(parameter.default)
    shape = "|".join(parameter.choices) or ("N" if parameter.kind is int else "X")
    options.setdefault(
        "help",
        f"{parameter.symbol}{': ' * bool(parameter.symbol)}{parameter.help} Default: {default}.",
    )
    group.add_argument(
        f"--{parameter.key}",
        dest=parameter.name,
        action=_Checked,
        const=parameter,
        metavar=shape,
        **options,
    )


def _add_reading(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("reading a file")
    group.add_argument("--features", metavar="A,B,…", help="Use only these columns.")
    group.add_argument("--exclude", metavar="A,B,…", help="Leave these columns out.")
    group.add_argument(
        "--standardise",
        "--standardize",
        action="store_true",
        help="Divide each column by its standard deviation.",
    )
    group.add_argument(
        "--shape",
        choices=("suffix", "columns", "long", "wide"),
        help="If a row is not one measurement. suffix: names such as A_1. columns: items along the "
        "header. long: one value a row. wide: repeats side by side.",
    )
    group.add_argument("--decimal", choices=("point", "comma"), help="If the file leaves it open.")
    group.add_argument("--encoding", metavar="NAME", help="For example cp1251. Default: detected.")
    group.add_argument("--sheet", metavar="NAME", help="Default: the first that holds a table.")


def _add_problem(command: argparse.ArgumentParser, method: tuple[Parameter, ...] = METHOD) -> None:
    group = command.add_argument_group("problem")
    for parameter in (*parameters.PROBLEM, parameters.DATASET):
        _add(group, parameter)
    group.add_argument(
        "--from", dest="file", type=Path, help="A table whose classes are the groups."
    )
    group.add_argument("--label", metavar="COLUMN", help="That table's class column.")
    _add_method(command, method)
    _add_reading(command)


def _add_method(command: argparse.ArgumentParser, method: tuple[Parameter, ...]) -> None:
    group = command.add_argument_group("method")
    for parameter in method:
        if parameter is ALGORITHM:
            own = "Or your own function, as FILE.py:FUNCTION. Default: acb."
            _add(group, parameter, help=f"{parameter.help} {own}")
        else:
            _add(group, parameter)


def _add_jobs(command: Any) -> None:
    command.add_argument(
        "--jobs", type=int, default=1, help="Processes; -1 for every core. Default: 1."
    )


def parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="acb",
        description="Active clustering with bandit feedback. Alone, it starts the explorer.",
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=version_of("acb-explorer"))
    top.add_argument("--port", type=int, help="Default: the first free one from 8501.")
    top.add_argument("--no-browser", action="store_true", help="Do not open a browser.")
    top.add_argument("--classroom", action="store_true", help="Serve the whole local network.")
    top.add_argument(
        "--with",
        dest="functions",
        action="append",
        default=[],
        metavar="FILE.py:FUNCTION",
        help="Add your own algorithm to every page. Repeat it for several.",
    )
    top.set_defaults(act=serve.serve)
    subparsers = top.add_subparsers(title="commands", metavar="COMMAND")

    def command(act: Callable[[argparse.Namespace], int | None]) -> argparse.ArgumentParser:
        sub = subparsers.add_parser(
            act.__name__, help=act.__doc__, description=act.__doc__, allow_abbrev=False
        )
        sub.add_argument("--json", action="store_true", help="Print one JSON object.")
        if act not in (commands.bounds, commands.lessons):
            _add(sub, parameters.SEED, default=parameters.SEED.default)
        sub.set_defaults(act=act)
        return sub

    run = command(commands.run)
    run.add_argument(
        "--out", type=Path, metavar="FILE", help="Save it to play: .html by itself, or .json."
    )
    _add_problem(run)

    simulate = command(commands.simulate)
    _add(simulate, parameters.TRIALS, default=parameters.TRIALS.default)
    _add_jobs(simulate)
    _add_problem(simulate)

    sweep = command(commands.sweep)
    sweep.add_argument(
        "--vary",
        action="append",
        required=True,
        metavar="KEY=A,B,…",
        help="For example dim=10,100,1000. Repeat it for a grid.",
    )
    _add(sweep, parameters.TRIALS, default=parameters.TRIALS.default)
    sweep.add_argument("--out", type=Path, metavar="FILE.csv", help="Saved after each point.")
    sweep.add_argument("--overwrite", action="store_true", help="Start the file afresh.")
    where = sweep.add_mutually_exclusive_group()
    _add_jobs(where)
    where.add_argument("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler.")
    _add_problem(sweep)

    _add_problem(command(commands.bounds), method=(parameters.SIZES,))

    check = command(commands.check)
    _add(check, CHECK_TRIALS, default=CHECK_TRIALS.default)
    _add_jobs(check)
    _add_method(check, METHOD)

    reproduce = command(commands.reproduce)
    reproduce.add_argument("--quick", action="store_true", help="Fewer runs, in seconds.")
    reproduce.add_argument("--out", type=Path, metavar="FILE.html", help="Save the report.")
    _add_jobs(reproduce)

    command(commands.lessons).add_argument("--out", type=Path, metavar="FILE.html", required=True)

    cluster = command(commands.cluster)
    cluster.add_argument(
        "file", type=Path, metavar="FILE", help="CSV, TSV or xlsx; one measurement a row."
    )
    cluster.add_argument(
        "--item", required=True, metavar="COLUMN", help="The column that names items."
    )
    _add(cluster, parameters.GROUPS, help="K: how many groups there are. Give this or --gap.")
    _add(cluster, parameters.LEAST_DIFFERENCE, help=parameters.LEAST_DIFFERENCE.help)
    cluster.add_argument(
        "--drop",
        action="append",
        default=[],
        metavar="ITEM",
        help="Go on without this item; repeat it for several. A study's log records it.",
    )
    _add(cluster, parameters.SIGMA, help=f"σ: {parameters.SIGMA.help} Default: estimated.")
    _add(cluster, parameters.DELTA, default=parameters.DELTA.default)
    cluster.add_argument(
        "--out", type=Path, metavar="FILE.csv", help="Save the groups, as CSV or xlsx."
    )
    cluster.add_argument(
        "--algorithm",
        choices=("certify", "certify-free", "discover"),
        help=f"certify-free: {ASSUMPTION}",
    )
    cluster.add_argument(
        "--in-order",
        action="store_true",
        help="Say which rows to add. The guarantee covers every rerun as they are added. Without "
        "--sigma, it uses certify-free.",
    )
    _add(cluster, parameters.BATCH, default=parameters.BATCH.default)
    _add_reading(cluster)
    return top
