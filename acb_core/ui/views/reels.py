"""Which film the Run page plays: the visit's own run or race, or a saved one."""

from dataclasses import dataclass

import streamlit as st

from acb_core.algorithms.method import Method
from acb_core.player import race, saved
from acb_core.player.change import what_changed
from acb_core.player.film import Film, Race
from acb_core.player.recording import check_playable, record
from acb_core.problems.parameters import DATASET
from acb_core.runs import cost
from acb_core.runs.setting import Setting
from acb_core.support.errors import InputError
from acb_core.ui.allowance import LIGHT_SECONDS, LIMITS, agreed, my_turn, too_slow
from acb_core.ui.choices import LESSON, METHODS, RACE, read_link
from acb_core.ui.text import literal
from acb_core.ui.visit import visit

UNASKED_SECONDS = 4
SAVED_RUN = "saved-run"


@dataclass(frozen=True)
class Reel:
    """A film's JSON, and where it came from."""

    json: str
    title: str
    budget: int
    setting: Setting | None = None
    """None for a saved run."""
    rivals: tuple[Method, ...] = ()
    lesson: str | None = None
    change: str = ""
    """How it differs from the visit's last run."""
    afresh: bool = True
    """It is another story, and not the last one with a setting changed."""


def current_reel(setting: Setting) -> Reel | None:
    """None while a long run awaits a click. A visit keeps its last film, and no other."""
    if opened := _saved_run():
        return opened
    methods = race.entrants(setting, [METHODS[key] for key in visit()[RACE]])
    last: Reel | None = st.session_state.get("reel")
    if last and (last.setting, last.rivals) == (setting, tuple(methods[1:])):
        return last
    for method in methods:
        check_playable(Setting(setting.problem, method), LIMITS.film_values)
    seconds = cost.predicted_seconds(setting.problem, setting.method)
    if methods[1:]:
        seconds = race.predicted_seconds(setting.problem, methods)
    if seconds > LIMITS.run_seconds:
        raise InputError(too_slow())
    if not agreed((setting, *methods), seconds, UNASKED_SECONDS):
        return None
    try:
        with st.spinner("Running…"), my_turn(heavy=seconds > LIGHT_SECONDS):
            st.session_state.reel = reel = _shoot(setting, tuple(methods[1:]), last)
    except TimeoutError:
        raise InputError(too_slow()) from None
    return reel


def _shoot(setting: Setting, rivals: tuple[Method, ...], last: Reel | None) -> Reel:
    limit, lesson = LIMITS.run_seconds, visit()[LESSON]
    film = race.race(setting, rivals, limit) if rivals else record(setting, limit)[0]
    budget, change, afresh = film.steps[-1].budget, "", True
    if last and last.setting and last.rivals == rivals and lesson in (last.lesson, None):
        afresh = last.setting.seed != setting.seed
        if not rivals:
            change = what_changed(
                last.setting.prepared(), setting.prepared(), (last.budget, budget)
            )
    return Reel(_json(film), film.title, budget, setting, rivals, lesson, change, afresh)


def _json(film: Film | Race) -> str:
    return saved.dumps(film).decode()


def open_saved_run() -> None:
    """The sidebar takes the saved run's settings, where it can, so that the two agree."""
    upload, st.session_state.opened = st.session_state[SAVED_RUN], None
    if not upload:
        return
    found: Reel | str
    try:
        film = saved.loads(upload.getvalue())
        found = Reel(_json(film), film.title, film.steps[-1].budget)
        if DATASET.key in film.query and not read_link(film.query)[1]:
            visit().open_link(film.query)
    except InputError as error:
        found = str(error)
    st.session_state.opened = visit().link(), found


def _saved_run() -> Reel | None:
    """It plays until a choice is changed."""
    link, found = st.session_state.get("opened") or (None, None)
    if link != visit().link():
        st.session_state.opened = None
    elif isinstance(found, Reel):
        return found
    else:
        st.error(literal(str(found)))
    return None
