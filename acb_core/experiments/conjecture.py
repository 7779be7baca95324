"""Compares a user's bound with measurements, to find its constants and any wrong exponent.

Measure the points of `probes_around(setting)` with those of the chart, and call `Conjecture.fit`.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np
from scipy.optimize import least_squares, nnls

from acb_core.bounds.formula import Formula
from acb_core.bounds.rates import terms_of_a
from acb_core.experiments import batch
from acb_core.experiments.curves import MOST_SLOW_DIM, Curve, Results, position
from acb_core.problems import parameters
from acb_core.problems.parameters import Parameter
from acb_core.problems.problem import Problem
from acb_core.runs.setting import Setting
from acb_core.support.arrays import Floats
from acb_core.support.errors import InputError
from acb_core.support.phrases import counted, number, quoted

PROBE_POINTS = 4
PROBE_RUNS, SLOW_PROBE_RUNS = 50, 3
"""The runs per point, for methods that can and that cannot be simulated in batches."""
REACH = 10
"""A probe goes at most this factor above and below the user's value, except along δ."""
STEADY = 1.5
"""A ratio that varies by less than this factor does not drift."""
WIDE = 4
"""Over a range of less than this factor, a wrong exponent can pass for steady."""
NEGLIGIBLE = 0.01
"""A term that never makes up this share of the fitted formula gets no constant."""

_THETA_IS_FIXED = "Your setting gives no θ. Set one if you want θ to be varied too."
_WHAT_A_FIT_SHOWS = (
    "A good fit does not prove a bound. A drift shows that the bound is not tight for this method "
    "over this range, but the bound may still hold."
)

Probes = dict[Parameter, Curve]
"""For each setting, a short curve along which only that setting varies."""


@dataclass(frozen=True)
class Fit:
    """How well a bound describes a method's measured budgets. Both texts are plain text."""

    finding: str
    """Two or three short sentences: first the chart's axis, and then the other settings. It is
    empty while nothing has been measured."""
    details: tuple[str, ...]
    """Short paragraphs that can be folded away: the constants, and each setting that was varied."""
    fitted: "Conjecture"
    """The bound whose ratio the finding describes, so draw ratios to this one. A sum has a fitted
    constant before each term. Any other bound is as it was given."""

    def __str__(self) -> str:
        return "\n".join([self.finding, *self.details])


