"""Everything that fixes a run, and how to write it as a link, a command or Python."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from acb_core.algorithms.method import ALGORITHM, METHOD, Method
from acb_core.problems.classes import Classes
from acb_core.problems.parameters import (
    DATASET,
    MAX_BUDGET,
    MOST_PULLS,
    PROBLEM,
    SEED,
    SHRINK,
    Parameter,
)
from acb_core.problems.problem import Problem
from acb_core.runs import cost
from acb_core.sizes import exact, plan_for
from acb_core.support.errors import InputError

SETTINGS = (DATASET, *PROBLEM, *METHOD, SEED)
BY_KEY = {parameter.key: parameter for parameter in SETTINGS}


@dataclass(frozen=True)
class Setting:
    """Building one resolves its method: sizes that were left open are chosen for the noise."""

    problem: Problem
    method: Method
    seed: int = SEED.default
    asked: Method = field(init=False, repr=False)
    """The method as it was given. Links, commands and `but` start from it, so that sizes that were
    left open still follow the noise."""

    def __post_init__(self) -> None:
        _check_kinds(self.problem, self.method)
        object.__setattr__(self, "seed", SEED.check(self.seed))
        object.__setattr__(self, "asked", self.method)
        object.__setattr__(self, "method", self.method.suited(self.problem.isotropic_gaussian))

    @classmethod
    def build(cls, values: Mapping[str, Any], data: Classes | None = None) -> "Setting":
        """From values by Python name. Those missing or None take their defaults."""

        def given(group: tuple[Parameter, ...]) -> dict[str, Any]:
            return {p.name: values[p.name] for p in group if values.get(p.name) is not None}

        source = data or values.get(DATASET.name)
        settings = given(PROBLEM)
        problem = Problem.from_data(source, **settings) if source else Problem(**settings)
        return cls(problem, Method(**given(METHOD)), **given((SEED,)))

    @classmethod
    def of(cls, problem: Problem, method: Method, /, **changes: Any) -> "Setting":
        """With some values changed, by Python name. The method is resolved after the changes."""
        _check_kinds(problem, method)
        seed = changes.pop(SEED.name, SEED.default)
        options = {p.name: changes.pop(p.name) for p in METHOD if p.name in changes}
        return cls(problem.but(**changes), replace(method, **options), seed)

    def but(self, **changes: Any) -> "Setting":
        """This setting with some values changed, by Python name."""
        return Setting.of(self.problem, self.asked, **{SEED.name: self.seed} | changes)

    def prepared(self) -> "Setting":
        """Ready for a single run, or an InputError if that run is too large.

        A method that cannot stop by itself gets, by default, what exact ACB is predicted to spend.
        """
        method, task = self.method, self.problem.true_task
        cost.check(self.problem, method)
        if not method.entry.stops_itself and not method.max_budget:
            predicted = exact.predicted_budget(task, plan_for(task, "exact"))
            method = replace(method, max_budget=min(round(predicted), MOST_PULLS))
        return replace(self, method=method)

    def value(self, parameter: Parameter) -> Any:
        if parameter is DATASET:
            return self.problem.data.name if self.problem.data else None
        if parameter in PROBLEM:
            return getattr(self.problem, parameter.name)
        return getattr(self.asked if parameter in METHOD else self, parameter.name)

    @property
    def from_file(self) -> bool:
        return bool(self.problem.data and not self.problem.data.bundled)

    def _free(self) -> list[Parameter]:
        """The settings that matter here and that the data do not fix."""
        problem = [p for p in PROBLEM if p.name not in self.problem.fixed_by_data]
        options = [BY_KEY[option.key] for option in self.method.entry.options]
        dataset = [] if self.from_file else [DATASET]
        shrink = [] if self.method.shrink == 1 else [SHRINK]
        return [*dataset, *problem, ALGORITHM, *options, *shrink, MAX_BUDGET, SEED]

    def describe(self) -> str:
        return f"{self.method.title}; {self.problem.describe()}; seed {self.seed}"

    def query(self) -> dict[str, str]:
        """Every setting, as in a link. A user's file is never in it."""
        return {parameter.key: parameter.spell(self.value(parameter)) for parameter in self._free()}

    def command(self) -> str:
        """The command that repeats the run."""
        words = ["acb", "run"]
        if self.from_file:
            words += ["--from", "FILE", "--label", "COLUMN"]
        loaded = {ALGORITHM.key: self.method.entry.location} if self.method.entry.location else {}
        for key, text in (self.query() | loaded).items():
            if text != "auto":
                words += [f"--{key}", text]
        return shlex.join(words)

    def _arguments(self, owner: type[Problem] | type[Method]) -> list[str]:
        names = {each.name for each in fields(owner)}
        given = [p for p in self._free() if p.name in names and self.value(p) is not None]
        return [f"{p.name}={self.value(p)!r}" for p in given]

    def problem_code(self) -> str:
        if (data := self.problem.data) and data.centres_only:
            given = [repr(data.means.tolist()), repr(list(data.sizes)), *self._arguments(Problem)]
            return f"acb_core.Problem.from_centres({', '.join(given)})"
        source = [repr(self.value(DATASET))] if self.problem.data else []
        if self.from_file:
            source = ["acb_core.read_classes('FILE', label='COLUMN')"]
        build = "Problem.from_data" if source else "Problem"
        return f"acb_core.{build}({', '.join(source + self._arguments(Problem))})"

    def method_code(self) -> str:
        algorithm, *options = self._arguments(Method)
        if self.method.entry.location:
            file, _, name = self.method.entry.location.rpartition(":")
            algorithm = f"runpy.run_path({file!r})[{name!r}]"
        return f"acb_core.Method({', '.join([algorithm, *options])})"

    def python(self) -> str:
        """The Python that repeats the run."""
        return with_imports(
            f"problem = {self.problem_code()}\nmethod = {self.method_code()}\n"
            f"result = acb_core.run(problem, method, seed={self.seed})\n"
            "print(result.status, result.budget)\n"
        )


def _check_kinds(problem: object, method: object) -> None:
    if not isinstance(problem, Problem) or not isinstance(method, Method):
        raise InputError('Give a Problem and a Method, such as Problem(dim=9), Method("certify").')


def with_imports(code: str) -> str:
    loader = "import runpy\n\n" if "runpy." in code else ""
    return f"{loader}import acb_core\n\n{code}"
