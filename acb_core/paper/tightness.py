"""Are the theorems tight? Every bound and budget is divided by the rate of Theorem 3.1."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from acb_core.algorithms.method import Method
from acb_core.bounds import Bounds, compute_bounds
from acb_core.experiments.curves import Curve, Results
from acb_core.experiments.point import Point
from acb_core.paper.published import paper_problem
from acb_core.paper.statement import CERTIFIER, EXACT, PROOF, Lab, points_in, rate_at
from acb_core.paper.wording import failures_in, span
from acb_core.plots import palette
from acb_core.plots.chart import Chart, Figure
from acb_core.plots.lines import Line, Pane, lines_figure
from acb_core.plots.measured import style_of
from acb_core.plots.parts import log_axis
from acb_core.problems.parameters import ARMS, DIM, GROUPS, Parameter
from acb_core.support.phrases import compact, counted, number

QUESTION = "Are the theorems tight?"
DELTA = 0.05
"""Theorem 3.1 needs δ < 1/12, so the δ = 0.1 of the paper's experiment would not do."""
VALUES = {
    DIM: ((10, 1000, 10**6), (10, 100, 1000, 10**4, 10**5, 10**6)),
    ARMS: ((40, 200), (40, 100, 200, 500, 1000)),
    GROUPS: ((2, 10), (2, 5, 10, 25, 50)),
}
"""In a quick and in a full reproduction. All meet the conditions of both theorems."""
RUNS = {PROOF: (10, 1000), EXACT: (10, 1000), CERTIFIER: (1, 10)}
NAMES = {PROOF: "ACB with proof sizes", EXACT: "ACB with exact sizes", CERTIFIER: "our certifier"}
_BETWEEN_PANELS = 0.04

Reader = Callable[[Bounds], float | None]


def papers_lower(bounds: Bounds) -> float | None:
    return bounds.worst_case_lower


def our_lower(bounds: Bounds) -> float | None:
    return bounds.lower["sharp"].value


def papers_upper(bounds: Bounds) -> float | None:
    return bounds.upper["mean"].value


class Tightness:
    """Curves along d, N and K through the paper's setting, for each of three methods."""

    def __init__(self, lab: Lab) -> None:
        self.lab = lab
        self.curves = {
            method: {
                axis: lab.along(
                    axis, quick if lab.quick else full, method, lab.runs(*runs), delta=DELTA
                )
                for axis, (quick, full) in VALUES.items()
            }
            for method, runs in RUNS.items()
        }

    @property
    def points(self) -> list[Point]:
        return [point for method in self.curves for point in self.points_of(method)]

    def points_of(self, method: Method) -> list[Point]:
        return list(dict.fromkeys(points_in(*self.curves[method].values())))

    def proved(self, read: Reader) -> list[float]:
        """A bound over the rate, in each setting."""
        return _bounds_over_rate(read, self.points_of(PROOF))

    def measured(self, method: Method, results: Results) -> list[float]:
        """A mean budget over the rate, in each setting."""
        return [results[p].budget_mean / rate_at(p, "lower") for p in self.points_of(method)]

    def best(self, results: Results) -> Method:
        """The method with the least budgets, by their geometric mean."""
        return min(RUNS, key=lambda method: np.log(self.measured(method, results)).mean())

    def answer(self, results: Results) -> list[str]:
        """One sentence on the rates, one on what is proved, and one on what is measured."""
        rates = self.proved(lambda bounds: bounds.rates["acb_mean"].value)
        least, ours = (span([min(self.proved(read))]) for read in (papers_lower, our_lower))
        most = span([max(self.proved(papers_upper))])
        of_proof, of_exact, of_certifier = (self.measured(method, results) for method in RUNS)
        above_ours = np.divide(of_certifier, self.proved(our_lower))
        return [
            # Where θ = 1/K ≥ log(K)/N, the third term of A is under the second. So this is under 2.
            "In their rates, yes: in the settings below, which have equal groups, the upper rate "
            f"of Theorem 4.1 is only {span(rates)} times the lower rate of Theorem 3.1.",
            "The theorems leave their constants open: here the paper's proofs put the best "
            f"possible budget between {least} and {most} times the lower rate, and our own proof "
            f"raises the lower end to {ours}.",
            f"In our runs, ACB spends {span(of_proof)} times the lower rate with proof sizes and "
            f"{span(of_exact)} times with exact sizes, while our certifier spends "
            f"{span(of_certifier)} times, which is {span(above_ours)} times our lower bound.",
        ]

    def picture(self, results: Results) -> Chart:
        panels = {axis: self._lines(axis, results) for axis in VALUES}
        of_certifier = [results[point] for point in self.points_of(CERTIFIER)]
        return Chart(
            "Bounds and budgets, divided by the lower rate of Theorem 3.1",
            _side_by_side("pulls ÷ lower rate", panels),
            "The lower rate is N + (σ²/Δ²)·[N·log(N/δ) + √(dKN·log(N/δ))], and a flat line grows "
            "just as it does. A line may still slope, because each term of a rate has its own "
            "constant: along K, the term of the search gains weight. "
            "The lower bounds are for the hardest centres, but the runs use only "
            "one layout. The upper bound is for proof sizes, which are the paper's numbers of "
            "pulls. Exact sizes and the certifier are this project's. Bars are 95% intervals, from "
            f"{counted(self.lab.runs(*RUNS[EXACT]), 'run')} per point for ACB and "
            f"{of_certifier[0].trials} for the certifier, which failed in "
            f"{failures_in(of_certifier)}.",
            f"Unless varied, {self.lab.describe([paper_problem().but(delta=DELTA)], 'θ')}",
        )

    def _lines(self, axis: Parameter, results: Results) -> list[Line]:
        points = self.curves[PROOF][axis].points

        def bound(name: str, read: Reader, colour: str) -> Line:
            ratios = _bounds_over_rate(read, points.values())
            return Line(name, "proved", list(points), ratios, colour)

        lines = [
            replace(bound("The paper's upper bound", papers_upper, palette.GREY), shade="above"),
            *(_budget_over_rate(self.curves[method][axis], results) for method in RUNS),
            replace(bound("Our lower bound", our_lower, palette.INK), shade="below"),
            bound("The paper's lower bound", papers_lower, palette.GREY),
        ]
        return [replace(line, hover=_hover(line, axis)) for line in lines]


