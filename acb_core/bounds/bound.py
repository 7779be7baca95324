"""What a bound is."""

import re
from dataclasses import dataclass
from typing import Literal

from acb_core.support.phrases import number

Kind = Literal["proved", "predicted", "shape"]


@dataclass(frozen=True)
class Bound:
    """A number of pulls that theory gives. A shape is a rate whose constant is unknown."""

    name: str
    label: str
    source: str
    kind: Kind
    value: float | None = None
    """None where it does not apply."""
    note: str = ""
    """What it bounds and under which conditions, or else why it does not apply."""
    formula: str = ""
    """In LaTeX."""
    numbers: str = ""
    """The formula with the numbers put in."""

    def inapplicable(self, reason: str) -> "Bound":
        return Bound(self.name, self.label, self.source, self.kind, note=reason)

    def worth(self, value: float, note: str, formula: str, /, **symbols: float) -> "Bound":
        """This bound with its value. In `formula`, <x> is a symbol worth `symbols["x"]`."""
        slot = re.compile(r"<([^<>]+)>")
        plain = slot.sub(lambda found: f"{{{found[1]}}}", formula)
        filled = slot.sub(lambda found: latex(symbols[re.sub(r"\W", "", found[1])]), formula)
        return Bound(self.name, self.label, self.source, self.kind, value, note, plain, filled)


def latex(value: float) -> str:
    digits, _, exponent = number(value).partition("e")
    power = rf"{{\times}}10^{{{int(exponent)}}}" if exponent else ""
    return f"{{{digits.replace(',', '{,}')}{power}}}"
