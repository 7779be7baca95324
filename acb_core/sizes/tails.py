"""Tails of the Gaussian quadratic forms that the tests and the classifier use."""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import chdtri, chndtrix, gammaincinv, log_ndtr, logsumexp, ndtri

from acb_core.support.arrays import Floats

_SADDLES = -1 / (1 + np.exp(-np.arange(-12, 8, 0.125)))
_STEP = 0.05
_NODES = np.arange(0, 24, _STEP)
_USUAL_NODES = 90
_HEIGHTS = np.sinh(_NODES)
_WEIGHTS = _STEP * np.cosh(_NODES) * np.where(_NODES == 0, 0.5, 1)


def log_product_tail(dim: int, a: float, b: float) -> float:
    """log P(⟨u, w⟩ < 0), for independent u ~ N(a·e, Id) and w ~ N(b·e, Id) with ‖e‖ = 1.

    It inverts the moment generating function along a vertical line through its saddle point.
    Nothing cancels there, so the relative error stays small however far out the tail is.
    """

    def log_integrand(s: np.ndarray) -> np.ndarray:
        room = 1 - s * s
        cumulant = -dim / 2 * np.log(room) + (a * b * s + (a * a + b * b) * s * s / 2) / room
        return np.asarray(cumulant - np.log(-s))

    heights = log_integrand(_SADDLES)
    saddle, peak = _SADDLES[heights.argmin()], heights.min()
    room = 1 - saddle**2
    spread = 1 / math.sqrt(1 / saddle**2 + (dim + a * a + b * b) / room**2)
    total = 0.0
    for nodes in (slice(_USUAL_NODES), slice(_USUAL_NODES, None)):
        terms = (
            np.exp(log_integrand(saddle + 1j * spread * _HEIGHTS[nodes]) - peak) * _WEIGHTS[nodes]
        )
        total += terms.real.sum()
        if abs(terms[-1]) < 1e-16:  # only in low dimension does the integrand die slowly
            break
    return float(peak) + math.log(max(spread * total / math.pi, 1e-300))


def product_quantile(dim: int, level: float) -> float:
    """The t for which P(⟨Z, Z′⟩ > t) = `level`, for independent standard normal Z and Z′."""
    # Given x = ‖Z′‖² the product is normal. The grid in log x spans χ² quantiles, so that it
    # cannot miss the narrow peak at large d.
    x = np.geomspace(2 * gammaincinv(dim / 2, 1e-16), chdtri(dim, level * 1e-16), 2000)
    log_weights = dim / 2 * np.log(x / dim) - (x - dim) / 2
    log_level = math.log(level) + logsumexp(log_weights)
    chernoff = 2 * math.sqrt(-dim * math.log(level)) - 2 * math.log(level)
    return float(
        brentq(
            lambda t: logsumexp(log_weights + log_ndtr(-t / np.sqrt(x))) - log_level, 0, chernoff
        )
    )


def lower_quantile(level: float, dim: int, noncentrality: float) -> float:
    """The lower `level` quantile of the noncentral χ²."""
    return float(chndtrix(level, dim, noncentrality))


def rough_lower_quantile(level: float, dim: int, noncentrality: Floats) -> Floats:
    """Sankaran's approximation of `lower_quantile`. It guides searches and decides nothing."""
    mean, half_variance = dim + noncentrality, dim + 2 * noncentrality
    h = 1 - 2 / 3 * mean * (dim + 3 * noncentrality) / half_variance**2
    p, m = half_variance / mean**2, (h - 1) * (1 - 3 * h)
    centre = 1 + h * p * (h - 1 - (2 - h) * m * p / 2)
    root = centre + ndtri(level) * h * np.sqrt(2 * p) * (1 + m * p / 2)
    return np.asarray(mean * np.maximum(root, 0) ** (1 / h))
