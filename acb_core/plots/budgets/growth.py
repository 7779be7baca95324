"""Exponents, as they are drawn and said."""

from collections.abc import Mapping
from dataclasses import replace
from math import ceil
from typing import Any

from acb_core.experiments.curves import Curve
from acb_core.experiments.exponents import Exponent, is_high_dimensional
from acb_core.plots.lines import Line
from acb_core.support.phrases import number

_BAND = ("solid", 11)


def _digits(exponent: float) -> int:
    """The exponent of a logarithm is small, and needs another digit."""
    return 3 if 0.0005 <= abs(exponent) < 0.1 else 2


def spelled(exponent: float, digits: int | None = None) -> str:
    digits = digits or _digits(exponent)
    return f"{round(exponent, digits) + 0.0:.{digits}f}".replace("-", "−")


def described(exponent: Exponent, theory: str = "theory") -> str:
    """For example "exponent 0.48 ± 0.01; theory 0.47". The margin is rounded up."""
    digits = _digits(exponent.value)
    said = f"exponent {spelled(exponent.value)}"
    if exponent.margin is not None:
        said += f" ± {spelled(ceil(exponent.margin * 10**digits) / 10**digits, digits)}"
    if exponent.theory is not None:
        said += f"; {theory} {spelled(exponent.theory, digits)}"
    return said


def with_exponent(line: Line, exponent: Exponent | None, theory: str = "theory") -> list[Line]:
    """The line with its exponent, over a band that marks the stretch. A legend gives it next."""
    if not exponent:
        return [replace(line, note=line.kind)]
    note = described(exponent, theory)
    band = Line(note, "fitted", exponent.xs, exponent.fitted, line.colour, label="", stroke=_BAND)
    whose = [f"The power law fitted to {line.name}"] * len(exponent.xs)  # for the CSV file
    return [replace(line, note=note), replace(band, hover=whose)]


def regime_of(curve: Curve, exponent: Exponent) -> str:
    problem = curve.points[exponent.xs[0]].setting.problem
    return "high dimension" if is_high_dimensional(problem) else "low dimension"


def where_fitted(curve: Curve, exponents: Mapping[str, Exponent]) -> str:
    """The stretch, and any line that has another one because some of its points are missing."""
    if not exponents:
        return ""
    ends = {name: f"{number(e.xs[0])} to {number(e.xs[-1])}" for name, e in exponents.items()}
    usual = next(iter(ends.values()))
    others = "".join(f" ({own} for {name})" for name, own in ends.items() if own != usual)
    return f"; exponents for {curve.axis.symbol} = {usual}{others}"


def as_meta(exponent: Exponent) -> dict[str, Any]:
    value, margin = exponent.value, exponent.margin
    return {
        "exponent": value,
        "interval": None if margin is None else [value - margin, value + margin],
        "stretch": [exponent.xs[0], exponent.xs[-1]],
        "theory": exponent.theory,
    }
