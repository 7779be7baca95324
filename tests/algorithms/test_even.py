import numpy as np
import pytest

from acb_core import Method, Problem, run, simulate
from acb_core.paper.published import paper_problem
from acb_core.plots.palette import method_colour


@pytest.mark.parametrize(("n_groups", "target"), [(10, 60_000), (25, 94_000)])
def test_budgets_in_the_papers_setting(n_groups, target):
    summary = simulate(paper_problem(n_groups), "even", 3)
    assert summary.errors == 0
    assert summary.budget_mean <= target


@pytest.mark.parametrize(
    ("problem", "cap", "status"),
    [
        (Problem(12, 3, 4, noise="bounded", balance=0.05), None, "done"),
        (Problem(12, 3, 4), 131, "budget_exhausted"),
        (Problem(12, 2, 4, told_groups=3), 20_003, "budget_exhausted"),
        (Problem(12, 4, 4, gap=5, told_groups=2), None, "too_few_groups"),
    ],
)
def test_the_pulls_are_equal_however_the_run_ends(problem, cap, status):
    result = run(problem, Method("even", max_budget=cap))
    assert result.status == status
    assert np.ptp(result.pulls) == 0


def test_it_has_another_colour_than_the_methods_that_it_is_compared_with():
    methods = [Method("acb", "exact"), *map(Method, ("even", "pairwise", "certify"))]
    assert len(set(map(method_colour, methods))) == len(methods)
