"""Chooses the certifier's representatives and pulls. They affect cost, not correctness."""

import numpy as np

from acb_core.algorithms.certify.forecast import NO_SIGNAL, Forecast
from acb_core.algorithms.certify.guarantee.evidence import Evidence, Standing
from acb_core.bandits.bandit import Bandit
from acb_core.support.arrays import Floats, Ints

NO_SIGNAL_GROWTH, SURVEY_GROWTH, FOCUS_GROWTH, STALLED_GROWTH = 0.4, 0.12, 0.035, 0.3
"""A round's pulls of an arm, as a share of its pulls so far. Less wastes fewer, in more rounds."""
RECHECK_FACTOR = 4
"""If K looks too small once all arms are settled, go on to at most this many times the pulls."""
SURE_TRUST, SURE_CONFIDENCE = 0.4, 0.8
"""Above both, the predictions are good enough to stop pulling the settled arms."""
FOCUS_FROM = 0.1
"""The share of the threshold that the median arm has before pulls are focused."""
REPRESENTATIVE_PULLS = 0.75
"""If n arms need a representative, it gets this factor × √n times the pulls of one of them."""
UNSURE_EXTRA = 2.0
"""An arm's pulls are multiplied by 1 + this × the chance that its predicted group is wrong."""
REPRESENTATIVE_CHANCE = 0.8
"""A representative is at least this sure of its group, relative to the surest member."""
FOCUS_ONCE_SETTLED = 0.25
"""Pulls are also focused once this share of the arms is settled."""
DOUBLING_UP_TO = 8
"""While there is no signal, an arm's pulls double each round until it has this many."""
STALLED_FACTOR = 5
"""A run has stalled once it has spent this many times its pulls at the start of focusing."""
LEAST_MISSING, MISSING_RANGE = 0.1, (0.3, 2)
"""Limits on the evidence that an unsettled arm counts as missing: in nats, and in medians."""


class Schedule:
    """First surveys all arms alike; then pulls only the representatives and the unsettled arms."""

    def __init__(self, bandit: Bandit, forecast: Forecast, evidence: Evidence) -> None:
        self._bandit, self._forecast, self._evidence = bandit, forecast, evidence
        self.representatives: Ints = np.zeros(0, dtype=np.int64)
        self._focused_at = self._settled_at = 0

    @property
    def focused(self) -> bool:
        return self._focused_at > 0

    def pick_representatives(self) -> Ints:
        """The first sure member of each predicted group, because it is in most pools.
        If rows are limited, the sure member with the most rows.

        They are picked again each round. If two of them are in one true group, the forecast
        eventually puts them together, and one is replaced.
        """
        labels, chances, supply = self._forecast.labels, self._forecast.chances, self._bandit.supply
        sureness = np.where(labels[:, None] == np.arange(chances.shape[1]), chances, -1)
        fit = sureness >= REPRESENTATIVE_CHANCE * sureness.max(axis=0)
        self.representatives = np.asarray(
            (fit if supply is None else fit * supply[:, None]).argmax(axis=0)
        )
        return np.asarray(self.representatives)

    def next_counts(self, standing: Standing) -> Ints:
        """(N,): the next round's pulls, within what the bandit has left. All zero ends the run."""
        bandit, settled = self._bandit, standing.settled.all()
        if settled:
            self._settled_at = self._settled_at or bandit.budget
            may_continue = bandit.budget < RECHECK_FACTOR * self._settled_at
            if not (may_continue and self._forecast.suspect_more_groups()):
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
        far_enough = _median(progress(standing)) >= FOCUS_FROM * self._evidence.threshold
        return bool((sure and far_enough) or standing.settled.mean() > FOCUS_ONCE_SETTLED)

    def _survey(self) -> Floats:
        """While there is no signal, large rounds waste few pulls."""
        pulls = self._bandit.pulls.astype(np.float64)
        if self._forecast.trust < NO_SIGNAL:
            return np.maximum(NO_SIGNAL_GROWTH * pulls, np.minimum(pulls, DOUBLING_UP_TO))
        return SURVEY_GROWTH * pulls

    @property
    def _stalled(self) -> bool:
        return self._bandit.budget > STALLED_FACTOR * self._focused_at

    def _n_waiting(self, standing: Standing) -> Floats:
        """(K,): how many arms wait to be ruled out of each group."""
        need = (standing.against < self._evidence.threshold) & ~standing.settled[:, None]
        need[np.arange(len(need)), standing.labels] = False
        return np.asarray((need / np.maximum(need.sum(axis=1, keepdims=True), 1)).sum(axis=0))

    def _focus(self, standing: Standing) -> Floats:
        """Unsettled arms get more the further they are from settled, and the less sure."""
        pulls, waiting = self._bandit.pulls, np.flatnonzero(~standing.settled)
        step = (STALLED_GROWTH if self._stalled else FOCUS_GROWTH) * _median(pulls[waiting])
        missing = np.maximum(self._evidence.threshold - progress(standing)[waiting], LEAST_MISSING)
        counts = np.zeros(len(pulls))
        counts[waiting] = step * np.sqrt(np.clip(missing / _median(missing), *MISSING_RANGE))
        counts[waiting] *= 1 + UNSURE_EXTRA * (1 - self._forecast.chances[waiting].max(axis=1))
        n_waiting = self._n_waiting(standing)
        wanted = step * np.maximum(REPRESENTATIVE_PULLS * np.sqrt(n_waiting), 1)
        wanted[n_waiting == 0] = 0
        counts[self.representatives] = np.maximum(counts[self.representatives], wanted)
        return counts


