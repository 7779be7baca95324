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
    """Parses a flag's value with its `Parameter`, so that errors read as they do in Python."""

    def __call__(self, parser: Any, namespace: Any, values: Any, flag: str | None = None) -> None:
        setattr(namespace, self.dest, commands.parsed(self.const, values))


def _add(group: Any, parameter: Parameter, **options: Any) -> None:
    default = parameter.unset or parameter.spell(parameter.default)
    shape = "|".join(parameter.choices) or ("N" if parameter.kind is int else "X")
    symbol = f"{parameter.symbol}: " if parameter.symbol else ""
    options.setdefault("help", f"{symbol}{parameter.help} Default: {default}.")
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
    several: dict[str, Any] = {"metavar": "A,B,…", "action": "append"}
    group.add_argument("--features", help="Use only these columns.", **several)
    group.add_argument("--exclude", help="Leave these columns out.", **several)
    group.add_argument(
        "--standardise",
        "--standardize",
        action="store_true",
        help="Divide each column by its standard deviation.",
    )
    group.add_argument(
        "--shape",
        choices=("suffix", "columns", "long", "wide"),
        help="How the table is laid out, if a row is not one measurement. suffix: names end in the "
        "number of the repeat, as in A_1. columns: the header names the items. long: each row "
        "holds one value. wide: an item's repeats stand side by side.",
    )
    group.add_argument(
        "--decimal", choices=("point", "comma"), help="The decimal mark, if it cannot be detected."
    )
    group.add_argument(
        "--encoding", metavar="NAME", help="The text encoding, such as cp1251. Default: detected."
    )
    group.add_argument(
        "--sheet", metavar="NAME", help="The sheet to read. Default: the first that holds a table."
    )


def _add_problem(command: argparse.ArgumentParser, method: tuple[Parameter, ...] = METHOD) -> None:
    group = command.add_argument_group("problem")
    for parameter in (*parameters.PROBLEM, parameters.DATASET):
        _add(group, parameter)
    group.add_argument(
        "--from", dest="file", type=Path, help="Simulate on this table. Each class is a group."
    )
    group.add_argument(
        "--label",
        action="append",
        metavar="COLUMN",
        help="The column that holds the classes. Repeat the flag if several do so together.",
    )
    _add_method(command, method)
    _add_reading(command)


def _add_method(command: argparse.ArgumentParser, method: tuple[Parameter, ...]) -> None:
    group = command.add_argument_group("method")
    for parameter in method:
        if parameter is ALGORITHM:
            own = "You can also give your own function, as FILE.py:FUNCTION. Default: acb."
            _add(group, parameter, help=f"{parameter.help} {own}")
        else:
            _add(group, parameter)


def _add_jobs(command: Any) -> None:
    words = "The number of processes, or -1 for one per core. Default: 1."
    command.add_argument("--jobs", type=int, default=1, metavar="N", help=words)


def _add_out(command: argparse.ArgumentParser, shape: str, words: str, **options: Any) -> None:
    command.add_argument("--out", type=Path, metavar=shape, help=words, **options)


def parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="acb",
        description="Active clustering with bandit feedback. With no command, acb starts the "
        "explorer in your browser.",
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=version_of("acb-explorer"))
    top.add_argument("--port", type=int, help="The port. Default: the first free one from 8501.")
    top.add_argument("--no-browser", action="store_true", help="Do not open a browser.")
    top.add_argument(
        "--classroom", action="store_true", help="Let others on the local network open it."
    )
    top.add_argument(
        "--with",
        dest="functions",
        action="append",
        default=[],
        metavar="FILE.py:FUNCTION",
        help="Add your own algorithm to every page. Repeat the flag to add several.",
    )
    top.set_defaults(act=serve.serve)
    subparsers = top.add_subparsers(title="commands", metavar="COMMAND")

    def command(act: Callable[[argparse.Namespace], int | None]) -> argparse.ArgumentParser:
        sub = subparsers.add_parser(
            act.__name__.replace("_", "-"),
            help=act.__doc__,
            description=act.__doc__,
            allow_abbrev=False,
        )
        sub.add_argument("--json", action="store_true", help="Print the result as JSON.")
        if act not in (commands.bounds, commands.lessons):
            _add(sub, parameters.SEED, default=parameters.SEED.default)
        sub.set_defaults(act=act)
        return sub

    run = command(commands.run)
    _add_out(
        run, "FILE", "Save the run: as .html to play it in a browser, or as .json for the app."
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
        help="A setting and its values, such as dim=10,100,1000. Repeat the flag to make a grid.",
    )
    _add(sweep, parameters.TRIALS, default=parameters.TRIALS.default)
    _add_out(sweep, "FILE.csv", "Save the results in this file after each point.")
    sweep.add_argument("--overwrite", action="store_true", help="Discard what the file holds.")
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
    reproduce.add_argument("--quick", action="store_true", help="Make fewer runs, to end sooner.")
    _add_out(reproduce, "FILE.html", "Save the report, with its pictures.")
    _add_jobs(reproduce)

    command(commands.computation_gap).add_argument(
        "--quick", action="store_true", help="Stop at K = 80, which takes a minute or two."
    )

    _add_out(command(commands.lessons), "FILE.html", "The file to save.", required=True)

    cluster = command(commands.cluster)
    cluster.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="A CSV, TSV, xlsx or Parquet file of measurements, or a study's log.",
    )
    cluster.add_argument(
        "--item",
        action="append",
        metavar="COLUMN",
        help="The column that names the items. Repeat the flag if several name them together. It "
        "is not needed for a study's log, or with --shape columns if the rows are repeats.",
    )
    _add(cluster, parameters.GROUPS, help="K: How many groups there are. Give this or --gap.")
    _add(cluster, parameters.LEAST_DIFFERENCE, help=parameters.LEAST_DIFFERENCE.help)
    cluster.add_argument(
        "--drop",
        action="append",
        default=[],
        metavar="ITEM",
        help="Leave this item out. Repeat the flag for several. A study's log records the change.",
    )
    _add(cluster, parameters.SIGMA, help=f"σ: {parameters.SIGMA.help} Default: estimated.")
    _add(cluster, parameters.DELTA, default=parameters.DELTA.default)
    _add_out(cluster, "FILE.csv", "Save the groups, as CSV or xlsx.")
    cluster.add_argument(
        "--algorithm",
        choices=("certify", "certify-free", "discover"),
        help=f"The method to use. certify-free: {ASSUMPTION}",
    )
    cluster.add_argument(
        "--in-order",
        action="store_true",
        help="Use each item's rows in order, and say which rows to add. The guarantee then covers "
        "every rerun as you add them. Without --sigma, the method is certify-free.",
    )
    _add(cluster, parameters.BATCH, default=parameters.BATCH.default)
    _add_reading(cluster)
    return top
