"""Says what each event means: the idea first, then the numbers, and what the pictures show."""

from typing import assert_never

import numpy as np

from acb_core.algorithms import events
from acb_core.algorithms.clustering.labels import renumbering
from acb_core.player import panels
from acb_core.player.film import Choice, Probe, Role, Spots
from acb_core.player.ring import Ring, joined
from acb_core.player.scene import Scene, five_digits
from acb_core.problems.problem import Problem
from acb_core.support.arrays import Floats, Ints
from acb_core.support.phrases import counted, letter, number

_UNDER_ZERO = " The average effect of noise is subtracted, so an estimate can be below zero."
_LINE_OVERHANG = 1.3
"""The line of the estimated gap reaches past the outermost guesses by this factor."""


class Narrator:
    """Follows one run. It uses the true groups only to choose colours and to mark mistakes."""

    def __init__(self, problem: Problem, truth: Ints, shown_as: Ints) -> None:
        """SRI's k-th representative stands for the group `shown_as[k]`."""
        self._truth, self._shown_as = truth, shown_as
        self._n_groups, self._squared_gap = problem.task.n_groups, problem.gap**2
        self.ring = Ring(len(truth), len(shown_as))
        self._representatives: list[int] = []
        self._guessed_shares: list[float] = []
        self._roles: dict[int, tuple[Role, int]] = {}

    def scene(self, event: events.Event, budget: int) -> Scene:
        scene = self._scene(event, budget)
        scene.detail = scene.detail.replace(" -", " −")
        scene.roles = [role for role in scene.roles if self._roles.get(role[0]) != role[1:]]
        self._roles |= {arm: (role, group) for arm, role, group in scene.roles}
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
            case events.Compared():
                return self._compared(event)
            case events.Guessed():
                return self._guessed(event)
            case events.GapMeasured():
                return self._gap_measured(event)
            case events.Weighed():
                return self._weighed(event)
            case events.Bounded():
                return self._bounded(event)
            case events.Tracked():
                return self._tracked(event, budget)
            case events.Sampled():
                return self._sampled(event)
            case events.Clustered():
                return self._clustered(event)
            case events.Pulled():
                return self._pulled(event)
            case events.Answered():
                return self._answered(event)
        assert_never(event)

    def _is_new(self, arm: int) -> bool:
        return self._truth[arm] not in self._truth[self._representatives]

    def _name(self, found: int) -> str:
        return letter(int(self._shown_as[found]))

    def _in_ring(self, arms: list[int], distances: Floats, threshold: float | None = None) -> Spots:
        """Place arms by their squared distances to the representatives that are known so far."""
        doubts = np.atleast_2d(distances) / self._squared_gap
        none = None if threshold is None else threshold / self._squared_gap
        return self.ring.positions(arms, self._shown_as[: doubts.shape[1]], doubts, none)

    def _tested(self, test: events.Tested) -> Scene:
        nearest, rejected = int(test.distances.argmin()), test.distance <= test.threshold
        lines = ("test",) if test.stage else ("draw", "test")
        name, last = self._name(nearest), test.stage + 1 == test.n_stages
        if rejected:
            text = f"Arm {test.arm} looks like a twin of {name}, so it is rejected."
        elif last:
            text = f"Arm {test.arm} passes the last test: it is far from every known group."
        else:
            text = f"Arm {test.arm} may be from a new group, so it gets more pulls."
        detail = (
            f"Stage {test.stage + 1} of {test.n_stages}: after {counted(test.pulls, 'new pull')}, "
            f"its squared distance to {name} is estimated at {number(test.distance)}, "
            f"{'under' if rejected else 'over'} the threshold {number(test.threshold)}."
        )
        if test.bias > self._squared_gap / 2:
            plain = number(test.distance + test.bias)
            detail += f" The plain distance is {plain}, of which noise adds {number(test.bias)}."
        scene = Scene(
            "SRI",
            panels.TEST,
            ("reject",) if rejected else lines,
            text,
            detail,
            focus=[test.arm, self._representatives[nearest]],
            probe=Probe(test.stage, five_digits(test.distance), rejected),
            mistake=rejected and self._is_new(test.arm),
        )
        if test.stage == 0 and test.arm in self._roles:
            scene.again = True
            scene.detail = f"This is normal: SRI draws from all the arms every time. {detail}"
            scene.text = f"By chance, arm {test.arm} is drawn again, and gets the same test."
        if test.arm in self._representatives:
            if rejected:
                scene.text = f"By chance, {name}'s representative is drawn again, and rejected."
            return scene
        scene.roles = [(test.arm, "rejected" if rejected else "seen", -1)]
        scene.ring = self._in_ring([test.arm], test.distances, test.threshold)
        return scene

    def _accepted(self, event: events.Accepted) -> Scene:
        group, name = int(self._shown_as[event.group]), self._name(event.group)
        text = f"Arm {event.arm} is accepted: it represents a new group, {name}."
        pulls = counted(event.pulls, "pull")
        detail = (
            f"It gets {pulls}, so that other arms can be compared with it. So far, "
            f"{event.group + 1} of the {self._n_groups} groups are found."
        )
        if not event.group:
            text = f"Any arm can start: arm {event.arm} represents the first group, {name}."
            detail = f"It gets {pulls}, so that other arms can be compared with it."
        scene = Scene(
            "SRI",
            panels.TEST,
            ("accept" if event.group else "first",),
            text,
            detail,
            focus=[event.arm],
            landmark=True,
            roles=[(event.arm, "leader", group)],
            ring=self.ring.at_places([event.arm], [group]),
            mistake=not self._is_new(event.arm),
        )
        self._representatives.append(event.arm)
        return scene

    def _centre_estimated(self, event: events.CentreEstimated) -> Scene:
        return Scene(
            "ADC",
            panels.MARGINS,
            ("centre",),
            f"The representative of {self._name(event.group)} is measured precisely.",
            f"Arm {event.arm} gets {counted(event.pulls, 'new pull')}. All the other arms will "
            "be compared with it, so these pulls are well spent.",
            focus=[event.arm],
            landmark=event.group == 0,
        )

    def _assigned(self, event: events.Assigned) -> Scene:
        two = np.argsort(event.distances, kind="stable")[:2]
        (group, rival), (near, far) = self._shown_as[two].tolist(), event.distances[two].tolist()
        representative = self._representatives[event.group]
        return Scene(
            "ADC",
            panels.MARGINS,
            ("assign",),
            f"Arm {event.arm} is nearest to {letter(group)}, so it joins {letter(group)}.",
            f"After {counted(event.pulls, 'pull')}, its squared distance is estimated at "
            f"{number(near)} to {letter(group)} and {number(far)} to {letter(rival)}."
            + (_UNDER_ZERO if near < 0 else ""),
            focus=[event.arm, representative],
            roles=[(event.arm, "placed", group)],
            ring=self._in_ring([event.arm], event.distances),
            choice=Choice((group, rival), (five_digits(near), five_digits(far))),
            mistake=bool(self._truth[event.arm] != self._truth[representative]),
        )

    def _compared(self, event: events.Compared) -> Scene:
        arm, group, name = event.arm, int(self._shown_as[event.group]), self._name(event.group)
        scene = Scene(
            "Compare",
            panels.COMPARISON,
            ("pull", "found" if event.is_new else "join"),
            f"Any arm can start: arm {arm} represents the first group, {name}.",
            f"It gets {counted(event.test.pulls, 'pull')}, as every arm does.",
            focus=[arm],
            landmark=event.is_new,
            roles=[(arm, "leader" if event.is_new else "placed", group)],
        )
        if len(event.distances):
            nearest, distance = int(event.distances.argmin()), float(event.distances.min())
            scene.focus.append(self._representatives[nearest])
            scene.probe = Probe(0, five_digits(distance), not event.is_new)
            scene.text = f"Arm {arm} is far from every known group, so it represents {name}."
            scene.detail += (
                f" Its squared distance to {self._name(nearest)} is estimated at "
                f"{number(distance)}, and the threshold is {number(event.test.threshold)}."
            )
        if event.is_new:
            scene.mistake, scene.ring = not self._is_new(arm), self.ring.at_places([arm], [group])
            self._representatives.append(arm)
        else:
            scene.text = f"Arm {arm} looks like a twin of {name}, so it joins {name}."
            scene.mistake = bool(self._truth[arm] != self._truth[scene.focus[1]])
            scene.ring = self._in_ring([arm], event.distances)
        return scene

    def _guessed(self, event: events.Guessed) -> Scene:
        found = event.representatives.tolist()
        enough = len(found) == self._n_groups
        groups = self._shown_as[: len(found)].tolist()
        scene = Scene(
            "Search",
            panels.GUESSES,
            ("found",) if enough else ("level", "guess"),
            "This guess finds an arm of every group, so the search ends."
            if enough
            else "This guess is too large: some groups look alike. A smaller one comes next.",
            f"With the guesses Δ = {number(event.gap)} and θ = {number(event.balance)} (level "
            f"{event.level}, scale {event.scale}), SRI finds {len(found)} of the "
            f"{self._n_groups} groups.",
            landmark=enough,
            ring=self.ring.at_places(found, groups),
        )
        scene.roles += [(arm, "seen", -1) for arm in self._representatives if arm not in found]
        scene.roles += [(arm, "leader", group) for arm, group in zip(found, groups, strict=True)]
        self._representatives = found
        self._guessed_shares.append(event.balance)
        hover = f"level {event.level}, scale {event.scale}: {counted(len(found), 'group')} found"
        scene.mark(panels.ALL_FOUND if enough else panels.TOO_FEW, event.balance, event.gap, hover)
        return scene

    def _gap_measured(self, event: events.GapMeasured) -> Scene:
        text = {
            "enough": "The gap between the representatives is now known well enough.",
            "more": "The gap is still uncertain, so the representatives get more pulls.",
            "twins": "Two representatives seem to be twins, so this set is dropped.",
        }[event.decision]
        scene = Scene(
            "Gap",
            panels.GUESSES,
            ("gap",),
            text,
            f"After {counted(event.pulls, 'new pull')} each, the closest two seem "
            f"{number(event.estimate)} apart, and are at least {number(event.bound)} apart.",
        )
        if event.estimate:
            shares = self._guessed_shares
            span = min(shares) / _LINE_OVERHANG, max(shares) * _LINE_OVERHANG
            scene.redraw(panels.ESTIMATE, span, [event.estimate] * 2)
        return scene

    def _weighed(self, event: events.Weighed) -> Scene:
        n_arms, n_settled = len(event.labels), int(event.settled.sum())
        before = sum(role == "placed" for role, _ in self._roles.values()) + len(
            event.representatives
        )
        scene = Scene(
            "Focus" if event.focused else "Survey",
            panels.EVIDENCE,
            ("focus" if event.focused else "survey", "weigh"),
            "Only the representatives and the arms that are still in doubt are pulled."
            if event.focused
            else "All arms are pulled equally, and the evidence about their groups grows.",
            f"{n_settled:,} of {n_arms:,} arms are settled. The median evidence is "
            f"{number(float(np.median(event.evidence)))}, and the threshold is "
            f"{number(event.threshold)}.",
            landmark=n_settled > before,
        )
        roles: list[Role] = ["placed" if settled else "guessed" for settled in event.settled]
        if event.focused:
            for arm in event.representatives.tolist():
                roles[arm] = "leader"
        self._place_all(scene, roles, event.labels, np.clip(event.against / event.threshold, 0, 1))
        scene.redraw(panels.THRESHOLD, (-0.5, n_arms - 0.5), [event.threshold] * 2)
        evidence = np.clip(event.evidence, -event.threshold, 2 * event.threshold)
        for series, mask in ((panels.SETTLED, event.settled), (panels.UNSETTLED, ~event.settled)):
            scene.redraw(series, np.flatnonzero(mask), evidence[mask])
        return scene

    def _bounded(self, event: events.Bounded) -> Scene:
        found, settled = event.representatives.tolist(), event.labels >= 0
        new, self._representatives = found[len(self._representatives) :], found
        text = "An arm joins a representative once their distance is surely below the gap."
        if new:
            name = self._name(len(found) - 1)
            text = f"A new group is found: arm {new[-1]} represents {name}"
            text += ", since it is surely far from all the others."
        if len(new) == len(found):
            text = f"K is not known. To start, arm {found[0]} represents the first group."
        scene = Scene(
            "Discover",
            panels.DISTANCES,
            ("pull", "found" if new else "join"),
            text,
            f"So far it has found {counted(len(found), 'group')}, and settled "
            f"{settled.sum():,} of {len(settled):,} arms.",
            landmark=bool(new),
        )
        groups = self._shown_as[: len(found)]
        others = [arm for arm in range(len(settled)) if arm not in found]
        scene.roles = [
            (arm, "placed", int(groups[event.labels[arm]])) for arm in others if settled[arm]
        ]
        scene.roles += [(arm, "leader", int(groups[at])) for at, arm in enumerate(found)]
        spots = self._in_ring(others, event.distances[others], self._squared_gap / 2)
        scene.ring = joined(spots, self.ring.at_places(found, groups.tolist()))
        scene.redraw(panels.THE_GAP, (-0.5, len(settled) - 0.5), [event.gap] * 2)
        for series, mask in ((panels.SETTLED, settled), (panels.UNSETTLED, ~settled)):
            scene.redraw(series, np.flatnonzero(mask), np.minimum(event.reach[mask], 3 * event.gap))
        return scene

    def _tracked(self, event: events.Tracked, budget: int) -> Scene:
        stop = event.statistic >= event.threshold
        text = "Another grouping could still fit, so BOC keeps pulling."
        if not event.statistic:
            text = "The arms still scatter more than the groups differ, so BOC keeps pulling."
        scene = Scene(
            "Track",
            panels.STOPPING_RULE,
            ("stop",) if stop else ("estimate", "track"),
            "No other grouping fits any more, so BOC stops." if stop else text,
            f"After {counted(budget, 'pull')}, the statistic is {number(event.statistic)}, and the "
            f"threshold is {number(event.threshold)}.",
            landmark=stop,
        )
        roles: list[Role] = ["placed" if stop else "guessed"] * len(event.labels)
        self._place_all(scene, roles, event.labels, event.distances / self._squared_gap)
        scene.mark(panels.STATISTIC, budget, event.statistic, "statistic")
        scene.mark(panels.THRESHOLD, budget, event.threshold, "threshold")
        return scene

    def _sampled(self, event: events.Sampled) -> Scene:
        text = "Every arm gets the same number of pulls, whether it needs them or not."
        detail = f"Arm {event.arm} gets {counted(event.pulls, 'pull')}."
        return Scene("Sample", panels.CLUSTERS, ("sample",), text, detail, focus=[event.arm])

    def _clustered(self, event: events.Clustered) -> Scene:
        scene = Scene(
            "Cluster",
            panels.CLUSTERS,
            ("cluster",),
            "Only now are the means grouped. Nothing says whether the pulls were enough.",
            f"The means of the {len(event.labels):,} arms are split into {self._n_groups} groups.",
            landmark=True,
        )
        roles: list[Role] = ["placed"] * len(event.labels)
        shown = self._place_all(scene, roles, event.labels, event.distances / self._squared_gap)
        arms, wrong = np.arange(len(shown)), shown != self._truth
        nearest, runner_up = np.sort(event.distances).T[:2]
        scene.redraw(panels.NEAREST, arms, nearest)
        scene.redraw(panels.RUNNER_UP, arms, runner_up)
        scene.redraw(panels.WRONG, arms[wrong], nearest[wrong])
        return scene

    def _pulled(self, event: events.Pulled) -> Scene:
        whom = "some arms" if event.n_arms is None else counted(event.n_arms, "arm")
        text = f"The function pulls {whom if event.arm is None else f'arm {event.arm}'}."
        focus = [] if event.arm is None else [event.arm]
        detail = f"That takes {counted(event.pulls, 'pull')}."
        return Scene("Pull", panels.OWN, ("pull",), text, detail, focus=focus)

    def _answered(self, event: events.Answered) -> Scene:
        """The answer may have more groups than the Ring has places."""
        groups = renumbering(event.labels, self._truth, len(self._shown_as))[event.labels]
        text = f"The function answers with {counted(len(np.unique(groups)), 'group')}."
        scene = Scene("Answer", panels.OWN, ("answer",), text, landmark=True)
        scene.roles = [(arm, "placed", group) for arm, group in enumerate(groups.tolist())]
        places = np.arange(len(self._shown_as))
        doubts = (groups[:, None] != places).astype(np.float64)
        scene.ring = self.ring.positions(list(range(len(groups))), places, doubts)
        return scene

    def _place_all(self, scene: Scene, roles: list[Role], labels: Ints, doubts: Floats) -> Ints:
        """Returns each arm's group, numbered like the truth so that its colour stays the same."""
        shown_as = renumbering(labels, self._truth, len(self._shown_as))[: doubts.shape[1]]
        arms = list(range(len(roles)))
        scene.roles = list(zip(arms, roles, shown_as[labels].tolist(), strict=True))
        scene.ring = spots = self.ring.positions(arms, shown_as, doubts)
        for arm, role, group in scene.roles:
            if role == "leader":
                place = self.ring.at_places([arm], [group])
                spots.x[arm], spots.y[arm] = place.x[0], place.y[0]
        return np.asarray(shown_as[labels])
