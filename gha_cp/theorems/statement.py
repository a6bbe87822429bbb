"""A problem whose sizes depend on one letter, such as integer H(3c,5c;5,3)."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import ceil, lcm
from typing import Any, Self

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.expressions import Expression
from gha_cp.base.notation import listed_weights
from gha_cp.base.spelling import as_text, split_outside_brackets
from gha_cp.base.structured import require_known_keys
from gha_cp.base.tokens import positive_integer
from gha_cp.core.problem import Problem
from gha_cp.core.problem.notation import SIZED_NAMES, known_notation
from gha_cp.core.problem.sources import merged
from gha_cp.core.properties import option_names
from gha_cp.theorems import checker
from gha_cp.theorems.checker import Values
from gha_cp.theorems.expressions import (
    Form,
    Linear,
    NeedsClasses,
    NoValue,
    Polynomial,
    form_of,
    parse_arithmetic,
)
from gha_cp.theorems.values import parse_values

Weights = tuple[tuple[Linear, Linear], ...]
_Written = list[tuple[Expression, Expression]]

SWITCHES = ("integer", "shiftable", "alternating", "cycles", "compatible")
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

    `rows` and `columns` list pairs (weight, number of lines) for one of the `arrays`. `skeleton`
    is as in a theorem file. `undecided` holds the options that the checker does not know; a
    multiplicity that grows is there as a `Linear`.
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
    compatible: bool = False
    skeleton: str | None = None
    multiplicity: int = 1
    arrays: Linear = _ONE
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
        uniform = len(rows) == len(columns) == 1
        return cls(letter, listed, rows, columns, t, **_checked_options(options | growing, uniform))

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
            skeleton=read.skeleton,
            multiplicity=read.multiplicity,
            arrays=linear(read.arrays),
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
        counts = {"multiplicity": self.multiplicity, "arrays": size(self.arrays)}
        return (
            document
            | {key: x for key in (*_DECIDED[1:], "skeleton") if (x := getattr(self, key))}
            | {key: x for key, x in counts.items() if x != 1}
        )

    @property
    def checked(self) -> checker.ParametricProblem:
        """The problem as the checker takes it, without the undecided options."""
        return checker.read_problem(replace(self, undecided={}).to_dict())

    @property
    def is_set(self) -> bool:
        return self.arrays != _ONE

    @property
    def declined(self) -> str:
        return ", ".join(self.undecided)

    @property
    def changes_meaning(self) -> bool:
        """Whether an undecided option changes the support or the sums, not only asks more."""
        return not self.undecided.keys() <= {"skeleton", "frame"}

    def problem(self, n: int) -> Problem:
        """The problem at one value. A `Problem` cannot ask for just any consecutive diagonals."""
        rows, columns = (
            [f"{weight.at(n)}^{lines.at(n)}" for weight, lines in side if lines.at(n)]
            for side in (self.rows, self.columns)
        )
        options = {key: x for key in _DECIDED if (x := getattr(self, key))}
        options |= {"multiplicity": self.multiplicity, "arrays": self.arrays.at(n)}
        if self.skeleton == "diagonal":
            options["skeleton"] = self.skeleton
        options |= {k: x.at(n) if isinstance(x, Linear) else x for k, x in self.undecided.items()}
        if "subgroup" not in options or self.relative != _ONE:
            options["relative"] = self.relative.at(n)
        return Problem.parse(rows=rows, columns=columns, **options)

    def cells(self, n: int) -> int:
        return self.arrays.at(n) * sum(weight.at(n) * lines.at(n) for weight, lines in self.rows)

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
        plain = symbol == "H" and self.relative == _ONE and self.multiplicity == 1
        if self.is_set and self.integer and plain and (h, k) == (n, m):
            return f"IHS({m},{n};{self.arrays.written(self.parameter)})"
        if self.multiplicity > 1:
            symbol = f"^{self.multiplicity}{symbol}"
        if self.relative != _ONE:
            symbol += f"_{bracketed(self.relative, '{}')}"
        if uniform and (m, h) == (n, k):
            return f"{symbol}({m};{h})"
        return f"{symbol}({m},{n})" if (h, k) == (n, m) else f"{symbol}({m},{n};{h},{k})"

    def in_all(self, pairs: Weights) -> Polynomial:
        """The total of some products, such as weight times lines, over the arrays of a set."""
        return sum((Polynomial.product(self.arrays, *pair) for pair in pairs), Polynomial())

    @property
    def order(self) -> Polynomial:
        """v = 2N/L + t."""
        cells = self.in_all(self.rows)
        return cells * Fraction(2, self.multiplicity) + Polynomial.product(self.relative)

    @property
    def group(self) -> str:
        """As in Z_{6n+1}."""
        return f"Z_{{{self.order.written(self.parameter)}}}"

    @property
    def implies_its_group(self) -> bool:
        """An H is cyclic, and so is an integer H_t. Other arrays may have any group."""
        plain = self.relative == _ONE and self.multiplicity == 1
        return "GHA" not in self.notation and (self.integer or plain)

    def __str__(self) -> str:
        return self.described()

    def described(self, with_group: bool = False) -> str:
        # Such a sum may be a multiple of v, so the array need not be nonzero-sum over its group.
        in_z = self.integer and self.sum == "nonzero"
        clauses = ["sums are nonzero in Z"] * in_z + ["circuits are cycles"] * self.cycles
        named_set = self.notation.startswith("IHS")
        features = ["compatible orderings"] * self.compatible + list(self.undecided)
        words = [
            self.is_set and not named_set and f"set of {self.arrays.written(self.parameter)}",
            _SIMPLE.get(self.simple or ""),
            self.skeleton and "diagonal",
            self.alternating and "alternating",
            "shiftable" if self.shiftable else self.integer and not named_set and "integer",
            "GHA" in self.notation and not (self.period or in_z) and f"{self.sum}-sum",
            self.notation,
            with_group and f"over {self.group}",
            self.period and f"of period {self.period}",
            " and ".join(f"whose {clause}" for clause in clauses),
            features and f"with {', '.join(features)}",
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


def _checked_options(options: dict[str, Any], uniform: bool) -> dict[str, Any]:
    """Let a small problem read the options, so that they mean the same here as there."""
    fixed = {key: x for key, x in options.items() if not isinstance(x, Linear)}
    known = {key: x for key, x in fixed.items() if key in (*_DECIDED, *_COUNTS)}
    growing = options["arrays"] if "arrays" in options.keys() - fixed.keys() else None
    # The size of a set does not matter to the other options, and the sample stays small.
    count = positive_integer(known.get("arrays", 1), "arrays")
    sample = Problem.parse("H(4;4)", **known | {"arrays": 2 if growing else min(count, 2)})
    diagonal = str(options.get("skeleton")) == "diagonal" and sample.arrays == 1
    if diagonal and not uniform:
        raise InputError("a diagonal skeleton needs constant weights")
    decided = {*known, "arrays", *["skeleton"] * diagonal}
    return {switch: getattr(sample, switch) for switch in SWITCHES} | {
        "sum": sample.sum.value,
        "period": sample.period,
        "simple": sample.simple and sample.simple.value,
        "skeleton": "diagonal" if diagonal else None,
        "multiplicity": sample.multiplicity,
        "arrays": growing or Linear(Fraction(count)),
        "undecided": {key: value for key, value in options.items() if key not in decided},
    }
