import pytest

from acb_core import Problem, simulate
from acb_core.paper.statement import Finding, Lab
from acb_core.paper.verdicts import Check, budget_interval, within


def under_three(value):
    return within((value - 0.5, value + 0.5), -1, 3)


def test_the_control_is_the_smallest_fault_that_was_contradicted():
    check = Check.controlled(under_three, 1, {f"plus {n}": 1 + n for n in (1, 2, 3, 4)})
    assert (check.verdict, check.control) == ("agrees", "plus 3")
    assert check.planted == {"plus 1": False, "plus 2": False, "plus 3": True}


@pytest.mark.parametrize(
    "check", [Check("agrees"), Check.controlled(lambda case: "agrees", 1, {"huge": 10**9})]
)
def test_a_check_that_caught_nothing_cannot_agree_or_hide_behind_another(check):
    sound = Check.controlled(under_three, 1, {"plus 3": 4})
    for checks in ([check], [sound, check], []):
        finding = Finding(checks, "", "")
        assert (finding.verdict, finding.control) == ("undecided", None)


def test_a_contradiction_needs_no_control():
    assert Finding([Check("agrees"), Check("contradicts")], "", "").verdict == "contradicts"


def test_one_run_decides_nothing_about_a_mean():
    summary = simulate(Problem(), trials=1)
    assert within(budget_interval(summary), 0, 2 * summary.budget_mean) == "undecided"


def test_a_quick_reproduction_keeps_the_largest_fault():
    assert Lab(quick=True).fault_sizes(1, 2, 3, 4) == (2, 4)
    assert Lab(quick=False).fault_sizes(1, 2, 3, 4) == (1, 2, 3, 4)
