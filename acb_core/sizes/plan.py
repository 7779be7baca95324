"""What a sizing decides, with the symbols of the paper's section 4.1. SRI and ADC read no more."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Stage:
    """One test of a candidate."""

    pulls: int
    """n_s."""
    threshold: float
    """The candidate is rejected if its estimated squared distance, less `bias`, is at most this."""
    bias: float = 0.0
    """What noise adds, on average, to the estimate."""


@dataclass(frozen=True)
class SriPlan:
    stages: tuple[Stage, ...]
    representative_pulls: int
    """n_max."""
    max_candidates: int
    """U."""
    copies: int = 1
    """Independent means an estimate: 1 for a squared distance, 2 for an inner product."""
    max_pulls: float = math.inf
    """T_max, checked after each candidate."""
    patience: float = math.inf
    """Stop once rejections in a row × groups missing reaches this. Only ACB* uses it."""

    @property
    def candidate_pulls(self) -> int:
        """Σn_s: one copy's pulls for a candidate that reaches the last stage."""
        return sum(stage.pulls for stage in self.stages)


@dataclass(frozen=True)
class AdcPlan:
    arm_pulls: int
    """I."""
    centre_pulls: int
    """J."""
    copies: int = 1

    def cost(self, n_arms: int, n_groups: int) -> int:
        return self.copies * ((n_arms - n_groups) * self.arm_pulls + n_groups * self.centre_pulls)


@dataclass(frozen=True)
class Plan:
    sri: SriPlan
    adc: AdcPlan
