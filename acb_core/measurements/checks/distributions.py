"""Without σ: do the arms of each group have one distribution? Ranks need no model of the noise."""

from collections.abc import Sequence

import numpy as np
from scipy.special import chdtrc

from acb_core.measurements.certificate import Doubt
from acb_core.measurements.repeats import item_means
from acb_core.support.arrays import Floats, Ints
from acb_core.support.phrases import named

FALSE_ALARM = 2e-3
"""The rate for the test of single arms. The test of whole groups has the same rate again."""


def doubt(rows: Floats, arms: Ints, labels: Ints, names: Sequence[str] | None) -> Doubt | None:
    """The Kruskal–Wallis test within each group, on every column and on the spread of the rows."""
    worst_arm, worst_group, culprit, groups = 1.0, 1.0, 0, np.unique(labels[arms])
    for group in groups:
        inside = labels[arms] == group
        members, codes = np.unique(arms[inside], return_inverse=True)
        if len(members) < 2:
            continue
        ranks = _centred_ranks(rows[inside])
        distances = _centred_ranks(np.abs(rows[inside] - np.median(rows[inside], axis=0)))
        features = np.hstack([ranks, _centred_ranks(distances.sum(axis=1, keepdims=True))])
        # Centred ranks have a variance of 1/12, or less if there are ties.
        squares = 12 * np.bincount(codes)[:, None] * item_means(features, codes) ** 2
        p_value = chdtrc(1, squares.max()) * features.shape[1] * len(labels)
        if p_value < worst_arm:
            worst_arm, culprit = p_value, int(members[squares.max(axis=1).argmax()])
        p_value = chdtrc(len(members) - 1, squares.sum(axis=0).max())
        worst_group = min(worst_group, p_value * features.shape[1] * len(groups))
    if min(worst_arm, worst_group) >= FALSE_ALARM:
        return None
    who = f" ({named([culprit], names)} differs most)" if worst_arm < FALSE_ALARM else ""
    return Doubt(
        "groups",
        f"The {'items' if names else 'arms'} of a group do not share one distribution{who}: "
        "K may be too small, or they may differ in spread. The guarantee without σ does not hold.",
    )


def _centred_ranks(values: Floats) -> Floats:
    """The ranks within each column, scaled to lie between −½ and ½."""
    from scipy.stats import rankdata  # slow to import, and runs with σ do without it

    return np.asarray((rankdata(values, axis=0) - 0.5) / len(values) - 0.5)
