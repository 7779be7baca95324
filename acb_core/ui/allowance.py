"""What one visitor may ask of the server."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import streamlit as st

from acb_core.support.errors import InputError
from acb_core.support.locations import in_classroom
from acb_core.support.phrases import duration


@dataclass(frozen=True)
class Limits:
    run_seconds: float
    """For one run, predicted or actual."""
    page_seconds: float
    """For all the runs of a page, predicted."""
    film_values: int
    """For the means of all arms in the player."""


LIMITS = Limits(10, 300, 10**6) if in_classroom() else Limits(120, 3600, 10**7)
LIGHT_SECONDS = 0.3
"""Work predicted to take less never waits for heavy work."""

TURN = threading.Lock()
"""Held for heavy work, so that it takes one core at most and light requests stay quick."""
_LIGHT_TURN = threading.Lock()
"""Light work has its own queue. Run together, its threads would only slow each other down."""


@contextmanager
def my_turn(heavy: bool = True) -> Iterator[None]:
    turn = TURN if heavy else _LIGHT_TURN
    if not turn.acquire(timeout=2 * LIMITS.run_seconds):
        raise InputError("The server is busy with other visitors' long runs. Try again soon.")
    try:
        yield
    finally:
        turn.release()


def too_slow() -> str:
    return (
        f"One run here takes over {duration(LIMITS.run_seconds)}, which is the explorer's limit: "
        "reduce N, K or d, or use the acb command."
    )


def agreed(what: object, seconds: float, unasked: float) -> bool:
    """Whether to go ahead. Work predicted to pass `unasked` seconds waits for a click."""
    if seconds <= unasked or st.session_state.get("agreed") == hash(what):
        return True
    st.info(f"This would take about {duration(seconds)}.")
    st.button(
        "Start", type="primary", on_click=st.session_state.update, kwargs={"agreed": hash(what)}
    )
    return False
