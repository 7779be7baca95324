"""A bound that a user types. The text is parsed into a tree and walked; it is never executed."""

import ast
import functools
import itertools
import math
import operator
import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from acb_core.bounds.notation import as_python
from acb_core.problems.problem import Problem, Task
from acb_core.support.errors import InputError
from acb_core.support.phrases import quoted

LONGEST, DEEPEST = 300, 30
"""The most characters in a formula, and the most levels of nesting."""
MOST_TERMS = 12
"""Brackets are not multiplied out if that would give more terms than this."""

_SYMBOLS = {
    "N": ("n_arms", "N"),
    "K": ("n_groups", "K"),
    "d": ("dim", "d"),
    **dict.fromkeys(("gap", "Delta", "Δ"), ("gap", r"\Delta")),
    **dict.fromkeys(("delta", "δ"), ("delta", r"\delta")),
    **dict.fromkeys(("sigma", "σ"), ("sigma", r"\sigma")),
    **dict.fromkeys(("theta", "θ", "balance"), ("balance", r"\theta")),
}
"""For each spelling: the field of a task, and its LaTeX."""
_CONSTANTS = {"e": (math.e, "e"), "pi": (math.pi, r"\pi"), "π": (math.pi, r"\pi")}
_FUNCTIONS: dict[str, tuple[Callable[..., float], str]] = {
    "log": (math.log, r"\log\left(%s\right)"),
    "ln": (math.log, r"\log\left(%s\right)"),
    "log2": (math.log2, r"\log_2\left(%s\right)"),
    "log10": (math.log10, r"\log_{10}\left(%s\right)"),
    "exp": (math.exp, r"\exp\left(%s\right)"),
    "sqrt": (math.sqrt, r"\sqrt{%s}"),
    "ceil": (math.ceil, r"\left\lceil %s\right\rceil"),
    "min": (min, r"\min\left(%s\right)"),
    "max": (max, r"\max\left(%s\right)"),
}
_OPERATORS: dict[type[ast.operator], Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}
_ALLOWED = "N, K, d, gap, delta, sigma, theta, + − * / ^, and log, sqrt, exp, ceil, min and max"


@dataclass(frozen=True)
class Formula:
    text: str
    tree: ast.expr

    @classmethod
    def parse(cls, text: str) -> "Formula":
        if len(text) > LONGEST:
            raise InputError(
                f"A formula has at most {LONGEST} characters, and this has {len(text):,}."
            )
        try:
            if "#" in text:
                raise SyntaxError
            plain = as_python(text, [*_SYMBOLS, "pi", "π"], _FUNCTIONS)
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(plain, mode="eval").body
        except InputError:
            raise
        except (SyntaxError, ValueError, MemoryError, RecursionError):
            raise InputError(
                f"The formula {quoted(text)} cannot be read: check its brackets and its signs."
            ) from None
        _check(tree, DEEPEST)
        return cls(text, tree)

    @classmethod
    def sum_of(cls, terms: Sequence[tuple[float, "Formula"]]) -> "Formula":
        """Each term times its constant."""
        scaled = [_product(ast.parse(f"{c:g}", mode="eval").body, term.tree) for c, term in terms]
        tree = functools.reduce(lambda left, right: ast.BinOp(left, ast.Add(), right), scaled)
        return cls(ast.unparse(tree), tree)

    def __call__(self, problem: Problem) -> float:
        """Its value for a problem, or NaN if that is undefined or too large."""
        return self.at(problem.true_task)

    def at(self, task: Task) -> float:
        try:
            return _value(self.tree, task)
        except (ArithmeticError, ValueError):
            return math.nan

    @property
    def terms(self) -> list["Formula"]:
        """The terms that add up to it, with brackets multiplied out: N·(K + d) has N·K and N·d.

        A difference such as K − 1 stays whole. So does a sum in a function, power or denominator.
        """
        return [Formula(ast.unparse(term), term) for term in _terms(self.tree)]

    def uses(self, field: str) -> bool:
        """Whether it names this field of a task."""
        names = (node.id for node in ast.walk(self.tree) if isinstance(node, ast.Name))
        return any(_SYMBOLS[name][0] == field for name in names if name in _SYMBOLS)

    @property
    def printed(self) -> str:
        """As plain text for a figure, with spaces at which a line can break."""
        text = re.sub(r" \*\* 2(?![\d.e]| \*\*)", "²", ast.unparse(self.tree))
        return text.replace(" ** ", "^").replace(" * ", " · ").replace("sqrt", "√")

    @property
    def latex(self) -> str:
        return _latex(self.tree)


