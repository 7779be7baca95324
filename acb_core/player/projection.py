"""PCA of the arms' final estimated means, as fixed axes for the whole run."""

import numpy as np
from scipy.spatial.distance import pdist

from acb_core.algorithms.trace import Trace
from acb_core.player.film import Plane, Range
from acb_core.support.arrays import Floats, Ints
from acb_core.support.linalg import axis_titles, principal_axes
from acb_core.support.phrases import number


def project(trace: Trace, truth: Ints, gap: float) -> tuple[Plane, list[Floats]]:
    """The plane, and for each moment the positions (arms, 2) of the arms that it shows."""
    arms = trace.pulled_arms
    if not len(arms):
        nowhere = Plane("PC 1", "PC 2", (-gap, gap), (-gap, gap), "No arm was pulled.")
        return nowhere, [np.zeros((0, 2)) for _ in trace.moments]
    final = trace.estimates(arms)
    centre = final.mean(axis=0)
    final -= centre
    axes = principal_axes(final)
    offset, resting = centre @ axes, final @ axes

    # The sampler may have turned its basis on the way: carry the axes back through each turn.
    axes_after = [axes]
    for fixed, basis in reversed(trace.rotations):
        later = _resized(axes_after[0], fixed + basis.shape[1])
        axes_after.insert(0, np.vstack([later[:fixed], basis @ later[fixed:]]))
    positions = [
        moment.estimates @ _resized(axes_after[moment.n_rotations], moment.estimates.shape[1])
        - offset
        for moment in trace.moments
    ]

    x_title, y_title = axis_titles(final, resting)
    x_range, y_range = _ranges(resting, np.vstack(positions), gap)
    return Plane(
        x_title, y_title, x_range, y_range, _caption(final, resting, truth[arms], gap)
    ), positions


def _resized(axes: Floats, width: int) -> Floats:
    return axes[:width] if len(axes) >= width else np.pad(axes, ((0, width - len(axes)), (0, 0)))


def _ranges(resting: Floats, passing: Floats, gap: float) -> list[Range]:
    """Room for where the arms end, and for most of where they wander."""
    low, high = resting.min(axis=0), resting.max(axis=0)
    span = np.maximum(high - low, gap / 2)
    early_low, early_high = np.percentile(passing, [2, 98], axis=0)
    low = np.clip(early_low, low - span / 4, low) - span / 10
    high = np.clip(early_high, high, high + span / 4) + span / 10
    return list(zip(low.tolist(), high.tolist(), strict=True))


def _caption(final: Floats, resting: Floats, truth: Ints, gap: float) -> str:
    centres = np.array([resting[truth == group].mean(axis=0) for group in np.unique(truth)])
    closest = float(pdist(centres).min()) if len(centres) > 1 else gap
    if closest >= gap / 2 and np.vdot(resting, resting) < 0.15 * np.vdot(final, final):
        return "Most of each mean is noise, which pushes roughly measured arms outward."
    if closest >= gap / 2:
        return "Each mark is the mean of an arm's pulls so far. Arms of one group gather."
    return (
        f"Two dimensions hide a gap: two groups look {number(closest)} apart here, "
        f"but are at least {number(gap)} apart."
    )
