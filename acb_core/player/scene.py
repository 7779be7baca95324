"""What one event shows, before its pulls are added."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from acb_core.player.film import Choice, Marks, Panel, Probe, Role, Series, Spots, TwoMeans
from acb_core.support.arrays import Floats, Ints, rounded

Values = Sequence[float] | Floats | Ints


@dataclass
class Scene:
    phase: str
    panel: Panel
    lines: tuple[str, ...]
    text: str
    """One sentence that gives the idea of the step."""
    detail: str = ""
    """The numbers behind it, which the player shows in a pause."""
    focus: list[int] = field(default_factory=list)
    landmark: bool = False
    roles: list[tuple[int, Role, int]] = field(default_factory=list)
    marks: list[Marks] = field(default_factory=list)
    ring: Spots | None = None
    probe: Probe | None = None
    choice: Choice | None = None
    two_means: TwoMeans | None = None
    mistake: bool = False
    again: bool = False

    def mark(self, series: Series, x: float, y: float, text: str) -> None:
        xs, ys = [five_digits(x)], [five_digits(y)]
        self.marks.append(Marks(self.panel.series.index(series), xs, ys, [text]))

    def redraw(self, series: Series, x: Values, y: Values, scale: float = 0) -> None:
        """Replace all the marks that the series has so far. `scale` is as in `rounded`."""
        xs, ys = np.asarray(x).tolist(), rounded(np.asarray(y, dtype=np.float64), scale)
        self.marks.append(Marks(self.panel.series.index(series), xs, ys, replace=True))


def five_digits(value: float) -> float:
    return float(f"{value:.5g}")
