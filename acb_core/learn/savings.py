"""The methods that keep the promise: on more and more cards, and in the paper's experiment.

The runs of Even pulls take minutes, so the result is saved. `make reproduction` writes it again.
"""

import json
from typing import Any

from acb_core.experiments.trials import simulate
from acb_core.learn.cards import CARDS
from acb_core.problems.problem import Problem
from acb_core.sizes import pairwise
from acb_core.support.locations import ASSETS

ARMS, DIMS, RUNS = (18, 60, 200, 600), (1, 256, 10**4, 10**5), 30
PAPERS_EXPERIMENT = Problem(n_arms=200, n_groups=10, dim=1000)
_FILE = ASSETS / "learn-savings.json"


def measure(problem: Problem, names: tuple[str, ...] = ("even", "acb")) -> dict[str, int]:
    """The mean pulls of Pairwise, and of each of these methods."""
    means = {name: round(simulate(problem, name, RUNS).budget_mean) for name in names}
    return {"pairwise": problem.n_arms * pairwise.plan(problem.task).pulls, **means}


def saved() -> dict[str, Any]:
    """What `main` wrote."""
    found: dict[str, Any] = json.loads(_FILE.read_text(encoding="utf-8"))
    return found


def main() -> None:
    measured = {
        "cards": [[measure(CARDS.but(n_arms=n, dim=dim)) for n in ARMS] for dim in DIMS],
        "papers_experiment": measure(PAPERS_EXPERIMENT, ("even", "acb", "certify")),
    }
    _FILE.write_text(json.dumps(measured) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
