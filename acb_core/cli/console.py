"""Prints notes, and spells out the symbols that a console cannot show."""

import codecs
import sys

SPELLINGS = {
    "Δ": "Delta", "δ": "delta", "σ": "sigma", "θ": "theta", "β": "beta", "μ": "mu", "χ": "chi",
    "Σ": "sum ", "λ": "lambda", "ρ": "rho", "≥": ">=", "≤": "<=", "−": "-", "–": "-", "√": "sqrt ",
    "′": "'", "·": "*", "×": "x", "÷": "/", "±": "+/-", "²": "^2", "₀": "0", "½": "1/2",
    "…": "...", "“": '"', "”": '"', "‖": "|", "≈": "~",
}  # fmt: skip


def spell_out_symbols() -> None:
    """Write "Delta" where Δ is missing, as in a Windows pipe. Escape other missing characters."""
    codecs.register_error("spell", _spelled)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="spell")


def _spelled(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    missing = error.object[error.start : error.end].translate(str.maketrans(SPELLINGS))
    return missing.encode("ascii", "backslashreplace").decode(), error.end


def note(sentence: object, *_: object) -> None:
    print(f"note: {sentence}", file=sys.stderr)
