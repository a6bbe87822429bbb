"""A family's runs as the matrices of its gadgets and its core, in TeX, narrow enough for a page."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from gha_cp.theorems.checker import COLUMN, ENTRY, ONE, ROW, ZERO, Affine, Run
from gha_cp.theorems.expressions import written_terms

# In points, in an 8-point font, for the text of LaTeX's article class.
_PAGE_WIDTH, _CHARACTER, _SIGN, _GAP = 340, 4.4, 3, 6
_MOST_ROWS = 24  # a matrix does not break across pages
_FEW_COPIES = 12
_Line = tuple[int, int, int]  # y, x and z of the line x + yp + zi, in the order for large p


class Letters(NamedTuple):
    p: str
    i: str

    def written(self, x: Affine, step: int = 0) -> str:
        return written_terms([(x.b, self.p), (step, self.i), (x.a, "")])

    def coordinate(self, run: Run, axis: int) -> str:
        return self.written(run.start[axis], run.step[axis])


class Parts(NamedTuple):
    """The runs of a gadget have one count. This holds for p >= `least`."""

    gadgets: list[list[Run]]
    core: list[Run]
    least: int


class Diagonals(NamedTuple):
    """Where a diagonal array has its cells: its shape, its row weight and its first diagonal."""

    m: Affine
    n: Affine
    h: int
    first: Affine

    def offset(self, run: Run) -> int | None:
        """Which of its row's h cells the run fills, if that is the same for all p and i."""
        right, down = Fraction(self.n.a, self.m.a).as_integer_ratio()
        row, column = run.start[ROW] - ONE, run.start[COLUMN] - ONE
        if row.b % down or run.step[ROW] * right != run.step[COLUMN] * down:
            return None
        x = column - self.first - Affine(row.a * right // down, row.b * right // down)
        x -= self.n * (x.b // self.n.b if self.n.b else x.a // self.n.a)
        return x.a if not x.b and 0 <= x.a < self.h else None


def parts_of(runs: Iterable[Run], trimmed: bool = True) -> Parts:
    """Runs that move together are trimmed to the same copies, and the core takes what is cut."""
    together: defaultdict[tuple[int, ...], list[Run]] = defaultdict(list)
    gadgets: list[list[Run]] = []
    core: list[Run] = []
    least = 0
    for run in runs:
        if not run.count.b and run.count.a <= _FEW_COPIES:
            core += [run.part(Affine(i), ONE) for i in range(run.count.a)]
        else:
            run = run.rising(side := ROW if run.step[ROW] else COLUMN)
            together[*run.step[:2], run.count.b, run.start[side].b].append(run)
    for (down, right, slope, _), group in together.items():
        side = ROW if down else COLUMN
        top = min(run.start[side].a for run in group)
        firsts = [(run.start[side].a - top) // (down or right or 1) for run in group]
        ends = [first + run.count.a for first, run in zip(firsts, group, strict=True)]
        count = Affine(min(ends) - max(firsts), slope)
        spread = max(max(firsts), max(ends) - min(ends), -count.a)
        if not trimmed or slope <= 0 or spread > _FEW_COPIES:
            gadgets += _grouped(group, lambda run: run.count)
            continue
        least = max(least, -(count.a // slope))
        gadgets.append([])
        for run, first, end in zip(group, firsts, ends, strict=True):
            before = max(firsts) - first
            gadgets[-1].append(run.part(Affine(before), count))
            cut = [*map(Affine, range(before))]
            cut += [Affine(before + x) + count for x in range(end - min(ends))]
            core += [run.part(i, ONE) for i in cut]
    return Parts(gadgets, core, least)


def matrices(
    runs: Sequence[Run],
    shown: Callable[[Run], str],
    letters: Letters,
    diagonals: Diagonals | None = None,
    corner: str = "",
) -> Iterator[str]:
    """The lines are numbered in the margins. Where few cells are filled, each names its column."""

    def name(line: _Line) -> str:
        return letters.written(Affine(line[1], line[0]), line[2])

    offsets = [diagonals.offset(run) for run in runs] if diagonals else [None]
    if diagonals and None not in offsets:
        cells = {(_line(x, ROW), offset): shown(x) for x, offset in zip(runs, offsets, strict=True)}
        heads = [letters.written(diagonals.first + Affine(x)) for x in range(diagonals.h)]
        table = [
            [name(row), *(cells.get((row, x), "") for x in range(diagonals.h))]
            for row in sorted({row for row, _ in cells})
        ]
        yield from _sliced([corner, *(x if x[0] == "-" else f"+{x}" for x in heads)], table)
        return
    for part in _connected(runs):
        rows = _grouped(sorted(part, key=lambda x: _line(x, COLUMN)), lambda x: _line(x, ROW))
        columns = sorted({_line(run, COLUMN) for run in part})
        full = 4 * len(rows) * len(columns) <= 5 * len(part)
        if full or len(columns) <= _PAGE_WIDTH // _GAP:
            filled = [{_line(run, COLUMN): shown(run) for run in row} for row in rows]
            head = [corner, *map(name, columns)]
            table = [
                [name(_line(row[0], ROW)), *(its.get(column, "") for column in columns)]
                for row, its in zip(rows, filled, strict=True)
            ]
            if full or sum(_widths([head, *table])) <= _PAGE_WIDTH:
                yield from _sliced(head, table)
                continue
        listed = [[f"({name(_line(x, COLUMN))})\\,{shown(x)}" for x in row] for row in rows]
        widest = max(_width(cell) for row in listed for cell in row)
        names = [name(_line(row[0], ROW)) for row in rows]
        across = max(1, int((_PAGE_WIDTH - max(map(_width, [corner, *names]))) // widest))
        table = [
            [label, *row[start : start + across]]
            for label, row in zip(names, listed, strict=True)
            for start in range(0, len(row), across)
        ]
        yield from _arrays([corner] * bool(corner), table, "l")


def _arrays(head: list[str], rows: list[list[str]], alignment: str = "r") -> Iterator[str]:
    """A table whose first column is a margin, in pieces that fit a page."""
    columns = max(map(len, [head, *rows])) - 1
    size = -(-len(rows) // -(-len(rows) // _MOST_ROWS))
    for start in range(0, len(rows), size):
        # A row that goes on for several lines is numbered once in each piece.
        lines = [
            " & ".join([label * (label != above[0]), *cells]) + r" \\"
            for above, (label, *cells) in pairwise([[""], *rows[start : start + size]])
        ]
        heading = [" & ".join(head) + r" \\ \hline"] * bool(head)
        opening = rf"\begin{{array}}{{r|{alignment * columns}}}"
        yield "\n".join([opening, *heading, *lines, r"\end{array}"])


def intervals(runs: Iterable[Run], letters: Letters) -> list[str]:
    """The entries up to sign, rising for large p, with single neighbours joined."""
    found: list[tuple[Affine, Affine, int | None]] = []
    for run in runs:
        ends = [run.start[ENTRY], run.last(ENTRY)]
        sign = -1 if sum(ends, ZERO)[::-1] < (0, 0) else 1
        low, high = (x * sign for x in ends[:: -1 if run.step[ENTRY] * sign < 0 else 1])
        found.append((low, high, abs(run.step[ENTRY]) if run.count != ONE else None))
    joined: list[tuple[Affine, Affine, int | None]] = []
    for low, high, step in sorted(found, key=lambda x: x[0][::-1]):
        if joined and step is None is joined[-1][2] and joined[-1][1] + ONE == low:
            low = joined.pop()[0]
        joined.append((low, high, step))

    def written(low: Affine, high: Affine, step: int | None) -> str:
        ends = f"{letters.written(low)}, {letters.written(high)}"
        if step is None:
            return rf"\{{{letters.written(low)}\}}" if low == high else rf"\langle {ends} \rangle"
        return f"[{ends}]" + f"_{{{step}}}" * (step != 1)

    return [written(*interval) for interval in joined]


def _line(run: Run, side: int) -> _Line:
    return run.start[side].b, run.start[side].a, run.step[side]


def _grouped(runs: Iterable[Run], key: Callable[[Run], tuple[int, ...]]) -> list[list[Run]]:
    groups = defaultdict(list)
    for run in runs:
        groups[key(run)].append(run)
    return [groups[x] for x in sorted(groups)]


def _connected(runs: Sequence[Run]) -> list[list[Run]]:
    """The runs, in groups that share no row and no column."""
    lines = defaultdict(list)
    for run in runs:
        for side in (ROW, COLUMN):
            lines[side, _line(run, side)].append(run)
    groups = []
    for run in sorted(runs, key=lambda run: _line(run, ROW)):
        group = lines.pop((ROW, _line(run, ROW)), [])
        for member in group:
            for other in lines.pop((COLUMN, _line(member, COLUMN)), []):
                group += lines.pop((ROW, _line(other, ROW)), [])
        groups += [group] * bool(group)
    return groups


def _sliced(head: list[str], rows: list[list[str]]) -> Iterator[str]:
    """As few columns at a time as the width of a page needs."""
    margin, *widths = _widths([head, *rows])
    start = 0
    while start < len(widths):
        end = start + 1
        while end < len(widths) and margin + sum(widths[start : end + 1]) <= _PAGE_WIDTH:
            end += 1
        first, *others = ([row[0], *row[start + 1 : end + 1]] for row in (head, *rows))
        yield from _arrays(first, others)
        start = end


def _widths(rows: list[list[str]]) -> list[float]:
    return [max(map(_width, column)) for column in zip(*rows, strict=True)]


def _width(cell: str) -> float:
    main, _, scripts = cell.replace(r"\,{}", "").partition("^")
    marks = len(main) + max(len(script) - 2 for script in scripts.split("_")) * bool(scripts)
    return _GAP + _CHARACTER * marks + _SIGN * (cell.count("+") + cell.count("-"))
