import numpy as np
import pytest
from scipy import stats

from acb_core import Problem
from acb_core.player.laws import stages_of
from acb_core.sizes import plan_for


@pytest.mark.parametrize(
    ("sizes", "dim"),
    [
        ("exact", 2),
        ("exact", 50),
        ("appendix", 1000),
        ("exact", 30_000),
        ("proof", 3),
        ("proof", 500),
    ],
)
def test_the_laws_drawn_match_statistics_simulated_in_full(sizes, dim, rng):
    problem = Problem(dim=dim, gap=1.5, sigma=2)
    plan, draws = plan_for(problem.task, sizes).sri, 2000 if dim < 2000 else 300
    for drawn, stage in list(zip(stages_of(plan, problem), plan.stages, strict=True))[::2]:
        for law, gap in zip(drawn.laws, (0, problem.gap), strict=True):
            shape = (plan.copies, draws, dim)
            apart = rng.normal(
                0, 2 * (1 / stage.pulls + 1 / plan.representative_pulls) ** 0.5, shape
            )
            apart[..., 0] += gap
            values = np.vecdot(apart[0], apart[-1]) - stage.bias
            points, step = np.linspace(*law.span, len(law.heights), retstep=True)
            shares = np.cumsum(law.heights) * step
            assert shares[-1] == pytest.approx(1, abs=0.01)
            ranks = np.interp(values, [points[0], *points + step / 2], [0, *shares])
            assert stats.kstest(ranks, "uniform").pvalue > 1e-4


def test_no_law_is_drawn_where_it_does_not_hold():
    problem = Problem(noise="bounded")
    assert not any(stage.laws for stage in stages_of(plan_for(problem.task, "proof").sri, problem))
