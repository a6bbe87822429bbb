"""Arithmetic as papers write it: `4p+3`, `(n-1)/2`, `floor(n/2)`, `(-1)^i`. Nothing is evaluated
as Python."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import NamedTuple, NoReturn

from gha_cp import limits
from gha_cp.errors import InputError, quoted
from gha_cp.theorems.checker import MOST_NUMBER, Undecided

MOST_CHARACTERS = 300
_MOST_EXPONENT = 64
_SPELLINGS = {
    r"\\left|\\right|\\[,;! ]|\$": " ",
    r"[\u2212\u2013]": "-",
    r"\\cdot|\\times|[\u00b7\u00d7\u22c5]": "*",
    r"\*\*": "^",
    r"\\lfloor|\u230a": " floor(",
    r"\\lceil|\u2308": " ceil(",
    r"\\rfloor|\\rceil|[\u230b\u2309}]": ")",
    r"\{": "(",
    r"\\[dt]?frac": " frac",
    r"\\b?mod|%": " mod ",
}
_TOKEN = re.compile(r"[0-9]+|floor|ceil|frac|mod|\S")
_BINDING = {"mod": 0, "+": 1, "-": 1, "*": 2, "/": 2, "negate": 1, "^": 4}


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


@dataclass(frozen=True)
class Expression:
    """A number, a letter, or an operator with its operands."""

    head: int | str
    operands: tuple["Expression", ...] = ()

    @classmethod
    def parse(cls, given: object, what: str) -> "Expression":
        if isinstance(given, bool) or not isinstance(given, int | str):
            raise InputError(f'{what} must be an integer or text like "4p+3", not {quoted(given)}')
        if isinstance(given, int):
            limits.require_within(abs(given), MOST_NUMBER, what)
        return _Parser(str(given), what).whole()

    @property
    def letters(self) -> set[str]:
        if self.operands:
            return set().union(*(operand.letters for operand in self.operands))
        return {self.head} if isinstance(self.head, str) else set()

    @cached_property
    def size(self) -> int:
        return 1 + sum(operand.size for operand in self.operands)

    def form(self, letters: Mapping[str, Form]) -> Form:
        """The value, given each letter's. Raises Undecided if it is not affine."""
        if not self.operands:
            return Form.of(self.head) if isinstance(self.head, int) else letters[self.head]
        x, *rest = (operand.form(letters) for operand in self.operands)
        match self.head, rest:
            case "negate", []:
                return x.scaled(-1)
            case "floor", []:
                return x.floor()
            case "ceil", []:
                return x.scaled(-1).floor().scaled(-1)
            case "+" | "-", [y]:
                return x.plus(y if self.head == "+" else y.scaled(-1))
            case "*", [y] if not (x.varies and y.varies):
                return x.scaled(y.constant) if x.varies else y.scaled(x.constant)
            case "/" | "mod", [y] if not y.varies:
                if not y.constant:
                    raise NoValue(f"{self} divides by zero")
                ratio = x.scaled(1 / y.constant)
                return ratio if self.head == "/" else x.plus(ratio.floor().scaled(-y.constant))
            case "^", [y] if x == Form.of(-1):
                y.scaled(Fraction(1, 2)).require_whole_slopes()
                return Form.of(-1 if self._exponent(y) % 2 else 1)
            case "^", [y] if not y.varies and (not x.varies or y.constant in (0, 1)):
                return self._power(x, self._exponent(y))
        raise Undecided(f"{self} is not affine")

    def _exponent(self, exponent: Form) -> int:
        if exponent.constant.denominator > 1:
            raise NoValue(f"the exponent in {self} is not an integer")
        return int(exponent.constant)

    def _power(self, base: Form, exponent: int) -> Form:
        size = max(abs(base.constant.numerator), base.constant.denominator)
        if abs(exponent) > _MOST_EXPONENT or size > MOST_NUMBER:
            raise Undecided(f"{self} is too large a power")
        if exponent < 0 and not base.constant:
            raise NoValue(f"{self} divides by zero")
        return base if exponent == 1 else Form(base.constant**exponent)

    def __str__(self) -> str:
        return self.written()

    def written(self, latex: bool = False) -> str:
        """In plain text or in LaTeX. What the parser read is written, never the user's text."""

        def operand(place: int, binding: int) -> str:
            inner = self.operands[place]
            text = inner.written(latex)
            fraction = latex and inner.head == "/" and self.head != "^"
            if not inner.operands or fraction or _BINDING.get(str(inner.head), 5) >= binding:
                return text
            return rf"\left({text}\right)" if latex else f"({text})"

        match self.head:
            case _ if not self.operands:
                return str(self.head)
            case "negate":
                return f"-{operand(0, 2)}"
            case "floor" | "ceil" if latex:
                return rf"\left\l{self.head} {operand(0, 0)}\right\r{self.head} "
            case "floor" | "ceil":
                return f"{self.head}({operand(0, 0)})"
            case "/" if latex:
                return rf"\frac{{{operand(0, 0)}}}{{{operand(1, 0)}}}"
            case "^":
                return operand(0, 5) + (f"^{{{operand(1, 0)}}}" if latex else f"^{operand(1, 5)}")
            case "mod":
                return operand(0, 2) + (r" \bmod " if latex else " mod ") + operand(1, 2)
            case "*":
                left, right = operand(0, 2), operand(1, 3)
                if left.isdigit() and re.match(r"\(|\\left\(|[A-Za-z]$", right):
                    return left + right
                return left + (r" \cdot " if latex else "*") + right
        binding = _BINDING[str(self.head)]
        return f"{operand(0, binding)}{self.head}{operand(1, binding + 1)}"