class EvenSchedule(Schedule):
    """Never focuses, so every arm has the same number of pulls after each round."""

    def _ready(self, standing: Standing) -> bool:
        return False

    def _affordable(self, focus: Standing | None) -> Ints:
        counts = super()._affordable(None)
        return np.full_like(counts, counts.min())


class ScheduleWithoutSigma(Schedule):
    """Without σ, all the arms of a round give the same number of pulls. A round then gives at most
    the log of a pool's size, so rounds are short, and pools are kept filled.
    """

    NO_SIGNAL_GROWTH, GROWTH, STALLED_GROWTH = 0.3, 0.04, 0.1

    def _ready(self, standing: Standing) -> bool:
        return bool(standing.settled.any())

    def _affordable(self, focus: Standing | None) -> Ints:
        bandit, taking = self._bandit, np.ones(self._bandit.n_arms, dtype=bool)
        growth = self.NO_SIGNAL_GROWTH if self._forecast.trust < NO_SIGNAL else self.GROWTH
        if focus:
            taking = ~focus.settled
            if self._stalled:
                growth = max(growth, self.STALLED_GROWTH)
            for group, n_waiting in enumerate(self._n_waiting(focus)):
                members = np.flatnonzero(focus.labels == group)
                taking[members[: int(np.ceil(np.sqrt(n_waiting)))]] = True
                taking[self.representatives[group]] |= n_waiting > 0
        pulls = max(1, int(growth * _median(bandit.pulls[taking])))
        if bandit.supply is not None:
            pulls = min(pulls, max(int((bandit.supply - bandit.pulls).max()), 1))
            taking &= bandit.supply - bandit.pulls >= pulls
        return np.asarray(taking * min(pulls, bandit.remaining // max(int(taking.sum()), 1)))


def _median(values: Floats | Ints) -> float:
    """As `np.median`, which is several times slower on short arrays."""
    ordered = np.sort(values)
    return float(ordered[(len(values) - 1) // 2] + ordered[len(values) // 2]) / 2


def progress(standing: Standing) -> Floats:
    """(N,): each arm's weakest evidence against a group other than its own."""
    own = standing.labels[:, None] == np.arange(standing.against.shape[1])
    return np.asarray(np.where(own, np.inf, standing.against).min(axis=1))
