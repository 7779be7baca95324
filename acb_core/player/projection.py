"""PCA of the arms' final estimated means, as fixed axes for the whole run."""

import numpy as np
from scipy.spatial.distance import pdist

from acb_core.algorithms.trace import Trace
from acb_core.player.film import Plane, Range
from acb_core.problems.problem import Problem
from acb_core.support.arrays import Floats, Ints
from acb_core.support.linalg import axis_titles, principal_axes

_GOLDEN = 0.618034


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
    resting = final @ axes - offset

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
    hidden = _hidden_gap(resting, truth[arms], gap)
    caption = hidden or _caption(problem.dim)
    if problem.dim == 1:
        heights = (np.arange(problem.n_arms) * _GOLDEN % 1 - 0.5) * max(np.ptp(resting), gap) / 3
        for moment, at in zip(trace.moments, positions, strict=True):
            at[:, 1] = heights[moment.arms]
        resting[:, 1], x_title, y_title = heights[arms], "the one coordinate", ""
    x_range, y_range = _ranges(resting, np.vstack(positions), gap)
    sigma = problem.sigma if problem.noise == "gaussian" else 0
    looks = caption, bool(hidden), problem.dim == 1, sigma, problem.dim
    return Plane(x_title, y_title, x_range, y_range, *looks), positions


def axes_of_centres(centres: Floats) -> Floats:
    """Two axes that keep the true centres apart. Every run of an instance can share them.

    PCA has no favourite among equidistant centres, so a plane that sets them on a circle is tried.
    """
    centred = centres - centres.mean(axis=0)
    choices = [principal_axes(centred)]
    if min(centred.shape) > 2:
        angles = 2 * np.pi * np.arange(len(centres)) / len(centres)
        circle = np.column_stack([np.sin(angles), np.cos(angles)])
        choices.append(np.linalg.qr(np.linalg.lstsq(centred, circle)[0])[0])
    return max(choices, key=lambda axes: pdist(centred @ axes).min())


def _weights(pulls: Ints, problem: Problem) -> Floats:
    """Equal, unless one rough mean's noise outweighs a whole group. Plain PCA would then follow
    that noise, so each mean counts by its pulls.
    """
    noise = problem.dim * problem.sigma**2 / np.median(pulls)
    drowned = noise > len(pulls) / problem.n_groups * problem.gap**2 / 2
    return pulls.astype(np.float64) if drowned else np.ones(len(pulls))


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


def _hidden_gap(resting: Floats, truth: Ints, gap: float) -> str:
    centres = np.array([resting[truth == group].mean(axis=0) for group in np.unique(truth)])
    closest = float(pdist(centres).min()) if len(centres) > 1 else gap
    if closest >= gap / 2:
        return ""
    return "Two dimensions hide a gap: some groups look much closer than they are."


def _caption(dim: int) -> str:
    if dim == 1:
        return "An arm is drawn at the mean of its pulls. Heights only keep the marks apart."
    shown = f", in 2 of {dim:,} dimensions" if dim > 2 else ""
    return f"An arm is drawn at the mean of its pulls{shown}."
