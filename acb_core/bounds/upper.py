"""Upper bounds on ACB's budget, and the prediction of its mean."""

from math import exp, log

from acb_core.bounds.bound import Bound
from acb_core.problems.problem import Problem, Task
from acb_core.sizes import exact, plan_for, proof

_ADC = r"(<N>-<K>)\cdot<I>+<K>\cdot<J>"


def _symbols(task: Task, sizes: str) -> dict[str, float]:
    plan = plan_for(task, sizes)
    return {
        "N": task.n_arms,
        "K": task.n_groups,
        "theta": task.balance,
        "delta": task.delta,
        "I": plan.adc.arm_pulls,
        "J": plan.adc.centre_pulls,
        "U": plan.sri.max_candidates,
        "n_max": plan.sri.representative_pulls,
        "Sigman_s": plan.sri.candidate_pulls,
        "T_max": plan.sri.max_pulls,
    }


def hard_cap(task: Task, sizes: str) -> Bound:
    """The bound on every run in Theorem C.1, with the plan's sizes in place of its constants.

    SRI's part is the limit T_max of Lemma C.2. SRI checks that limit only between candidates, so
    one more candidate is added. ADC's part is its fixed cost, which Lemma C.3 bounds.
    """
    source = "this project" if sizes == "exact" else "paper"
    bound = Bound("hard_cap", f"Hard cap, {sizes} sizes", source, "proved")
    if sizes == "appendix":
        return bound.inapplicable("The paper gives no cap for the appendix sizes.")
    plan = plan_for(task, sizes)
    sri, adc = plan.sri, plan.adc.cost(task.n_arms, task.n_groups)
    all_tests = task.n_groups * sri.representative_pulls + sri.max_candidates * sri.candidate_pulls
    one_more = sri.max_pulls + sri.copies * (sri.candidate_pulls + sri.representative_pulls)
    formula = rf"<K>\cdot<n_{{\max}}>+<U>\cdot<\Sigma n_s>+{_ADC}"
    if sizes == "proof":
        formula = (
            r"\min\left(<T_{\max}>+2\cdot<\Sigma n_s>+2\cdot<n_{\max}>,\ 2\cdot<K>\cdot<n_{\max}>"
            rf"+2\cdot<U>\cdot<\Sigma n_s>\right)+2\left[{_ADC}\right]"
        )
    value = min(sri.copies * all_tests, one_more) + adc
    return bound.worth(value, "No run of ACB spends more.", formula, **_symbols(task, sizes))


def _misinformed(problem: Problem) -> bool:
    return problem.task.gap > problem.gap or problem.task.n_groups != problem.n_groups


def mean(problem: Problem, sizes: str) -> Bound:
    """The bound on the mean in Theorem 4.1, with the plan's sizes in place of its constants.

    SRI's part is from Step 4 of the proof of Lemma C.2, at the risk δ/2 that ACB gives to SRI.
    ADC's part is its fixed cost, which Lemma C.3 bounds.
    """
    bound = Bound("mean", "Upper bound on the mean", "paper", "proved")
    if sizes != "proof":
        return bound.inapplicable("It is proved only for the proof sizes.")
    if _misinformed(problem):
        return bound.inapplicable(
            "It needs ACB to be told the true K, and no more than the true Δ."
        )
    task = problem.task
    plan = plan_for(task, sizes)
    (_, first), *later = proof.stage_sizes(task, task.delta / 2).items()
    accepted = plan.sri.representative_pulls + sum(n for _, n in later)
    rejected = first + sum(n * exp(-(2.0 ** (s - 4))) for s, n in later)
    return bound.worth(
        plan.sri.max_pulls * task.delta / 2
        + 2 * task.n_groups * accepted
        + 8 / task.balance * (1 + log(task.n_groups)) * rejected
        + plan.adc.cost(task.n_arms, task.n_groups),
        "It bounds ACB's mean budget with proof sizes, and is the upper bound that is drawn with "
        "the curves. P = n_max + Σ n_s is for a candidate that passes, and R = n_s₀ + "
        "Σ n_s·exp(−2^(s−4)) for one that is rejected. Both sums are over the stages s after the "
        "first stage s₀. Its Hanson-Wright constant was derived for Gaussian noise.",
        r"<T_{\max}>\cdot\frac{<\delta>}{2}+2\cdot<K>\cdot<P>+\frac{8}{<\theta>}(1+\log<K>)\cdot<R>"
        rf"+2\left[{_ADC}\right]",
        P=accepted,
        R=rejected,
        **_symbols(task, sizes),
    )


def predicted_mean(problem: Problem, sizes: str) -> Bound:
    """This project's estimate, from `sizes/exact.py`. It is not in the paper."""
    bound = Bound("predicted_mean", "Mean with exact sizes", "this project", "predicted")
    if sizes != "exact" or not problem.isotropic_gaussian or _misinformed(problem):
        return bound.inapplicable(
            "It needs exact sizes and Gaussian noise. ACB must be told the true K, and no more "
            "than the true Δ."
        )
    task = problem.task
    plan = plan_for(task, sizes)
    value = exact.predicted_budget(task, plan)
    return bound.worth(
        value,
        "This is a prediction, and not a bound. It assumes that every missing group is as rare as "
        "the smallest, and that every candidate from a new group passes its test.",
        r"<\tau_{\mathrm{SRI}}>+" + _ADC,
        tau_mathrmSRI=value - plan.adc.cost(task.n_arms, task.n_groups),
        **_symbols(task, sizes),
    )
