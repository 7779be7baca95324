"""The running share of failed runs, against the δ that was promised."""

from dataclasses import replace

import numpy as np

from acb_core.experiments.summary import Summary
from acb_core.plots import palette
from acb_core.plots.chart import Chart
from acb_core.plots.lines import Line, Pane, lines_figure
from acb_core.runs.setting import Setting


def tally_chart(summary: Summary | None, setting: Setting, trials: int) -> Chart:
    delta, runs = setting.problem.delta, np.arange(1, summary.trials + 1 if summary else 1)
    failed = [run + 1 for run in summary.failed_runs] if summary else []
    shares = (np.searchsorted(failed, runs, side="right") / runs).tolist()
    so_far = Line(
        "Share failed so far",
        "measured",
        runs.tolist(),
        shares,
        palette.method_colour(setting.method),
    )
    promise = Line(
        f"δ = {delta:g}",
        "claimed",
        (0, trials),
        (delta, delta),
        label=f"δ = {delta:g}, the promise",
    )
    crosses = replace(
        so_far,
        name="A failed run",
        xs=failed,
        ys=[0] * len(failed),
        label="✕ a failed run",
        colour=palette.RED,
    )
    top = min(1, max(2 * delta, 0.05, 1.2 * shares[-1] if shares else 0))
    figure = lines_figure(
        "runs",
        [Pane("wrong or unfinished", [promise, so_far, crosses], False, True, height=220, top=top)],
        False,
    )
    figure["data"][1]["mode"] = "lines"
    figure["data"][2] |= {
        "mode": "markers",
        "marker": {"symbol": "x", "size": 7, "color": palette.RED},
    }
    return Chart(
        f"{len(failed):,} of {len(runs):,} runs have failed",
        figure,
        "δ limits the share of failures over many runs. It promises nothing about a single run.",
        setting.describe(),
    )
