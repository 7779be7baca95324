"""A clustering problem, and the part of it that an algorithm is told."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from numpy.typing import ArrayLike

from acb_core.problems import parameters
from acb_core.problems.classes import Classes, bundled
from acb_core.support.errors import InputError
from acb_core.support.phrases import number, quoted

GAP_TO_NOISE = (1e-4, 1e6)
"""The range of Δ/σ. Below it, the counts of pulls overflow. Above it, rounding hides the noise."""
SEARCH_DEPTH = 32
"""With no cap, a method that is not told the gap searches down to a gap of σ/SEARCH_DEPTH."""


@dataclass(frozen=True)
class Task:
    """What an algorithm is told. It never sees the centres or the groups."""

    n_arms: int
    n_groups: int
    dim: int
    sigma: float
    delta: float
    gap: float
    """A lower bound on Δ. For a method that finds the gap itself, the least gap to search for."""
    balance: float
    """A lower bound on θ."""

    def __post_init__(self) -> None:
        if self.n_groups >= self.n_arms:
            raise InputError(
                f"There must be fewer groups than arms, but K is {self.n_groups:,} "
                f"and N is {self.n_arms:,}: lower K or raise N."
            )
        check_balance(self.balance, self.n_groups)

    @property
    def noise_ratio(self) -> float:
        """q = σ²/Δ², the unit in which every sample size is counted."""
        return (self.sigma / self.gap) ** 2


def check_balance(balance: float, n_groups: int) -> None:
    if balance * n_groups > 1 + 1e-9:
        raise InputError(
            f"The smallest of {n_groups} groups holds at most 1/K = {1 / n_groups:.4g} of the "
            f"arms, but θ (balance) is {balance:g}: lower θ or K."
        )


def check_gap(gap: float, sigma: float) -> None:
    low, high = GAP_TO_NOISE
    if not low <= gap / sigma <= high:
        raise InputError(
            f"The gap must be from {low:g} to {high:g} times the noise level, "
            f"but Δ is {number(gap)} and σ is {number(sigma)}."
        )


def fixed_by(data: Classes | None, noise: str | None) -> dict[str, Any]:
    """The settings that data decide, by Python name."""
    if not data:
        return {}
    n_groups, dim = data.means.shape
    if data.centres_only:
        layout = parameters.LAYOUT.default
        return {"n_groups": n_groups, "n_arms": sum(data.sizes), "layout": layout, "balance": None}
    fixed = {"n_groups": n_groups, "dim": dim, "gap": data.gap, "layout": parameters.LAYOUT.default}
    return fixed | ({"sigma": data.sigma} if noise in (None, "rows") else {})


@dataclass(frozen=True)
class Problem:
    """A clustering problem to simulate: N arms in K hidden groups.

    The arms of a group share one mean, which is the group's centre. A pull of an arm returns that
    centre plus noise. A problem cannot be changed, but `but` makes a changed copy.

    Parameters
    ----------
    n_arms : int, default 40
        N, the number of arms (the items to group). It must be greater than K.
    n_groups : int, default 4
        K, the number of groups.
    dim : int, default 50
        d, the number of values that one pull returns.
    gap : float, default 1
        Δ, the distance between the two closest centres.
    sigma : float, default 1
        σ, the standard deviation of one pull in its noisiest direction.
    delta : float, default 0.1
        δ, the greatest allowed probability of not finding the exact grouping.
    balance : float, optional
        θ, the share of the arms in the smallest group, at most 1/K. By default the groups are as
        equal as possible.
    layout : {"equidistant", "line", "grid", "random", "close-pair", "paired"}
        Where the centres lie. The default, "equidistant", becomes a grid if d < K−1. In
        "close-pair", two centres are Δ apart and the others at least 4Δ. "paired" draws the random
        pairs of the paper's lower bound.
    noise : {"gaussian", "anisotropic", "bounded", "rows"}, optional
        "gaussian" is the same in every direction, and is the default. "anisotropic" is Gaussian,
        and falls from σ to σ/5 along the coordinates. "bounded" is ±σ on each coordinate. "rows"
        resamples real data, and is the default with `from_data`.
    told_gap : float, optional
        The gap that the method is told, by default the true one. A method that relies on it loses
        its guarantee if this is larger than the true gap.
    told_groups : int, optional
        The K that the method is told, by default the true one. A wrong K removes the guarantee.
    data : Classes, optional
        Do not pass this yourself: `from_data` and `from_centres` set it.

    Attributes
    ----------
    group_sizes : tuple of int
        The number of arms in each group.
    notes : tuple of str
        Sentences that say where the problem differs from what its settings suggest.

    Examples
    --------
    >>> from acb_core import Problem
    >>> Problem(n_arms=20, n_groups=3, dim=100, balance=0.1).group_sizes
    (2, 9, 9)
    """

    n_arms: int = parameters.ARMS.default
    n_groups: int = parameters.GROUPS.default
    dim: int = parameters.DIM.default
    gap: float = parameters.GAP.default
    sigma: float = parameters.SIGMA.default
    delta: float = parameters.DELTA.default
    balance: float | None = None
    layout: str = parameters.LAYOUT.default
    noise: str | None = None
    told_gap: float | None = None
    told_groups: int | None = None
    data: Classes | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.data, Classes | None):
            raise InputError("For real data, use Problem.from_data(…).")
        has_rows = self.data is not None and not self.data.centres_only
        if self.noise is None:
            object.__setattr__(self, "noise", "rows" if has_rows else "gaussian")
        for name, value in self.fixed_by_data.items():
            object.__setattr__(self, name, value)
        if self.data and self.noise == "rows" and self.sigma == 0:
            raise InputError("No class has rows that differ: choose gaussian noise and give σ.")
        for parameter in parameters.PROBLEM:
            object.__setattr__(self, parameter.name, parameter.check(getattr(self, parameter.name)))
        if self.noise == "rows" and not has_rows:
            raise InputError("The noise “rows” resamples real data: choose a data set or a file.")
        if self.data and self.dim < (width := self.data.means.shape[1]):
            raise InputError(f"The centres have {width:,} coordinates, so d must be at least that.")
        check_balance(self.balance or 0, self.n_groups)
        check_gap(self.gap, self.sigma)
        check_gap(self.told_gap or self.gap, self.sigma)
        _ = self.true_task, self.task  # building them checks K against N

    @classmethod
    def from_data(cls, data: Classes | str, **settings: Any) -> "Problem":
        """Make a problem whose groups are the classes of a labelled table.

        By default a pull returns a random row of the arm's class. σ is then estimated from the
        rows, so a method's success is measured, and not proved.

        Parameters
        ----------
        data : Classes or {"digits", "iris", "wine"}
            What `read_classes` returns, or the name of a data set that comes with scikit-learn.
        **settings
            Other parameters of `Problem`. The data fix K, d, Δ and the layout. They fix σ too,
            unless you choose a simulated `noise`. By default there is one arm per row.

        Returns
        -------
        Problem

        Examples
        --------
        >>> from acb_core import Problem
        >>> iris = Problem.from_data("iris", n_arms=30)
        >>> iris.n_groups, iris.dim, iris.noise
        (3, 4, 'rows')
        """
        data = data if isinstance(data, Classes) else bundled(parameters.DATASET.check(str(data)))
        problem = cls(data=data, **{"n_arms": sum(data.sizes), **settings})
        problem._refuse_fixed(settings)
        return problem

    @classmethod
    def from_centres(cls, centres: ArrayLike, sizes: ArrayLike, **settings: Any) -> "Problem":
        """Make a problem with your own centres and group sizes.

        Parameters
        ----------
        centres : array_like of shape (K, d)
            The centre of each group. Δ is the least distance between two of them.
        sizes : int or array_like of shape (K,)
            The number of arms in each group, or one number for all groups.
        **settings
            Other parameters of `Problem`, except `n_arms`, `n_groups`, `balance` and `layout`.
            Another `gap` scales all the centres, and a larger `dim` pads them with zeros.

        Returns
        -------
        Problem

        Examples
        --------
        >>> from acb_core import Problem
        >>> problem = Problem.from_centres([[0, 0], [2, 0], [0, 3]], sizes=[5, 10, 15], sigma=0.5)
        >>> problem.n_arms, problem.gap
        (30, 2.0)
        """
        data = Classes.from_centres(centres, sizes)
        problem = cls(data=data, **{"gap": data.gap, "dim": data.means.shape[1], **settings})
        problem._refuse_fixed(settings)
        return problem

    def but(self, **changes: Any) -> "Problem":
        """Make a copy of this problem with some settings changed.

        Parameters
        ----------
        **changes
            Parameters of `Problem`, with their new values. Those that data fix are refused.

        Returns
        -------
        Problem

        Examples
        --------
        >>> from acb_core import Problem
        >>> wide = Problem(n_arms=60).but(dim=1000)
        >>> wide.n_arms, wide.dim
        (60, 1000)
        """
        self._refuse_fixed(changes)
        return replace(self, **changes)

    @property
    def fixed_by_data(self) -> dict[str, Any]:
        """The settings that the data or your own centres decide, by name."""
        return fixed_by(self.data, self.noise)

    def _refuse_fixed(self, settings: dict[str, Any]) -> None:
        for parameter in parameters.PROBLEM:
            if parameter.name in settings and parameter.name in self.fixed_by_data:
                advice = (
                    "choose gaussian noise" if parameter is parameters.SIGMA else "leave it out"
                )
                raise InputError(f"The data fix the setting {parameter.key}: {advice}.")

    @property
    def group_sizes(self) -> tuple[int, ...]:
        """The number of arms in each group.

        With data, these are the classes' own sizes, unless N or θ is changed. Otherwise the groups
        are as equal as possible, apart from one small group if θ is given.
        """
        if self.data and self.balance is None and self.n_arms == sum(self.data.sizes):
            return self.data.sizes
        smallest = max(1, self.n_arms // self.n_groups)
        if self.balance is not None:
            smallest = min(smallest, math.ceil(self.balance * self.n_arms * (1 - 1e-12)))
        size, extra = divmod(self.n_arms - smallest, self.n_groups - 1)
        return (smallest, *[size] * (self.n_groups - 1 - extra), *[size + 1] * extra)

    @property
    def drawn_layout(self) -> str:
        """The layout in use: K equidistant centres need K−1 dimensions."""
        cramped = self.layout == "equidistant" and self.dim < self.n_groups - 1
        return "grid" if cramped else self.layout

    @property
    def isotropic_gaussian(self) -> bool:
        """Whether the noise is Gaussian, and the same in every direction."""
        return self.noise == "gaussian"

    @property
    def random_centres(self) -> bool:
        """Whether each run draws its own centres."""
        return self.layout in ("random", "paired")

    @property
    def true_task(self) -> Task:
        """The task with the true K, Δ and θ."""
        share = min(self.group_sizes) / self.n_arms
        return Task(self.n_arms, self.n_groups, self.dim, self.sigma, self.delta, self.gap, share)

    @property
    def task(self) -> Task:
        """What the algorithm is told, which `told_gap` and `told_groups` may make wrong."""
        truth, n_groups = self.true_task, self.told_groups or self.n_groups
        balance = min(truth.balance, 1 / n_groups)
        return replace(truth, n_groups=n_groups, gap=self.told_gap or self.gap, balance=balance)

    def describe(self, without: str = "") -> str:
        """Describe the problem in one line.

        Parameters
        ----------
        without : str, optional
            The symbols to leave out, such as "dΔ" for a figure that varies d and Δ.

        Returns
        -------
        str

        Examples
        --------
        >>> from acb_core import Problem
        >>> Problem().describe(without="d")
        'N = 40, K = 4, Δ = 1, σ = 1, δ = 0.1; equidistant centres, gaussian noise'
        """
        symbols = {"N": self.n_arms, "K": self.n_groups, "d": self.dim, "Δ": self.gap}
        symbols |= {"σ": self.sigma, "δ": self.delta, "θ": self.true_task.balance}
        if without and self.balance is None:
            without += "θ"
        kind = quoted(self.data.name) if self.data else f"{self.drawn_layout} centres"
        values = ", ".join(
            f"{symbol} = {number(value)}"
            for symbol, value in symbols.items()
            if symbol not in without
        )
        return f"{values}; {kind}, {self.noise} noise"

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences that say where the problem differs from what its settings suggest."""
        if self.data:
            return self.data.notes
        if self.drawn_layout == self.layout:
            return ()
        return (
            f"{self.n_groups} equidistant centres need d ≥ {self.n_groups - 1}, "
            "so these lie on a grid.",
        )


def describe_sweep(problems: Sequence[Problem], varied: str) -> str:
    """One line for problems that differ in the symbols `varied`, and perhaps in their layout."""
    first = next((each for each in problems if each.drawn_layout == each.layout), problems[0])
    parts = [first.describe(without=varied)]
    if not all(each.data or each.drawn_layout == first.drawn_layout for each in problems):
        parts.append("the centres lie on a grid where d < K−1")
    told = {"Δ": first.told_gap, "K": first.told_groups}
    parts += [f"the told {symbol} is {number(value)}" for symbol, value in told.items() if value]
    return "; ".join(parts)
