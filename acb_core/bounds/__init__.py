"""Pure functions from a problem to its bounds, each with its conditions."""

from dataclasses import dataclass
from functools import lru_cache

from acb_core.algorithms.method import Method
from acb_core.bounds import lower, sharp, upper
from acb_core.bounds.bound import Bound
from acb_core.bounds.rates import rates
from acb_core.problems.problem import Problem
from acb_core.runs.setting import Setting
from acb_core.sizes import plan_for
from acb_core.sizes.plan import Plan
from acb_core.support.phrases import aligned, number


@dataclass(frozen=True)
class Bounds:
    lower: dict[str, Bound]
    """The paper's "dimension_free" and "high_dimensional", BOC's "instance", and our "sharp"."""
    upper: dict[str, Bound]
    """Under "hard_cap", "mean" and "predicted_mean", for ACB with these sizes."""
    rates: dict[str, Bound]
    sizes: str
    plan: Plan

    def __repr__(self) -> str:
        return aligned(
            (bound.label, bound.kind, number(bound.value) if bound.value else "does not apply")
            for bound in (*self.lower.values(), *self.upper.values())
        )

    def about(self, method: Method) -> list[Bound]:
        """The bounds that apply to this method."""
        if not method.tags.follows_acb_plan or method.shrink != 1:
            return self.lower_for(method)
        on_the_mean = {"proof": ["mean"], "exact": ["predicted_mean"]}.get(self.sizes, [])
        return [*self.lower_for(method), *(self.upper[name] for name in ("hard_cap", *on_the_mean))]

    def lower_for(self, method: Method) -> list[Bound]:
        """The instance bound applies only to methods that stop by themselves without knowing Δ."""
        unaided = method.entry.stops_itself and not method.entry.needs_gap
        return [bound for name, bound in self.lower.items() if unaided or name != "instance"]

    @property
    def worst_case_lower(self) -> float | None:
        """The greater of the paper's two lower bounds, if either applies."""
        values = (self.lower[name].value for name in ("dimension_free", "high_dimensional"))
        return max(filter(None, values), default=None)


def compute_bounds(problem: Problem, sizes: str | None = None) -> Bounds:
    """Compute the lower and upper bounds on a problem's budget, and ACB's sampling plan.

    Each bound holds only under its own conditions, which its `note` gives. The paper's two lower
    bounds and ours are for the hardest instance with these settings, so an easier one may take
    fewer pulls.

    Parameters
    ----------
    problem : Problem
        The problem whose budget is bounded.
    sizes : {"exact", "proof", "appendix"}, optional
        The sizes of ACB for the upper bounds and the plan. The default is as in `Method`.

    Returns
    -------
    Bounds
        It has these attributes:

        - `lower`: a dict with the paper's "dimension_free" and "high_dimensional", with "instance"
          from the BOC paper, and with this project's "sharp".
        - `upper`: a dict with the keys "hard_cap", "mean" and "predicted_mean".
        - `rates`: a dict of growth rates, whose constant factors are unknown.
        - `worst_case_lower`: the greater of the paper's two lower bounds, or None.
        - `sizes` and `plan`: the name of the sizing, and the sample sizes that it gives.

        Each bound in a dict has a `value` in pulls, which is None where it does not apply. Its
        `kind` is "proved", "predicted" or "shape".

    Examples
    --------
    >>> from acb_core import Problem, compute_bounds
    >>> bounds = compute_bounds(Problem(delta=0.05), sizes="proof")
    >>> bounds.lower["dimension_free"].value < bounds.upper["mean"].value
    True
    >>> bounds.upper["mean"].kind
    'proved'
    """
    sizes = str(Setting(problem, Method(sizes=sizes)).method.sizes)
    return (_compute if problem.data else _remembered)(problem, sizes)


def _compute(problem: Problem, sizes: str) -> Bounds:
    truth, told = problem.true_task, problem.task
    below = (
        lower.dimension_free(truth),
        lower.high_dimensional(truth),
        lower.instance(problem),
        sharp.sharp(truth),
    )
    above = (
        upper.hard_cap(told, sizes),
        upper.mean(problem, sizes),
        upper.predicted_mean(problem, sizes),
    )
    return Bounds(
        {bound.name: bound for bound in below},
        {bound.name: bound for bound in above},
        rates(truth),
        sizes,
        plan_for(told, sizes),
    )


_remembered = lru_cache(maxsize=1024)(_compute)  # never with data, which a cache would keep alive