def _hover(line: Line, axis: Parameter) -> list[str]:
    """It also names each point's panel in a saved table."""
    return [
        f"{line.title}<br>At {axis.symbol} = {number(x)}: {number(y or 0)} times the lower rate"
        for x, y in zip(line.xs, line.ys, strict=True)
    ]


def _bounds_over_rate(read: Reader, points: Iterable[Point]) -> list[float]:
    return [
        (read(compute_bounds(point.setting.problem, "proof")) or 0) / rate_at(point, "lower")
        for point in points
    ]


def _budget_over_rate(curve: Curve, results: Results) -> Line:
    ratios, intervals = curve.over_rate("lower", results), []
    for point in curve.points.values():
        (low, high), rate = results[point].budget_interval, rate_at(point, "lower")
        intervals.append((low / rate, high / rate))
    style = style_of(curve.method)
    return Line(
        style.name, "measured", list(ratios), list(ratios.values()), style.colour, intervals
    )


def _side_by_side(y_title: str, panels: dict[Parameter, list[Line]]) -> Figure:
    """Panels that share their vertical axis. Each has the same lines, and the last names them."""
    *others, last = panels.values()
    unnamed = [replace(line, label="") for lines in others for line in lines]
    figure = lines_figure("", [Pane(y_title, [*unnamed, *last], height=270)])
    lines_drawn = 0
    for trace in figure["data"]:
        panel = lines_drawn // len(last)
        if panel:
            trace |= {"xaxis": f"x{panel + 1}", "showlegend": False}
        lines_drawn += "name" in trace  # a line's shading has no name, and comes before it
    width = (1 + _BETWEEN_PANELS) / len(panels)
    for panel, (axis, lines) in enumerate(panels.items()):
        domain = [panel * width, min((panel + 1) * width - _BETWEEN_PANELS, 1)]
        xs = lines[0].xs
        ticks = sorted({xs[0], getattr(paper_problem(), axis.name), xs[-1]})
        across = log_axis(axis.title, xs, margin=0.07) | {"domain": domain, "anchor": "y"}
        across |= {"tickvals": ticks, "ticktext": list(map(compact, ticks)), "tickangle": 0}
        figure["layout"][f"xaxis{panel + 1 if panel else ''}"] = across
    return figure
