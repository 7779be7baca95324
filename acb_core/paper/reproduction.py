"""What is run to check the paper: its Figure 1, and a setting for each claim."""

from dataclasses import dataclass
from functools import cached_property
from math import log
from typing import Any

from acb_core.algorithms.clustering.kmeans import RESTARTS
from acb_core.algorithms.method import Method
from acb_core.experiments.curves import Results
from acb_core.experiments.point import Point
from acb_core.paper import claims, published
from acb_core.paper.claims import Claim
from acb_core.paper.published import paper_problem
from acb_core.runs.setting import Setting

APPENDIX, EXACT, PROOF = (Method("acb", sizes) for sizes in ("appendix", "exact", "proof"))
ADAPTIVE, CERTIFIER = Method("acb-star", "exact"), Method("certify")
KMEANS, SPECTRAL = (Method("uniform", clusterer=name) for name in ("kmeans", "spectral"))

PUBLISHED = {
    APPENDIX: ("ACB", published.ACB_MEAN),
    KMEANS: ("Uniform, k-means++", published.KMEANS_BUDGET),
    ADAPTIVE: ("Unknown gap, ALT 2025", published.UNKNOWN_GAP_MEAN),
}
HINDSIGHT_NOTE = (
    "A hindsight budget is the least at which under δ of the runs failed. That of k-means++ is "
    "rough: its failures come from bad starts, so they fall slowly with the budget and depend on "
    "the number of restarts, which is ten here and which the paper does not state."
)
FULL_TRIALS = 100
_QUICK_TRIALS = {APPENDIX: 25, EXACT: 25, KMEANS: 11, SPECTRAL: 11, ADAPTIVE: 10, CERTIFIER: 2}


@dataclass(frozen=True)
class Reproduction:
    quick: bool
    seed: int = 0

    def _point(self, method: Method, trials: int, **changes: Any) -> Point:
        return Point(Setting(paper_problem().but(**changes), method, self.seed), trials)

    @cached_property
    def figure(self) -> dict[Method, list[Point]]:
        """Each curve of Figure 1, with a point for each K."""
        return {
            method: [
                self._point(method, quick if self.quick else FULL_TRIALS, n_groups=n_groups)
                for n_groups in published.GROUPS
            ]
            for method, quick in _QUICK_TRIALS.items()
        }

    @cached_property
    def claims(self) -> list[Claim]:
        figure, many = self.figure, 500 if self.quick else 2000
        return [
            *self._correctness(many),
            claims.between_bounds(self._point(PROOF, many)),
            claims.between_bounds(self._point(EXACT, many)),
            *self._growth(20 if self.quick else 200),
            claims.price_of_adapting(
                self._point(Method("acb-star", "proof"), 3 if self.quick else 20),
                self._point(PROOF, many),
            ),
            claims.price_of_adapting(figure[ADAPTIVE][0], figure[EXACT][0]),
            claims.matches(
                "ACB spends what Figure 1 shows, for K = 10, 15, 20 and 25.",
                "paper",
                figure[APPENDIX],
                published.ACB_MEAN,
                0.15,
                "groups",
            ),
            claims.cheaper(
                f"ACB beats uniform sampling with k-means++ of {RESTARTS} restarts from K = 15 on. "
                "(With more restarts the baseline gets much cheaper.)",
                "the paper's Figure 1, which does not state its restarts",
                figure[APPENDIX][1:],
                figure[KMEANS][1:],
            ),
            claims.cheaper(
                "ACB also beats uniform sampling with the spectral method. (The paper does not say "
                "so: its theorems concern rates, and a baseline cannot tell when to stop.)",
                "a reader's guess",
                figure[EXACT],
                figure[SPECTRAL],
            ),
        ]

    def _correctness(self, trials: int) -> list[Claim]:
        found = [
            claims.correct(
                f"With {method.sizes} sizes, ACB is δ-correct at d = {dim:,}.",
                "this project" if method == EXACT else "paper",
                self._point(method, trials, dim=dim),
            )
            for method in (PROOF, EXACT)
            for dim in (10, 1000)
        ]
        text = "With appendix sizes, ACB is δ-correct at d = {:,}."
        low = self._point(APPENDIX, 200 if self.quick else 3000, dim=10, delta=0.01)
        return [
            *found,
            claims.correct(text.format(10), "paper", low, claims.appendix_remark(low)),
            claims.correct(text.format(1000), "paper", self._point(APPENDIX, trials)),
        ]

    def _growth(self, trials: int) -> list[Claim]:
        def along(symbol: str, key: str, name: str, values: tuple[float, ...]) -> Claim:
            points = [self._point(EXACT, trials, **{name: value}) for value in values]
            xs = [log(200 / delta) for delta in values] if name == "delta" else values
            return claims.growth(symbol, key, points, xs)

        return [
            along("N", "arms", "n_arms", (200, 500, 1000)),
            along("K", "groups", "n_groups", (5, 10, 25)),
            along("d", "dim", "dim", (10_000, 100_000, 1_000_000)),
            along("Δ", "gap", "gap", (0.1, 0.3, 1)),
            along("log(N/δ)", "delta", "delta", (0.1, 1e-5, 1e-10)),
        ]

    @cached_property
    def points(self) -> list[Point]:
        """All that must be measured, once each, the figure first."""
        groups = [*self.figure.values(), *(claim.points for claim in self.claims)]
        return list(dict.fromkeys(point for group in groups for point in group))

    def timing(self, results: Results) -> str:
        """How long ACB's curve took here, beside the paper's time."""
        found = [results[point] for point in self.figure[APPENDIX] if point in results]
        runs, seconds = sum(s.trials for s in found), sum(s.seconds for s in found)
        return (
            f"ACB's curve took {seconds:.1f} seconds here, for {runs} runs. The paper reports "
            f"{published.HOURS_A_POINT} hours for each of its four points of {FULL_TRIALS} runs."
        )
