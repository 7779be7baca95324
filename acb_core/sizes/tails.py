"""Tails of the Gaussian quadratic forms that the tests and the classifier use."""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import chdtri, chndtrix, gammaincinv, log_ndtr, logsumexp, ndtri

from acb_core.support.arrays import Floats

_SADDLES = -1 / (1 + np.exp(-np.arange(-12, 8, 0.125)))
_ROOM = 1 - _SADDLES**2
_AT_SADDLES = np.array(
    [-np.log(_ROOM) / 2, _SADDLES / _ROOM, _SADDLES**2 / 2 / _ROOM, -np.log(-_SADDLES)]
).T
"""Times (d, ab, a² + b², 1), this is the log of the integrand at each of `_SADDLES`."""
_STEP = 0.05
_NODES = np.arange(0, 24, _STEP)
_USUAL_NODES = 90
_HEIGHTS = 1j * np.sinh(_NODES)
_WEIGHTS = _STEP * np.cosh(_NODES) * np.where(_NODES == 0, 0.5, 1)


def log_product_tail(dim: int, a: float, b: float) -> float:
    """log P(⟨u, w⟩ < 0), for independent u ~ N(a·e, Id) and w ~ N(b·e, Id) with ‖e‖ = 1.

    It inverts the moment generating function along a vertical line through its saddle point.
    Nothing cancels there, so the relative error stays small however far out the tail is.
    """
    product, squares = a * b, a * a + b * b
    heights = _AT_SADDLES.dot((dim, product, squares, 1.0))
    lowest = heights.argmin()
    saddle, peak = float(_SADDLES[lowest]), float(heights[lowest])
    spread = 1 / math.sqrt(1 / saddle**2 + (dim + squares) / (1 - saddle**2) ** 2)
    total = 0.0
    for nodes in (slice(_USUAL_NODES), slice(_USUAL_NODES, None)):
        s = saddle + spread * _HEIGHTS[nodes]
        room = 1 - s * s
        exponent = (product + squares / 2 * s) * s / room
        # NumPy's complex logarithm is several times slower than its two parts.
        exponent.real -= dim / 2 * np.log(np.abs(room)) + peak
        exponent.imag -= dim / 2 * np.arctan2(room.imag, room.real)
        terms = np.exp(exponent) / s
        total -= terms.real.dot(_WEIGHTS[nodes])
        if abs(terms.item(-1)) * _WEIGHTS[nodes].item(-1) < 1e-16:
            break  # only in low dimension does the integrand die slowly
    return peak + math.log(max(spread * total / math.pi, 1e-300))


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
