"""Which film the Run page plays: the visit's own run or race, or a saved one."""

from dataclasses import dataclass

import streamlit as st

from acb_core.player import race, saved
from acb_core.player.change import what_changed
from acb_core.player.recording import check_playable
from acb_core.player.rivals import Rival, entrants, rivals_in
from acb_core.problems.parameters import DATASET
from acb_core.runs import cost
from acb_core.runs.setting import Setting
from acb_core.support.errors import InputError
from acb_core.ui.allowance import LIGHT_SECONDS, LIMITS, agreed, my_turn, too_slow
from acb_core.ui.choices import LESSON, RACE, RIVALS, read_link
from acb_core.ui.visit import visit

UNASKED_SECONDS = 4
"""A run that is predicted to take longer waits for a click."""
SAVED_RUN = "saved-run"


@dataclass(frozen=True)
class LoadedFilm:
    """A film's JSON, and where it came from."""

    json: str
    title: str
    budget: int
    setting: Setting | None = None
    """None for a saved run."""
    rivals: tuple[Rival, ...] = ()
    lesson: str | None = None
    change: str = ""
    """How it differs from the visit's last run."""
    restart: bool = True
    """Play from the start. If only a setting has changed, the player keeps its phase instead."""


def current_film(setting: Setting) -> LoadedFilm | None:
    """Returns None while a long run waits for a click. A visit keeps only its last film."""
    if isinstance(opened := opened_file(), LoadedFilm):
        return opened
    lanes = entrants(setting, [RIVALS[key] for key in visit()[RACE]])
    rivals = rivals_in(lanes)
    last: LoadedFilm | None = st.session_state.get("film")
    if last and (last.setting, last.rivals) == (setting, rivals):
        return last
    for lane in lanes:
        check_playable(lane, LIMITS.film_values)
    seconds = cost.predicted_seconds(setting.problem, setting.method)
    if rivals:
        seconds = race.predicted_seconds(lanes)
    if seconds > LIMITS.run_seconds:
        raise InputError(too_slow())
    if not agreed((setting, *rivals), seconds, UNASKED_SECONDS):
        return None
    try:
        with st.spinner("Running…"), my_turn(heavy=seconds > LIGHT_SECONDS):
            st.session_state.film = loaded = _record(setting, rivals, last)
    except TimeoutError:
        raise InputError(too_slow()) from None
    return loaded


def _record(setting: Setting, rivals: tuple[Rival, ...], last: LoadedFilm | None) -> LoadedFilm:
    film, lesson = race.run_or_race(setting, rivals, LIMITS.run_seconds), visit()[LESSON]
    budget, change, restart = film.steps[-1].budget, "", True
    same_race = last and _titles(last.rivals) == _titles(rivals)  # their cap may have changed
    if last and last.setting and same_race and lesson in (last.lesson, None):
        restart = last.setting.seed != setting.seed
        if not rivals:
            change = what_changed(
                last.setting.prepared(), setting.prepared(), (last.budget, budget)
            )
    text = saved.dumps(film).decode()
    return LoadedFilm(text, film.title, budget, setting, rivals, lesson, change, restart)


def _titles(rivals: tuple[Rival, ...]) -> list[str]:
    return [rival.title for rival in rivals]


def open_saved_run() -> None:
    """The sidebar takes the saved run's settings, where it can, so that the two agree."""
    upload, st.session_state.opened = st.session_state[SAVED_RUN], None
    if not upload:
        return
    found: LoadedFilm | str
    try:
        film = saved.loads(upload.getvalue())
        found = LoadedFilm(saved.dumps(film).decode(), film.title, film.steps[-1].budget)
        if DATASET.key in film.query and not read_link(film.query)[1]:
            visit().open_link(film.query)
    except InputError as error:
        found = str(error)
    st.session_state.opened = visit().link(), found


def opened_file() -> LoadedFilm | str | None:
    """The saved run that was opened, or what is wrong with its file, until a setting changes."""
    found: LoadedFilm | str | None
    link, found = st.session_state.get("opened") or (None, None)
    if link != visit().link():
        st.session_state.opened = found = None
    return found
