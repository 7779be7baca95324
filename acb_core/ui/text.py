"""Sentences that may hold a user's words, made safe for Streamlit's Markdown."""

import re
from collections.abc import Iterable

import streamlit as st

from acb_core.support.errors import users_traceback

_QUOTED = re.compile("“([^”]+)”")


def literal(sentence: str) -> str:
    """Markdown that shows the sentence as it is. What is in “quotes” becomes code, where
    nothing turns into a link, a picture or an emoji.
    """
    parts = _QUOTED.split(sentence)
    return "".join(_code(part) if at % 2 else _escaped(part) for at, part in enumerate(parts))


def _escaped(text: str) -> str:
    return (
        re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", text)
        if re.search(r"[][*_`$<>#&|~\\]", text)
        else text
    )


def _code(text: str) -> str:
    fence = "`" * (1 + text.count("`"))
    return f"{fence} {text} {fence}"


def notes(sentences: Iterable[str]) -> None:
    if items := [f"- {literal(sentence)}" for sentence in sentences]:
        st.markdown("\n".join(items))


def show_traceback(error: Exception | None) -> None:
    st.error("Your function raised an exception. Fix it, and start the explorer again.")
    st.code(users_traceback(error), None, wrap_lines=True)
