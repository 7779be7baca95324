"""An algorithm with its options."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from acb_core.algorithms import ALGORITHMS
from acb_core.algorithms.algorithm import Algorithm
from acb_core.algorithms.own import Function, own_algorithm
from acb_core.problems import parameters
from acb_core.problems.parameters import Parameter
from acb_core.support.errors import InputError


class _Algorithms(Parameter):
    """A name in the registry, or a user's function. Text never leads to code that is not loaded."""

    def check(self, value: object) -> str | Algorithm:
        if isinstance(value, Algorithm):
            return value
        if callable(value):
            return own_algorithm(value)
        if isinstance(value, str) and value in ALGORITHMS:
            return value
        raise self._refusal(value, f"one of {', '.join(ALGORITHMS)}")


ALGORITHM = _Algorithms(
    "algorithm",
    "algorithm",
    "Method",
    " ".join(f"{entry.title}: {entry.summary}" for entry in ALGORITHMS.values()),
    str,
    "acb",
    choices=tuple(ALGORITHMS),
)
OPTIONS = (parameters.SIZES, parameters.THRESHOLD, parameters.CLUSTERER)
METHOD = (ALGORITHM, *OPTIONS, parameters.MAX_BUDGET, parameters.SHRINK)


@dataclass(frozen=True)
class Method:
    """Which algorithm to run, and how. Options of other algorithms are ignored."""

    algorithm: str | Function | Algorithm = ALGORITHM.default
    sizes: str | None = None
    threshold: str = parameters.THRESHOLD.default
    clusterer: str = parameters.CLUSTERER.default
    max_budget: int | None = None
    shrink: float = parameters.SHRINK.default

    def __post_init__(self) -> None:
        for parameter in METHOD:
            object.__setattr__(self, parameter.name, parameter.check(getattr(self, parameter.name)))
        for option in self.entry.options:
            if (value := getattr(self, option.name)) not in (None, *option.choices):
                raise InputError(
                    f"{self.entry.title} has no {value} {option.key}: "
                    f"choose {' or '.join(option.choices)}."
                )
        if self.shrink != 1 and not (self.sizes in (None, "proof") and "sizes" in self.options):
            raise InputError(
                "Only the paper's proof sizes can be shrunk: add --sizes proof, with ACB or ACB*."
            )

    @property
    def entry(self) -> Algorithm:
        if isinstance(self.algorithm, Algorithm):
            return self.algorithm
        return ALGORITHMS[str(self.algorithm)]

    @property
    def options(self) -> dict[str, Any]:
        """As its algorithm takes them."""
        chosen = {option.name: getattr(self, option.name) for option in self.entry.options}
        return chosen | ({"shrink": self.shrink} if self.shrink != 1 else {})

    @property
    def _choices(self) -> list[str]:
        return [value for value in self.options.values() if isinstance(value, str)]

    @property
    def title(self) -> str:
        """For example "ACB, exact"."""
        title = ", ".join([self.entry.title, *self._choices])
        return title if self.shrink == 1 else f"{title} ÷ {self.shrink:g}"

    @property
    def key(self) -> str:
        """As a link names it, for example "acb-exact"."""
        return "-".join([self.entry.name, *self._choices])

    @property
    def needs_sigma_itself(self) -> bool:
        """Its thresholds take the noise's share off each distance, so a bound on σ won't do."""
        return self.options.get("sizes") in ("exact", "appendix") or self.algorithm == "pairwise"

    @property
    def needs_even_noise(self) -> bool:
        """It is made for isotropic Gaussian noise."""
        return self.entry.caveat(False, **self.options) != self.entry.caveat(True, **self.options)

    def essentials(self) -> "Method":
        """Without the options that its algorithm ignores, so that equal runs compare equal."""
        return Method(self.algorithm, max_budget=self.max_budget, **self.options)

    def suited(self, gaussian: bool) -> "Method":
        """With the sizes, if left open, that suit noise that is or is not isotropic Gaussian."""
        if "sizes" not in self.options or self.sizes:
            return self
        return replace(self, sizes="exact" if gaussian else "proof")


MethodLike = Method | str | Function | None


def as_method(given: MethodLike) -> Method:
    """From a name such as "certify" or "acb-proof", or from a function. None stands for ACB."""
    if given is None:
        return Method()
    if isinstance(given, Method):
        return given
    by_key = (each for each in every_method() if isinstance(given, str) and each.key == given)
    return next(by_key, None) or Method(given)


def as_methods(given: MethodLike | Sequence[MethodLike]) -> list[Method]:
    if isinstance(given, str) or not isinstance(given, Sequence):
        return [as_method(given)]
    return list(map(as_method, given))


def every_method() -> list[Method]:
    """Each algorithm with each choice of its option."""
    return [
        Method(name, **choice)
        for name, entry in ALGORITHMS.items()
        for choice in _choices(entry) or [{}]
    ]


def _choices(entry: Algorithm) -> list[dict[str, Any]]:
    return [{option.name: value} for option in entry.options for value in option.choices]