@dataclass(frozen=True)
class Conjecture:
    name: str
    function: Callable[[Problem], float]

    @classmethod
    def of(cls, name: object, given: object) -> "Conjecture":
        if isinstance(given, str):
            return cls(str(name), Formula.parse(given))
        if not callable(given):
            raise InputError(
                f"The bound {quoted(name)} must be a formula, or a function of the problem."
            )
        return cls(str(name), given)

    def value(self, problem: Problem) -> float | None:
        """None unless it is a positive number, which a log axis can show."""
        found: object = self.function(problem)
        if found is not None and not isinstance(found, Real):
            raise InputError(
                f"The bound {quoted(self.name)} returned {quoted(found)}, not a number."
            )
        return float(found) if found is not None and 1e-100 < float(found) < 1e100 else None

    def ratios(self, curve: Curve, results: Results) -> dict[float, float]:
        """The measured means over the bound, by their place on the curve's axis."""
        return {
            x: summary.budget_mean / value
            for x, summary in curve.measured(results).items()
            if (value := self.value(curve.points[x].setting.problem))
        }

    def fit(self, shown: Curve, probes: Probes, results: Results) -> Fit:
        """Find the constants that the bound needs, and the settings along which it drifts.

        Pass no probes until all of them are measured. The finding then covers only the chart.
        """
        if not any(map(self.value, shown.problems)):
            return Fit("The formula is not a positive number at any of these points.", (), self)
        if not self.ratios(shown, results):
            return Fit("", (), self)
        # σ is left out of the fit, so that no choice of constants can hide a wrong power of it.
        fitted_on = [shown, *(c for axis, c in probes.items() if axis is not parameters.SIGMA)]
        constants = self._constants(fitted_on, results)
        fitted = self._with(constants) if constants else self
        chart = _Trend.of(fitted, shown, results)
        nearby = [_Trend.of(fitted, curve, results) for curve in probes.values()]
        nearby = [trend for trend in nearby if len(trend.ratios) > 1]
        subject = "your formula with fitted constants" if constants else "your formula"
        units = self._wrong_units(shown.problems[0])
        unused = sum(not constant for constant, _ in constants)
        finding = [_on_the_chart(chart, subject), _elsewhere(chart, nearby, bool(units), unused)]
        details = [
            _constants_in_words(constants),
            _range_in_words([chart, *nearby], "fitted formula" if constants else "formula"),
            *(trend.in_words() for trend in nearby),
            units,
            _caps_in_words([shown, *probes.values()], results),
            _THETA_IS_FIXED if nearby and parameters.BALANCE not in probes else "",
            _WHAT_A_FIT_SHOWS,
        ]
        return Fit(" ".join(filter(None, finding)), tuple(filter(None, details)), fitted)

    def _constants(self, curves: Sequence[Curve], results: Results) -> list[tuple[float, Formula]]:
        """One for each term of a sum, to bring it close to the measured means on a log scale."""
        terms = self.function.terms if isinstance(self.function, Formula) else []
        means = {
            curve.points[x].setting.problem: summary.budget_mean
            for curve in curves
            for x, summary in curve.measured(results).items()
        }
        shares = np.array(
            [[term(at) / mean for term in terms] for at, mean in means.items() if self.value(at)]
        )
        if len(terms) < 2 or not (np.isfinite(shares) & (shares >= 0)).all():
            return []
        # The constants with the least large errors are tried first. If the ratio drifts even with
        # those, a robust loss keeps the wrong exponent of one setting from bending the others.
        for robust in (False, True):
            constants = list(zip(_weights(shares, robust), terms, strict=True))
            if not any(_Trend.of(self._with(constants), each, results).drifts for each in curves):
                break
        return constants

    def _with(self, constants: Sequence[tuple[float, Formula]]) -> "Conjecture":
        return replace(self, function=Formula.sum_of([each for each in constants if each[0]]))

    def _wrong_units(self, problem: Problem) -> str:
        """Doubling both σ and Δ only changes the unit of measurement, so no term may change."""
        if not isinstance(self.function, Formula):
            return ""
        task = problem.true_task
        doubled = replace(task, sigma=2 * task.sigma, gap=2 * task.gap)
        for term in self.function.terms:
            before, after = term.at(task), term.at(doubled)
            if math.isfinite(before) and not math.isclose(before, after):
                if not self.function.uses("sigma"):
                    return "The formula has Δ but no σ. If it assumes σ = 1, write Δ/σ for each Δ."
                return (
                    f"The term {term.printed} changes when σ and Δ are both doubled. That only "
                    "changes the unit of measurement, so check the powers of σ and Δ."
                )
        return ""


def _weights(shares: Floats, robust: bool) -> list[float]:
    """Weights of the columns, to three digits, with which each row adds up to about 1."""
    scales = np.maximum(shares.max(axis=0), 1e-200)
    shares = shares / scales
    start = nnls(shares, np.ones(len(shares)), maxiter=100 * len(scales))[0] + 1e-9

    def errors(weights: Floats) -> Floats:
        logs: Floats = np.log(np.maximum(shares @ weights, 1e-200))
        return logs if robust else logs * np.abs(logs)

    loss = "soft_l1" if robust else "linear"
    weights = least_squares(errors, start, bounds=(0, np.inf), loss=loss, f_scale=0.1).x
    largest = (shares * weights / (shares @ weights)[:, None]).max(axis=0)
    return [float(f"{each:.3g}") for each in np.where(largest < NEGLIGIBLE, 0, weights / scales)]


