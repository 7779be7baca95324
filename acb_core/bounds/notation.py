"""Rewrites a formula from the way that papers print it into Python's syntax.

It accepts log²(N), √log(N), σ⁷ and N(K+1). Where readers could disagree, as on 1/2N, it does not
guess, and says what to type.
"""

import re
from collections import deque
from collections.abc import Collection

from acb_core.support.errors import InputError

_SPELLINGS = str.maketrans(
    {"^": "**", "·": "*", "⋅": "*", "×": "*", "−": "-", "∆": "Δ"}
    | dict.fromkeys("{[", "(")
    | dict.fromkeys("}]", ")")
)
_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_NUMBER = r"(?:[0-9][0-9_]*\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_COMMA_IN_A_NUMBER = re.compile(r"(?<![\w.])(?:\d{1,3}(?:,\d{3})+(?!\d)|0,\d+)")


def as_python(text: str, symbols: Collection[str], functions: Collection[str]) -> str:
    """Raise SyntaxError if the brackets do not match. Unknown names are passed on as they are."""
    plain = re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda raised: f"**{raised[0].translate(_RAISED)} ", text)
    plain = plain.translate(_SPELLINGS)
    _refuse_commas_in_numbers(plain)
    reader = _Reader(_tokens(plain, [*symbols, *functions]), symbols, functions)
    rewritten = reader.expression()
    if reader.tokens:
        raise SyntaxError
    return rewritten


def _refuse_commas_in_numbers(text: str) -> None:
    """Python would read min(N, 10,000) as the least of N, 10 and 0."""
    for found in _COMMA_IN_A_NUMBER.finditer(text):
        # In max(1,100*K) the comma can only separate the two values.
        flat = text[: found.start()] + "\0" + text[found.start() :]
        while (shorter := re.sub(r"\([^()\0]*\)", "", flat)) != flat:
            flat = shorter
        call = re.search(r"(?:min|max)\s*\(([^()]*\0[^()]*)\)", flat)
        if call and call[1].count(",") == 1 and not re.search(r",0\d", found[0]):
            continue
        number = found[0].replace(",", "." if found[0].startswith("0,") else "")
        raise InputError(
            f"In a formula, write {number} for {found[0]}, or put a space after a comma that "
            "separates two values."
        )


def _tokens(text: str, names: Collection[str]) -> deque[str]:
    """Numbers, names and signs. Names that are run together, as in dKN, are taken apart."""
    known = "|".join(sorted(names, key=len, reverse=True))
    tokens: deque[str] = deque()
    for token in re.findall(rf"{_NUMBER}|\w+|\*\*|\S", text):
        parts = re.findall(known, token)
        tokens.extend(parts if "".join(parts) == token else [token])
    return tokens


class _Reader:
    def __init__(self, tokens: deque[str], symbols: Collection[str], functions: Collection[str]):
        self.tokens = tokens
        self.symbols = symbols
        self.functions = functions

    @property
    def next(self) -> str:
        return self.tokens[0] if self.tokens else ""

    @property
    def at_value(self) -> bool:
        return bool(re.match(r"[\w(√]|\.\d", self.next))

    def expression(self) -> str:
        """Everything up to a closing bracket, with a * between values that stand side by side."""
        words: list[str] = []
        after_value = dividing = False
        while self.next not in ("", ")"):
            if not self.at_value:
                sign = self.tokens.popleft()
                if after_value and sign != "**":
                    dividing = sign == "/"
                words.append(sign)
                after_value = False
                continue
            if after_value and dividing:
                raise InputError(
                    "The formula does not show where a denominator ends: write a/(b*c) or a/b*c, "
                    "and not a/bc."
                )
            if after_value and not re.fullmatch(_NUMBER, self.next):
                words.append("*")
            words.append(self.value())
            after_value = True
        return " ".join(words)

    def value(self) -> str:
        token = self.tokens.popleft()
        if token == "(":
            inside = self.expression()
            if not self.tokens:
                raise SyntaxError
            self.tokens.popleft()
            return f"({inside})"
        if token == "√":
            return self.root()
        return self.call(token) if token in self.functions else token

    def root(self) -> str:
        if not self.at_value:
            raise SyntaxError
        is_bare = self.next != "(" and self.next not in self.functions
        under = self.value()
        if is_bare and self.next in self.symbols:
            raise InputError(
                f"The formula does not show where a root ends: write √({under}*{self.next}) or "
                f"√({under})*{self.next}."
            )
        return f"sqrt({under})"

    def call(self, name: str) -> str:
        """log(N), log²(N) or log log(N)."""
        power = ""
        if self.next == "**":
            self.tokens.popleft()
            if not self.at_value:
                raise InputError(f"In a formula, write the power last, as in {name}(N)^-1.")
            power = self.value()
        if self.next != "(" and self.next not in self.functions:
            raise InputError(f"In a formula, {name} needs brackets, as in {name}(N).")
        values = self.value() if self.next == "(" else f"({self.value()})"
        return f"({name}{values} ** {power})" if power else f"{name}{values}"
