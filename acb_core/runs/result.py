"""What a run returns."""

from dataclasses import dataclass

import numpy as np

from acb_core.algorithms.algorithm import STATUS_WORDS, Status
from acb_core.support.arrays import Floats, Ints
from acb_core.support.phrases import counted, first_few


@dataclass(frozen=True, eq=False)
class Result:
    """The outcome of one run, as `run` and `cluster` return it.

    Only a result whose `certified` is true carries the guarantee. Even then, the guarantee allows a
    wrong answer with probability δ.

    Attributes
    ----------
    status : str
        "done" if the method finished. Otherwise "gave_up", "budget_exhausted", "needs_more_data"
        or "too_few_groups".
    labels : ndarray of shape (N,), or None
        Each arm's group, counted from 0. Unless the status is "done", a best guess or None.
    budget : int
        The total number of pulls.
    pulls : ndarray of shape (N,)
        The number of pulls of each arm.
    spent : dict of str to int
        The number of pulls for each purpose.
    certified : bool
        Whether the run is done, and the method's guarantee covers this use.
    reason : str
        Why the run is not done. It is empty if the run is done.
    unsettled : ndarray of int
        The arms whose group the method could not yet certify.
    estimated_gap : float or None
        ACB*'s estimate of Δ.
    warnings : tuple of str
        Notes on the problem, and the reasons why the guarantee does not hold, if any.
    correct : bool or None
        Whether the run is done and found the true groups. It is None if the truth is unknown.
    progress : ndarray of shape (N,), or None
        For the certifier: each arm's evidence, as a share of the evidence that settles it.
    seed : int or None
        The seed that repeats the run.
    risk : float or None
        From `cluster`: the probability of a wrong answer that the guarantee allows. It is δ, or
        more if the log has been opened with another K or δ. With K, it holds only if K is right.

    Examples
    --------
    >>> from acb_core import Method, Problem, run
    >>> result = run(Problem(), Method("acb", max_budget=10))
    >>> result.status, result.certified
    ('budget_exhausted', False)
    """

    status: Status
    labels: Ints | None
    budget: int
    pulls: Ints
    spent: dict[str, int]
    certified: bool
    reason: str
    unsettled: Ints
    estimated_gap: float | None
    warnings: tuple[str, ...]
    correct: bool | None = None
    progress: Floats | None = None
    seed: int | None = None
    risk: float | None = None

    def __repr__(self) -> str:
        lines = [f"{STATUS_WORDS[self.status]} after {counted(self.budget, 'pull')}. {self.reason}"]
        if self.labels is not None:
            sizes = np.unique(self.labels, return_counts=True)[1].tolist()
            lines.append(f"Group sizes: {first_few(sizes)}.")
        if self.correct is not None and self.status == "done":
            lines.append(f"The grouping is {'exact' if self.correct else 'wrong'}.")
        lines.append("It is certified." if self.certified else "It is not certified.")
        return "\n".join(line.strip() for line in [*lines, *self.warnings])


def same_partition(left: Ints, right: Ints) -> bool:
    """Whether two labellings differ only in the names of the groups."""
    pairs = np.unique(left * (right.max() + 1) + right)
    return len(pairs) == len(np.unique(left)) == len(np.unique(right))
