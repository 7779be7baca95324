"""A user's own function as an algorithm."""

import inspect
import linecache
import runpy
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from acb_core.algorithms import ALGORITHMS
from acb_core.algorithms.algorithm import Algorithm, Outcome, Tags, Workload
from acb_core.algorithms.events import Answered, Pulled
from acb_core.algorithms.trace import Trace
from acb_core.bandits.bandit import Bandit, BudgetExhaustedError
from acb_core.problems.parameters import MOST_PULLS
from acb_core.problems.problem import Task
from acb_core.sizes import exact, plan_for
from acb_core.support.arrays import Floats, Ints
from acb_core.support.errors import InputError, keep_users_traceback
from acb_core.support.fingerprint import fingerprint
from acb_core.support.phrases import counted, quoted

Function = Callable[[Any, Task, np.random.Generator], ArrayLike]
"""Called as `function(pull, task, rng)`. It returns each arm's group."""

# With no `max_budget`, a function that exceeds one of these limits is assumed never to stop.
ENDLESS_TIMES_ACB = 10_000
"""Its pulls, as a multiple of ACB's."""
ENDLESS_CALLS = 200_000
"""Its calls. The limit is at least three times ACB's pulls, since a call may take one pull."""
ENDLESS_VALUES = 10**9
"""The numbers that its calls have returned."""
MOST_VALUES_PER_CALL = 2 * 10**8
STEPS_IN_FULL, LATER_GROWTH = 300, 1.01
"""The player shows the first calls one by one, and then one step for each 1% more pulls."""

Source = tuple[str, tuple[str, ...]]
"""The name of a function's file, and its lines."""
_SENT_TO_A_WORKER = "<dynamic-code>"
"""What cloudpickle puts in place of the file's name."""
_BUILT_IN = frozenset(ALGORITHMS)


def own_algorithm(function: Function, location: str = "") -> Algorithm:
    inner = getattr(function, "func", function)
    name = getattr(inner, "__name__", type(inner).__name__)
    if name in _BUILT_IN or not name.isidentifier():
        name = f"own-{name.strip('<>')}"
    try:
        inspect.signature(function).bind(None, None, None)
    except TypeError:
        raise InputError(f"{quoted(name)} must take three arguments: pull, task, rng.") from None
    except ValueError:
        pass  # some callables do not tell their signature
    return Algorithm(
        name=name,
        title=name,
        summary="Your own function. It is told what ACB is told.",
        run=partial(_run, function, name, _source_of(inner)),
        workload=_workload,
        pseudocode={"pull": "your function calls pull(arms, n)", "answer": "it returns its labels"},
        tags=_tags,
        needs_gap=True,
        fingerprint=fingerprint(function),
        location=location,
    )


def function_of(entry: Algorithm) -> Function:
    """The function that `own_algorithm` was given."""
    assert isinstance(entry.run, partial)
    function: Function = entry.run.args[0]
    return function


def as_it_is_now(entry: Algorithm) -> Algorithm:
    """A value that the function reads may have changed since its entry was made."""
    return own_algorithm(function_of(entry), entry.location) if entry.is_own else entry


def load(location: str) -> Algorithm:
    """From "mine.py:mine". This runs the file, so only a command line may lead here."""
    file, _, name = location.rpartition(":")
    if not file.endswith(".py") or not name.isidentifier():
        raise InputError(f"Name a function as FILE.py:FUNCTION, not {quoted(location)}.")
    if not Path(file).is_file():
        raise InputError(f"There is no file {quoted(file, 200)}.")
    sys.path.append(str(Path(file).resolve().parent))  # it may import the files beside it
    with _users_code(quoted(file, 200)):
        function = runpy.run_path(file).get(name)
    if not callable(function):
        raise InputError(f"{quoted(file, 200)} has no function {quoted(name)}.")
    return own_algorithm(function, location)


def _source_of(function: object) -> Source:
    file = getattr(getattr(function, "__code__", None), "co_filename", _SENT_TO_A_WORKER)
    linecache.checkcache(file)
    return file, tuple(linecache.getlines(file))


def _tags() -> Tags:
    return Tags(no_guarantee="This package gives no guarantee for your own function.")


def _workload(task: Task) -> Workload:
    """A guess: a few passes over the arms, and then a clustering."""
    return Workload(100, 3 * task.n_arms, task.n_arms, 30 * task.n_arms * task.n_groups)


class _Stop(BaseException):
    """Carries the package's own reason past any `except Exception` in the user's function."""

    def __init__(self, reason: Exception) -> None:
        self.reason = reason


@contextmanager
def _users_code(name: str, source: Source = ("", ())) -> Iterator[None]:
    try:
        yield
    except _Stop as stop:
        raise stop.reason from None
    except SystemExit:  # it would end a command with any exit code, even that of a passed check
        raise InputError(
            f"{name} called sys.exit(), so there is no result: remove that call."
        ) from None
    except Exception as error:
        frames = traceback.TracebackException.from_exception(error)
        while frames.stack and _is_ours(frames.stack[0].filename):
            del frames.stack[0]
        for at, frame in enumerate(frames.stack):
            if frame.filename == _SENT_TO_A_WORKER and (number := frame.lineno):
                line = "".join(source[1][number - 1 : number])
                frames.stack[at] = traceback.FrameSummary(source[0], number, frame.name, line=line)
        keep_users_traceback(error, "".join(frames.format()))
        raise


