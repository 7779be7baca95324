"""Chooses the certifier's anchors and pulls. These choices cost pulls, never correctness."""

import numpy as np

from acb_core.algorithms.certify.forecast import NO_SIGNAL, Forecast
from acb_core.algorithms.certify.guarantee.evidence import Evidence, Standing
from acb_core.bandits.bandit import Bandit
from acb_core.support.arrays import Floats, Ints

BLIND_GROWTH, SURVEY_GROWTH, FOCUS_GROWTH, STALLED_GROWTH = 0.4, 0.12, 0.035, 0.3
"""A round's pulls of an arm, as a share of its pulls so far. Less wastes fewer, in more rounds."""
SECOND_LOOK = 4
"""If K looks too small once all arms are settled, go on to at most this many times the pulls."""
SURE_TRUST, SURE_CONFIDENCE = 0.4, 0.8
"""From here on the predictions hold well enough to leave some arms alone."""
READY = 0.1
"""The share of the threshold that the median arm has before pulls are focused."""
LEAD = 0.75
"""An anchor that n arms wait on gets this times √n as many pulls as they do."""
UNSURE = 2.0
"""How many times more an arm gets for being wholly unsure of its group."""
ANCHOR_CHANCE = 0.8
"""An anchor is at least this sure of its group, relative to the surest member."""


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
        """In each predicted group the first sure member, whose pulls serve every later arm's pool.
        Where rows run out, the one with the most rows.

        They are picked anew each round. Two anchors that do not separate come to lie in one
        predicted group, and then one of them gives way.
        """
        labels, chances, supply = self._forecast.labels, self._forecast.chances, self._bandit.supply
        sureness = np.where(labels[:, None] == np.arange(chances.shape[1]), chances, -1)
        fit = sureness >= ANCHOR_CHANCE * sureness.max(axis=0)
        self.anchors = np.asarray((fit if supply is None else fit * supply[:, None]).argmax(axis=0))
        return np.asarray(self.anchors)

    def next_counts(self, standing: Standing) -> Ints:
        """(N,): the next round's pulls, within what the bandit has left. All zero ends the run."""
        bandit, settled = self._bandit, standing.settled.all()
        if settled:
            self._settled_at = self._settled_at or bandit.budget
            patient = bandit.budget < SECOND_LOOK * self._settled_at
            if not (patient and self._forecast.suspect_more_groups()):
                return np.zeros(bandit.n_arms, dtype=np.int64)
        if not self.focused and bandit.supply is None and self._ready(standing):
            self._focused_at = bandit.budget
        return self._affordable(standing if self.focused and not settled else None)

    def _affordable(self, focus: Standing | None) -> Ints:
        bandit = self._bandit
        if bandit.supply is not None:
            counts = np.ceil(STALLED_GROWTH * bandit.pulls).astype(np.int64)
            return np.asarray(np.minimum(counts, bandit.supply - bandit.pulls))
        wanted = np.ceil(self._focus(focus) if focus else self._survey())
        if wanted.sum() > bandit.remaining:
            wanted = np.floor(wanted * (bandit.remaining / wanted.sum() * (1 - 1e-12)))
        return wanted.astype(np.int64)

    def _ready(self, standing: Standing) -> bool:
        forecast = self._forecast
        sure = forecast.trust > SURE_TRUST and forecast.confidence > SURE_CONFIDENCE
        far_enough = np.median(progress(standing)) >= READY * self._evidence.threshold
        return bool((sure and far_enough) or standing.settled.mean() > 0.25)

    def _survey(self) -> Floats:
        """While nothing shows, there is little to lose by long strides."""
        pulls = self._bandit.pulls.astype(np.float64)
        if self._forecast.trust < NO_SIGNAL:
            return np.maximum(BLIND_GROWTH * pulls, np.minimum(pulls, 8))
        return SURVEY_GROWTH * pulls

    @property
    def _stalled(self) -> bool:
        return self._bandit.budget > 5 * self._focused_at

    def _demand(self, standing: Standing) -> Floats:
        """(K,): how many arms wait to be ruled out of each group."""
        need = (standing.against < self._evidence.threshold) & ~standing.settled[:, None]
        need[np.arange(len(need)), standing.labels] = False
        return np.asarray((need / np.maximum(need.sum(axis=1, keepdims=True), 1)).sum(axis=0))

    def _focus(self, standing: Standing) -> Floats:
        """Unsettled arms get more the further they are from settled, and the less sure."""
        pulls, waiting = self._bandit.pulls, np.flatnonzero(~standing.settled)
        step = (STALLED_GROWTH if self._stalled else FOCUS_GROWTH) * np.median(pulls[waiting])
        to_go = np.maximum(self._evidence.threshold - progress(standing)[waiting], 0.1)
        counts = np.zeros(len(pulls))
        counts[waiting] = step * np.sqrt(np.clip(to_go / np.median(to_go), 0.3, 2))
        counts[waiting] *= 1 + UNSURE * (1 - self._forecast.chances[waiting].max(axis=1))
        demand = self._demand(standing)
        lead = step * np.maximum(LEAD * np.sqrt(demand), 1) * (demand > 0)
        counts[self.anchors] = np.maximum(counts[self.anchors], lead)
        return counts


class EvenSchedule(Schedule):
    """Without σ, all the arms of a round give the same number of pulls. A round then gives at most
    the log of a pool's size, so rounds are short, and pools are kept filled.
    """

    BLIND_GROWTH, GROWTH, STALLED_GROWTH = 0.3, 0.04, 0.1

    def _ready(self, standing: Standing) -> bool:
        return bool(standing.settled.any())

    def _affordable(self, focus: Standing | None) -> Ints:
        bandit, taking = self._bandit, np.ones(self._bandit.n_arms, dtype=bool)
        growth = self.BLIND_GROWTH if self._forecast.trust < NO_SIGNAL else self.GROWTH
        if focus:
            taking, growth = ~focus.settled, max(growth, self.STALLED_GROWTH * self._stalled)
            for group, demand in enumerate(self._demand(focus)):
                members = np.flatnonzero(focus.labels == group)
                taking[members[: int(np.ceil(np.sqrt(demand)))]] = True
                taking[self.anchors[group]] |= demand > 0
        pulls = max(1, int(growth * np.median(bandit.pulls[taking])))
        if bandit.supply is not None:
            pulls = min(pulls, max(int((bandit.supply - bandit.pulls).max()), 1))
            taking &= bandit.supply - bandit.pulls >= pulls
        return np.asarray(taking * min(pulls, bandit.remaining // max(int(taking.sum()), 1)))


def progress(standing: Standing) -> Floats:
    """(N,): each arm's weakest evidence against a group other than its own."""
    own = standing.labels[:, None] == np.arange(standing.against.shape[1])
    return np.asarray(np.where(own, np.inf, standing.against).min(axis=1))
