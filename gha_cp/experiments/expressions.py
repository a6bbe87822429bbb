"""The value of a sweep's formula or condition, such as `m <= n and N % 4 in (0, 3)`."""

import math
import operator
from collections.abc import Callable, Collection, Iterable, Mapping
from fractions import Fraction
from typing import Any

from gha_cp.base.errors import InputError, quoted, suggestion
from gha_cp.base.expressions import LARGEST, Expression, parse_expression
from gha_cp.base.indexing import divisors_of
from gha_cp.base.spelling import split_outside_brackets

Values = Mapping[str, Any]
_Term = Callable[[Values], Any]

_LONGEST_TEXT = 500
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


_COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": _ordering(operator.lt),
    "<=": _ordering(operator.le),
    ">": _ordering(operator.gt),
    ">=": _ordering(operator.ge),
    "in": lambda item, among: among is not None and item in among,
    "not in": lambda item, among: among is None or item not in among,
}
_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": Fraction,
    "^": _power,
    "mod": operator.mod,
    "negate": operator.neg,
    "floor": math.floor,
    "ceil": math.ceil,
    "abs": abs,
    "gcd": math.gcd,
    "is_prime": lambda number: len(divisors(number)) == 2,
    "isqrt": math.isqrt,
    "lcm": math.lcm,
    "max": max,
    "min": min,
}


class SweepFormula:
    """A formula whose `letters` get their values when it is called. `/` is exact.

    A name that is spelt from `known` letters, such as `nk`, is their product.

    >>> SweepFormula("gcd(h, k) == 1 and h^2 / 2 > 12")({"h": 5, "k": 3})
    True
    """

    def __init__(self, text: object, known: Collection[str] = ()) -> None:
        if not isinstance(text, str) or len(text) > _LONGEST_TEXT:
            raise InputError(
                f"a formula is text of at most {_LONGEST_TEXT} characters, not {quoted(text)}"
            )
        self.text = " ".join(text.split())
        tree = parse_expression(text, "the formula", known)
        self.letters, self._term = tree.letters, _compiled(tree)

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


def _compiled(tree: Expression) -> _Term:
    terms, value = [_compiled(operand) for operand in tree.operands], tree.value
    match tree.head:
        case "constant":
            constant = value if isinstance(value, str) else _bounded(value)
            return lambda _: constant
        case "letter":
            return lambda values: values.get(value)
        case "not":
            return lambda values: not terms[0](values)
        case "and" | "or":
            joined = all if tree.head == "and" else any
            return lambda values: joined(term(values) for term in terms)
        case "if":
            condition, yes, no = terms
            return lambda values: yes(values) if condition(values) else no(values)
        case "compare":
            return _chain([_COMPARISONS[sign] for sign in value], terms)
        case "list":
            return lambda values: [term(values) for term in terms]
    return _arithmetic(_ARITHMETIC[tree.head], terms)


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
    if abs(number) > LARGEST:
        raise OverflowError("a value is past 10^18")
    if type(number) is Fraction:
        return number.numerator if number.denominator == 1 else number.limit_denominator(LARGEST)
    return number
