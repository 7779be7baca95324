"""Measurements as they read in the statements' sentences."""

from collections.abc import Iterable

from acb_core.experiments.summary import Summary
from acb_core.support.phrases import number


def span(ratios: Iterable[float]) -> str:
    """The least and the greatest, such as "5.9 to 6.1"."""
    values = sorted(float(f"{ratio:.2g}") for ratio in ratios)
    return " to ".join(dict.fromkeys(map(number, (values[0], values[-1]))))


def errors_of(summary: Summary) -> str:
    low, high = summary.error_interval
    return (
        f"{summary.errors - summary.unfinished:,} of {summary.trials:,} runs were wrong and "
        f"{summary.unfinished:,} were unfinished (an error rate of {low:.2%} to {high:.2%})"
    )


def failures_in(summaries: Iterable[Summary]) -> str:
    errors, runs = zip(*((summary.errors, summary.trials) for summary in summaries), strict=True)
    return f"{sum(errors):,} of {sum(runs):,} runs"
