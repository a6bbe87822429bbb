"""The grammar of expressions, such as `4p+3`, `(-1)^i` and `m <= n and N % 4 in (0, 3)`.

Text becomes a tree, and is never run as Python. A run of a formula and a sweep read alike but for
two things, which stored files rely on. In a run, `2n+1 mod 4` is `(2n+1) mod 4`, and in a sweep it
is `2n + (1 mod 4)`; both warn. And a sweep has words and decimals, where `in` or `2e+3` in a run is
made of single letters.
"""

import re
import warnings
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NoReturn

from gha_cp.base import limits
from gha_cp.base.errors import InputError, InputWarning, quoted
from gha_cp.base.spelling import CEILING, FLOOR, LAMBDA, respelt, split_outside_brackets

LARGEST = 10**18
DEEPEST = 50
# Operations that each take the last one's result. Every walk over the tree recurses that deep.
LONGEST_CHAIN = 150
FUNCTIONS = ("abs", "ceil", "floor", "gcd", "is_prime", "isqrt", "lcm", "max", "min", "mod")
_ARITIES = {"floor": 1, "ceil": 1, "mod": 2}
_KEYWORDS = ("and", "or", "not", "in", "if", "else", "mod")
_TRUTH = {"true": True, "True": True, "false": False, "False": False}
_COMPARISONS = ("=", "==", "!=", "<", "<=", ">", ">=", "in")
_CLOSING = {"(": ")", "[": "]", "{": "}", "\\{": "\\}", FLOOR[0]: FLOOR[1], CEILING[0]: CEILING[1]}
_ROUNDING = {FLOOR[0]: "floor", CEILING[0]: "ceil"}
_BINDING = {"mod": 0, "+": 1, "-": 1, "negate": 1, "*": 2, "/": 2, "^": 4}
_SIGN = r"[<>=!]=|//|\\[{}]|\S"
_LETTER_TOKEN = re.compile(rf"[0-9]+|frac|{'|'.join(FUNCTIONS)}|{_SIGN}")
_WORD_TOKEN = re.compile(
    r"""'[^']*'|"[^"]*"|0[xob][0-9a-fA-F_]+|(?:[0-9][0-9_]*\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"""
    rf"|\\?[^\W\d]\w*|{_SIGN}"
)
_QUOTED = re.compile(r"""('[^']*'|"[^"]*")""")
_CLAUSES = re.compile(r"\b(and|or)\b")
_CONGRUENCE = re.compile(r"([^=<>!]+)([\u2261\u2262=])([^=<>]+?)\(\s*mod\b(.+)\)\s*")


@dataclass(frozen=True)
class Expression:
    """An operator or a function with its operands. A `constant` and a `letter` have a `value`.

    The `value` of a `compare` lists the signs between its operands.
    """

    head: str
    operands: tuple["Expression", ...] = ()
    value: Any = None

    @cached_property
    def letters(self) -> set[str]:
        return {part.value for part in self.parts if part.head == "letter"}

    @cached_property
    def parts(self) -> list["Expression"]:
        found = [self]
        for part in found:
            found += part.operands
        return found

    def __str__(self) -> str:
        return self.written()

    def written(self, latex: bool = False) -> str:
        """Arithmetic as it was read, never as it was typed, in plain text or in LaTeX."""

        def operand(place: int, binding: int) -> str:
            inner = self.operands[place]
            text = inner.written(latex)
            fraction = latex and inner.head == "/" and self.head != "^"
            if not inner.operands or fraction or _BINDING.get(inner.head, 5) >= binding:
                return text
            return rf"\left({text}\right)" if latex else f"({text})"

        match self.head:
            case _ if not self.operands:
                return str(self.value)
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
                return operand(0, 2) + (r" \bmod " if latex else " mod ") + operand(1, 3)
            case "*":
                left, right = operand(0, 2), operand(1, 3)
                if left.isdigit() and re.match(r"\(|\\left\(|[A-Za-z]$", right):
                    return left + right
                return left + (r" \cdot " if latex else "*") + right
        binding = _BINDING[self.head]
        return f"{operand(0, binding)}{self.head}{operand(1, binding + 1)}"


