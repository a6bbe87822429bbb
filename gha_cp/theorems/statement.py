"""A problem whose sizes depend on one letter, such as integer H(3c,5c;5,3)."""

from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, lcm
from typing import Any, Self

from gha_cp import limits
from gha_cp.base.expressions import Expression
from gha_cp.base.notation import listed_weights
from gha_cp.base.spelling import as_text
from gha_cp.errors import InputError, quoted
from gha_cp.problem import Problem
from gha_cp.problem.notation import SIZED_NAMES, known_notation
from gha_cp.problem.sources import merged
from gha_cp.properties import option_names
from gha_cp.text.structured import require_known_keys
from gha_cp.text.tokens import split_outside_brackets
from gha_cp.theorems import checker
from gha_cp.theorems.checker import Values
from gha_cp.theorems.expressions import (
    Form,
    Linear,
    NeedsClasses,
    NoValue,
    form_of,
    parse_arithmetic,
    written_terms,
)
from gha_cp.theorems.values import parse_values

Weights = tuple[tuple[Linear, Linear], ...]
_Written = list[tuple[Expression, Expression]]

SWITCHES = ("integer", "shiftable", "alternating", "cycles")
_DECIDED = ("sum", "period", "simple", *SWITCHES)
_ONE = Linear(Fraction(1))
# The options that a notation may give as expressions, beside `relative`.
_COUNTS = ("multiplicity", "arrays")
_SIMPLE = {"any": "simple", "natural": "naturally simple", "global": "globally simple"}


