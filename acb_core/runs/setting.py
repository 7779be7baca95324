"""Everything that fixes a run, and how to write it as a link, a command or Python."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from acb_core.algorithms.method import ALGORITHM, METHOD, Method
from acb_core.problems.classes import Classes
from acb_core.problems.parameters import DATASET, MAX_BUDGET, PROBLEM, SEED, SHRINK, Parameter
from acb_core.problems.problem import Problem
from acb_core.runs.simulation import check_kinds, prepare

SETTINGS = (DATASET, *PROBLEM, *METHOD, SEED)
BY_KEY = {parameter.key: parameter for parameter in SETTINGS}


@dataclass(frozen=True)
class Setting:
    problem: Problem
    method: Method
    seed: int = SEED.default

    def __post_init__(self) -> None:
        check_kinds(self.problem, self.method)
        object.__setattr__(self, "seed", SEED.check(self.seed))

    @classmethod
    def build(cls, values: Mapping[str, Any], data: Classes | None = None) -> "Setting":
        """From values by Python name. Those missing or None take their defaults."""

        def given(group: tuple[Parameter, ...]) -> dict[str, Any]:
            return {p.name: values[p.name] for p in group if values.get(p.name) is not None}

        source = data or values.get(DATASET.name)
        settings = given(PROBLEM)
        problem = Problem.from_data(source, **settings) if source else Problem(**settings)
        return cls(problem, Method(**given(METHOD)), **given((SEED,)))

    def but(self, **changes: Any) -> "Setting":
        """This setting with some values changed, by Python name."""
        seed = changes.pop(SEED.name, self.seed)
        method = {p.name: changes.pop(p.name) for p in METHOD if p.name in changes}
        return Setting(self.problem.but(**changes), replace(self.method, **method), seed)

    def prepared(self) -> "Setting":
        """With the method's defaults settled for a single run, as `prepare` does."""
        return replace(self, method=prepare(self.problem, self.method))

    def value(self, parameter: Parameter) -> Any:
        if parameter is DATASET:
            return self.problem.data.name if self.problem.data else None
        if parameter in PROBLEM:
            return getattr(self.problem, parameter.name)
        return getattr(self.method if parameter in METHOD else self, parameter.name)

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
        names = {field.name for field in fields(owner)}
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


def with_imports(code: str) -> str:
    loader = "import runpy\n\n" if "runpy." in code else ""
    return f"{loader}import acb_core\n\n{code}"
