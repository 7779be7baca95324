"""Says what each event means: a sentence, a line of pseudocode, and marks for the charts."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import assert_never

import numpy as np

from acb_core.algorithms import events
from acb_core.algorithms.clustering.labels import renumbered
from acb_core.player import panels
from acb_core.player.film import Marks, Panel, Role, Series
from acb_core.support.arrays import Ints
from acb_core.support.phrases import counted, number


@dataclass
class Scene:
    """What one event shows, before the pulls are added."""

    phase: str
    panel: Panel
    lines: tuple[str, ...]
    text: str
    detail: str = ""
    focus: list[int] = field(default_factory=list)
    landmark: bool = False
    roles: list[tuple[int, Role, int]] = field(default_factory=list)
    marks: list[Marks] = field(default_factory=list)

    def mark(self, series: Series, x: float, y: float, text: str) -> None:
        self.marks.append(Marks(self.panel.series.index(series), [short(x)], [short(y)], [text]))

    def redraw(self, series: Series, x: Sequence[float], y: Sequence[float]) -> None:
        index = self.panel.series.index(series)
        self.marks.append(Marks(index, list(map(short, x)), list(map(short, y)), replace=True))


def short(value: float) -> float:
    return float(f"{value:.5g}")


class Narrator:
    """Follows one run. It knows the truth, but uses it only for colours and hidden marks."""

    def __init__(self, truth: Ints, n_groups: int) -> None:
        self._truth, self._n_groups = truth, n_groups
        self._leaders: list[int] = []
        self._n_candidates = self._candidate_pulls = 0
        self._last_test = (0.0, 0.0, "")
        self._guessed_shares: list[float] = []
        self._shown: dict[int, tuple[Role, int]] = {}

    def scene(self, event: events.Event, budget: int) -> Scene:
        scene = self._scene(event, budget)
        scene.roles = [role for role in scene.roles if self._shown.get(role[0]) != role[1:]]
        self._shown |= {arm: (role, group) for arm, role, group in scene.roles}
        return scene

    def _scene(self, event: events.Event, budget: int) -> Scene:
        match event:
            case events.Tested():
                return self._tested(event)
            case events.Accepted():
                return self._accepted(event)
            case events.CentreEstimated():
                return self._centre_estimated(event)
            case events.Assigned():
                return self._assigned(event)
            case events.Guessed():
                return self._guessed(event)
            case events.GapMeasured():
                return self._gap_measured(event)
            case events.Weighed():
                return self._weighed(event)
            case events.Tracked():
                return self._tracked(event, budget)
            case events.Sampled():
                text = f"Arm {event.arm} gets {counted(event.pulls, 'pull')}, like every other."
                return Scene("Sample", panels.CLUSTERS, ("sample",), text, focus=[event.arm])
            case events.Clustered():
                return self._clustered(event)
        assert_never(event)

    def _is_new(self, arm: int) -> bool:
        return self._truth[arm] not in self._truth[self._leaders]

    def _tested(self, test: events.Tested) -> Scene:
        if test.stage == 0:
            self._n_candidates, self._candidate_pulls = self._n_candidates + 1, 0
        self._candidate_pulls += test.pulls
        rejected, last = test.distance <= test.threshold, test.stage + 1 == test.n_stages
        verdict = "it passes the last stage" if last else "it goes on to a longer test"
        if rejected:
            verdict = f"rejected after {counted(self._candidate_pulls, 'pull')}"
        stage = f"stage {test.stage + 1} of {test.n_stages}"
        detail = f"Candidate {self._n_candidates}, {stage}: {counted(test.pulls, 'fresh pull')}."
        if test.bias:
            raw, noise = (
                f"{value:,.{2 + 2 * (test.bias < 0.1)}f}"
                for value in (test.distance + test.bias, test.bias)
            )
            detail += (
                f" The plain squared distance is {raw}, of which noise alone explains {noise}."
            )
        scene = Scene(
            "SRI",
            panels.TESTS,
            ("reject",) if rejected else ("draw", "test")[min(test.stage, 1) :],
            f"Arm {test.arm} is at squared distance {number(test.distance)} from representative "
            f"{test.nearest}, {'under' if rejected else 'over'} the threshold "
            f"{number(test.threshold)}: {verdict}.",
            detail,
            focus=[test.arm, test.nearest],
        )
        x = self._n_candidates + 0.75 * ((test.stage + 0.5) / test.n_stages - 0.5)
        self._last_test = x, test.distance, f"arm {test.arm}, {stage}"
        scene.mark(panels.THRESHOLDS, x, test.threshold, f"threshold, {stage}")
        scene.mark(panels.REJECTED if rejected else panels.PASSED, *self._last_test)
        if rejected and self._is_new(test.arm):
            scene.mark(panels.MISSED, *self._last_test)
        return scene

    def _accepted(self, event: events.Accepted) -> Scene:
        first, why = event.group == 0, "passed every stage, so it is accepted"
        if first:
            why = "is drawn at random, and needs no test"
        scene = Scene(
            "SRI",
            panels.TESTS,
            ("first" if first else "accept",),
            f"Arm {event.arm} {why}: it represents group {event.group}.",
            f"It gets {counted(event.pulls, 'pull')}, so that candidates can be measured "
            "against it. "
            f"Found so far: {event.group + 1} of {self._n_groups} groups.",
            focus=[event.arm],
            landmark=True,
            roles=[(event.arm, "leader", event.group)],
        )
        if not first:
            scene.mark(panels.ACCEPTED, *self._last_test)
        if not self._is_new(event.arm):
            scene.mark(panels.DUPLICATE, *self._last_test)
        self._leaders.append(event.arm)
        return scene

    def _centre_estimated(self, event: events.CentreEstimated) -> Scene:
        return Scene(
            "ADC",
            panels.ASSIGNMENTS,
            ("centre",),
            f"Representative {event.arm} gets {counted(event.pulls, 'fresh pull')}: their mean is "
            f"the centre of group {event.group}.",
            "Every other arm is compared with the centres, so they are measured most precisely.",
            focus=[event.arm],
            landmark=event.group == 0,
        )

    def _assigned(self, event: events.Assigned) -> Scene:
        scene = Scene(
            "ADC",
            panels.ASSIGNMENTS,
            ("assign",),
            f"Arm {event.arm} is at squared distance {number(event.distance)} from the centre of "
            f"group {event.group}, and {number(event.runner_up)} from the next: it joins "
            f"group {event.group}.",
            f"It took {counted(event.pulls, 'pull')}. Noise is taken off each distance, "
            "which can make it negative.",
            focus=[event.arm, self._leaders[event.group]],
            roles=[(event.arm, "placed", event.group)],
        )
        hover = f"arm {event.arm}"
        scene.mark(panels.NEAREST, event.arm, event.distance, hover)
        scene.mark(panels.RUNNER_UP, event.arm, event.runner_up, hover)
        if self._truth[event.arm] != self._truth[self._leaders[event.group]]:
            scene.mark(panels.WRONG, event.arm, event.distance, hover)
        return scene

    def _guessed(self, event: events.Guessed) -> Scene:
        found = event.representatives.tolist()
        enough = len(found) == self._n_groups
        verdict = "so the search ends" if enough else "so the guess was too bold"
        scene = Scene(
            "Search",
            panels.GUESSES,
            ("found",) if enough else ("level", "guess"),
            f"Guessing Δ = {number(event.gap)} and θ = {number(event.balance)}, SRI finds "
            f"{len(found)} of {self._n_groups} representatives, {verdict}.",
            f"Level l = {event.level}, scale p = {event.scale}.",
            landmark=enough,
        )
        scene.roles += [(arm, "seen", -1) for arm in self._leaders if arm not in found]
        scene.roles += [(arm, "leader", group) for group, arm in enumerate(found)]
        self._leaders = found
        self._guessed_shares.append(event.balance)
        hover = f"l = {event.level}, p = {event.scale}: {len(found)} found"
        scene.mark(panels.ALL_FOUND if enough else panels.TOO_FEW, event.balance, event.gap, hover)
        return scene

    def _gap_measured(self, event: events.GapMeasured) -> Scene:
        verdict = {
            "enough": f"ADC is told the safe value {number(event.bound)}",
            "more": f"the bound {number(event.bound)} is still too loose, so they are pulled again",
            "duplicate": "two of them seem to share a group, so this set is dropped",
        }[event.verdict]
        scene = Scene(
            "Gap",
            panels.GUESSES,
            ("gap",),
            f"The closest representatives are an estimated {number(event.estimate)} "
            f"apart: {verdict}.",
            f"Each has had {counted(event.pulls, 'fresh pull')} for this estimate.",
        )
        if event.estimate:
            span = min(self._guessed_shares) / 1.3, max(self._guessed_shares) * 1.3
            scene.redraw(panels.ESTIMATE, span, [event.estimate] * 2)
        return scene

    def _weighed(self, event: events.Weighed) -> Scene:
        n_arms, n_settled = len(event.labels), int(event.settled.sum())
        anchors = event.anchors.tolist()
        changed = len(set(anchors) - set(self._leaders)) if self._leaders else 0
        how = "Only the anchors and the unsettled arms were" if event.focused else "All arms were"
        scene = Scene(
            "Focus" if event.focused else "Survey",
            panels.EVIDENCE,
            ("focus" if event.focused else "survey", "weigh"),
            f"{how} pulled. The median evidence is {number(float(np.median(event.evidence)))}, and "
            f"the threshold {number(event.threshold)}: {n_settled:,} of {n_arms:,} arms "
            "are settled.",
            f"Newly picked: {counted(changed, 'anchor')}."
            if changed and event.focused
            else "The bets were fixed before these pulls, so luck alone seldom builds evidence.",
            landmark=n_settled
            > sum(role == "placed" for role, _ in self._shown.values()) + len(anchors),
        )
        self._leaders = anchors if event.focused else []
        roles: list[Role] = ["placed" if settled else "guessed" for settled in event.settled]
        for anchor in self._leaders:
            roles[anchor] = "leader"
        scene.roles = self._everyone(roles, event.labels)
        scene.redraw(panels.THRESHOLD, (-0.5, n_arms - 0.5), [event.threshold] * 2)
        for series, mask in ((panels.SETTLED, event.settled), (panels.UNSETTLED, ~event.settled)):
            scene.redraw(series, np.flatnonzero(mask).tolist(), event.evidence[mask].tolist())
        return scene

    def _tracked(self, event: events.Tracked, budget: int) -> Scene:
        stop = event.statistic >= event.threshold
        verdict = (
            "at or over the threshold {}: BOC stops" if stop else "under the threshold {}: go on"
        )
        scene = Scene(
            "Track",
            panels.CLIMB,
            ("stop",) if stop else ("estimate", "track"),
            f"After {counted(budget, 'pull')} the statistic is {number(event.statistic)}, "
            f"{verdict.format(number(event.threshold))}.",
            "It stays at zero until the groups lie further apart than the arms scatter within them."
            * (event.statistic == 0),
            landmark=stop,
        )
        role: Role = "placed" if stop else "guessed"
        scene.roles = self._everyone([role] * len(event.labels), event.labels)
        scene.mark(panels.STATISTIC, budget, event.statistic, "statistic")
        scene.mark(panels.THRESHOLD, budget, event.threshold, "threshold")
        return scene

    def _clustered(self, event: events.Clustered) -> Scene:
        scene = Scene(
            "Cluster",
            panels.CLUSTERS,
            ("cluster",),
            f"The clusterer splits the {len(event.labels):,} means into {self._n_groups} groups.",
            "These distances are plain ones, noise included.",
            landmark=True,
        )
        scene.roles = self._everyone(["placed"] * len(event.labels), event.labels)
        arms, (nearest, runner_up) = np.arange(len(event.labels)), np.sort(event.distances).T[:2]
        wrong = renumbered(event.labels, self._truth) != self._truth
        scene.redraw(panels.NEAREST, arms.tolist(), nearest)
        scene.redraw(panels.RUNNER_UP, arms.tolist(), runner_up)
        scene.redraw(panels.WRONG, arms[wrong].tolist(), nearest[wrong])
        return scene

    def _everyone(self, roles: list[Role], labels: Ints) -> list[tuple[int, Role, int]]:
        groups = renumbered(labels, self._truth).tolist()  # so that colours hold still
        return list(zip(range(len(roles)), roles, groups, strict=True))