class _Parser:
    def __init__(self, text: str, what: str) -> None:
        limits.require_within(len(text), MOST_CHARACTERS, f"the length of {what}")
        self.shown = f"{what}, {quoted(text)}"
        for pattern, plain in _SPELLINGS.items():
            text = re.sub(pattern, plain, text)
        self.tokens = ["", *reversed(_TOKEN.findall(text))]
        self.depth = 0

    def whole(self) -> Expression:
        expression = self.remainder()
        if self.tokens[-1]:
            self.refuse(f"{quoted(self.tokens[-1])} is out of place")
        return expression

    def refuse(self, why: str) -> NoReturn:
        raise InputError(f"cannot read {self.shown}: {why}")

    def takes(self, *tokens: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in tokens else ""

    def remainder(self) -> Expression:
        value = self.sum()
        return Expression("mod", (value, self.product())) if self.takes("mod") else value

    def sum(self) -> Expression:
        sign = self.takes("+", "-")
        value = Expression("negate", (self.product(),)) if sign == "-" else self.product()
        while operator := self.takes("+", "-"):
            value = Expression(operator, (value, self.product()))
        return value

    def product(self) -> Expression:
        value, divided = self.power(), False
        while True:
            following = self.tokens[-1]
            if operator := self.takes("*", "/"):
                value, divided = Expression(operator, (value, self.power())), operator == "/"
            elif following == "(" or (following.isalpha() and following != "mod"):
                if divided:
                    self.refuse("a product after / can be read in two ways; add brackets")
                value = Expression("*", (value, self.power()))
            else:
                return value

    def power(self) -> Expression:
        self.depth += 1
        limits.require_within(self.depth, limits.NESTING, f"the nesting in {self.shown},")
        value = Expression("negate", (self.power(),)) if self.takes("-") else self.atom()
        if self.takes("^"):
            value = Expression("^", (value, self.power()))
        self.depth -= 1
        return value

    def atom(self) -> Expression:
        token = self.tokens[-1]
        if token == "(":
            return self.bracketed()
        if not (token.isascii() and token.isalnum()) or token == "mod":
            self.refuse(f"{quoted(token)} is out of place" if token else "it ends too soon")
        self.tokens.pop()
        if token == "frac":
            return Expression("/", (self.bracketed(), self.bracketed()))
        if token in ("floor", "ceil"):
            return Expression(token, (self.bracketed(),))
        if token.isdigit():
            limits.require_within(int(token), MOST_NUMBER, f"a number in {self.shown},")
        return Expression(int(token) if token.isdigit() else token)

    def bracketed(self) -> Expression:
        if not self.takes("("):
            self.refuse("a bracket is missing")
        value = self.remainder()
        if not self.takes(")"):
            self.refuse("a bracket is not closed")
        return value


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


def written_terms(terms: list[tuple[int, str]]) -> str:
    """Pairs (coefficient, letter) as in `4p-i+3`."""
    text = "".join(
        f"{x:+}"[:1] + letter if abs(x) == 1 and letter else f"{x:+}{letter}"
        for x, letter in terms
        if x
    )
    return text.removeprefix("+") or "0"