@dataclass(frozen=True)
class _Trend:
    """The measured means over a bound, along one setting."""

    axis: Parameter
    ratios: dict[float, float]
    could_be_constant: bool
    """The 95% intervals of all the ratios have a value in common."""

    @classmethod
    def of(cls, bound: Conjecture, curve: Curve, results: Results) -> "_Trend":
        ratios, found = bound.ratios(curve, results), curve.measured(results)
        intervals = [
            np.divide(found[x].budget_interval, found[x].budget_mean) * ratios[x] for x in ratios
        ]
        overlap = all(low <= high for low, _ in intervals for _, high in intervals)
        return cls(curve.axis, ratios, overlap)

    @property
    def spread(self) -> float:
        return max(self.ratios.values(), default=1) / min(self.ratios.values(), default=1)

    @property
    def drifts(self) -> bool:
        return self.spread >= STEADY and not self.could_be_constant

    @property
    def is_unclear(self) -> bool:
        return self.spread >= STEADY and self.could_be_constant

    def power(self) -> str:
        """For example "d^0.49 from d = 100 to 1,000", over the steepest half of the points."""
        places = sorted(self.ratios)
        slopes = {
            (start, stop): math.log(self.ratios[stop] / self.ratios[start]) / math.log(stop / start)
            for start, stop in zip(places, places[len(places) // 2 :], strict=False)
        }
        (start, stop), slope = max(slopes.items(), key=lambda each: round(abs(each[1]), 6))
        symbol, exponent = self.axis.symbol, f"{slope:.2f}".replace("-", "−")
        return f"{symbol}^{exponent} from {symbol} = {number(start)} to {number(stop)}"

    def in_words(self) -> str:
        where = f"For {self.axis.symbol} from {_span(self.ratios)}, the ratio"
        if self.spread < STEADY:
            return f"{where} stays within a factor of {self.spread:.2f}."
        changes = f"{where} changes by a factor of {number(self.spread)}."
        if self.could_be_constant:
            return f"{changes} That may be chance: one constant lies in all its 95% intervals."
        return f"{changes} It goes like {self.power()}."


def _on_the_chart(chart: _Trend, subject: str) -> str:
    times = _span(chart.ratios.values())
    said = f"Along {chart.axis.symbol}, the budget is {times} times {subject}"
    if chart.drifts:
        return f"{said}, and this ratio drifts like {chart.power()}."
    return f"{said}, and this change may be chance." if chart.is_unclear else f"{said}."


def _elsewhere(chart: _Trend, nearby: Sequence[_Trend], wrong_units: bool, unused: int) -> str:
    """The second sentence of a finding. It praises the form only if nothing speaks against it."""
    if drifting := [trend for trend in nearby if trend.drifts and trend.axis is not chart.axis]:
        also = "also " if chart.drifts else ""
        return f"Near your setting, the ratio {also}drifts along {_symbols(drifting)}."
    if wrong_units:
        return "The powers of σ and Δ do not match."
    if not nearby:
        return ""
    if any(trend.drifts for trend in nearby) and not chart.drifts:
        return f"Near your setting, the ratio drifts at other values of {chart.axis.symbol}."
    if unclear := [trend for trend in nearby if trend.is_unclear]:
        return f"Near your setting, the runs are too few to judge it along {_symbols(unclear)}."
    steady = [trend for trend in nearby if not trend.drifts]
    if not steady:
        return ""
    said = f"Near your setting, the ratio is steady along {_symbols(steady)}"
    if chart.spread >= STEADY:
        return f"{said}."
    if narrow := [trend for trend in steady if max(trend.ratios) < WIDE * min(trend.ratios)]:
        tried = f"{narrow[0].axis.symbol} = {_span(narrow[0].ratios)}"
        return f"{said}. But only {tried} is in your regime, so vary {_symbols(narrow)} too."
    untested = f", but the fit leaves out {counted(unused, 'term')}" if unused else ""
    return f"{said}, so the form seems right{untested}."


def _constants_in_words(constants: Sequence[tuple[float, Formula]]) -> str:
    if not constants:
        return ""
    used = Formula.sum_of([each for each in constants if each[0]])
    said = f"The fitted formula is {used.printed}."
    if unused := [term.printed for constant, term in constants if not constant]:
        said += f" The fit does not need, and so does not test: {'; '.join(unused)}."
    return said


def _range_in_words(trends: Sequence[_Trend], subject: str) -> str:
    ratios = [ratio for trend in trends for ratio in trend.ratios.values()]
    return (
        f"Over all the settings that were tried, the budget is {_span(ratios)} times the "
        f"{subject}. An upper bound needs a factor above this range, and a lower bound needs one "
        "below it."
    )


def _caps_in_words(curves: Sequence[Curve], results: Results) -> str:
    points = {point for curve in curves for point in curve.points.values() if point in results}
    capped = sum(results[at].unfinished > at.setting.problem.delta * at.trials for at in points)
    if not capped:
        return ""
    return (
        f"At {counted(capped, 'point')}, some runs did not finish. The budget there is what they "
        "spent, which may be less than they needed."
    )


def _span(values: Iterable[float]) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys([number(ordered[0]), number(ordered[-1])]))


def _symbols(trends: Sequence[_Trend]) -> str:
    *first, last = (trend.axis.symbol for trend in trends)
    return f"{', '.join(first)} and {last}" if first else last


def probes_around(setting: Setting) -> Probes:
    """A few points along each of N, K, d, Δ, σ and δ, near this setting and in its regime.

    Equal groups are a regime of their own, so θ is varied only if the setting gives one.
    """
    problem, task = setting.problem, setting.problem.true_task
    quick = batch.applies(problem, setting.method)
    most: dict[Parameter, float] = {
        parameters.ARMS: 2000 if quick else 300,
        parameters.GROUPS: 50 if quick else 15,
        parameters.DIM: 10**6 if quick else MOST_SLOW_DIM,
        parameters.GAP: math.inf,
        parameters.SIGMA: math.inf,
    }
    if problem.balance:
        most[parameters.BALANCE] = 1 / task.n_groups
    candidates = {}
    for axis, limit in most.items():
        own = position(setting, axis)
        values = (own * REACH ** np.linspace(-1, 1, 17)).tolist()
        candidates[axis] = [value for value in values if value <= max(limit, own)]
    # δ counts only through its logarithm, so it has to go much further.
    candidates[parameters.DELTA] = [task.delta, *np.geomspace(1e-10, 0.1, 10).tolist()]
    runs = PROBE_RUNS if quick else SLOW_PROBE_RUNS
    return {
        axis: Curve.along(setting, axis, _places(setting, axis, values), runs)
        for axis, values in candidates.items()
    }


def _places(setting: Setting, axis: Parameter, values: Sequence[float]) -> list[float]:
    """A few of the values that are possible and in the setting's regime, with both ends."""
    found, regime = set(), _regime(setting.problem)
    for value in values:
        with suppress(InputError):
            moved = setting.but(**{axis.name: round(value) if axis.kind is int else value})
            if _regime(moved.problem) == regime:
                found.add(position(moved, axis))
    places = sorted(found)
    picks = np.linspace(0, len(places) - 1, min(PROBE_POINTS, len(places))).round().astype(int)
    return [places[at] for at in picks]


def _regime(problem: Problem) -> tuple[object, ...]:
    """A formula that is meant for one regime would drift in another."""
    task = problem.true_task
    return (
        int(np.argmax(terms_of_a(task))),  # low dimension, high dimension or rare groups
        task.gap > task.sigma,  # one pull per arm soon suffices
        problem.drawn_layout,
        task.n_arms >= 2 * task.n_groups,  # Theorem 3.1 assumes this
        task.balance >= math.log(task.n_groups) / task.n_arms,  # Theorem 4.1 assumes this
    )
