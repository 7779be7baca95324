"""Measures a grid of settings, saving each point as it is finished."""

import io
import itertools
import math
from collections.abc import Collection, Mapping, Sequence, Sized
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from acb_core.algorithms import own
from acb_core.algorithms.algorithm import Algorithm
from acb_core.algorithms.method import ALGORITHM, OPTIONS, Method, MethodLike, as_method
from acb_core.experiments import sweep_file
from acb_core.experiments.point import Point
from acb_core.experiments.sweep_store import Key, Store, key_of
from acb_core.experiments.trials import measure
from acb_core.experiments.workers import WorkersLostError
from acb_core.problems.parameters import DATASET, SEED, TRIALS, Parameter, Seed
from acb_core.problems.problem import Problem
from acb_core.runs import simulation
from acb_core.runs.setting import Setting
from acb_core.support.errors import InputError
from acb_core.support.fingerprint import forgive_own_changes
from acb_core.support.former_fingerprint import former_fingerprint
from acb_core.support.phrases import quoted

if TYPE_CHECKING:
    import pandas as pd

MOST_POINTS = 10_000


def sweep(
    problem: Problem,
    method: MethodLike = None,
    *,
    vary: Mapping[str, Sequence[Any]],
    trials: int = TRIALS.default,
    seed: Seed = 0,
    out: str | Path | None = None,
    overwrite: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: bool = False,
) -> "pd.DataFrame":
    """Measure a method at every point of a grid of settings.

    All points use the same random streams. That makes a curve smoother, but it also makes the
    errors of its points correlated.

    Parameters
    ----------
    problem : Problem
        It gives the settings that do not vary.
    method : Method, str or callable, optional
        A `Method`, a name such as "certify" or "acb-proof", or your own function. By default, ACB.
    vary : dict of str to list
        The values of each setting to vary, such as ``{"dim": [10, 100]}``. The names are
        parameters of `Problem` or `Method`. Each combination is a point, up to 10,000 points.
    trials : int, default 100
        The number of runs per point.
    seed : int, numpy.random.Generator or None, default 0
        The same whole number gives the same random choices. With a generator, that number is drawn
        from it. With None, it is new each time.
    out : str or Path, optional
        A CSV file, which is saved after each point. Points that it already holds are not measured
        again, so the same call resumes a stopped sweep. A file with other settings is refused.
    overwrite : bool, default False
        Whether to discard what `out` holds and start again.
    jobs : int, default 1
        The number of processes, or -1 for one per core. It does not change the results.
    scheduler : str, optional
        The address of a Dask scheduler on which to run.
    progress : bool, default False
        Whether to show a progress bar.

    Returns
    -------
    pandas.DataFrame
        One row per point, with its settings, its results (such as `budget_mean` and `errors`) and
        its bounds. Settings are named as the command's flags, so `n_arms` becomes `arms`.

    Examples
    --------
    >>> from acb_core import Problem, sweep
    >>> table = sweep(Problem(), vary={"n_arms": [20, 40], "dim": [10, 100]}, trials=5)
    >>> table[["arms", "dim"]].values.tolist()
    [[20, 10], [20, 100], [40, 10], [40, 100]]
    """
    import pandas as pd  # slow to import, and the other commands do without it

    points = grid(problem, as_method(method), SEED.check(seed), vary, trials)
    for point in points:
        simulation.warn_if_unsuited(point.setting.problem, point.setting.method)
    with closing(Store(None if out is None else Path(out), overwrite)) as store:
        where: dict[str, Any] = {"jobs": jobs, "scheduler": scheduler, "progress": progress}
        try:
            wanted = _by_key(points, store, where)
            _check_same_sweep(store, wanted, list(map(variable, vary)))
            _measure_missing(store, wanted, where)
        finally:
            for entry in {point.setting.method.entry for point in points}:
                if entry.is_own:
                    forgive_own_changes(own.function_of(entry), entry.fingerprint)
    rows = (store.rows[key] | sweep_file.settings_of(point) for key, point in wanted.items())
    return pd.read_csv(io.StringIO(sweep_file.to_csv(rows)))


def _measure_missing(store: Store, wanted: dict[Key, Point], where: dict[str, Any]) -> None:
    missing = [point for key, point in wanted.items() if key not in store.rows]
    try:
        for summary, point in zip(measure(missing, **where), missing, strict=True):
            store.add(sweep_file.row_of(point, summary))
    except WorkersLostError as error:
        raise WorkersLostError(error.cause, f", {store.how_to_resume(wanted)}") from None
    except KeyboardInterrupt as stop:
        stop.add_note(store.how_to_resume(wanted))
        raise
    store.finish()