def parse_expression(text: str, what: str, words: Collection[str] | None = None) -> Expression:
    """Read as in a run of a formula, or as in a sweep that knows these `words`.

    There a name such as `nk` is a product if it is none of the words, and each of its letters is.

    >>> print(parse_expression("2nk + 4(p+1)**2", "it", words="nkp"))
    2n*k+4(p+1)^2
    """
    shown, in_run = f"{what}, {quoted(text)}", words is None
    tokens = _LETTER_TOKEN.findall(respelt(text)) if words is None else _word_tokens(text, words)
    parser = _Parser(tokens, shown, in_run)
    expression = parser.whole()
    if parser.unprinted:
        printed = [token for place, token in enumerate(tokens) if place not in parser.unprinted]
        if not _reads_as(expression, _Parser(printed, shown, in_run)):
            parser.refuse("it is ambiguous, since TeX does not print { and }; write ( and )")
    if parser.unclear_remainder:
        warnings.warn(
            f"{shown}, can be read in two ways: here {parser.unclear_remainder}; "
            "add brackets, as in (a+b) mod 4 or a + (b mod 4)",
            InputWarning,
            stacklevel=1,
        )
    return expression


def _word_tokens(text: str, words: Collection[str]) -> list[str]:
    def factors(token: str) -> list[str]:
        is_word = token in known or token in _KEYWORDS or token in FUNCTIONS
        spelt = token.isidentifier() and known.issuperset(token) and len(set(token)) == len(token)
        return list(token) if spelt and not is_word else [token]

    known, pieces = {*words, "frac", *_TRUTH}, _QUOTED.split(text.replace("\n", " "))
    pieces[::2] = (
        " ".join(map(_without_congruence, _CLAUSES.split(respelt(piece)))) for piece in pieces[::2]
    )
    return [part for token in _WORD_TOKEN.findall(" ".join(pieces)) for part in factors(token)]


def _without_congruence(clause: str) -> str:
    if not (parts := _CONGRUENCE.fullmatch(clause)):
        return clause
    left, sign, residues, modulus = parts.groups()
    among = "".join(f"({x}) % ({modulus})," for x in split_outside_brackets(residues))
    relation = "not in" if sign == "\u2262" else "in"
    return f"({left}) % ({modulus}) {relation} ({among})"


def _reads_as(expression: Expression, parser: "_Parser") -> bool:
    with suppress(InputError):
        return _terms(parser.whole()) == _terms(expression)
    return False


def _terms(expression: Expression) -> list[tuple[int, tuple[object, ...]]]:
    """Signs and factors, the same however a sum or a product is bracketed."""
    inner = [_terms(operand) for operand in expression.operands]
    match expression.head, inner:
        case "+", [left, right]:
            return left + right
        case "-" | "negate", [*first, last]:
            return [*(first[0] if first else ()), *((-sign, factors) for sign, factors in last)]
        case "*" | "/", [left, right]:
            (s, x), (t, y) = (side[0] if len(side) == 1 else (1, (side,)) for side in (left, right))
            return [(s * t, x + (y if expression.head == "*" else (("/", y),)))]
    return [(1, ((expression.head, expression.value, inner),))]


