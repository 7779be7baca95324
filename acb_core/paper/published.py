"""Published figures, for comparison. Nothing here is measured by this project."""

from acb_core.problems.problem import Problem

PAPER = "Thuot, Carpentier, Giraud and Verzelen (2024)"

GROUPS = (10, 15, 20, 25)
"""The values of K in the paper's Figure 1. The series below were read off its image."""
ACB_MEAN = (86_000, 119_000, 149_000, 195_000)
KMEANS_BUDGET = (70_000, 240_000, 450_000, 530_000)
UNKNOWN_GAP_MEAN = (159_000, 219_000, 285_000, 328_000)
"""Read off Figure 1 of the same authors' ALT 2025 version: an ACB that is not told the gap."""
HOURS_PER_POINT = 9.5
"""For 100 runs of ACB, from the paper's Appendix A."""

BOC_IRIS_MEAN = {0.1: 886.1, 0.01: 922.5}
"""By δ, from Table 1 of Yang, Zhong and Tan (2024): heuristic threshold, hardness scaled to 2."""


def paper_problem(n_groups: int = 10) -> Problem:
    return Problem(n_arms=200, n_groups=n_groups, dim=1000, gap=1, sigma=1, delta=0.1)
