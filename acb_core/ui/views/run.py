"""The parts of the Run page."""

from dataclasses import dataclass
from urllib.parse import urlencode

import streamlit as st

from acb_core.experiments.point import Point
from acb_core.player import film as films
from acb_core.player.recording import check_playable, record
from acb_core.player.standalone import standalone_html
from acb_core.plots.tally import tally_figure
from acb_core.problems.parameters import SEED
from acb_core.runs import cost
from acb_core.runs.setting import Setting
from acb_core.support.errors import InputError
from acb_core.tables import limits
from acb_core.ui import components
from acb_core.ui.allowance import LIGHT_SECONDS, LIMITS, agreed, my_turn, too_slow
from acb_core.ui.choices import read_link
from acb_core.ui.text import literal
from acb_core.ui.visit import visit
from acb_core.ui.work import Work

UNASKED_SECONDS = 4
TALLY_RUNS = 300


@dataclass(frozen=True)
class Reel:
    """A film's JSON, and where it came from."""

    source: Setting | None
    """None for a saved run."""
    title: str
    json: str


def _remembered(source: Setting) -> Reel | None:
    """A visit keeps its last film, and no other."""
    reel: Reel | None = st.session_state.get("reel")
    return reel if reel and reel.source == source else None


def _remember(source: Setting, film: films.Film) -> Reel:
    st.session_state.reel = reel = Reel(source, film.title, films.dumps(film).decode())
    return reel


def _open_saved_run() -> None:
    """The sidebar takes the saved run's settings, where it can, so that the two agree."""
    upload = st.session_state["saved-run"]
    st.session_state.opened = None
    try:
        if upload:
            film = films.loads(upload.getvalue())
            if not read_link(film.query)[1] and "dataset" in film.query:
                visit().open_link(film.query)
            st.session_state.opened = (
                visit().link(),
                Reel(None, film.title, films.dumps(film).decode()),
            )
    except InputError as error:
        st.session_state.opened = visit().link(), str(error)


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


def current_reel(setting: Setting) -> Reel | None:
    """The saved run that is open, or else the setting's; None while a long run awaits a click."""
    if saved := _saved_run():
        return saved
    if reel := _remembered(setting):
        return reel
    check_playable(setting, LIMITS.film_values)
    seconds = cost.predicted_seconds(setting.problem, setting.method)
    if seconds > LIMITS.run_seconds:
        raise InputError(too_slow())
    if not agreed(setting, seconds, UNASKED_SECONDS):
        return None
    try:
        with st.spinner("Running…"), my_turn(heavy=seconds > LIGHT_SECONDS):
            return _remember(setting, record(setting, LIMITS.run_seconds)[0])
    except TimeoutError:
        raise InputError(too_slow()) from None


def player(reel: Reel, under_lesson: bool) -> None:
    here, source = visit(), reel.source
    query = urlencode(here.link()) if source and not source.from_file else ""
    components.player(
        reel.json,
        query,
        "9.5rem" if under_lesson else "4.9rem",
        on_redraw=lambda: here.change(seed=(here[SEED] + 1) % int(SEED.limits[1])),
    )


def keep_or_repeat(reel: Reel, setting: Setting) -> None:
    """Downloads, the code that repeats the run, and a way to open a saved one."""
    save, repeat = st.columns(2)
    with save:
        with st.container(horizontal=True):
            st.download_button(
                "Download as HTML",
                lambda: standalone_html(films.loads(reel.json.encode())),
                "acb-run.html",
                "text/html",
                on_click="ignore",
                icon=":material/download:",
                help="One file that plays with no server and no network.",
            )
            st.download_button(
                "Download as JSON",
                lambda: reel.json,
                "acb-run.json",
                "application/json",
                on_click="ignore",
                icon=":material/download:",
                help="This page opens it again.",
            )
        st.file_uploader(
            "Open a saved run",
            "json",
            key="saved-run",
            max_upload_size=min(films.MOST_BYTES, limits.MOST["bytes"]) >> 20,
            on_change=_open_saved_run,
        )
    with repeat:
        if not reel.source:
            st.text(f"Playing a saved run: {reel.title}")
            st.caption("Change a setting, or remove the file, to go back to live runs.")
            return
        command, python = st.tabs(["Command that repeats this run", "Python"])
        command.code(setting.command(), "bash", wrap_lines=True)
        python.code(setting.python(), "python", wrap_lines=True)


def tally(setting: Setting) -> Work:
    """Repeat the run on fresh draws, and count the failures against δ."""
    point = Point(setting.prepared(), TALLY_RUNS)
    work = Work([point])
    summary = work.results.get(point)
    so_far = f"{summary.errors} of {summary.trials} runs have failed. " if summary else ""
    components.chart(
        tally_figure(summary, point.setting.method, setting.problem.delta, TALLY_RUNS),
        "tally",
        f"{so_far}δ bounds the share of failures in the long run; it promises nothing of one run.",
    )
    return work
