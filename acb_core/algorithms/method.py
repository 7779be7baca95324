"""An algorithm with its options."""

from collections.abc import Sequence
from dataclasses import dataclass, make_dataclass, replace
from itertools import product
from typing import TYPE_CHECKING, Any

from acb_core.algorithms import ALGORITHMS
from acb_core.algorithms.algorithm import Algorithm, Tags
from acb_core.algorithms.own import Function, own_algorithm
from acb_core.problems import parameters
from acb_core.problems.parameters import Parameter
from acb_core.support.errors import InputError


class _Algorithms(Parameter):
    """A name in the registry, or a user's function. Text given here never loads code."""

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
_SHARED_OPTIONS = (parameters.SIZES, parameters.THRESHOLD, parameters.CLUSTERER)
OWN_OPTIONS = tuple(
    {
        option.name: option
        for entry in ALGORITHMS.values()
        for option in entry.options
        if option.name not in (shared.name for shared in _SHARED_OPTIONS)
    }.values()
)
"""The options that registered algorithms declare in their own files."""
OPTIONS = (*_SHARED_OPTIONS, *OWN_OPTIONS)
METHOD = (ALGORITHM, *OPTIONS, parameters.MAX_BUDGET, parameters.SHRINK)

if TYPE_CHECKING:
    _WithOwnOptions = object
else:
    # Each becomes a keyword argument of `Method`, and so a flag, a key of links and a control.
    _WithOwnOptions = make_dataclass(
        "_WithOwnOptions",
        [(option.name, option.kind, option.default) for option in OWN_OPTIONS],
        frozen=True,
        kw_only=True,
    )


@dataclass(frozen=True)
class Method(_WithOwnOptions):
    """An algorithm, with its options.

    Functions that take a method also take a name, such as "certify" or "acb-proof", or your own
    function. An algorithm ignores the options of other algorithms.

    Parameters
    ----------
    algorithm : str or callable, default "acb"
        One of these names, or your own ``function(pull, task, rng)`` that returns one label per
        arm (see docs/your-method.md).

        - "acb": the paper's algorithm. It is told K, σ, Δ and θ.
        - "acb-star": the paper's algorithm for unknown Δ and θ.
        - "certify": stops as soon as the evidence is enough. It is told K and σ.
        - "certify-free": needs no σ, but the arms of a group must have the same distribution.
        - "discover": finds K. It is told σ, and the least gap that matters.
        - "boc": the algorithm of Yang, Zhong and Tan, for isotropic Gaussian noise.
        - "even": pulls all arms equally, and stops once the groups are certain. It is told K and σ.
        - "pairwise": pulls all arms equally and compares them in pairs. It is told K, σ and Δ,
          and assumes isotropic Gaussian noise.
        - "uniform": pulls all arms equally and clusters their means. It promises nothing.
    sizes : {"exact", "proof", "appendix"}, optional
        How ACB and ACB* choose their sample sizes. The default is "exact" for isotropic Gaussian
        noise, and "proof" for other noise. "appendix" is for ACB only, and has no guarantee.
        "The three sizings" in docs/methods.md explains them.
    threshold : {"proven", "heuristic"}, default "proven"
        BOC's stopping threshold. "heuristic" stops sooner, and has no guarantee.
    clusterer : {"kmeans", "kmeans-50", "spectral"}, default "kmeans"
        How "uniform" groups the means: k-means++ with 10 or 50 restarts, or spectral clustering.
    max_budget : int, optional
        The most pulls that a run may use. "uniform" uses them all.
    shrink : float, default 1
        Divides every "proof" size by this number. Any value above 1 removes the guarantee.

    Attributes
    ----------
    title : str
        The name for people to read, such as "ACB, exact".
    key : str
        The name in links, such as "acb-exact".

    Examples
    --------
    >>> from acb_core import Method
    >>> Method("acb", sizes="proof").title
    'ACB, proof'
    >>> Method("uniform", clusterer="spectral", max_budget=10_000).key
    'uniform-spectral'
    """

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
            if not hasattr(self, option.name):
                raise InputError(
                    f"Register {self.entry.title}, so that it can have its own option."
                )
            value = getattr(self, option.name)
            if option.choices and value not in (None, *option.choices):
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
        """The algorithm's entry in the registry, which says what it needs and how to run it."""
        if isinstance(self.algorithm, Algorithm):
            return self.algorithm
        return ALGORITHMS[str(self.algorithm)]

    @property
    def options(self) -> dict[str, Any]:
        """The options that this algorithm reads, by name."""
        chosen = {option.name: getattr(self, option.name) for option in self.entry.options}
        return chosen | ({"shrink": self.shrink} if self.shrink != 1 else {})

    @property
    def _choices(self) -> list[str]:
        return [value for value in self.options.values() if isinstance(value, str)]

    @property
    def title(self) -> str:
        """The name for people to read, such as "ACB, exact"."""
        numbers = [
            f"{option.key} {option.spell(value)}"
            for option in self.entry.options
            if not option.choices and (value := getattr(self, option.name)) != option.default
        ]
        title = ", ".join([self.entry.title, *self._choices, *numbers])
        return title if self.shrink == 1 else f"{title} ÷ {self.shrink:g}"

    @property
    def key(self) -> str:
        """The name in links, such as "acb-exact"."""
        return "-".join([self.entry.name, *self._choices])

    @property
    def tags(self) -> Tags:
        """What it assumes and what it does, with these options."""
        return self.entry.tags(**self.options)

    @property
    def needs_sigma_itself(self) -> bool:
        """Whether it needs the true σ, and not only an upper bound on it.

        Such a method subtracts the expected effect of the noise from each distance.
        """
        return self.tags.needs_sigma_itself

    @property
    def needs_even_noise(self) -> bool:
        """Whether it assumes isotropic Gaussian noise."""
        return self.tags.needs_even_noise

    def essentials(self) -> "Method":
        """Remove the options that the algorithm ignores, so that equal methods compare equal.

        Returns
        -------
        Method
            A method that makes the same runs.

        Examples
        --------
        >>> from acb_core import Method
        >>> Method("certify", clusterer="spectral").essentials() == Method("certify")
        True
        """
        return Method(self.algorithm, max_budget=self.max_budget, **self.options)

    def suited(self, gaussian: bool) -> "Method":
        """Choose the default sizes for a kind of noise, unless the sizes are already chosen.

        Parameters
        ----------
        gaussian : bool
            Whether the noise is isotropic Gaussian.

        Returns
        -------
        Method
            This method, with `sizes` filled in if its algorithm has that option.

        Examples
        --------
        >>> from acb_core import Method
        >>> Method("acb").suited(gaussian=False).sizes
        'proof'
        """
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
    """Each algorithm with each choice of its options. A number stays at its default."""
    methods = []
    for name, entry in ALGORITHMS.items():
        menus = {option.name: option.choices for option in entry.options if option.choices}
        for choices in product(*menus.values()):
            chosen: dict[str, Any] = dict(zip(menus, choices, strict=True))
            methods.append(Method(name, **chosen))
    return methods
