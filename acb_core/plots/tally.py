"""The running share of failed runs, against the δ that was promised."""

import numpy as np

from acb_core.algorithms.method import Method
from acb_core.experiments.summary import Summary, binomial_interval
from acb_core.plots import palette
from acb_core.plots.parts import Figure, axis, band, figure, line


def tally_figure(summary: Summary | None, method: Method, delta: float, trials: int) -> Figure:
    runs = list(range(1, summary.trials + 1)) if summary else []
    failed = [run + 1 for run in summary.failed_runs] if summary else []
    errors = np.searchsorted(failed, runs, side="right").tolist()
    shares = [count / run for count, run in zip(errors, runs, strict=True)]
    colour = palette.method_colour(method)
    marks = {"mode": "markers", "marker": {"symbol": "x", "size": 8, "color": palette.RED}}
    data = [
        band(runs, list(map(binomial_interval, errors, runs)), colour),
        line("share failed so far, with its 95% interval", runs, shares, colour),
        line("a failed run", failed, [0] * len(failed), palette.RED)
        | marks
        | {"cliponaxis": False},
        line(f"δ = {delta:g}, the promise", (0, trials), (delta, delta), palette.RED, "dash"),
    ]
    top = min(1, max(2 * delta, 0.05, 1.2 * shares[-1] if shares else 0))
    y = axis("wrong or unfinished", tickformat=".0%", range=[-0.04 * top, 1.04 * top])
    return figure(data, axis("runs", range=[0, trials]), y, 330)
