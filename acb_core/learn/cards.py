"""The card game: its pictures, its deals, and ACB's real run on each deal."""

from base64 import b64encode
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np
from scipy.spatial.distance import pdist
from scipy.special import ndtr, owens_t

from acb_core.algorithms import events
from acb_core.algorithms.method import Method
from acb_core.algorithms.trace import Trace
from acb_core.bandits.bandit import Purpose
from acb_core.bandits.simulated import Instance
from acb_core.problems.problem import Problem
from acb_core.runs.execution import execute
from acb_core.runs.result import same_partition
from acb_core.support.arrays import Floats, Ints, rounded
from acb_core.support.locations import ASSETS
from acb_core.support.phrases import letter

SIDE = 16
CARDS = Problem(n_arms=18, n_groups=3, dim=SIDE**2, gap=2)
N_DEALS = 20
MAX_GAP_RATIO = 1.12
"""In a deal, no two pictures are further apart than this many times the closest two."""
COUNTS_TABULATED = 40
"""With more snapshots than this, someone who knows the pictures is almost never wrong."""
LEVELS_PER_ERROR = 12
"""A mean is sent as one signed byte per pixel. This many steps make one standard error."""


@dataclass(frozen=True)
class Move:
    """One batch of ACB's snapshots, and what ACB decided from them."""

    kind: str
    """One of "reject", "more", "pass", "accept", "centre" and "assign"."""
    card: int
    snapshots: int
    mean: str
    """The mean of this batch alone, as bytes in base 64."""
    text: str
    pile: int = -1
    """The card's pile. In a test, it is the pile of the nearest representative."""
    stage: int = 0
    distance: float = 0
    again: bool = False
    """The card was drawn before."""


@dataclass(frozen=True)
class Deal:
    names: list[str]
    pictures: list[str]
    """For each pixel, "#" if it is light."""
    contrast: float
    """A light pixel is contrast/2, and a dark pixel is −contrast/2. The noise has σ = 1."""
    truth: list[int]
    seed: int
    chances: list[list[float]]
    """By picture and number of snapshots: how often someone who knows the pictures is right."""
    moves: list[Move]
    correct: bool
    """Whether ACB sorted every card correctly."""


@cache
def drawings() -> dict[str, str]:
    blocks = (ASSETS / "cards.txt").read_text(encoding="utf-8").split("\n\n")
    return {name: "".join(rows) for name, *rows in map(str.split, blocks)}


def pixels(names: list[str]) -> Floats:
    """(pictures, d), with ½ for light and −½ for dark."""
    return np.array([[0.5 if each == "#" else -0.5 for each in drawings()[n]] for n in names])


def deals() -> list[Deal]:
    """The deals in which ACB draws no card twice come first, since they are easier to follow."""
    even = [
        list(names)
        for names in combinations(drawings(), CARDS.n_groups)
        if (gaps := pdist(pixels(list(names)))).max() <= MAX_GAP_RATIO * gaps.min()
    ]
    order = np.random.default_rng(0).permutation(len(even))
    dealt = [deal(even[at], seed) for seed, at in enumerate(order[:N_DEALS].tolist(), start=1)]
    return sorted(dealt, key=lambda each: any(move.again for move in each.moves))


def deal(names: list[str], seed: int) -> Deal:
    truth_rng, noise_rng, choice_rng = np.random.default_rng(seed).spawn(3)
    contrast = CARDS.gap / float(pdist(pixels(names)).min())
    truth = truth_rng.permutation(CARDS.n_arms) % CARDS.n_groups
    instance = Instance(CARDS, contrast * pixels(names), truth)
    bandit, trace = instance.bandit(noise_rng, in_columns=True), _WithBatches(CARDS.n_arms)
    bandit.observer = trace
    result = execute(bandit, CARDS.task, Method(sizes="exact"), choice_rng, None, trace)
    happened = [moment.event for moment in trace.moments if moment.event]
    return Deal(
        names,
        [drawings()[name] for name in names],
        contrast,
        truth.tolist(),
        seed,
        [rounded(row, scale=0.1) for row in chances(instance.centres)],
        _moves(happened, trace.batches),
        result.labels is not None and same_partition(result.labels, truth),
    )


def chances(centres: Floats) -> Floats:
    """(3, snapshots + 1): the chance that a card's mean is nearest to its own picture.

    Two correlated normals must both stay under their limits. Owen's T function gives that chance.
    """
    roots, rows = np.sqrt(np.arange(1, COUNTS_TABULATED + 1)), []
    for own, centre in enumerate(centres):
        first, second = np.delete(centres, own, axis=0) - centre
        a, b = np.linalg.norm(first), np.linalg.norm(second)
        cosine = first @ second / (a * b)
        sine = np.sqrt(1 - cosine**2)
        right = sum(
            ndtr(roots * near / 2) / 2 - owens_t(roots * near / 2, (far / near - cosine) / sine)
            for near, far in ((a, b), (b, a))
        )
        rows.append(np.append(1 / len(centres), right))
    return np.array(rows)


class _WithBatches(Trace):
    """A trace that also keeps each batch's mean. ACB has one event per batch, in the same order."""

    def __init__(self, n_arms: int) -> None:
        super().__init__(n_arms)
        self.batches: list[Floats] = []

    def pulled(self, arms: Ints, counts: Ints, means: Floats, purpose: Purpose) -> None:
        super().pulled(arms, counts, means, purpose)
        self.batches.extend(means.copy())


def _moves(happened: list[events.Event], batches: list[Floats]) -> list[Move]:
    moves: list[Move] = []
    for event, mean in zip(happened, batches, strict=True):
        assert isinstance(
            event, events.Tested | events.Accepted | events.CentreEstimated | events.Assigned
        )
        levels = np.clip(np.round(mean * event.pulls**0.5 * LEVELS_PER_ERROR), -127, 127)
        batch = event.arm, event.pulls, b64encode(levels.astype(np.int8).tobytes()).decode()
        card = f"Card {event.arm + 1}"
        if isinstance(event, events.Tested):
            nearest = int(event.distances.argmin())
            kind, text = _tested(event, card, letter(nearest))
            again = event.stage == 0 and any(move.card == event.arm for move in moves)
            if again:
                text = f"By chance, ACB picks a card that it has seen before. {text}"
            distance = round(event.distance, 3)
            moves.append(Move(kind, *batch, text, nearest, event.stage, distance, again))
            continue
        pile = letter(event.group)
        kind, text = "assign", f"{card} is closest to {pile}, so it joins pile {pile}."
        if isinstance(event, events.Accepted):
            kind, text = "accept", f"{card} becomes the representative ★ of pile {pile}."
        elif isinstance(event, events.CentreEstimated):
            kind, text = "centre", f"The representative of pile {pile} gets many more snapshots."
        moves.append(Move(kind, *batch, text, event.group))
    return moves


def _tested(test: events.Tested, card: str, nearest: str) -> tuple[str, str]:
    if test.distance <= test.threshold:
        return "reject", f"{card} looks like pile {nearest}, so ACB leaves it for later."
    if test.stage + 1 < test.n_stages:
        return "more", f"{card} may show a new picture, so ACB takes more snapshots."
    return "pass", f"{card} still looks unlike every representative, so it is a new picture."
