"""What a method can race against: another method, or itself in another dimension."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from acb_core.algorithms.method import Method, every_method
from acb_core.runs.setting import Setting
from acb_core.support.errors import InputError

MOST_LANES = 3


@dataclass(frozen=True)
class AtDim:
    """The race's first method again, with another d."""

    dim: int

    @property
    def key(self) -> str:
        return f"dim-{self.dim}"

    @property
    def title(self) -> str:
        return f"Itself at d = {self.dim:,}"


Rival = Method | AtDim

OTHER_DIMS = {each.key: each for each in (AtDim(10**power) for power in range(7))}


def every_rival() -> dict[str, Rival]:
    """By their keys in a link."""
    return {**{method.key: method for method in every_method()}, **OTHER_DIMS}


def entrants(setting: Setting, rivals: Sequence[Rival]) -> list[Setting]:
    """Each lane's setting. The given one comes first, and no lane appears twice.

    The first method's cap binds its rivals too.
    """
    lanes: dict[tuple[str, int], Setting] = {}
    for rival in (setting.method, *rivals):
        lane = _lane(setting, rival)
        lane = replace(lane, method=lane.method.essentials())
        lanes.setdefault((lane.method.title, lane.problem.dim), lane)
    return list(lanes.values())[:MOST_LANES]


def rivals_in(lanes: Sequence[Setting]) -> tuple[Rival, ...]:
    """The rivals that give these lanes."""
    first, *others = lanes
    return tuple(
        lane.method if lane.problem.dim == first.problem.dim else AtDim(lane.problem.dim)
        for lane in others
    )


def _lane(setting: Setting, rival: Rival) -> Setting:
    if isinstance(rival, Method):
        return replace(setting, method=capped(rival, setting.method.max_budget))
    if setting.problem.data:
        raise InputError("The data fix the dimension d: race against another method instead.")
    return setting.but(dim=rival.dim)


def capped(method: Method, cap: int | None) -> Method:
    """With the lower of this cap and its own."""
    return replace(method, max_budget=min(filter(None, (cap, method.max_budget)), default=None))
