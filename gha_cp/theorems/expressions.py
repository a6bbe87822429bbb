"""The value of a formula's expression, as an affine form in the parameter and the index."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest
from math import lcm
from typing import NamedTuple

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.expressions import Expression, parse_expression
from gha_cp.base.spelling import as_text
from gha_cp.theorems.checker import MOST_NUMBER, Undecided

MOST_CHARACTERS = 300
_MOST_EXPONENT = 64
# On the way to a value. Python refuses to print numbers that are much larger.
_LARGEST_STEP = MOST_NUMBER**_MOST_EXPONENT
_ARITHMETIC = ("constant", "letter", "negate", "+", "-", "*", "/", "^", "mod", "floor", "ceil")


class Form(NamedTuple):
    """constant + per_p * p + per_i * i."""

    constant: Fraction
    per_p: Fraction = Fraction(0)
    per_i: Fraction = Fraction(0)

    @classmethod
    def of(cls, constant: int, per_p: int = 0, per_i: int = 0) -> "Form":
        return cls(Fraction(constant), Fraction(per_p), Fraction(per_i))

    @property
    def varies(self) -> bool:
        return bool(self.per_p or self.per_i)

    def plus(self, other: "Form") -> "Form":
        return Form(*(x + y for x, y in zip(self, other, strict=True)))

    def scaled(self, factor: Fraction | int) -> "Form":
        return Form(*(x * factor for x in self))

    def require_whole_slopes(self) -> None:
        if self.per_p.denominator > 1 or self.per_i.denominator > 1:
            raise NeedsClasses(self.per_p.denominator, self.per_i.denominator)

    def floor(self) -> "Form":
        self.require_whole_slopes()
        return self._replace(constant=Fraction(self.constant // 1))


class NeedsClasses(Exception):
    """The expression is affine only once p and i are split into classes by these two moduli."""


class NoValue(Exception):
    """The expression divides by zero, or takes a power that is no rational number."""


def parse_arithmetic(given: object, what: str) -> Expression:
    if isinstance(given, bool) or not isinstance(given, int | str):
        raise InputError(f'{what} must be an integer or text like "4p+3", not {quoted(given)}')
    if isinstance(given, int):
        limits.require_within(abs(given), MOST_NUMBER, what)
    expression = parse_expression(as_text(given, what, MOST_CHARACTERS), what)
    if any(part.head not in _ARITHMETIC for part in expression.parts):
        raise InputError(
            f"cannot read {what}, {quoted(given)}: it may have only integers, letters, "
            "round brackets, + - * / ^, mod, floor and ceil"
        )
    return expression


def form_of(expression: Expression, letters: Mapping[str, Form]) -> Form:
    """The value, given each letter's. Raises Undecided if it is not affine."""
    value = expression.value
    if not expression.operands:
        return letters[value] if expression.head == "letter" else Form.of(value)
    form = _applied(expression, *(form_of(operand, letters) for operand in expression.operands))
    if any(max(abs(x.numerator), x.denominator) > _LARGEST_STEP for x in form):
        raise Undecided(f"{expression} is too large")
    return form


def _applied(expression: Expression, x: Form, *rest: Form) -> Form:
    match expression.head, rest:
        case "negate", []:
            return x.scaled(-1)
        case "floor", []:
            return x.floor()
        case "ceil", []:
            return x.scaled(-1).floor().scaled(-1)
        case "+" | "-" as sign, [y]:
            return x.plus(y if sign == "+" else y.scaled(-1))
        case "*", [y] if not (x.varies and y.varies):
            return x.scaled(y.constant) if x.varies else y.scaled(x.constant)
        case "/" | "mod" as sign, [y] if not y.varies:
            if not y.constant:
                raise NoValue(f"{expression} divides by zero")
            ratio = x.scaled(1 / y.constant)
            return ratio if sign == "/" else x.plus(ratio.floor().scaled(-y.constant))
        case "^", [y] if x == Form.of(-1):
            y.scaled(Fraction(1, 2)).require_whole_slopes()
            return Form.of(-1 if _exponent(expression, y) % 2 else 1)
        case "^", [y] if not y.varies and (not x.varies or y.constant in (0, 1)):
            return _power(expression, x, _exponent(expression, y))
    raise Undecided(f"{expression} is not affine")


def _exponent(power: Expression, exponent: Form) -> int:
    if exponent.constant.denominator > 1:
        raise NoValue(f"the exponent in {power} is not an integer")
    return int(exponent.constant)


def _power(power: Expression, base: Form, exponent: int) -> Form:
    size = max(abs(base.constant.numerator), base.constant.denominator)
    if abs(exponent) > _MOST_EXPONENT or size > MOST_NUMBER:
        raise Undecided(f"{power} is too large a power")
    if exponent < 0 and not base.constant:
        raise NoValue(f"{power} divides by zero")
    return base if exponent == 1 else Form(base.constant**exponent)


class Linear(NamedTuple):
    """constant + slope * n, for a size in a statement."""

    constant: Fraction
    slope: Fraction = Fraction(0)

    def at(self, n: int) -> int:
        value = self.constant + self.slope * n
        if value.denominator > 1:
            raise InputError(f"a size of the problem is {value}, which is not an integer")
        return int(value)

    @property
    def over_denominator(self) -> tuple[int, int, int]:
        """(a, b, d) for (a + b*n)/d."""
        d = lcm(self.constant.denominator, self.slope.denominator)
        return int(self.constant * d), int(self.slope * d), d

    def written(self, letter: str) -> str:
        a, b, d = self.over_denominator
        text = written_terms([(b, letter), (a, "")])
        return text if d == 1 else f"({text})/{d}" if a and b else f"{text}/{d}"


@dataclass(frozen=True)
class Polynomial:
    """In the parameter, with its coefficients from the constant up."""

    terms: tuple[Fraction, ...] = ()

    @classmethod
    def product(cls, *factors: Linear) -> "Polynomial":
        found = cls((Fraction(1),))
        for constant, slope in factors:
            found = found * constant + cls((Fraction(), *found.terms)) * slope
        return found

    def __add__(self, other: "Polynomial") -> "Polynomial":
        pairs = zip_longest(self.terms, other.terms, fillvalue=Fraction())
        return Polynomial(tuple(x + y for x, y in pairs))

    def __mul__(self, factor: Fraction | int) -> "Polynomial":
        return Polynomial(tuple(x * factor for x in self.terms))

    def written(self, letter: str) -> str:
        over = lcm(*(x.denominator for x in self.terms))
        powers = ["", letter, *(f"{letter}^{x}" for x in range(2, len(self.terms)))]
        terms = [(int(x * over), power) for x, power in zip(self.terms, powers, strict=False)]
        text = written_terms(terms[::-1])
        return text if over == 1 else f"({text})/{over}"


def written_terms(terms: list[tuple[int, str]]) -> str:
    """Pairs (coefficient, letter) as in `4p-i+3`."""
    text = "".join(
        f"{x:+}"[:1] + letter if abs(x) == 1 and letter else f"{x:+}{letter}"
        for x, letter in terms
        if x
    )
    return text.removeprefix("+") or "0"
