"""Says what a changed setting did to a run."""

from acb_core.algorithms.method import METHOD
from acb_core.problems.parameters import SEED
from acb_core.runs.setting import SETTINGS, Setting
from acb_core.support.phrases import exact, number

ALIKE = 0.03
"""Budgets within this share of each other are called the same."""
AS_FRACTION_BELOW, AS_MULTIPLE_FROM = 0.05, 1.5
"""Between these two ratios of the budgets, the change is given as a percentage."""


def what_changed(before: Setting, after: Setting, budgets: tuple[int, int]) -> str:
    """For example "d 50 → 1,000: 3.4 times the pulls". Empty unless one thing changed."""
    changed = [each for each in SETTINGS if before.value(each) != after.value(each)]
    one_thing = len(changed) == 1 or all(each in METHOD for each in changed)
    if not (changed and one_thing and all(budgets)):
        return ""
    parameter, ratio = changed[0], budgets[1] / budgets[0]
    old, new = (_spelled(setting.value(parameter)) for setting in (before, after))
    cause = f"{parameter.symbol or parameter.label} {old} → {new}"
    if parameter is SEED:
        cause = "Another draw"
    elif parameter in METHOD and before.method.title != after.method.title:
        cause = f"{before.method.title} → {after.method.title}"
    if abs(ratio - 1) < ALIKE:
        return f"{cause}: about the same number of pulls"
    if ratio >= AS_MULTIPLE_FROM:
        return f"{cause}: {_two_digits(ratio)} times the pulls"
    if ratio < AS_FRACTION_BELOW:
        return f"{cause}: {share_of(ratio)} of the pulls"
    return f"{cause}: {abs(ratio - 1):.0%} {'more' if ratio > 1 else 'fewer'} pulls"


def share_of(ratio: float) -> str:
    """A ratio under 1, such as "34%". A small one is a fraction, such as "1/2,500"."""
    return f"1/{_two_digits(1 / ratio)}" if ratio < AS_FRACTION_BELOW else f"{ratio:.0%}"


def _two_digits(value: float) -> str:
    return number(float(f"{value:.2g}"))


def _spelled(value: object) -> str:
    return "auto" if value is None else f"{value:,}" if isinstance(value, int) else exact(value)
