"""Answers a study's question on its present terms."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from acb_core.measurements.changes import Terms
from acb_core.measurements.discovery import GapQuestion
from acb_core.measurements.groups import Question
from acb_core.measurements.item_groups import ItemGroups
from acb_core.support.arrays import Floats, Ints
from acb_core.support.errors import InputError

LEAST_LEVEL = 1e-30


def question_for(
    terms: Terms, sigma: float | None, seed: int, free: bool
) -> Question | GapQuestion:
    """With K and no σ, `free` chooses the rule that needs none over an estimate of it."""
    if terms.level < LEAST_LEVEL <= terms.aim.delta and terms.aim.n_groups:
        raise InputError("With K, so many items cannot be dropped: give a gap in its place.")
    question = (
        Question(terms.aim.n_groups, sigma, terms.level, seed, free)
        if terms.aim.n_groups
        else GapQuestion(terms.aim.gap or 0, sigma, terms.level)
    )
    question.check(terms.items)
    return question


def answer(
    question: Question | GapQuestion,
    terms: Terms,
    names: Sequence[str],
    rows: Floats,
    codes: Ints,
    batch: int | None,
) -> ItemGroups:
    """`codes` gives each row's place in `names`. With a least `batch`, rows are read in order."""
    places = {name: at for at, name in enumerate(terms.items)}
    items = np.array([places.get(name, -1) for name in names], dtype=np.int64)[codes]
    if (items < 0).any():
        rows, items = rows[items >= 0], items[items >= 0]
    found = (
        question.in_order(terms.items, rows, items, batch)
        if batch
        else question.at_once(terms.items, rows, items)
    )
    return replace(found, risk=terms.risk, dropped=list(terms.dropped))
