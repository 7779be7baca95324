"""Chooses the certifier's anchors and pulls. These choices cost pulls, never correctness."""

import numpy as np

from acb_core.algorithms.certify.evidence import Evidence, Standing
from acb_core.algorithms.certify.forecast import NO_SIGNAL, Forecast
from acb_core.bandits.bandit import Bandit
from acb_core.support.arrays import Floats, Ints

BLIND_GROWTH, SURVEY_GROWTH, FOCUS_GROWTH, STALLED_GROWTH = 0.4, 0.12, 0.1, 0.3
"""A round's pulls of an arm, as a share of its pulls so far."""
SECOND_LOOK = 4
"""If K looks too small once all arms are settled, go on to at most this many times the pulls."""
LOYALTY = 2.0
"""The mean evidence by which another arm must lead an anchor to replace it."""


class Schedule:
    """First surveys all arms alike; then pulls only the anchors and the unsettled arms."""

    def __init__(self, bandit: Bandit, forecast: Forecast, evidence: Evidence) -> None:
        self._bandit, self._forecast, self._evidence = bandit, forecast, evidence
        self.anchors: Ints = np.zeros(0, dtype=np.int64)
        self._focused_at = self._settled_at = 0

    @property
    def focused(self) -> bool:
        return self._focused_at > 0

    def pick_anchors(self) -> Ints:
        """In each predicted group, the sure member with the most evidence against outsiders.

        They are picked anew each round. Two anchors that do not separate come to lie in one
        predicted group, and then one of them gives way.
        """
        forecast, evidence = self._forecast, self._evidence
        labels, watched = forecast.labels, evidence.watched
        pulls = self._bandit.pulls if self._bandit.supply is None else self._bandit.supply
        merit = 1 + pulls / pulls.max()
        outsiders = labels[:, None] != labels[watched]
        gathered = np.minimum(evidence.table, evidence.threshold) * outsiders
        merit[watched] += np.maximum(gathered.sum(axis=0) / outsiders.sum(axis=0), 0)
        if self.focused:
            merit[self.anchors] += LOYALTY
        merit *= forecast.chances[np.arange(len(labels)), labels]
        members = labels == np.arange(forecast.chances.shape[1])[:, None]
        self.anchors = np.asarray(np.where(members, merit, -np.inf).argmax(axis=1))
        return self.anchors

    def next_counts(self, standing: Standing) -> Ints:
        """(N,): the next round's pulls, within what the bandit has left. All zero ends the run."""
        bandit, settled = self._bandit, standing.settled.all()
        if settled:
            self._settled_at = self._settled_at or bandit.budget
            patient = bandit.budget < SECOND_LOOK * self._settled_at
            if not (patient and self._forecast.suspect_more_groups()):
                return np.zeros(bandit.n_arms, dtype=np.int64)
        if bandit.supply is not None:
            counts = np.ceil(STALLED_GROWTH * bandit.pulls).astype(np.int64)
            return np.asarray(np.minimum(counts, bandit.supply - bandit.pulls))
        if not self.focused and self._ready(standing):
            self._focused_at = bandit.budget
        wanted = np.ceil(self._focus(standing) if self.focused and not settled else self._survey())
        if wanted.sum() > bandit.remaining:
            wanted = np.floor(wanted * (bandit.remaining / wanted.sum() * (1 - 1e-12)))
        return wanted.astype(np.int64)

    def _ready(self, standing: Standing) -> bool:
        """Whether the predictions hold. In small groups anchors gain little, so they wait."""
        n_arms, n_groups = standing.against.shape
        sure = self._forecast.trust > 0.4 and self._forecast.confidence > 0.8
        wait = min(0.6, 7 * n_groups / n_arms) * self._evidence.threshold - 1
        return bool(
            (sure and np.median(progress(standing)) >= wait) or standing.settled.mean() > 0.25
        )

    def _survey(self) -> Floats:
        """While nothing shows, there is little to lose by long strides."""
        pulls = self._bandit.pulls.astype(np.float64)
        if self._forecast.trust < NO_SIGNAL:
            return np.maximum(BLIND_GROWTH * pulls, np.minimum(pulls, 8))
        return SURVEY_GROWTH * pulls

    def _focus(self, standing: Standing) -> Floats:
        """Unsettled arms get more the further they are from settled, and the less sure.

        An anchor that n of them wait on gets √n times as much, which makes comparing cheapest.
        """
        forecast, threshold = self._forecast, self._evidence.threshold
        waiting = np.flatnonzero(~standing.settled)
        stalled = self._bandit.budget > 5 * self._focused_at
        step = (STALLED_GROWTH if stalled else FOCUS_GROWTH) * np.median(
            self._bandit.pulls[waiting]
        )
        chances = forecast.chances[waiting]
        to_go = np.maximum(threshold - progress(standing)[waiting], 0.1)
        counts = np.zeros(self._bandit.n_arms)
        counts[waiting] = step * np.sqrt(np.clip(to_go / np.median(to_go), 0.3, 2))
        counts[waiting] *= 1 + 6 * (1 - chances.max(axis=1))

        need = (standing.against[waiting] < threshold) * (1 - chances + 1e-9)
        demand = (need / np.maximum(need.sum(axis=1, keepdims=True), 1e-300)).sum(axis=0)
        anchors = self.anchors[demand > 1e-3]
        counts[anchors] = np.maximum(counts[anchors], step * np.sqrt(demand[demand > 1e-3]))
        return counts


def progress(standing: Standing) -> Floats:
    """(N,): each arm's second lowest evidence, which settles it on reaching the threshold."""
    return np.partition(standing.against, 1, axis=1)[:, 1]
