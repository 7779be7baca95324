"""Keeps the browser's address and the visit in step, with one history entry per change."""

from dataclasses import dataclass, field

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from acb_core.support.locations import APP_ROOT
from acb_core.ui.choices import PLAYER_KEYS
from acb_core.ui.visit import Visit, visit

Query = dict[str, str]


@dataclass
class Address:
    current: Query = field(default_factory=dict)
    """What the browser shows, or is about to."""
    earlier: list[Query] = field(default_factory=list)
    """Earlier addresses, which a browser that has not caught up may still send."""

    def follow(self, here: Visit, asked: Query, by_history: bool) -> Query | None:
        """Take up an address that is new to the visit. Returns the one to write, if any.

        A change of page comes with no query, which means "as before" unless Back led there.
        """
        plain = {key: text for key, text in asked.items() if key not in PLAYER_KEYS}
        if by_history or (asked and plain != self.current and plain not in self.earlier):
            here.open_link(asked)
            self.current = plain
        if plain == self.current or plain not in self.earlier:
            self.earlier.clear()
        if not here.link_error and not here.is_at(self.current):
            self.earlier.append(self.current)
            self.current = here.link()
        return None if plain == self.current else self.current


def _address() -> Address:
    found: Address = st.session_state.setdefault("address", Address())
    return found


def follow_address() -> None:
    """Call it before the navigation, or a change of page makes two entries in the history."""
    context = get_script_run_ctx()
    by_history = bool(context and context.is_history_navigation)  # private: see development.md
    wanted = _address().follow(visit(), st.query_params.to_dict(), by_history)
    if wanted is not None:
        st.query_params.from_dict(wanted)


def script(name: str) -> str:
    """The path by which Streamlit knows a page."""
    return str(APP_ROOT / "pages" / f"{name}.py")


def go(page: str) -> None:
    """To another page, with the visit as it is now."""
    address = _address()
    address.earlier.append(address.current)
    address.current = visit().link()
    st.switch_page(script(page), query_params=address.current)
