"""The events of a run. Distances are squared, and the bias that noise adds is subtracted."""

from dataclasses import dataclass
from typing import Literal

from acb_core.sizes.plan import SriPlan, Stage
from acb_core.support.arrays import Floats, Ints, Mask

GapDecision = Literal["enough", "more", "twins"]


@dataclass(frozen=True)
class Tested:
    """SRI tested a candidate at one stage."""

    arm: int
    plan: SriPlan
    stage: int
    """An index into the plan's stages."""
    distances: Floats
    """To each representative so far."""
    lengths: tuple[float, ...]
    """Of the difference from the nearest representative, for each independent mean."""

    @property
    def n_stages(self) -> int:
        return len(self.plan.stages)

    @property
    def pulls(self) -> int:
        return self.plan.copies * self.plan.stages[self.stage].pulls

    @property
    def threshold(self) -> float:
        return self.plan.stages[self.stage].threshold

    @property
    def bias(self) -> float:
        return self.plan.stages[self.stage].bias

    @property
    def distance(self) -> float:
        return float(self.distances.min())


@dataclass(frozen=True)
class Accepted:
    """SRI made an arm a representative."""

    arm: int
    plan: SriPlan
    group: int

    @property
    def pulls(self) -> int:
        return self.plan.copies * self.plan.representative_pulls


@dataclass(frozen=True)
class CentreEstimated:
    """ADC measured a representative afresh."""

    arm: int
    group: int
    pulls: int


@dataclass(frozen=True)
class Assigned:
    """ADC gave an arm to the nearest centre."""

    arm: int
    group: int
    pulls: int
    distances: Floats
    """To each centre."""
    lengths: tuple[float, ...]
    """Of the difference from the nearest centre, for each independent mean."""


@dataclass(frozen=True)
class Compared:
    """Pairwise gave an arm to a representative, or made it one."""

    arm: int
    test: Stage
    group: int
    distances: Floats
    """To each representative before it."""

    @property
    def is_new(self) -> bool:
        return self.group == len(self.distances)


@dataclass(frozen=True)
class Guessed:
    """ACB* ran SRI on one guess of Δ and θ."""

    level: int
    scale: int
    gap: float
    balance: float
    representatives: Ints


@dataclass(frozen=True)
class GapMeasured:
    """ACB* estimated Δ from the representatives."""

    new_pulls: int
    """Of each representative."""
    pulls: int
    """Of each representative: all those that the estimate uses."""
    estimate: float
    bound: float
    """The gap that ADC would be told."""
    decision: GapDecision


@dataclass(frozen=True)
class Weighed:
    """The certifier finished a round."""

    evidence: Floats
    """(N,): for each arm, the evidence against the likeliest group other than its own."""
    against: Floats
    """(N, K): the evidence that an arm is not in a group."""
    threshold: float
    representatives: Ints
    labels: Ints
    settled: Mask
    focused: bool


@dataclass(frozen=True)
class Bounded:
    """Discover finished a round."""

    representatives: Ints
    labels: Ints
    """(N,): −1 for an unsettled arm."""
    distances: Floats
    """(N, representatives)."""
    reach: Floats
    """(N,): each arm is surely within this distance, not squared, of some representative."""
    gap: float


@dataclass(frozen=True)
class Tracked:
    """BOC pulled a batch and computed its statistic."""

    statistic: float
    threshold: float
    labels: Ints
    distances: Floats
    """(N, K): from each arm's mean to each centre."""


@dataclass(frozen=True)
class Sampled:
    """An arm was pulled, and nothing was decided."""

    arm: int
    pulls: int


@dataclass(frozen=True)
class Clustered:
    """A batch method grouped all the arms at once."""

    labels: Ints
    distances: Floats
    """(N, K): from each arm's mean to each centre."""


@dataclass(frozen=True)
class Pulled:
    """A user's function called `pull`."""

    arm: int | None
    """The arm, if the call named only one."""
    n_arms: int | None
    """None if this stands for many calls."""
    pulls: int


@dataclass(frozen=True)
class Answered:
    """A user's function returned."""

    labels: Ints


Event = (
    Tested
    | Accepted
    | CentreEstimated
    | Assigned
    | Compared
    | Guessed
    | GapMeasured
    | Weighed
    | Bounded
    | Tracked
    | Sampled
    | Clustered
    | Pulled
    | Answered
)
