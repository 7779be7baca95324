"""The parts of the Run page."""

from urllib.parse import urlencode

import streamlit as st

from acb_core.algorithms.method import Method
from acb_core.experiments.point import Point
from acb_core.player import repeating, saved
from acb_core.player.standalone import standalone_html
from acb_core.plots.tally import tally_chart
from acb_core.problems.parameters import SEED
from acb_core.runs import simulation
from acb_core.runs.setting import Setting
from acb_core.tables import limits
from acb_core.ui import components
from acb_core.ui.address import go
from acb_core.ui.choices import RACE
from acb_core.ui.text import literal
from acb_core.ui.views.current_film import SAVED_RUN, LoadedFilm, open_saved_run, opened_file
from acb_core.ui.visit import visit
from acb_core.ui.work import Work

TALLY_RUNS = 300


def player(loaded: LoadedFilm, under_lesson: bool) -> None:
    shareable = loaded.setting and not loaded.setting.from_file
    wants_game = components.player(
        _act,
        content=loaded.json,
        query=urlencode(visit().link()) if shareable else "",
        change=loaded.change,
        restart=loaded.restart,
        reserved="9rem" if under_lesson else "4rem",
    )
    if wants_game:
        go("learn")


def _act(action: str) -> None:
    """What the player's own buttons ask for."""
    here = visit()
    if action == "redraw":
        here.change(seed=(here[SEED] + 1) % int(SEED.limits[1]))
    elif action == "race":
        here.change(race=() if here[RACE] else (_usual_rival(here.setting()),), lesson=None)


def _usual_rival(setting: Setting) -> str:
    """The method that Race starts with: Even pulls, which keeps its promise under any noise.

    A user's function races ACB, and so does a method that pulls all arms equally itself.
    """
    if setting.method.entry.is_own or setting.method.tags.pulls_equally:
        return Setting(setting.problem, Method()).method.key
    return "even"


def save_and_repeat(loaded: LoadedFilm, setting: Setting) -> None:
    """Downloads, the code that repeats the run, and a way to open a saved one."""
    save, repeat = st.container(key="keep").columns(2)
    with save:
        with st.container(horizontal=True):
            components.download(
                "Download as HTML",
                lambda: standalone_html(saved.loads(loaded.json.encode())),
                "acb-run.html",
                help="One file that plays with no server and no network.",
            )
            components.download(
                "Download as JSON",
                lambda: loaded.json,
                "acb-run.json",
                help="You can open this file here again, under “Open a saved run”.",
            )
        with st.container():  # always there, so that the uploader keeps its place
            if isinstance(fault := opened_file(), str):
                st.error(literal(fault))
        st.file_uploader(
            "Open a saved run",
            "json",
            key=SAVED_RUN,
            max_upload_size=min(saved.MOST_BYTES, limits.MOST["bytes"]) >> 20,
            on_change=open_saved_run,
        )
    with repeat:
        if not loaded.setting:
            st.text(f"Playing a saved run: {loaded.title}")
            st.caption("Change a setting, or remove the file, to go back to live runs.")
            return
        # The code is sent only on request: its highlighter is large, and would delay the player.
        code = st.expander(
            "Repeat this run from a command or from Python", on_change="rerun", key="code"
        )
        if code.open:
            code.code(repeating.commands(setting, loaded.rivals), "bash", wrap_lines=True)
            code.code(repeating.python(setting, loaded.rivals), "python", wrap_lines=True)


def tally(setting: Setting) -> Work:
    """Repeat the run on fresh draws, and count the failures against δ."""
    point = Point(setting.prepared(), TALLY_RUNS)
    work = Work([point])
    components.chart(tally_chart(work.results.get(point), point.setting, TALLY_RUNS), "failures")
    if caveat := simulation.caveat_for(setting.problem, setting.method):
        st.caption(f"δ is no promise here. {caveat}")
    return work
