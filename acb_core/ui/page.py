"""What every page does first and last."""

import runpy
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from acb_core.player.lessons import LESSONS, Lesson
from acb_core.problems.parameters import SEED
from acb_core.runs.setting import SETTINGS
from acb_core.support.errors import InputError, users_traceback
from acb_core.support.locations import APP_ROOT
from acb_core.ui.address import go
from acb_core.ui.choices import LESSON, read_link
from acb_core.ui.text import literal, show_traceback
from acb_core.ui.visit import Visit, visit
from acb_core.ui.work import POOL

_SHELL_RAN = "shell-ran"


def open_page(current: st.Page) -> None:
    """For app.py to call once the navigation and the sidebar are in place."""
    st.session_state[_SHELL_RAN] = True
    current.run()


def tabs_for_phones(pages: list[st.Page]) -> None:
    """On a narrow screen Streamlit hides its tabs in the sidebar. assets/app.css shows these."""
    with st.container(horizontal=True, key="tabs", gap=None):
        for each in pages:
            st.page_link(each)


@contextmanager
def page(needs_link: bool = True) -> Iterator[Visit]:
    """Gives the visit, and turns bad input into its one sentence.

    Unless the page `needs_link`, a faulty one is named but does not stop it.
    """
    if not st.session_state.pop(_SHELL_RAN, False):
        # On a fresh server, a link straight to a page in pages/ skips app.py.
        runpy.run_path(str(APP_ROOT / "app.py"), run_name="__main__")
        st.stop()
    here = visit()
    if here.link_error:
        st.error(literal(here.link_error))
        if needs_link:
            st.button("Go on without it", on_click=here.change)
            st.stop()
        here.change()
    try:
        yield here
    except InputError as error:
        st.error(literal(str(error)))
    except Exception as error:
        if not users_traceback(error):
            raise
        show_traceback(error)
    POOL.start()  # after the first picture, to be ready for the first sweep


def lesson_banner(page_name: str) -> Lesson | None:
    """The lesson under way on this page, if any, shown with its question."""
    lesson = LESSONS.get(visit()[LESSON])
    if not lesson or lesson.page != page_name:
        return None
    intact = _same_run(visit(), lesson)
    with st.container(
        horizontal=True, vertical_alignment="center", wrap=False, key="lesson-banner"
    ):
        watch = lesson.watch if intact else "The settings are no longer this lesson's."
        st.markdown(f"**{lesson.question}**  \n{watch}", width="stretch")
        if intact:
            with st.popover("Answer"):
                st.markdown(lesson.point)
        else:
            st.button("Reset", on_click=visit().open_link, args=[lesson.query])
        later = list(LESSONS.values())[list(LESSONS).index(lesson.name) + 1 :]
        if later and st.button("Next", type="tertiary"):
            visit().open_link(later[0].query)
            go(later[0].page)
        st.button("Close", type="tertiary", on_click=lambda: visit().change(lesson=None))
    return lesson


def _same_run(here: Visit, lesson: Lesson) -> bool:
    """Whatever the seed."""
    wanted, _ = read_link(lesson.query)
    return all(here[each] == wanted[each.name] for each in SETTINGS if each is not SEED)
