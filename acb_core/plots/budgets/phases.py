"""The view Where pulls go: the parts of the first method's budget, each with its exponent."""

from dataclasses import dataclass, replace

from acb_core.bounds.rates import sri_rates, terms_of_a
from acb_core.experiments.curves import Curve, Results
from acb_core.experiments.exponents import Exponent, Rate, measured_exponent
from acb_core.experiments.summary import Summary, mean_interval
from acb_core.plots import palette
from acb_core.plots.budgets import between_bounds, growth
from acb_core.plots.budgets.comparison import Comparison
from acb_core.plots.budgets.picture import Picture, in_a_sentence, percent
from acb_core.plots.lines import Line, Pane
from acb_core.problems.parameters import SHRINK
from acb_core.problems.problem import Task
from acb_core.support.phrases import number


@dataclass(frozen=True)
class Phase:
    name: str
    label: str
    purposes: tuple[str, ...]
    colour: str
    rate: Rate | None = None

    def pulls(self, summary: Summary) -> tuple[float, float]:
        """Their mean, and a bound on their standard deviation: the sum of their parts'."""
        mean = sum(summary.spent.get(why, 0) for why in self.purposes)
        return mean, sum(summary.spent_sd.get(why, 0) for why in self.purposes)


def _rate_of_sri(task: Task) -> float:
    return sri_rates(task, task.delta / 2)[1]


def _rate_of_adc(task: Task) -> float:
    low, high, _ = terms_of_a(task)
    return task.n_arms + low + high


_OF_ACB = (
    Phase("ADC", "ADC: sorting the arms", ("centre", "classify"), palette.SKY, _rate_of_adc),
    Phase(
        "SRI", "SRI: finding representatives", ("representative", "test"), palette.ORANGE,
        _rate_of_sri,
    ),
)  # fmt: skip


def _phases(curve: Curve, results: Results) -> list[Phase]:
    """SRI and ADC if the method has their pulls, and one phase for each other purpose."""
    used = dict.fromkeys(why for each in curve.measured(results).values() for why in each.spent)
    phases = list(_OF_ACB) if "test" in used else []
    if not curve.method.tags.follows_acb_plan or curve.axis is SHRINK:
        phases = [replace(phase, rate=None) for phase in phases]
    for why in used:
        if not any(why in phase.purposes for phase in phases):
            label, colour = palette.PURPOSES[why]
            phases.append(Phase(f"the part for {label}", f"Pulls for {label}", (why,), colour))
    return phases


def _line(phase: Phase, curve: Curve, results: Results) -> Line:
    found = {x: s for x, s in curve.measured(results).items() if phase.pulls(s)[0]}
    means = {x: phase.pulls(summary)[0] for x, summary in found.items()}
    return Line(
        phase.name if phase.name.isupper() else phase.label,
        "measured",
        list(means),
        list(means.values()),
        phase.colour,
        [mean_interval(*phase.pulls(summary), summary.trials) for summary in found.values()],
        [
            f"{phase.label}, at {curve.axis.symbol} = {number(x)}<br>mean {mean:,.0f} pulls, "
            f"which is {percent(mean / found[x].budget_mean)} of all"
            for x, mean in means.items()
        ],
        label=phase.label,
    )


def picture(comparison: Comparison, results: Results) -> Picture:
    own = comparison.own
    total, phases = between_bounds.measured_lines(comparison, results)[0], _phases(own, results)
    overall = between_bounds.exponent_of(own, results)
    exponents = {total.name: overall} if overall else {}
    lines = growth.with_exponent(total, overall, between_bounds.theory_of(own))
    fitted: dict[Phase, Exponent] = {}
    for phase in phases if len(phases) > 1 else ():
        line = _line(phase, own, results)
        if exponent := measured_exponent(own, results, phase.rate, phase.pulls):
            exponents[line.name] = fitted[phase] = exponent
        lines += growth.with_exponent(line, exponent)
    caption = "The top line is the sum of the parts. An exponent is the slope along the pale band. "
    if any(phase.rate for phase in phases):
        caption += "Theory is the slope of the rates from Lemmas C.2 and C.3 and Theorem 4.1. "
    caption += "Bars and ± are 95% intervals."
    finding = _growth_of_the_parts(own, fitted, results) or _largest(
        total.name, phases, own, results
    )
    return Picture(Pane("Mean pulls", lines), finding, caption, exponents)


def _growth_of_the_parts(curve: Curve, fitted: dict[Phase, Exponent], results: Results) -> str:
    """The slowest and the fastest, and how the share of the fastest changes over the stretch."""
    if len(fitted) < 2:
        return ""
    slow, *_, fast = sorted(fitted, key=lambda phase: fitted[phase].value)
    found, xs, symbol = curve.measured(results), fitted[fast].xs, curve.axis.symbol
    first, last = (percent(fast.pulls(found[x])[0] / found[x].budget_mean) for x in (xs[0], xs[-1]))
    share = f"stays at {first}" if first == last else f"goes from {first} to {last}"
    if len(xs) < len(found):
        share += " along the pale band"
    said = (
        f"{slow.name} scales as {symbol}^{growth.spelled(fitted[slow].value)} and {fast.name} as "
        f"{symbol}^{growth.spelled(fitted[fast].value)}. The share of {fast.name} {share}"
    )
    return said[0].upper() + said[1:]


def _largest(name: str, phases: list[Phase], curve: Curve, results: Results) -> str:
    if not phases:
        return ""
    found = curve.measured(results).values()
    most = max(phases, key=lambda phase: sum(phase.pulls(s)[0] / s.budget_mean for s in found))
    if len(phases) == 1:
        return f"The pulls of {in_a_sentence(name)} all have one purpose, so there are no parts"
    return f"The largest share of the pulls of {in_a_sentence(name)} is {most.name}"
