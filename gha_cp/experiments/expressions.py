"""Arithmetic and conditions on letters, such as `m <= n and N % 4 in (0, 3)`.

The text is parsed, checked against a short list of operations, and never run as Python.
"""

import ast
import math
import operator
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping
from fractions import Fraction
from typing import Any

from gha_cp.errors import InputError, quoted, suggestion
from gha_cp.experiments.spelling import LAMBDA, respelt
from gha_cp.indexing import divisors_of
from gha_cp.text.tokens import split_outside_brackets

Values = Mapping[str, Any]
_Term = Callable[[Values], Any]

_LONGEST_TEXT = 500
_DEEPEST = 50
_LARGEST = 10**18
_LARGEST_FACTORED = 10**12


def split_formulas(text: str) -> list[str]:
    """Split at the outer commas. Here < and > compare, so they are hidden from the matching."""
    parts = split_outside_brackets(text.translate(str.maketrans("<>", "\x01\x02")))
    return [part.translate(str.maketrans("\x01\x02", "<>")) for part in parts]


def divisors(number: int) -> list[int]:
    if number > _LARGEST_FACTORED:
        raise InputError(f"{number:,} is too large to factor")
    return divisors_of(number)


def _power(base: Any, exponent: Any) -> Any:
    if not isinstance(exponent, int) or (abs(exponent) > 64 and base not in (-1, 0, 1)):
        raise ArithmeticError("an exponent must be an integer of at most 64")
    return Fraction(base) ** exponent


def _ordering(compare: Callable[[Any, Any], bool]) -> Callable[[Any, Any], bool]:
    return lambda left, right: left is not None and right is not None and compare(left, right)


_ARITHMETIC: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: Fraction,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: _power,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_COMPARISONS: dict[type, Callable[[Any, Any], bool]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: _ordering(operator.lt),
    ast.LtE: _ordering(operator.le),
    ast.Gt: _ordering(operator.gt),
    ast.GtE: _ordering(operator.ge),
    ast.In: lambda item, among: among is not None and item in among,
    ast.NotIn: lambda item, among: among is None or item not in among,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "abs": abs,
    "gcd": math.gcd,
    "is_prime": lambda number: len(divisors(number)) == 2,
    "isqrt": math.isqrt,
    "lcm": math.lcm,
    "max": max,
    "min": min,
}


class Expression:
    """A formula whose `letters` get their values when it is called. `/` is exact.

    A name that is spelt from `known` letters, such as `nk`, is their product.

    >>> Expression("gcd(h, k) == 1 and h^2 / 2 > 12")({"h": 5, "k": 3})
    True
    """

    def __init__(self, text: object, known: Collection[str] = ()) -> None:
        if not isinstance(text, str) or len(text) > _LONGEST_TEXT:
            raise InputError(
                f"a formula is text of at most {_LONGEST_TEXT} characters, not {quoted(text)}"
            )
        self.text = " ".join(text.split())
        self.letters: set[str] = set()
        source = respelt(text.replace("\n", " "), [*known, *_FUNCTIONS])
        try:
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(source, mode="eval")
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise InputError(
                f"cannot read the formula {quoted(text)}; write it like 2*n + 1 or m <= n"
            ) from None
        self._term = self._compiled(tree.body, 0)

    def __call__(self, values: Values) -> Any:
        try:
            return self._term(values)
        except (ArithmeticError, TypeError, ValueError) as error:
            cause = "division by zero" if isinstance(error, ZeroDivisionError) else error
            at = ", ".join(f"{name} = {quoted(values.get(name))}" for name in sorted(self.letters))
            raise InputError(
                f"cannot work out {quoted(self.text)}{f' at {at}' if at else ''}: {cause}"
            ) from None

    def require_letters(self, known: Iterable[str]) -> None:
        known = list(known)
        for letter in sorted(self.letters.difference(known)):
            raise InputError(
                f"{quoted(letter)} in {quoted(self.text)} has no meaning here (text goes in "
                f"quotes); {suggestion(letter, known)}"
            )

    def _compiled(self, node: ast.expr, depth: int) -> _Term:
        if depth > _DEEPEST:
            raise InputError(f"the formula {quoted(self.text)} is nested too deeply")

        def terms(*nodes: ast.expr) -> list[_Term]:
            return [self._compiled(part, depth + 1) for part in nodes]

        match node:
            case ast.Constant(str() as text):
                return lambda _: text
            case ast.Constant(int() | float() as number) if abs(number) <= _LARGEST:
                exact = number if isinstance(number, int) else _bounded(Fraction(str(number)))
                return lambda _: exact
            case ast.Name(name):
                letter = "lambda" if name == LAMBDA else name
                self.letters.add(letter)
                return lambda values: values.get(letter)
            case ast.BinOp(left, op, right) if type(op) in _ARITHMETIC:
                return _arithmetic(_ARITHMETIC[type(op)], terms(left, right))
            case ast.UnaryOp(ast.Not(), operand):
                [negated] = terms(operand)
                return lambda values: not negated(values)
            case ast.UnaryOp(sign, operand) if type(sign) in _ARITHMETIC:
                return _arithmetic(_ARITHMETIC[type(sign)], terms(operand))
            case ast.Call(ast.Name(name), arguments, []) if name in _FUNCTIONS:
                return _arithmetic(_FUNCTIONS[name], terms(*arguments))
            case ast.BoolOp(joint, operands):
                parts, joined = terms(*operands), all if isinstance(joint, ast.And) else any
                return lambda values: joined(part(values) for part in parts)
            case ast.IfExp(test, body, otherwise):
                condition, yes, no = terms(test, body, otherwise)
                return lambda values: yes(values) if condition(values) else no(values)
            case ast.Compare(left, ops, others) if all(type(op) in _COMPARISONS for op in ops):
                return _chain([_COMPARISONS[type(op)] for op in ops], terms(left, *others))
            case ast.Tuple(items) | ast.List(items) | ast.Set(items):
                members = terms(*items)
                return lambda values: [member(values) for member in members]
        raise InputError(
            f"{quoted(ast.unparse(node))} is not allowed in a formula; use letters, numbers up to "
            f"10^18, + - * / // % ^, comparisons, in, and, or, not, and {', '.join(_FUNCTIONS)}"
        )


def _arithmetic(function: Callable[..., Any], terms: list[_Term]) -> _Term:
    def apply(values: Values) -> Any:
        arguments = [term(values) for term in terms]
        for argument in arguments:
            if argument is None:
                return None
            if not isinstance(argument, int | float | Fraction):
                raise TypeError(f"{quoted(argument)} is not a number")
        return _bounded(function(*arguments))

    return apply


def _chain(comparisons: list[Callable[[Any, Any], bool]], terms: list[_Term]) -> _Term:
    def apply(values: Values) -> bool:
        sides = [term(values) for term in terms]
        return all(map(operator.call, comparisons, sides, sides[1:]))

    return apply


def _bounded(number: Any) -> Any:
    if abs(number) > _LARGEST:
        raise OverflowError("a value is past 10^18")
    if type(number) is Fraction:
        return number.numerator if number.denominator == 1 else number.limit_denominator(_LARGEST)
    return number
