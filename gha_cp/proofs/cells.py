"""The cell encoding: a variable for each cell and each entry. It states any covered problem."""

from collections.abc import Iterator
from itertools import pairwise, product

from gha_cp.core.array import Array, Side
from gha_cp.core.problem import Problem, Sum
from gha_cp.core.properties import Scope, Symmetry
from gha_cp.proofs.entries import Entries
from gha_cp.proofs.formula import FALSE, TRUE, Cnf, Encoding, require_room

Cell = tuple[int, int]

SCOPE = Scope(
    "the cell encoding",
    "signed sum integer alternating skeleton frame shiftable row_sums column_sums arrays weak",
)
_STATEMENT = """\
The formula has a variable for each cell and each entry that the cell may hold. Its clauses say
that a cell holds at most one entry, that each line has its weight, that each element of the
support fills its number of cells, and that the sums, the signs and the given cells are as the
problem asks. The other variables are counters, partial sums and the sign due next in a line."""
_WEAK = " A cell has a second entry, which its column reads, and which is the same up to sign."


def encode_cells(problem: Problem, break_symmetry: bool = True) -> Encoding:
    SCOPE.require(problem)
    grid = _CellFormula(problem)
    grid.require_support()
    for side in Side:
        for index, line in enumerate(grid.lines[side]):
            weight = int(problem.weights(side)[index])
            grid.formula.exactly([grid.filled[cell] for cell in line], weight)
            given = problem.line_sums(side)
            if problem.sum is not Sum.ANY or given is not None:
                grid.require_sum(side, line, weight, None if given is None else int(given[index]))
            if problem.shiftable:
                grid.require_balance(side, line, weight)
    if problem.alternating:
        grid.require_alternation()
    broken = list(grid.break_symmetry()) if break_symmetry else []
    symmetry = (
        f"These operations take a solution to a solution: {'; '.join(broken)}. Read the variables "
        "for the entries as a binary number, row by row and in the order listed below. The "
        "greatest solution is no less than its image under any one operation, and the formula "
        "asks for that."
    )
    statement = _STATEMENT + _WEAK * problem.weak
    return Encoding(grid.formula, statement, symmetry if broken else "None.", grid.decode)