@dataclass(frozen=True)
class Statement:
    """A problem for each value of a parameter.

    >>> statement = Statement.parse("H(3c,5c;5,3)", integer=True)
    >>> print(statement, "|", statement.problem(4))
    integer H(3c,5c;5,3) | integer H(12,20;5,3) over Z121

    `rows` and `columns` list pairs (weight, number of lines). `undecided` holds the options that
    the checker does not know; one that depends on the parameter, as in IHS(3,5;c), is a `Linear`.
    """

    parameter: str
    values: tuple[Values, ...]
    rows: Weights
    columns: Weights
    relative: Linear = _ONE
    sum: str = "zero"
    period: int | None = None
    simple: str | None = None
    integer: bool = False
    shiftable: bool = False
    alternating: bool = False
    cycles: bool = False
    undecided: dict[str, Any] = field(default_factory=dict, hash=False)

    @classmethod
    def parse(
        cls, notation: str | None = None, /, *, values: object = None, **options: Any
    ) -> Self:
        """A notation with one letter, or `rows` and `columns`, and the options of a `Problem`.

        By default the letter takes each value from 0 on for which the sizes are positive integers.
        """
        require_known_keys(options, option_names(), "the problem's options")
        options = {key: x for key, x in options.items() if x is not None and x is not False}
        sides, options = _sides(notation, options)
        relative = parse_arithmetic(options.pop("relative", 1), "relative")
        counts = {key: parse_arithmetic(options[key], key) for key in _COUNTS if key in options}
        counts = {key: count for key, count in counts.items() if count.letters}
        written = [
            relative,
            *counts.values(),
            *(x for pair in sides[0] + sides[1] for x in pair),
        ]
        letters = set().union(*(size.letters for size in written))
        letter, listed = (min(letters, default=""), ()) if values is None else parse_values(values)
        if not letter:
            raise InputError('the problem has no letter, as "H(n;5)" has; for one array, use solve')
        if stray := letters - {letter}:
            raise InputError(f"the problem may have one letter, but has {letter} and {min(stray)}")
        rows, columns = (
            tuple((_linear(weight, letter), _linear(lines, letter)) for weight, lines in side)
            for side in sides
        )
        t = _linear(relative, letter)
        growing = {key: _linear(count, letter) for key, count in counts.items()}
        sizes = [t, *growing.values(), *(x for pair in rows + columns for x in pair)]
        listed = listed or _default_values(sizes)
        return cls(letter, listed, rows, columns, t, **_checked_options(options | growing))

    @classmethod
    def from_dict(cls, document: Any) -> Self:
        """From the `problem` and the `values` of a theorem file."""
        read = checker.read_problem(document["problem"])

        def linear(size: checker.Size) -> Linear:
            return Linear(Fraction(size[0], size[2]), Fraction(size[1], size[2]))

        rows, columns = (tuple((linear(w), linear(n)) for w, n in side) for side in read.weights)
        return cls(
            read.parameter,
            tuple(map(checker.read_values, checker.items(document, "values"))),
            rows,
            columns,
            linear(read.relative),
            "nonzero" if read.sum == "period" else read.sum,
            read.period if read.sum == "period" else None,
            read.simple,
            **{switch: getattr(read, switch) for switch in SWITCHES},
        )

    def to_dict(self) -> dict[str, Any]:
        """The `problem` of a theorem file."""
        if self.undecided:
            raise InputError(f"a theorem for every {self.parameter} cannot ask for {self.declined}")

        def size(x: Linear) -> int | list[int]:
            a, b, d = x.over_denominator
            return [a, b, d] if d > 1 else [a, b] if b else a

        document = {
            "parameter": self.parameter,
            "rows": [[size(weight), size(lines)] for weight, lines in self.rows],
            "columns": [[size(weight), size(lines)] for weight, lines in self.columns],
            "relative": size(self.relative),
            "sum": "period" if self.period else self.sum,
        }
        return document | {key: x for key in _DECIDED[1:] if (x := getattr(self, key))}

    @property
    def declined(self) -> str:
        return ", ".join(self.undecided)

    @property
    def changes_meaning(self) -> bool:
        """Whether an undecided option changes the support or the sums, not only asks more."""
        return not self.undecided.keys() <= {"compatible", "skeleton", "frame"}

    def problem(self, n: int) -> Problem:
        """The problem at one value of the parameter."""
        rows, columns = (
            [f"{weight.at(n)}^{lines.at(n)}" for weight, lines in side if lines.at(n)]
            for side in (self.rows, self.columns)
        )
        options = {key: x for key in _DECIDED if (x := getattr(self, key))}
        options |= {k: x.at(n) if isinstance(x, Linear) else x for k, x in self.undecided.items()}
        if "subgroup" not in options or self.relative != _ONE:
            options["relative"] = self.relative.at(n)
        return Problem.parse(rows=rows, columns=columns, **options)

    def cells(self, n: int) -> int:
        return sum(weight.at(n) * lines.at(n) for weight, lines in self.rows)

    @property
    def notation(self) -> str:
        def weights(side: Weights) -> str:
            if len(side) == 1:
                return side[0][0].written(self.parameter)
            parts = (f"{bracketed(weight)}^{bracketed(lines)}" for weight, lines in side)
            return f"({','.join(parts)})"

        def bracketed(size: Linear, pair: str = "()") -> str:
            text = size.written(self.parameter)
            return text if text.isdigit() or text.isalpha() else pair[0] + text + pair[1]

        m, n = (total_lines(side).written(self.parameter) for side in (self.rows, self.columns))
        h, k = weights(self.rows), weights(self.columns)
        uniform = len(self.rows) == len(self.columns) == 1
        symbol = "H" if uniform and self.sum == "zero" else "GHA"
        if self.relative != _ONE:
            symbol += f"_{bracketed(self.relative, '{}')}"
        if uniform and (m, h) == (n, k):
            return f"{symbol}({m};{h})"
        return f"{symbol}({m},{n})" if (h, k) == (n, m) else f"{symbol}({m},{n};{h},{k})"

    @property
    def group(self) -> str:
        """Z_v for v = 2N + t, as in Z_{6n+1}."""
        v = [Fraction(), self.relative.slope, self.relative.constant]
        for (a, b), (c, d) in self.rows:
            v = [x + 2 * y for x, y in zip(v, (b * d, a * d + b * c, a * c), strict=True)]
        over = lcm(*(x.denominator for x in v))
        powers = (f"{self.parameter}^2", self.parameter, "")
        order = written_terms([(int(x * over), power) for x, power in zip(v, powers, strict=True)])
        return f"Z_{{{order}}}" if over == 1 else f"Z_{{({order})/{over}}}"

    @property
    def implies_its_group(self) -> bool:
        """An H is cyclic, and so is an integer H_t. Other arrays may have any group."""
        return "GHA" not in self.notation and (self.integer or self.relative == _ONE)

    def __str__(self) -> str:
        return self.described()

    def described(self, with_group: bool = False) -> str:
        # Such a sum may be a multiple of v, so the array need not be nonzero-sum over its group.
        in_z = self.integer and self.sum == "nonzero"
        clauses = ["sums are nonzero in Z"] * in_z + ["circuits are cycles"] * self.cycles
        words = [
            _SIMPLE.get(self.simple or ""),
            self.alternating and "alternating",
            "shiftable" if self.shiftable else self.integer and "integer",
            "GHA" in self.notation and not (self.period or in_z) and f"{self.sum}-sum",
            self.notation,
            with_group and f"over {self.group}",
            self.period and f"of period {self.period}",
            " and ".join(f"whose {clause}" for clause in clauses),
            self.undecided and f"with {self.declined}",
        ]
        return " ".join(str(word) for word in words if word)