def _by_key(points: list[Point], store: Store, where: dict[str, Any]) -> dict[Key, Point]:
    """Each point by the key of its row.

    An older sweep names a user's function by a digest that misses many edits. Its rows count as
    this function's only if the quickest of them also comes out the same when it is measured again.
    """
    keys = {point: key_of(sweep_file.settings_of(point)) for point in points}
    for entry in {point.setting.method.entry for point in points}:
        if not entry.is_own:
            continue
        former = {ALGORITHM.key: f"{entry.name}@{former_fingerprint(own.function_of(entry))}"}
        saved = {
            point: key
            for point in points
            if point.setting.method.entry == entry
            and (key := key_of(sweep_file.settings_of(point) | former)) in store.rows
        }
        if saved and _repeats(point := min(saved, key=_size), store.rows[saved[point]], where):
            keys |= saved
    return {key: point for point, key in keys.items()}


def _size(point: Point) -> int:
    return point.setting.problem.n_arms * point.setting.problem.dim


def _repeats(point: Point, saved: sweep_file.Row, where: dict[str, Any]) -> bool:
    (summary,) = measure([point], **where)
    row = sweep_file.row_of(point, summary)
    return all(row[column] == saved[column] for column in ("errors", "budget_mean", "budget_max"))


def variable(name: str) -> Parameter:
    """The setting that a sweep may vary, by its Python name or its flag."""
    choices = [parameter for parameter in sweep_file.IN_COLUMNS if parameter is not DATASET]
    for parameter in choices:
        if name in (parameter.name, parameter.key):
            return parameter
    keys = ", ".join(parameter.key for parameter in choices)
    raise InputError(f"A sweep cannot vary {quoted(name)}: choose among {keys}.")


def grid(
    problem: Problem, method: Method, seed: int, vary: Mapping[str, Sequence[Any]], trials: int
) -> list[Point]:
    lists = vary.values() if isinstance(vary, Mapping) else [None]
    if not all(isinstance(values, Sized) and not isinstance(values, str) for values in lists):
        raise InputError(
            'vary must map each setting to a list of values, as in {"dim": [10, 100]}.'
        )
    for option in OPTIONS:
        ignored = option.name not in method.options and ALGORITHM.name not in vary
        if option.name in vary and ignored:
            raise InputError(f"{method.entry.title} has no {option.key} to vary.")
    size = math.prod(len(values) for values in vary.values())
    if not 1 <= size <= MOST_POINTS:
        raise InputError(
            f"A sweep has from 1 to {MOST_POINTS:,} points, but this one has {size:,}."
        )
    names = [variable(name).name for name in vary]
    method = replace(method, algorithm=_as_it_is_now(method.algorithm))
    if ALGORITHM.name in vary:
        vary = {**vary, ALGORITHM.name: list(map(_as_it_is_now, vary[ALGORITHM.name]))}
    return [
        Point(
            Setting.of(
                problem, method, **{SEED.name: seed} | dict(zip(names, values, strict=True))
            ),
            trials,
        )
        for values in itertools.product(*vary.values())
    ]


def _as_it_is_now(given: object) -> str | Algorithm:
    algorithm: str | Algorithm = ALGORITHM.check(given)
    return algorithm if isinstance(algorithm, str) else own.as_it_is_now(algorithm)


def _check_same_sweep(store: Store, keys: Collection[Key], varied: list[Parameter]) -> None:
    """Saved points may differ from the wanted ones in what is varied, and in nothing else."""
    options = OPTIONS if ALGORITHM in varied else ()
    free = {parameter.key for parameter in (*varied, *options)}
    saved = store.rows.values()
    wanted = [dict(zip(sweep_file.SETTING_COLUMNS, key, strict=True)) for key in keys]
    versions = {row[ALGORITHM.key] for row in wanted}
    functions = {version.partition("@")[0] for version in versions}
    for row in saved:
        name = row[ALGORITHM.key].partition("@")[0]  # a user's function is saved as name@digest
        if name in functions and row[ALGORITHM.key] not in versions:
            raise InputError(
                f"{quoted(name)} has changed since {store.name} was made, or it uses something "
                "that cannot be compared, such as an open file: choose another file, or pass "
                "--overwrite."
            )
    for column in (column for column in sweep_file.SETTING_COLUMNS if column not in free):
        if other := sorted({row[column] for row in saved} - {row[column] for row in wanted}):
            raise InputError(
                f"{store.name} holds a sweep with other settings ({column} is "
                f"{quoted(other[0] or 'auto')}): choose another file, or pass --overwrite."
            )
