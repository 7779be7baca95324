"""What every page does first and last."""

import runpy
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from acb_core.player.lessons import LESSONS, Lesson
from acb_core.support.errors import InputError
from acb_core.support.locations import APP_ROOT
from acb_core.ui.state import LESSON, Visit, visit
from acb_core.ui.text import literal

_SHELL_RAN = "shell-ran"


def open_page(current: st.Page) -> None:
    """For app.py to call once the navigation and the sidebar are in place."""
    st.session_state[_SHELL_RAN] = True
    current.run()


@contextmanager
def page() -> Iterator[Visit]:
    """Gives the visit, and turns bad input into its one sentence."""
    if not st.session_state.pop(_SHELL_RAN, False):
        # On a fresh server, a link straight to a page in pages/ skips app.py.
        runpy.run_path(str(APP_ROOT / "app.py"), run_name="__main__")
        st.stop()
    here = visit()
    if here.link_error:
        st.error(literal(here.link_error))
        st.button("Go on without it", on_click=here.change)
        st.stop()
    try:
        yield here
    except InputError as error:
        st.error(literal(str(error)))


def script(name: str) -> str:
    """The path by which Streamlit knows a page."""
    return str(APP_ROOT / "pages" / f"{name}.py")


def lesson_banner(page_name: str) -> Lesson | None:
    """The lesson under way on this page, if any, shown with its question."""
    lesson = LESSONS.get(visit()[LESSON])
    if not lesson or lesson.page != page_name:
        return None
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"**{lesson.question}**  \n{lesson.watch}", width="stretch")
        with st.popover("Answer"):
            st.markdown(lesson.point)
        later = list(LESSONS.values())[list(LESSONS).index(lesson.name) + 1 :]
        if later:
            st.page_link(script(later[0].page), label="Next", query_params=later[0].query)
        st.button("Close", type="tertiary", on_click=lambda: visit().change(lesson=None))
    return lesson
