"""What each view of a comparison makes, and the wording that the views share."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from acb_core.experiments.exponents import Exponent
from acb_core.plots.lines import Pane
from acb_core.support.phrases import number


@dataclass(frozen=True)
class Picture:
    pane: Pane
    finding: str
    """Its heading. It is empty until there are enough results."""
    caption: str
    exponents: dict[str, Exponent] | None = None
    """By the name of the line, for a view that gives them."""
    remarks: Sequence[dict[str, Any]] = field(default_factory=list)
    """Words inside the pane."""


def span(values: Iterable[float], spell: Callable[[float], str] = number) -> str:
    """From the least to the greatest, to two digits."""
    ordered = sorted(values)
    low, high = (spell(float(f"{value:.2g}")) for value in (ordered[0], ordered[-1]))
    return low if low == high else f"{low} to {high}"


def percent(share: float) -> str:
    """Only 0 and 1 are written as 0% and 100%."""
    return "over 99%" if 0.99 < share < 1 else f"{number(float(f'{100 * share:.2g}'))}%"


def in_a_sentence(name: str, *more: str) -> str:
    """The comma in a name such as "BOC, proven" would break a sentence."""
    name, *details = [*name.split(", "), *more]
    return f"{name} ({', '.join(details)})" if details else name
