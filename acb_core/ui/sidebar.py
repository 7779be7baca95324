"""The controls of the problem and the method, for the pages that simulate them."""

from typing import Any

import streamlit as st

from acb_core.algorithms import ALGORITHMS
from acb_core.algorithms.method import ALGORITHM
from acb_core.player.rivals import MOST_LANES
from acb_core.problems import parameters as p
from acb_core.support.locations import ASSETS
from acb_core.support.phrases import number
from acb_core.ui import controls
from acb_core.ui.choices import MAP, RACE, RIVALS, UPLOAD
from acb_core.ui.visit import Visit, visit


def sidebar(page: str) -> None:
    """It leaves out what the page ignores. A map always has simulated, balanced groups."""
    here = visit()
    on_map = page == "Regimes"
    fixed = {} if on_map else here.fixed
    with st.sidebar, st.container(gap="xsmall"):
        for parameter in (p.ARMS, p.GROUPS, p.DIM, p.GAP, p.DELTA):
            if parameter.name not in fixed:
                controls.slider(parameter)
        if fixed:
            known = [each for each in (p.GROUPS, p.DIM, p.GAP, p.SIGMA) if each.name in fixed]
            values = ", ".join(
                f"{each.symbol}&nbsp;=&nbsp;{number(fixed[each.name])}" for each in known
            )
            st.caption(f"The data give {values}.")
        if on_map and here[MAP] == "winner":  # it tries every method
            controls.field(p.SEED)
        else:
            _method(on_map)
        if page == "Run":
            controls.multiselect(RACE, lambda key: RIVALS[key].title, MOST_LANES - 1)
        unusual = _unusual(here)
        with st.expander(
            "More settings", unusual, key=f"more-{unusual}", on_change="rerun"
        ) as more:
            if more.open:
                _more(fixed, on_map)
        with st.popover(
            "What the symbols mean", width="stretch", type="tertiary", icon=":material/help:"
        ):
            st.markdown((ASSETS / "symbols.md").read_text(encoding="utf-8"))


def _unusual(here: Visit) -> bool:
    """Whether one of the further settings has been changed on this visit. They then stay open."""
    further = p.DATASET, p.LAYOUT, p.SIGMA, p.BALANCE, p.TOLD_GAP, p.TOLD_GROUPS, p.MAX_BUDGET
    if any(here[each] != each.default for each in further) or here[p.NOISE] not in (
        None,
        "gaussian",
    ):
        st.session_state.unusual = True
    return bool(st.session_state.get("unusual"))


def _method(on_map: bool) -> None:
    def consequences(algorithm: str) -> dict[str, Any]:
        """Options that it lacks go back to their defaults, and a lesson no longer applies."""
        options = ALGORITHMS[algorithm].options
        lacking = [each for each in options if each.choices and visit()[each] not in each.choices]
        return {each.name: each.default for each in lacking} | {"lesson": None, "shrink": 1.0}

    left, right = st.columns([4, 3])
    with left:
        controls.menu(
            ALGORITHM, list(ALGORITHMS), lambda name: ALGORITHMS[name].title, consequences
        )
    with right:
        controls.field(p.SEED)
    entry = ALGORITHMS[visit()[ALGORITHM]]
    if not entry.needs_sigma:
        st.caption(entry.summary)
    for option in entry.options:
        if option.choices:
            controls.menu(option, then=lambda _: {"shrink": 1.0})
        elif option.stops:
            controls.slider(option)
        else:
            controls.field(option)
    if visit()[p.SHRINK] != 1 or (
        p.SIZES.name in (o.name for o in entry.options) and visit()[p.SIZES] == "proof"
    ):
        controls.slider(p.SHRINK)
    if not entry.stops_itself and not on_map:
        controls.slider(p.MAX_BUDGET)


def _more(fixed: dict[str, Any], on_map: bool) -> None:
    here = visit()
    entry = ALGORITHMS[here[ALGORITHM]]
    sets = [*p.DATASET.choices, UPLOAD] if here.upload else p.DATASET.choices
    if not on_map:
        controls.menu(
            p.DATASET, sets, then=lambda _: dict.fromkeys(("noise", "told_gap", "lesson"))
        )
    controls.menu(p.NOISE, [noise for noise in p.NOISE.choices if here.data or noise != "rows"])
    if p.LAYOUT.name not in fixed:
        controls.menu(p.LAYOUT)
    if p.SIGMA.name not in fixed:
        controls.field(p.SIGMA)
    if on_map:
        return
    controls.slider(p.BALANCE)
    if entry.needs_gap:
        controls.slider(p.TOLD_GAP)
    if entry.needs_groups:
        controls.slider(p.TOLD_GROUPS)
    if entry.stops_itself:
        controls.slider(p.MAX_BUDGET)