class _Parser:
    """Recursive descent, with a method for each level of binding from the loosest on."""

    def __init__(self, tokens: list[str], shown: str, in_run: bool) -> None:
        self.tokens, self.shown, self.in_run = [*tokens, "", ""], shown, in_run
        self.place = self.depth = 0
        # The places of the braces that only group.
        self.unprinted: set[int] = set()
        # How a remainder was read, if the other reading differs.
        self.unclear_remainder = ""

    @property
    def next(self) -> str:
        return self.tokens[self.place]

    def takes(self, *tokens: str) -> str:
        token = self.next if self.next in tokens else ""
        self.place += bool(token)
        return token

    def refuse(self, why: str = "") -> NoReturn:
        stray = f"{quoted(self.next)} is not allowed there" if self.next else "it ends too soon"
        raise InputError(f"cannot read {self.shown}: {why or stray}")

    def nested(self, level: Callable[[], Expression]) -> Expression:
        self.depth += 1
        if self.depth > DEEPEST:
            self.refuse(f"it is nested past the limit of {DEEPEST}")
        value = level()
        self.depth -= 1
        return value

    def whole(self) -> Expression:
        items, is_list = self.items("")
        level = list(items)
        for _ in range(LONGEST_CHAIN + 1):
            level = [operand for part in level for operand in part.operands]
        if level:
            self.refuse(f"it chains operations past the limit of {LONGEST_CHAIN}")
        return Expression("list", items) if is_list else items[0]

    def items(self, closing: str) -> tuple[tuple[Expression, ...], bool]:
        """Up to the closing bracket, and whether they are a list."""
        items, is_list = [], bool(closing) and self.next == closing
        while self.next != closing or not is_list:
            items.append(self.choice())
            if not self.takes(","):
                break
            is_list = True
        if self.next != closing:
            unmatched = closing and self.next in ("", *_CLOSING.values())
            self.refuse("its brackets do not match" if unmatched else "")
        self.place += 1
        return tuple(items), is_list

    def choice(self) -> Expression:
        value = self.logic()
        if not self.takes("if"):
            return value
        condition = self.logic()
        if not self.takes("else"):
            self.refuse()
        return Expression("if", (condition, value, self.nested(self.choice)))

    def logic(self) -> Expression:
        clauses = [[self.negation()]]
        while joint := self.takes("and", "or"):
            clauses += [[]] * (joint == "or")
            clauses[-1].append(self.negation())
        each = [Expression("and", tuple(x)) if len(x) > 1 else x[0] for x in clauses]
        return Expression("or", tuple(each)) if len(each) > 1 else each[0]

    def negation(self) -> Expression:
        if self.takes("not"):
            return Expression("not", (self.nested(self.negation),))
        sides, signs = [self.sum()], []
        while sign := self.takes(*_COMPARISONS, "not"):
            if sign == "not" and not self.takes("in"):
                self.refuse()
            signs.append({"=": "==", "not": "not in"}.get(sign, sign))
            sides.append(self.sum())
        return Expression("compare", tuple(sides), tuple(signs)) if signs else sides[0]

    def sum(self) -> Expression:
        value, added = self.product(), False
        while operator := self.takes("+", "-", "mod", "%"):
            if operator in ("+", "-"):
                value, added = Expression(operator, (value, self.product(added=True))), True
                continue
            # Only a run gets here: in a sweep, the product has taken the remainder.
            value = Expression("mod", (value, self.product(modulus_of=operator)))
            if (goes_on := self.next in ("+", "-", "mod", "%")) or added:
                self.two_readings(operator, goes_on)
        return value

    def product(self, added: bool = False, modulus_of: str = "") -> Expression:
        negated, signed_operand = self.next == "-", False
        value, last = self.power(), ""
        remainders = () if self.in_run else ("mod", "%")
        while True:
            if operator := self.takes("*", "/", "//", *remainders):
                if modulus_of or (last in remainders and operator not in remainders):
                    self.two_readings(modulus_of or last)
            elif not self.factor_follows():
                return value
            elif last not in ("", "*"):
                # Stored sweeps may rely on N/-2k.
                if self.in_run or not signed_operand:
                    self.refuse("it can be read in two ways; add brackets, as in N/(2k) or (N/2)k")
                self.two_readings(last)
            signed_operand = self.next in ("+", "-")
            last, operands = operator or "*", (value, self.power())
            if last == "//":
                value = Expression("floor", (Expression("/", operands),))
            elif negated and value.head == "negate" and last in ("*", "/"):
                value = Expression("negate", (Expression(last, (*value.operands, operands[1])),))
            else:
                value = Expression("mod" if last in remainders else last, operands)
            if added and last in remainders:
                self.two_readings(last)

    def two_readings(self, sign: str, goes_on: bool = False) -> None:
        if self.in_run and (sign == "%" or goes_on):
            self.refuse(f"{sign} is ambiguous there; write (a+b) {sign} 4 or a + (b {sign} 4)")
        binding = "is worked out last" if self.in_run else "binds as tightly as *"
        self.unclear_remainder = f"{sign} {binding}"

    def factor_follows(self) -> bool:
        """A number only ever comes first, and a word is no factor without a sign."""
        before, token = self.tokens[self.place - 1], self.next
        if before[0] in "'\"" or (len(before) > 1 and before.isidentifier()):
            return False
        is_name = token.removeprefix("\\").isidentifier() and token not in _KEYWORDS
        return is_name or (token in _CLOSING and token != "[")

    def power(self) -> Expression:
        if sign := self.takes("+", "-"):
            value = self.nested(self.power)
            return Expression("negate", (value,)) if sign == "-" else value
        value = self.atom()
        return Expression("^", (value, self.nested(self.power))) if self.takes("^") else value

    def atom(self) -> Expression:
        token, name = self.next, self.next.removeprefix("\\")
        if token in _CLOSING:
            return self.nested(self.bracketed)
        is_call = self.tokens[self.place + 1] in ("(", "[", "{") and len(name) > 1
        if is_call and name in (*FUNCTIONS, "frac"):
            return self.nested(self.call)
        if name.isidentifier() and name not in _KEYWORDS and not is_call:
            letter = "lambda" if name == LAMBDA else name
            value = Expression("letter", value=letter)
            value = Expression("constant", value=_TRUTH[name]) if name in _TRUTH else value
        elif len(token) > 1 and token[0] in "'\"":
            value = Expression("constant", value=token[1:-1])
        elif re.match(r"\.?[0-9]", token):
            value = Expression("constant", value=self.number(token))
        elif is_call and name.isidentifier() and name not in _KEYWORDS:
            self.refuse(f"{quoted(name)} is not allowed; the functions are {', '.join(FUNCTIONS)}")
        else:
            self.refuse()
        self.place += 1
        return value

    def number(self, token: str) -> int | Fraction:
        try:
            exact = int(token, 0) if re.match("0[xob]", token) else None
            size = float(token) if exact is None else exact
        except ValueError:
            self.refuse()
        # The exact value of 1e999999999 would take long to work out.
        if size > 2 * LARGEST:
            self.refuse("a number is past the limit of 10^18")
        value = Fraction(token if token.replace("_", "").isdigit() else str(size))
        limits.require_within(int(value), LARGEST, f"a number in {self.shown},")
        return int(value) if value.denominator == 1 else value

    def bracketed(self) -> Expression:
        start, opening = self.place, self.takes(*_CLOSING)
        is_set = "{" in opening and self.tokens[start - 1] == "in"
        items, is_list = self.items(_CLOSING[opening])
        if is_list or is_set or opening == "[":
            if opening in _ROUNDING:
                self.refuse("only one number can be rounded")
            return Expression("list", items)
        if opening == "{" and self.tokens[start - 1] != "^":
            self.unprinted |= {start, self.place - 1}
        return Expression(_ROUNDING[opening], items) if opening in _ROUNDING else items[0]

    def call(self) -> Expression:
        name = self.takes(self.next).removeprefix("\\")
        items: tuple[Expression, ...] = ()
        for _ in range(2 if name == "frac" else 1):
            if not (opening := self.takes("(", "[", "{")):
                self.refuse("a bracket is missing")
            listed = self.items(_CLOSING[opening])[0]
            if len(listed) != (wanted := 1 if name == "frac" else _ARITIES.get(name, len(listed))):
                self.refuse(f"{name} takes {('one number', 'two numbers')[wanted - 1]}")
            items += listed
        return Expression("/" if name == "frac" else name, items)