class _CellFormula:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.entries, self.formula = problem, Entries(problem), Cnf()
        self.holds: dict[Cell, dict[int, int]] = {}
        self.filled: dict[Cell, int] = {}
        self.lines: dict[Side, list[list[Cell]]] = {
            side: [[] for _ in problem.weights(side)] for side in Side
        }
        values = [entry for choices in self.entries.choices for entry in choices]
        given = self._given_cells()
        complete = problem.skeleton is not None and problem.skeleton.complete
        m, n = problem.member_shape
        require_room((len(given) if complete else problem.arrays * m * n) * (len(values) + 1))
        in_the_set = ((i, i // m * n + j) for i in range(problem.shape[0]) for j in range(n))
        for i, j in given if complete else in_the_set:
            if i // m == j // n:
                self._add_cell(i, j, values)
        self.read = dict.fromkeys(Side, self.holds)
        if problem.weak:
            self.read[Side.COLUMN] = {cell: self._in_column(cell) for cell in self.holds}
        for cell, written in given.items():
            self.formula.add(self.filled.get(cell, FALSE))
            if written and cell in self.holds:
                self.formula.add(self.holds[cell].get(self.entries.given(written), FALSE))

    def require_support(self) -> None:
        for choices, doubled in zip(self.entries.choices, self.entries.doubled_counts, strict=True):
            uses = [self.formula.any_of(cell[x] for x in choices) for cell in self.holds.values()]
            # No count is at once at least and at most half an odd number.
            self.formula.count_between(uses, (doubled + 1) // 2, doubled // 2)

    def require_balance(self, side: Side, line: list[Cell], weight: int) -> None:
        cells = (self.read[side][cell] for cell in line)
        positive = [self.formula.any_of(cell[x] for x in cell if x > 0) for cell in cells]
        self.formula.count_between(positive, (weight + 1) // 2, weight // 2)

    def require_sum(self, side: Side, line: list[Cell], weight: int, given: int | None) -> None:
        """Follow the partial sum along the line, with a variable for each of its values."""
        formula, entries = self.formula, self.entries
        largest = max((abs(choices[0]) for choices in entries.choices), default=0)
        partial = {0: TRUE}
        for place, cell in enumerate(line, 1):
            steps = {0: -self.filled[cell], **self.read[side][cell]}
            following: dict[int, int] = {}
            for (before, was), (entry, taken) in product(partial.items(), steps.items()):
                after = entries.plus(before, entry)
                if place == len(line):
                    becomes = TRUE if entries.allows(after, given) else FALSE
                elif self.problem.integer and abs(after) > weight * largest:
                    becomes = FALSE
                else:
                    becomes = following[after] = following.get(after) or formula.new()
                formula.add(-was, -taken, becomes)
            formula.at_most_one(list(following.values()))
            partial = following

    def require_alternation(self) -> None:
        formula, frame = self.formula, self.problem.frame
        for side, lines in self.lines.items():
            if side is Side.ROW or self.problem.weak:
                positive = {cell: self._positive(side, cell) for cell in self.holds}
            for index, line in enumerate(lines):
                plus_first = plus_next = formula.new()
                for cell in line:
                    formula.add(-self.filled[cell], -plus_next, positive[cell])
                    formula.add(plus_next, -positive[cell])
                    plus_next = formula.differ(plus_next, self.filled[cell])
                if frame is not None:
                    first, last = frame[:2] if side is Side.ROW else frame[2:]
                    for sign, is_plus in ((first[index], plus_first), (last[index], -plus_next)):
                        if sign:
                            formula.add(sign * is_plus)

    def break_symmetry(self) -> Iterator[str]:
        """Ask for the greatest solution. Each operation exchanges variables in pairs."""
        problem, holds = self.problem, self.holds
        pairs = [pair for side in Side for pair in self._exchangeable(side)]
        for first, second in pairs:
            self.formula.not_below(
                (variable, holds[b][entry])
                for a, b in zip(first, second, strict=True)
                for entry, variable in holds[a].items()
            )
        if pairs:
            yield "exchanging two rows of which the same is asked, or two such columns"
        if problem.keeps(Symmetry.NEGATION):
            signed = [choices for choices in self.entries.choices if len(choices) == 2]
            self.formula.not_below((cell[x], cell[y]) for cell in holds.values() for x, y in signed)
            yield "negating every entry"

    def decode(self, true: set[int]) -> Array:
        found = [
            (i, j, entry)
            for (i, j), cell in self.holds.items()
            for entry, variable in cell.items()
            if variable in true
        ]
        in_columns = self.read[Side.COLUMN]
        flipped = [c for c, (i, j, x) in enumerate(found) if in_columns[i, j][x] not in true]
        rows, columns, entries = zip(*found, strict=True)
        return Array(
            self.problem.group, self.problem.shape, rows, columns, entries, flipped=flipped
        )

    def _given_cells(self) -> dict[Cell, int]:
        if (skeleton := self.problem.skeleton) is None:
            return {}
        cells = zip(skeleton.rows.tolist(), skeleton.columns.tolist(), strict=True)
        return dict(zip(cells, skeleton.entries.tolist(), strict=True))

    def _add_cell(self, i: int, j: int, values: list[int]) -> None:
        where = f"row {i + 1}, column {j + 1}"
        cell = {x: self.formula.new(f"{where} holds {self.entries.name(x)}") for x in values}
        self.formula.at_most_one(list(cell.values()))
        self.holds[i, j] = cell
        self.filled[i, j] = self.formula.any_of(cell.values(), f"{where} is filled")
        self.lines[Side.ROW][i].append((i, j))
        self.lines[Side.COLUMN][j].append((i, j))

    def _in_column(self, cell: Cell) -> dict[int, int]:
        formula, own = self.formula, self.holds[cell]
        where = f"column {cell[1] + 1} reads row {cell[0] + 1} as"
        read = {x: formula.new(f"{where} {self.entries.name(x)}") for x in own}
        formula.at_most_one(list(read.values()))
        for choices in self.entries.choices:
            for x in choices:
                formula.add(-own[x], *(read[y] for y in choices))
                formula.add(-read[x], *(own[y] for y in choices))
        return read

    def _positive(self, side: Side, cell: Cell) -> int:
        where = f"row {cell[0] + 1}, column {cell[1] + 1}"
        positive = self.formula.new(
            f"{where} has the sign +" + f" in its {side}" * self.problem.weak
        )
        self.formula.add(-positive, self.filled[cell])
        for choices in self.entries.choices:
            for entry in choices:
                if sign := self.entries.sign(entry, choices[0]):
                    self.formula.add(-self.read[side][cell][entry], sign * positive)
        return positive

    def _exchangeable(self, side: Side) -> Iterator[tuple[list[Cell], list[Cell]]]:
        for lines in self.problem.interchangeable_lines(side):
            yield from pairwise(self.lines[side][line] for line in lines)