def total_lines(side: Weights) -> Linear:
    return Linear(*(sum((lines[x] for _, lines in side), Fraction()) for x in (0, 1)))


def _sides(notation: object, options: dict[str, Any]) -> tuple[list[_Written], dict[str, Any]]:
    """The weights of the rows and of the columns, and the other options."""
    rest = {key: value for key, value in options.items() if key not in ("rows", "columns")}
    if notation is None:
        if len(rest) + 2 != len(options):
            raise InputError('a problem needs a notation such as "H(n;5)", or rows and columns')
        return [_weights(options[side], side) for side in ("rows", "columns")], rest
    if len(rest) != len(options):
        raise InputError("give either a notation or rows and columns, not both")
    read, implied = known_notation(notation)
    if read.name in SIZED_NAMES:
        raise InputError(f"gha prove does not take {read.name}(...); use gha sweep")
    sides = [_side(read.m, read.h, "rows"), _side(read.n, read.k, "columns")]
    return sides, merged(implied | read.indices, rest)


def _side(lines: str, weights: str, side: str) -> _Written:
    count = parse_arithmetic(lines, f"the number of {side}")
    if (items := listed_weights(weights)) is None:
        return [(parse_arithmetic(weights, f"the weight of the {side}"), count)]
    listed = _weights(items, side)
    letter = min(count.letters.union(*(each.letters for _, each in listed)), default="n")
    total = [sum(x) for x in zip(*(_linear(each, letter) for _, each in listed), strict=True)]
    if total != list(_linear(count, letter)):
        raise InputError(f"{quoted(weights)} does not list {count} weights for the {side}")
    return listed


def _weights(given: object, side: str) -> _Written:
    """As in `4^(p+2), 5`."""
    text, pairs = as_text(given, side), []
    for item in given if isinstance(given, list | tuple) else split_outside_brackets(text):
        weight, power, lines = str(item).partition("^")
        what = f"a weight of the {side}"
        pairs.append(
            (parse_arithmetic(weight, what), parse_arithmetic(lines if power else 1, what))
        )
    if not pairs:
        raise InputError(f"{side} lists no weights")
    return pairs


def _linear(size: Expression, letter: str) -> Linear:
    try:
        constant, slope, _ = form_of(size, {letter: Form.of(0, 1)})
    except (checker.Undecided, NeedsClasses, NoValue, KeyError):
        raise InputError(f"a size must be of the form a{letter} + b, unlike {size}") from None
    if slope < 0:
        raise InputError(f"a size must not shrink as {letter} grows, as {size} does")
    linear = Linear(constant, slope)
    limits.require_within(max(map(abs, linear.over_denominator)), checker.MOST_NUMBER, "a size")
    return linear


def _default_values(sizes: list[Linear]) -> tuple[Values, ...]:
    least = max([0, *(ceil((1 - size.constant) / size.slope) for size in sizes if size.slope)])
    step = lcm(*(size.slope.denominator for size in sizes))
    limits.require_within(step, checker.MOST_MODULUS, "the common denominator of the sizes")
    values = tuple(
        Values(n, step)
        for n in range(least, least + step)
        if all((x := size.constant + size.slope * n) >= 1 and x.denominator == 1 for size in sizes)
    )
    if not values:
        raise InputError("the sizes of the problem are never all positive integers")
    return values


def _checked_options(options: dict[str, Any]) -> dict[str, Any]:
    """Let a small problem read the options, so that they mean the same here as there."""
    known = {key: value for key, value in options.items() if key in _DECIDED}
    sample = Problem.parse("H(4;4)", **known)
    others = {key: value for key, value in options.items() if key not in known}
    return {switch: getattr(sample, switch) for switch in SWITCHES} | {
        "sum": sample.sum.value,
        "period": sample.period,
        "simple": sample.simple and sample.simple.value,
        "undecided": {
            key: value
            for key, value in others.items()
            if not (key in _COUNTS and str(value) == "1")
        },
    }
