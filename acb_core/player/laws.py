"""The distribution, or law, of the estimated squared distance under isotropic Gaussian noise."""

from dataclasses import dataclass, replace
from math import sqrt

import numpy as np
from scipy.special import chdtr, chndtr, ndtr

from acb_core.player.film import Law, ShownStage
from acb_core.problems.problem import Problem
from acb_core.sizes.plan import SriPlan, Stage
from acb_core.support.arrays import Floats, rounded

POINTS = 72
"""The number of points on a curve."""
_TAIL = 5e-4
"""The share of a law that is left undrawn at each end."""
_NORMAL_FROM = 20_000
"""From this value of d + λ on, χ²_d(λ) looks normal, and SciPy's exact function is slow."""
_CELLS, _SPREADS_COVERED, _SPREADS_BELOW_MEAN = 600, 16, 6
"""The grid of a distribution function. Its width and its start are in standard deviations."""


@dataclass(frozen=True)
class Statistic:
    """‖x − y‖² minus `bias`. With two independent copies of the means, it is ⟨x − y, x′ − y′⟩."""

    dim: int
    variance: float
    """The variance of each coordinate of x − y."""
    gap: float
    """The true distance."""
    copies: int = 1
    bias: float = 0

    def law(self) -> Law:
        edges, shares = self._table()
        low, high = np.interp([_TAIL, 1 - _TAIL], shares, edges).tolist()
        points, half = np.linspace(low, high, POINTS), (high - low) / (POINTS - 1) / 2
        masses = np.interp(points + half, edges, shares) - np.interp(points - half, edges, shares)
        return Law((low, high), rounded(masses / (2 * half)))

    def _table(self) -> tuple[Floats, Floats]:
        shift = self.copies * self.gap**2 / self.variance
        step = _SPREADS_COVERED * sqrt(2 * self.dim + 4 * shift) / _CELLS
        edges, shares = _chi_square(self.dim, shift, step)
        if self.copies == 1:
            return self.variance * edges - self.bias, shares
        # ⟨u, w⟩ = (‖u + w‖² − ‖u − w‖²)/4, and those two are independent.
        other_edges, other = _chi_square(self.dim, 0, step)
        masses = np.convolve(np.diff(shares), np.diff(other)[::-1])
        edges = edges[0] - other_edges[-1] + step * (np.arange(len(masses) + 1) + 0.5)
        return self.variance / 2 * edges, np.append(0, masses.cumsum())


def _chi_square(dim: int, shift: float, step: float) -> tuple[Floats, Floats]:
    """Points `step` apart, and the distribution function of χ²_d(λ) at them."""
    mean, spread = dim + shift, sqrt(2 * dim + 4 * shift)
    edges = max(mean - _SPREADS_BELOW_MEAN * spread, 0) + step * np.arange(_CELLS + 1)
    if mean >= _NORMAL_FROM:
        return edges, ndtr((edges - mean) / spread)
    return edges, chndtr(edges, dim, shift) if shift else chdtr(dim, edges)


def stages_of(plan: SriPlan, problem: Problem) -> list[ShownStage]:
    """SRI's stages. Under Gaussian noise, each has the laws against one representative."""
    return [
        stage_of(stage, plan.representative_pulls, problem, plan.copies) for stage in plan.stages
    ]


def stage_of(
    test: Stage, representative_pulls: int, problem: Problem, copies: int = 1
) -> ShownStage:
    variance = problem.sigma**2 * (1 / test.pulls + 1 / representative_pulls)
    laws = None
    if problem.isotropic_gaussian:
        twin = Statistic(problem.dim, variance, 0, copies, test.bias)
        laws = twin.law(), replace(twin, gap=problem.gap).law()
    return ShownStage(copies * test.pulls, test.threshold, laws)
