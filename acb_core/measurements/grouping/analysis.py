"""Chooses the method for a table or a study, and runs it on the items that are present."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from acb_core.measurements.grouping.item_groups import ItemGroups
from acb_core.measurements.grouping.with_gap import QuestionWithGap
from acb_core.measurements.grouping.with_k import QuestionWithK
from acb_core.measurements.log.changes import StudyState
from acb_core.problems import parameters
from acb_core.problems.problem import check_gap
from acb_core.runs import cost
from acb_core.support.arrays import Floats, Ints
from acb_core.support.errors import InputError
from acb_core.support.phrases import listed

_VALUES_PER_ITEM_AND_GROUP = 8
"""For the check of how much memory the certifier would need."""


def question_for(
    state: StudyState, sigma: float | None = None, seed: int = 0, sigma_free: bool = False
) -> QuestionWithK | QuestionWithGap:
    """Raises an InputError if the question cannot be answered for these items."""
    names, n_groups, gap = state.items, state.goal.n_groups, state.goal.gap or 0
    sigma = None if sigma is None else parameters.SIGMA.check(sigma)
    if not n_groups:
        if sigma:
            check_gap(gap, sigma)
        if len(names) < 2:
            raise InputError("There must be at least two items to group.")
        return QuestionWithGap(names, gap, sigma, state.test_delta)
    if state.test_delta < parameters.DELTA.limits[0]:
        raise InputError("Too many items are dropped for a test with K: give a gap in place of K.")
    if sigma_free and sigma:
        raise InputError("The algorithm certify-free takes no σ: leave out one of the two.")
    if len(names) <= n_groups:
        raise InputError(
            f"There must be more items than groups, but K is {n_groups} and the only items are "
            f"{listed(names, 4)}."
        )
    cost.check_size(len(names), _VALUES_PER_ITEM_AND_GROUP * n_groups)
    return QuestionWithK(names, n_groups, sigma, state.test_delta, seed, sigma_free)


def answer(
    question: QuestionWithK | QuestionWithGap,
    state: StudyState,
    names: Sequence[str],
    rows: Floats,
    codes: Ints,
    batch: int | None,
) -> ItemGroups:
    """`codes` gives each row's position in `names`. With a `batch`, the rows are read in order."""
    positions = {name: at for at, name in enumerate(state.items)}
    items = np.array([positions.get(name, -1) for name in names], dtype=np.int64)[codes]
    if (items < 0).any():  # the rows of dropped items
        rows, items = rows[items >= 0], items[items >= 0]
    found = question.in_order(rows, items, batch) if batch else question.at_once(rows, items)
    return replace(found, risk=state.risk, gap=state.goal.gap, dropped=list(state.dropped))