def _is_ours(filename: str) -> bool:
    return filename == __file__ or filename.removesuffix(".py").endswith(("contextlib", "runpy>"))


def _run(
    function: Function,
    name: str,
    source: Source,
    bandit: Bandit,
    task: Task,
    rng: np.random.Generator,
    trace: Trace | None,
) -> Outcome:
    with _users_code(quoted(name), source):
        answer = function(_Pull(bandit, task, quoted(name), trace), task, rng)
    labels = _checked_labels(answer, task.n_arms, quoted(name))
    if trace:
        trace.record(Answered(labels))
    return Outcome("done", labels)


class _Pull:
    """`pull(arms, n)`: for each of the arms, the mean of n fresh pulls. n may differ by arm."""

    def __init__(self, bandit: Bandit, task: Task, name: str, trace: Trace | None) -> None:
        self._bandit, self._name, self._trace = bandit, name, trace
        self._calls = self._values = self._recorded = 0
        self._acb_budget = exact.predicted_budget(task, plan_for(task, "exact"))

    def __call__(self, arms: ArrayLike | range, n: ArrayLike = 1) -> Floats:
        try:
            chosen, counts = self._checked(arms, n)
            self._check_for_endlessness(counts)
            means = self._bandit.means(chosen.ravel(), counts, "survey")
            self._record(chosen.ravel())
        except (InputError, BudgetExhaustedError, TimeoutError) as reason:
            raise _Stop(reason) from None
        return means if chosen.ndim else means[0]

    def _checked(self, arms: Any, n: Any) -> tuple[Ints, Ints]:
        bandit, said = self._bandit, f"{self._name} called pull with"
        chosen = _whole_numbers(list(arms) if isinstance(arms, Iterator | set) else arms)
        if chosen is None or ((chosen < 0) | (chosen >= bandit.n_arms)).any():
            raise InputError(
                f"{said} the arms {quoted(arms)}, but arms are whole numbers from 0 to "
                f"{bandit.n_arms - 1:,}."
            )
        counts = _whole_numbers(n)
        if counts is None or counts.shape not in ((), chosen.shape) or (counts < 1).any():
            raise InputError(
                f"{said} n = {quoted(n)}, but n is a whole number of at least 1, or one such "
                "number for each arm."
            )
        if chosen.size * bandit.dim > MOST_VALUES_PER_CALL:
            raise InputError(f"{said} {chosen.size:,} arms, too many to hold at once.")
        return chosen, np.broadcast_to(counts, chosen.shape).ravel()

    def _check_for_endlessness(self, counts: Ints) -> None:
        bandit = self._bandit
        self._calls += 1
        self._values += len(counts) * bandit.dim
        if bandit.max_budget < MOST_PULLS and len(counts):
            return
        pulls = bandit.budget + sum(counts.tolist())
        if (
            pulls > ENDLESS_TIMES_ACB * self._acb_budget
            or self._calls > max(ENDLESS_CALLS, 3 * self._acb_budget)
            or self._values > ENDLESS_VALUES
        ):
            raise InputError(
                f"{self._name} seems to pull without end ({counted(pulls, 'pull')} in "
                f"{counted(self._calls, 'call')}): make it stop, or set a budget cap."
            )

    def _record(self, arms: Ints) -> None:
        trace, budget = self._trace, self._bandit.budget
        if not trace or not len(arms):
            return
        if len(trace.moments) < STEPS_IN_FULL:
            only = int(arms[0]) if len(arms) == 1 else None
            trace.record(Pulled(only, len(arms), budget - self._recorded))
        elif budget > LATER_GROWTH * self._recorded:
            trace.record(Pulled(None, None, budget - self._recorded))
        else:
            return
        self._recorded = budget


def _whole_numbers(given: Any) -> Ints | None:
    """A whole number or a list of them, even if written as floats. None for anything else."""
    with suppress(TypeError, ValueError), np.errstate(invalid="ignore"):
        values = np.asarray(given)
        if values.ndim <= 1 and values.dtype.kind in "iuf" and (values.astype(int) == values).all():
            return values.astype(np.int64)
    return None


def _checked_labels(answer: object, n_arms: int, name: str) -> Ints:
    """Any names for the groups will do."""
    found = "nothing" if answer is None else f"a {type(answer).__name__}"
    with suppress(TypeError, ValueError):
        labels = np.asarray(answer)
        if labels.ndim:
            found = f"an array of shape {labels.shape}"
        if labels.shape == (n_arms,):
            found = "labels that are missing or not whole numbers"
            if labels.dtype.kind != "f" or _whole_numbers(labels) is not None:
                return np.unique(labels, return_inverse=True)[1].astype(np.int64)
    raise InputError(
        f"{name} returned {found}, but it must return a label for each of {n_arms:,} arms."
    )
