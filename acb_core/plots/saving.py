"""Figures as files."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from acb_core.support import files
from acb_core.support.errors import InputError
from acb_core.support.phrases import quoted

PNG_SCALE = 5
"""This gives 600 dots per inch in a column 3.3 inches wide."""


def save_figure(figure: Any, path: str | Path) -> None:
    """Save a Plotly figure as a PDF, SVG or PNG file.

    It needs Chrome or Chromium on this computer, and makes no request to the network.

    Parameters
    ----------
    figure : plotly.graph_objects.Figure
        For example, what `plot_budgets` or `plot_regimes` returns.
    path : str or Path
        The file to write. Its ending, ".pdf", ".svg" or ".png", chooses the format.

    Raises
    ------
    InputError
        If the path has another ending or cannot be written, or if no browser is found or starts.

    Examples
    --------
    >>> from acb_core import Problem, plot_budgets, save_figure
    >>> figure = plot_budgets(Problem(), values=[10, 1000], trials=3)
    >>> save_figure(figure, "budgets.pdf")
    """
    if not hasattr(figure, "layout"):
        raise InputError("save_figure takes a Plotly figure first, and then the path of a file.")
    path = Path(path)
    kind = path.suffix.lower().removeprefix(".")
    if kind not in ("pdf", "svg", "png"):
        raise InputError(f"A figure is saved as .pdf, .svg or .png, not as {quoted(path.name)}.")
    files.check_writable(path)
    files.write(path, rendered(figure, kind))


def rendered(figure: Any, kind: str) -> bytes:
    from kaleido.errors import ChromeNotFoundError, JavascriptError, KaleidoError  # slow to import

    from acb_core.plots import browser

    size = {"width": figure.layout.width or 700, "height": figure.layout.height or 500}
    options = {"format": kind, "scale": PNG_SCALE if kind == "png" else 1, **size}
    needs = (
        f"Making a {kind.upper()} file needs Chrome or Chromium on the computer that runs Python"
    )
    try:
        with ThreadPoolExecutor(1) as thread:  # a notebook's own thread already has an event loop
            return thread.submit(asyncio.run, browser.draw(figure, options)).result()
    except ChromeNotFoundError:
        raise InputError(f"{needs}: install one, or save an SVG file from the explorer.") from None
    except (JavascriptError, KaleidoError) as error:
        raise InputError(
            "Plotly could not draw this figure: check that it needs no network."
        ) from error
    except Exception as error:  # a broken browser fails in many ways, with no common class
        raise InputError(
            f"{needs}, but it did not start or did not answer: repair it, or save an SVG file "
            "from the explorer."
        ) from error
