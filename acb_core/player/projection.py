"""PCA of the arms' final estimated means, as fixed axes for the whole run."""

import numpy as np
from scipy.spatial.distance import pdist

from acb_core.algorithms.trace import Trace
from acb_core.player.film import Plane, Range
from acb_core.problems.problem import Problem
from acb_core.support.arrays import Floats, Ints
from acb_core.support.linalg import axis_titles, principal_axes

_GOLDEN = 0.618034
"""The multiples of this number, modulo 1, are spread evenly."""
_HIDES_A_GAP = "Two dimensions hide a gap: some groups look much closer than they are."


def project(
    trace: Trace, truth: Ints, problem: Problem, shared: Floats | None = None
) -> tuple[Plane, list[Floats]]:
    """The plane, and for each moment the positions (arms, 2) of the arms that it shows.

    `shared` are axes from `axes_of_centres`, to use in place of PCA's.
    """
    arms, gap = trace.pulled_arms, problem.gap
    if not len(arms):
        nowhere = Plane("PC 1", "PC 2", (-gap, gap), (-gap, gap), "No arm was pulled.")
        return nowhere, [np.zeros((0, 2)) for _ in trace.moments]
    final = trace.estimates(arms)
    weights = _weights(trace.counts[arms], problem)
    centre = np.average(final, axis=0, weights=weights)
    weighted = (final - centre) * np.sqrt(weights)[:, None]
    axes = principal_axes(weighted) if shared is None else _resized(shared, final.shape[1])
    offset = final.mean(axis=0) @ axes if shared is None else -trace.origin @ axes
    final_places = final @ axes - offset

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

    x_title, y_title = axis_titles(weighted, weighted @ axes)
    if shared is not None:
        x_title = y_title = ""
    hidden = problem.dim > 2 and _hides_a_gap(final_places, truth[arms], gap)
    caption = _HIDES_A_GAP if hidden else _caption(problem.dim)
    if problem.dim == 1:
        spread = np.arange(problem.n_arms) * _GOLDEN % 1 - 0.5
        heights = spread * max(np.ptp(final_places), gap) / 3
        for moment, at in zip(trace.moments, positions, strict=True):
            at[:, 1] = heights[moment.arms]
        final_places[:, 1], x_title, y_title = heights[arms], "the one coordinate", ""
    x_range, y_range = _ranges(final_places, np.vstack(positions), gap)
    sigma = problem.sigma if problem.isotropic_gaussian else 0
    flat = problem.dim == 1
    plane = Plane(x_title, y_title, x_range, y_range, caption, hidden, flat, sigma, problem.dim)
    return plane, positions


def axes_of_centres(centres: Floats) -> Floats:
    """Two axes that keep the true centres apart. Every run of an instance can share them.

    PCA prefers no plane for equidistant centres, so we also try to put them on a circle.
    """
    centred = centres - centres.mean(axis=0)
    choices = [principal_axes(centred)]
    if min(centred.shape) > 2:
        angles = 2 * np.pi * np.arange(len(centres)) / len(centres)
        circle = np.column_stack([np.sin(angles), np.cos(angles)])
        choices.append(np.linalg.qr(np.linalg.lstsq(centred, circle)[0])[0])
    return max(choices, key=lambda axes: pdist(centred @ axes).min())


def _weights(pulls: Ints, problem: Problem) -> Floats:
    """The weights are equal, unless the noise of one roughly measured mean outweighs a whole group.
    Plain PCA would then follow that noise, so each mean is weighted by its pulls.
    """
    noise = problem.dim * problem.sigma**2 / np.median(pulls)
    too_noisy = noise > len(pulls) / problem.n_groups * problem.gap**2 / 2
    return pulls.astype(np.float64) if too_noisy else np.ones(len(pulls))


def _resized(axes: Floats, width: int) -> Floats:
    return axes[:width] if len(axes) >= width else np.pad(axes, ((0, width - len(axes)), (0, 0)))


def _ranges(final_places: Floats, all_places: Floats, gap: float) -> list[Range]:
    """Ranges that hold the arms' final positions, and most of their earlier ones."""
    low, high = final_places.min(axis=0), final_places.max(axis=0)
    span = np.maximum(high - low, gap / 2)
    early_low, early_high = np.percentile(all_places, [2, 98], axis=0)
    low = np.clip(early_low, low - span / 4, low) - span / 10
    high = np.clip(early_high, high, high + span / 4) + span / 10
    return list(zip(low.tolist(), high.tolist(), strict=True))


def _hides_a_gap(final_places: Floats, truth: Ints, gap: float) -> bool:
    centres = np.array([final_places[truth == group].mean(axis=0) for group in np.unique(truth)])
    return len(centres) > 1 and float(pdist(centres).min()) < gap / 2


def _caption(dim: int) -> str:
    if dim == 1:
        return "An arm is drawn at the mean of its pulls. Heights only keep the marks apart."
    shown = f", in 2 of {dim:,} dimensions" if dim > 2 else ""
    return f"An arm is drawn at the mean of its pulls{shown}."