def _check(node: ast.expr, depth: int) -> None:
    if not depth:
        raise InputError("The formula is nested too deeply: write it more simply.")
    parts: list[ast.expr] = []
    match node:
        case ast.Constant(value) if type(value) in (int, float):
            pass
        case ast.Name(name) if name in _SYMBOLS or name in _CONSTANTS:
            pass
        case ast.UnaryOp(ast.USub(), operand):
            parts = [operand]
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
            parts = [left, right]
        case ast.Call(ast.Name(name), parts, []) if name in _FUNCTIONS:
            several = name in ("min", "max")
            if not parts or (len(parts) > 1) != several:
                count = "two or more values" if several else "one value"
                raise InputError(f"In a formula, {name} takes {count}.")
        case _:
            shown = ast.unparse(node.func if isinstance(node, ast.Call) else node)
            raise InputError(f"The formula cannot have {quoted(shown)} there: use {_ALLOWED}.")
    for part in parts:
        _check(part, depth - 1)


def _terms(node: ast.expr) -> list[ast.expr]:
    match node:
        case ast.BinOp(left, ast.Add(), right):
            return _terms(left) + _terms(right)
        case ast.BinOp(left, ast.Mult(), right):
            pairs = list(itertools.product(_terms(left), _terms(right)))
            if len(pairs) <= MOST_TERMS:
                return [_product(one, other) for one, other in pairs]
        case ast.BinOp(left, ast.Div() as sign, right):
            return [ast.BinOp(term, sign, right) for term in _terms(left)]
    return [node]


def _product(left: ast.expr, right: ast.expr) -> ast.expr:
    """Grouped from the left, so that it prints without brackets."""
    match right:
        case ast.Constant(1):
            return left
        case ast.BinOp(first, ast.Mult() | ast.Div() as sign, last):
            return ast.BinOp(_product(left, first), sign, last)
    return ast.BinOp(left, ast.Mult(), right)


def _value(node: ast.expr, task: Task) -> float:
    """In floats throughout, so that no power can take long."""
    match node:
        case ast.Constant(int() | float() as value):
            return float(value)
        case ast.Name(name) if name in _CONSTANTS:
            return _CONSTANTS[name][0]
        case ast.Name(name):
            return float(getattr(task, _SYMBOLS[name][0]))
        case ast.UnaryOp(_, operand):
            return -_value(operand, task)
        case ast.BinOp(left, sign, right):
            return _OPERATORS[type(sign)](_value(left, task), _value(right, task))
        case ast.Call(ast.Name(name), parts):
            return float(_FUNCTIONS[name][0](*(_value(part, task) for part in parts)))
    raise AssertionError(node)


def _latex(node: ast.expr) -> str:
    match node:
        case ast.Constant(value):
            return re.sub(r"e\+?(-?)0*(\d+)", r"\\cdot 10^{\1\2}", repr(value))
        case ast.Name(name):
            return (_SYMBOLS.get(name) or _CONSTANTS[name])[1]
        case ast.UnaryOp(_, operand):
            return f"-{_as_factor(operand)}"
        case ast.BinOp(left, ast.Add(), right):
            return f"{_latex(left)} + {_latex(right)}"
        case ast.BinOp(left, ast.Sub(), right):
            return f"{_latex(left)} - {_as_factor(right)}"
        case ast.BinOp(left, ast.Mult(), right):
            return rf"{_as_factor(left)} \cdot {_as_factor(right)}"
        case ast.BinOp(left, ast.Div(), right):
            return rf"\frac{{{_latex(left)}}}{{{_latex(right)}}}"
        case ast.BinOp(left, _, right):
            base = _latex(left)
            if not isinstance(left, ast.Name) and not base.isdecimal():
                base = rf"\left({base}\right)"
            return f"{base}^{{{_latex(right)}}}"
        case ast.Call(ast.Name(name), parts):
            return _FUNCTIONS[name][1] % ", ".join(map(_latex, parts))
    raise AssertionError(node)


def _as_factor(node: ast.expr) -> str:
    """In brackets if it is a sum, or has a sign."""
    is_sum = isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)
    if is_sum or isinstance(node, ast.UnaryOp):
        return rf"\left({_latex(node)}\right)"
    return _latex(node)
