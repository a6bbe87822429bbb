"""What a section of a paper says about a theorem or a formula, piece by piece."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from operator import itemgetter

from gha_cp.theorems import checker
from gha_cp.theorems.checker import (
    COLUMN,
    ENTRY,
    ONE,
    PLACE,
    RANK,
    ROW,
    SIDES,
    Affine,
    Case,
    Run,
    Values,
)
from gha_cp.theorems.formulas.reading import AXES, Formula, IndexRange
from gha_cp.theorems.printing import sentences
from gha_cp.theorems.printing.markup import Intervals, Matrices, Piece, RunTable, Subheading
from gha_cp.theorems.printing.matrices import Diagonals, Letters, intervals, matrices, parts_of
from gha_cp.theorems.records import ArrayFamily, Theorem
from gha_cp.theorems.statement import Statement

_MOST_WRITTEN_OUT = 5_000
_INTERVALS = (
    r"In a list of entries, $[x, y]_s$ stands for $x, x+s, \dots, y$, which is nothing if $y < x$, "
    r"and $[x, y]$ for $[x, y]_1$. Single cells hold $\{x\}$, or the numbers "
    r"$\langle x, y \rangle$ from $x$ to $y$."
)
# The checker's reasons, with their proofs.
_REASONS = {
    "weights": "a line would have more filled cells than places, or the rows and the columns "
    "would have different numbers of cells.",
    "multiplicity": "the multiplicity does not divide twice the number of cells, so no support "
    "fills them.",
    "subgroup": "the order of the subgroup that is left out, or the period, does not divide the "
    "order of the group.",
    "short-line": "a line of one entry cannot sum to zero, nor can a line of two entries with "
    "different absolute values.",
    "parity": "signs do not change the parity of a sum, so the total of all entries has the parity "
    "of the total of their absolute values. Adding up the sums of the rows gives the other parity.",
    "odd-weight": "a line has odd weight. So its signs cannot balance, and if all entries are odd "
    "then its sum is odd.",
    "triples": "no entry is a multiple of 3, so the entries of a zero-sum triple agree modulo 3. "
    "Negate triples until every entry is 1 modulo 3. The total is then fixed, and it is not zero.",
    "even-period": "the period is even, so each line sums to an odd multiple of an element that "
    "has this order. Adding by rows and by columns, their numbers would have the same parity.",
    "cycles": "the period does not divide the order of the subgroup that is left out. So some "
    "entry is a multiple of its line's sum, and the circuit meets a vertex twice.",
    "tour": "a single tour joins all lines, and it is a product of one cycle for each line. So, by "
    "the signs of these permutations, the number of cells is the number of lines less one, plus "
    "an even number that is not negative. Here it is not.",
    "exhaustion": "a program tried every way to share the support among rows and columns.",
}


def formula_pieces(formula: Formula, theorem: Theorem | None) -> Iterator[Piece]:
    """The runs as the user wrote them and, if they are proved, the support."""
    letter = formula.statement.parameter
    for values, runs, backward in formula.branches:
        wrapping = ", with row and column numbers wrapping round" * formula.cyclic
        axes = AXES[: max(len(run.cell) for run in runs)]
        rows = [[_range(run.i), *(x.written(True) for x in run.cell)] for run in runs]
        yield RunTable(f"For {_values(letter, values)}{wrapping}:", ["$i$", *axes], rows)
        if formula.directed:
            listed = [
                f"{side} ${_range(lines)}$"
                for side, ranges in zip(SIDES, backward, strict=True)
                for lines in ranges
            ]
            but = f", but these are read backward: {'; '.join(listed)}" * bool(listed)
            yield f"Rows are read from left to right and columns from top to bottom{but}."
    endless = (
        [family for family in theorem.families if family.values.last is None] if theorem else []
    )
    if endless and not formula.statement.compatible:  # a tour cuts the runs into many pieces
        yield Subheading("The support")
        yield _INTERVALS
        for family in endless:
            opening = f"For ${_class(letter, family.values)}$, and up to sign,"
            yield _support(opening, formula.statement, family.values, _runs(family))


def theorem_pieces(theorem: Theorem) -> Iterator[Piece]:
    statement, letter = theorem.statement, theorem.statement.parameter
    small = {array.value: _stored_runs(array[1:6]) for array in theorem.arrays}
    families = []
    for family in sorted(theorem.families, key=lambda family: family.values.first):
        (first, step, last), least = family.values, parts_of(_runs(family)).least
        listed = range(first, first + step * (least if first != last else 1), step)
        if listed and statement.cells(listed[-1]) <= _MOST_WRITTEN_OUT * (
            first == last or last is None
        ):
            for n in listed:
                cells = family.cells(n, statement.cells(n))
                small.setdefault(n, _stored_runs([line.tolist() for line in cells]))
            families += [(family, least)] * (first != last)
        else:
            families.append((family, 0))
    banded = bool(statement.skeleton) or _lies_on_diagonals(theorem)
    if families or small:
        yield Subheading("How to read the proof")
        yield " ".join(_conventions(theorem, bool(families), banded))
    for family, least in families:
        yield from _family(statement, family, least, banded)
    if small:
        yield Subheading("The small arrays")
        yield Matrices(
            "Each has its value in the corner.",
            [x for n in sorted(small) for x in _array(theorem, n, small[n], banded)],
        )
    reasons = dict.fromkeys(reason for _, reason in theorem.impossible if reason != "solver")
    if reasons:
        yield Subheading("Non-existence")
    for reason in reasons:
        values = [values for values, its in theorem.impossible if its == reason]
        yield f"For {_values(letter, values)}, {_reason(statement, reason)}"


def _reason(statement: Statement, reason: str) -> str:
    """In the terms of this problem, where they are plainer."""
    cells = statement.in_all(statement.rows)
    if reason == "weights" and cells == statement.in_all(statement.columns):
        return "a line would have more filled cells than places."
    if reason != "parity" or statement.period:
        return _REASONS[reason]
    plain = statement.relative.written("n") == "1" and statement.multiplicity == 1
    total = f", $N(N+1)/2$ with $N = {cells.written(statement.parameter)}$" * plain
    return (
        f"the absolute values of the entries have an odd total{total}. Signs do not change the "
        "parity of a sum. So some row has an odd sum, which is not zero"
        + ("." if statement.integer else " in a group of even order.")
    )


def _conventions(theorem: Theorem, has_families: bool, banded: bool) -> Iterator[str]:
    statement, (p, i) = theorem.statement, _letters(theorem.statement.parameter)
    if has_families:
        yield (
            f"Each family below consists of a core and of gadgets, with one copy for each ${i}$. "
            f"Its entries are linear in ${p}$ and ${i}$, so finitely many calculations check all "
            "lines of all members. The checker of gha-cp has made them, in exact arithmetic."
        )
    if statement.sum == "zero" and not statement.integer:
        yield f"Sums are taken modulo ${statement.order.written(statement.parameter)}$."
    yield "Rows are numbered in the left margin."
    if banded and statement.rows == statement.columns:
        yield (
            "A heading $+d$ means $d$ columns right of the main diagonal, cyclically. So a column "
            "of the array climbs one row at each step to the right, and from row 1 it goes on to "
            "the last row."
        )
    elif banded:
        ratio = statement.rows[0][0].constant / (statement.columns[0][0].constant or 1)
        column = rf"\lfloor {ratio.numerator}(r-1)/{ratio.denominator} \rfloor + 1 + d"
        yield f"Under a heading $+d$, row $r$ has its cell in column ${column}$, cyclically."
    if not statement.skeleton:
        columns = "Other columns" if banded else "Columns"
        yield f"{columns} are numbered in the heading, or else in brackets before each entry."
    if statement.is_set:
        yield "The arrays of a set are numbered as one block-diagonal matrix."
    runs = (run for family in theorem.families for block in family.blocks for run in block.runs[:1])
    if any(len(run) > 3 * RANK for run in runs) or any(x.row_ranks for x in theorem.arrays):
        yield "Rows are read by rising superscripts, and columns by rising subscripts."
    elif statement.simple or statement.cycles:
        start = ", from a suitable start" * checker.may_rotate(statement.checked)
        yield f"Rows are read from left to right and columns from top to bottom{start}."
    if has_families:
        yield _INTERVALS


def _family(statement: Statement, family: ArrayFamily, least: int, banded: bool) -> Iterator[Piece]:
    """Its members from the `least`-th on."""
    first, step, last = family.values
    values, letters = Values(first + step * least, step, last), _letters(statement.parameter)
    runs = _runs(family, least)
    # If the first members are not printed by themselves, the runs must serve them as they are.
    gadgets, core, _ = parts_of(runs, trimmed=not parts_of(runs).least)
    a, b = family.first_diagonal
    diagonals = _diagonals(statement, values, Affine(a + b * least, b)) if banded else None
    yield Subheading(f"The family ${_class(statement.parameter, values)}$")

    def displays(shown: Callable[[Run], str], what: str) -> Iterator[Piece]:
        for number, gadget in enumerate(gadgets):
            copies = rf"0 \leq {letters.i} < {letters.written(gadget[0].count)}"
            caption = f"{what}{' next' * bool(number)} gadget, for ${copies}$:"
            yield Matrices(caption, [*matrices(gadget, shown, letters, diagonals)])
        if core:
            yield Matrices(f"{what} core:", [*matrices(core, shown, letters, diagonals)])

    yield from displays(lambda run: _entry(run, letters), "The")
    everything = [run for runs in (*gadgets, core) for run in runs]
    yield _support("Up to sign,", statement, values, everything)
    if statement.compatible:
        yield (
            "The orderings are compatible, since a step along the row and then along the column "
            "adds 1 to the following places, modulo the number of cells."
        )
        yield from displays(lambda run: letters.coordinate(run, PLACE), "The places in the")


def _array(theorem: Theorem, n: int, cells: list[Run], banded: bool) -> Iterator[str]:
    statement, letters = theorem.statement, Letters("", "")
    first = Affine(theorem.first_diagonal(n))
    diagonals = _diagonals(statement, Values(n, 1, n), first) if banded else None
    corner = f"{statement.parameter}={n}"
    return matrices(cells, lambda run: _entry(run, letters), letters, diagonals, corner)


def _lies_on_diagonals(theorem: Theorem) -> bool:
    """Whether its families do, though it does not say so. Those with a tour mostly do."""
    statement = theorem.statement
    if statement.is_set or len(statement.rows) + len(statement.columns) > 2:
        return False
    return bool(theorem.families) and all(
        (diagonals := _diagonals(statement, family.values, Affine(0)))
        and None not in map(diagonals.offset, _runs(family))
        for family in theorem.families
    )


def _diagonals(statement: Statement, values: Values, first: Affine) -> Diagonals | None:
    try:
        sizes = checker.Sizes(Case(values, checker.Meter()), statement.checked)
    except checker.Split:
        return None
    (m, n), h = sizes.shape, sizes.weights[ROW][0][0]
    return None if h.b or m * n.a != n * m.a else Diagonals(m, n, h.a, first)


def _runs(family: ArrayFamily, least: int = 0) -> list[Run]:
    """With p counted from the `least`-th member, and with the runs that are empty for some p."""
    slope = int(family.values.first != family.values.last)

    def number(x: int, y: int) -> Affine:
        return Affine(x + y * least, y * slope)

    return [
        Run(number(*count), tuple(map(number, run[0::3], run[1::3])), tuple(run[2::3]))
        for count, runs in family.blocks
        for run in runs
    ]


def _stored_runs(lists: Sequence[Sequence[int]]) -> list[Run]:
    """The cells of one array, with the ranks in each line counted from 1."""
    cells = [list(cell) for cell in zip(*filter(None, lists), strict=True)]
    for side in (ROW, COLUMN) if len(cells[0]) > RANK else ():
        cells.sort(key=itemgetter(side, RANK + side))
        for _, line in groupby(cells, itemgetter(side)):
            for rank, cell in enumerate(line, 1):
                cell[RANK + side] = rank
    return [Run(ONE, tuple(map(Affine, cell)), (0,) * len(cell)) for cell in cells]


def _entry(run: Run, letters: Letters) -> str:
    entry = letters.coordinate(run, ENTRY)
    if len(run.start) <= RANK:
        return entry
    in_row, in_column = (letters.coordinate(run, RANK + side) for side in (0, 1))
    return f"{entry}\\,{{}}^{{{in_row}}}_{{{in_column}}}"


def _support(opening: str, statement: Statement, values: Values, runs: list[Run]) -> Intervals:
    letters, case = _letters(statement.parameter), Case(values, checker.Meter())
    whole = "the support"
    with suppress(checker.Split):
        sizes = checker.Sizes(case, statement.checked)
        if sizes.q and not sizes.involution(case):
            top, times = case.divide(sizes.v - ONE, 2)[0], statement.multiplicity
            has_holes = case.positive(sizes.t - Affine(2))
            whole = f"the numbers from 1 to ${letters.written(top)}$"
            whole += f" that are no multiples of ${letters.written(sizes.q)}$" * has_holes
            whole += f", {times} times each" if times > 1 else ", once each"
    return Intervals(f"{opening} the entries are {whole}:", intervals(runs, letters))


def _letters(parameter: str) -> Letters:
    return Letters("q" if parameter == "p" else "p", "j" if parameter == "i" else "i")


def _class(letter: str, values: Values) -> str:
    first, step, last = values
    if first == last:
        return f"{letter} = {first}"
    letters = _letters(letter)
    p = letters.p
    bounds = rf"{p} \geq 0" if last is None else rf"0 \leq {p} \leq {(last - first) // step}"
    return rf"{letter} = {letters.written(Affine(first, step))},\ {bounds}"


def _values(letter: str, values: Sequence[Values]) -> str:
    listed = sentences.listed_values(values).replace("...", r"\dots").replace(" and ", "$ and $")
    return f"${letter} = {listed}$"


def _range(index: IndexRange | None) -> str:
    if index is None:
        return ""
    *opening, last = (x.written(True) for x in index if x)
    return last if opening == [last] else ", ".join([*opening, r"\dots", last])
