"""What the narration knows at each step of a run."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from acb_core.algorithms import events
from acb_core.algorithms.clustering.labels import renumbering
from acb_core.algorithms.trace import Moment, Trace
from acb_core.player.film import Panel, Role, Spots
from acb_core.player.ring import Ring
from acb_core.player.scene import Scene
from acb_core.runs.setting import Setting
from acb_core.support.arrays import Floats, Ints
from acb_core.support.phrases import letter


def representative_sets(trace: Trace) -> dict[int, list[int]]:
    """Each set of representatives that the run makes, by the moment at which it begins.

    A method can make several. ACB*, for example, makes one for each guess.
    """
    sets: dict[int, list[int]] = {}
    latest: list[int] = []
    for at, moment in enumerate(trace.moments):
        event = moment.event
        if isinstance(event, events.Compared) and not event.is_new:
            continue
        if isinstance(event, events.Accepted | events.CentreEstimated | events.Compared):
            if event.group == 0:
                latest = sets[at] = []
            latest.append(event.arm)
        elif isinstance(event, events.Guessed):
            latest = sets[at] = event.representatives.tolist()
        elif isinstance(event, events.Bounded):
            if not sets:
                sets[at] = latest
            latest[:] = event.representatives.tolist()
    return sets


def groups_shown(representatives: Sequence[int], truth: Ints, n_groups: int) -> Ints:
    """The group that each representative is shown as, followed by the groups that none has.

    That is its true group, unless an earlier one has taken it. It then gets a group that is left.
    """
    true_groups = truth[list(representatives)].tolist()
    left = (group for group in range(n_groups) if group not in true_groups)
    shown: list[int] = []
    for group in true_groups:
        shown.append(next(left) if group in shown else group)
    return np.array([*shown, *left])


@dataclass
class Memory:
    """What a scene needs to know of earlier scenes of its kind."""

    test_panels: dict[object, Panel] = field(default_factory=dict)
    """By the plan that each one draws."""
    guessed_shares: list[float] = field(default_factory=list)
    settled: set[int] = field(default_factory=set)
    in_play: set[int] = field(default_factory=set)
    """The certifier's representatives and unsettled arms, after its last round."""
    reach_on_joining: dict[int, float] = field(default_factory=dict)


class Story:
    """Follows one run. It uses the true groups only to choose colours and to mark mistakes."""

    def __init__(self, setting: Setting, trace: Trace, truth: Ints) -> None:
        self.problem = setting.problem
        self.method = setting.method
        self.truth = truth
        self.moments = trace.moments
        self._sets = representative_sets(trace)
        n_groups = self.problem.n_groups, self.problem.task.n_groups
        self.n_shown = max(*n_groups, *map(len, self._sets.values()))
        """How many groups need a letter, a colour and a place in the Ring."""
        self.ring = Ring(len(truth), self.n_shown)
        self.memory = Memory()

        self.budget = 0
        self.current_set: list[int] = []
        """The representatives that the method has now, or goes on to find."""
        self.representatives: list[int] = []
        """Those of them that have been shown so far."""
        self.shown_as = np.arange(self.n_shown)
        """The k-th of them stands for the group `shown_as[k]`."""
        self.roles: dict[int, tuple[Role, int]] = {}
        """Each arm's role and group, as the film shows them so far."""
        self._at = 0

    def follow(self) -> Iterator[events.Event]:
        """Move on from each event to the next."""
        for at, moment in enumerate(self.moments):
            self._at = at
            self.budget += moment.cost
            if self._at in self._sets:
                self.current_set, self.representatives = self._sets[at], []
                self.shown_as = groups_shown(self.current_set, self.truth, self.n_shown)
            if moment.event:
                yield moment.event

    @property
    def moment(self) -> Moment:
        return self.moments[self._at]

    @property
    def next_event(self) -> events.Event | None:
        return self.moments[self._at + 1].event

    def tell(self, scene: Scene) -> Scene:
        """Take a scene into the story. It keeps only the roles that have changed."""
        if self._at in self._sets:
            scene.roles = self._roles_of_dropped_representatives(scene) + scene.roles
        latest = {arm: (role, group) for arm, role, group in scene.roles}
        scene.roles = [(arm, *now) for arm, now in latest.items() if self.roles.get(arm) != now]
        self.roles |= latest
        scene.detail = scene.detail.replace(" -", " −")
        return scene

    def _roles_of_dropped_representatives(self, scene: Scene) -> list[tuple[int, Role, int]]:
        """When a new set begins, an earlier representative stays only if it keeps its group."""
        groups = dict(zip(self.current_set, self.shown_as.tolist(), strict=False))
        restarts = isinstance(self.moment.event, events.Accepted)
        given_a_role = {arm for arm, _, _ in scene.roles}
        return [
            (arm, "seen", -1)
            for arm, (role, group) in self.roles.items()
            if role == "leader"
            and arm not in given_a_role
            and (restarts or groups.get(arm) != group)
        ]

    def group_of(self, representative: int) -> int:
        """The group that is shown for the representative with this index."""
        return int(self.shown_as[representative])

    def name_of(self, representative: int) -> str:
        return letter(self.group_of(representative))

    def is_misplaced(self, arm: int, group: int) -> bool:
        return group >= 0 and group != int(self.truth[arm])

    def in_ring(self, arms: list[int], distances: Floats, threshold: float | None = None) -> Spots:
        """Place arms by their squared distances to the representatives that are known so far."""
        squared_gap = self.problem.gap**2
        doubts = np.atleast_2d(distances) / squared_gap
        none = None if threshold is None else threshold / squared_gap
        return self.ring.positions(arms, self.shown_as[: doubts.shape[1]], doubts, none)

    def place_all(self, scene: Scene, roles: list[Role], labels: Ints, doubts: Floats) -> Ints:
        """Returns each arm's group, numbered like the truth so that its colour stays the same."""
        shown_as = renumbering(labels, self.truth, self.n_shown)[: doubts.shape[1]]
        arms = list(range(len(roles)))
        scene.roles = list(zip(arms, roles, shown_as[labels].tolist(), strict=True))
        scene.ring = spots = self.ring.positions(arms, shown_as, doubts)
        for arm, role, group in scene.roles:
            if role == "leader":
                place = self.ring.at_places([arm], [group])
                spots.x[arm], spots.y[arm] = place.x[0], place.y[0]
        return np.asarray(shown_as[labels])

    def place_answer(self, scene: Scene, labels: Ints) -> None:
        """Show labels that come with no distances. They may have more groups than the Ring has."""
        groups = renumbering(labels, self.truth, self.n_shown)[labels]
        scene.roles = [(arm, "placed", group) for arm, group in enumerate(groups.tolist())]
        places = np.arange(self.n_shown)
        doubts = (groups[:, None] != places).astype(np.float64)
        scene.ring = self.ring.positions(list(range(len(groups))), places, doubts)

    @property
    def groups(self) -> Ints:
        """(N,): each arm's group as the film shows it so far, or −1."""
        arms = range(len(self.truth))
        return np.array([self.roles[arm][1] if arm in self.roles else -1 for arm in arms])
