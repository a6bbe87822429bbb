"""The definitions, written plainly: a second verifier, to be held against the paper.

This file needs only the standard library, and shares no code with the rest of gha-cp. Alone, it
checks a JSON document over Z_v, under the orderings that the document gives:

    python plain_verifier.py array.json

The exit status is 0 for a valid array, 1 for an invalid one, and 3 for what it cannot decide.
Numbers refer to Mella and Traetta, arXiv:2306.09948.
"""

import json
import math
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import accumulate, pairwise, product
from typing import Any, NamedTuple

Cell = tuple[int, int]
ROW, COLUMN = 0, 1

MOST_SIGN_CHOICES = 300_000


class Declined(Exception):
    """The question is outside what this file decides."""


class Group(NamedTuple):
    """A group on 0..order-1, written additively, with identity 0.

    `element` reads a label, and `between` lists the elements of a range `first..last`.
    """

    order: int
    add: Callable[[int, int], int]
    negate: Callable[[int], int]
    element: Callable[[Any], int]
    between: Callable[[str, str], range]
    is_cyclic: bool = False


def cyclic_group(v: int) -> Group:
    return Group(
        v,
        add=lambda x, y: (x + y) % v,
        negate=lambda x: -x % v,
        element=lambda label: int(label) % v,
        between=lambda first, last: range(int(first), int(last) + 1),
        is_cyclic=True,
    )


class Line(NamedTuple):
    """The cells of a row or a column in its ordering, and their entries as it reads them."""

    side: int
    number: int
    cells: list[Cell]
    entries: list[int]

    def __str__(self) -> str:
        return f"{('row', 'column')[self.side]} {self.number + 1}"


class Claim:
    """That `array` solves `problem`, both as in a JSON document.

    An entry is held as an integer in an integer array, and as a group element otherwise.
    """

    def __init__(self, problem: dict[str, Any], array: dict[str, Any], group: Group) -> None:
        if unknown := problem.keys() - CHECKS.keys():
            raise Declined(f"the plain verifier does not handle {', '.join(sorted(unknown))}")
        self.problem, self.array, self.group = problem, array, group
        self.integer = bool(problem.get("integer"))
        self.weights = [problem[key] * problem.get("arrays", 1) for key in ("rows", "columns")]
        self.entries = {(i, j): self.value(label) for i, j, label in array["cells"]}
        self.flipped = {(i, j) for i, j in array.get("flipped", [])}
        self.lines = [
            self.line(side, number, crossing)
            for side, key in enumerate(("row_orders", "column_orders"))
            for number, crossing in enumerate(array[key])
        ]
        self.given_sums = [self.listed_sums(side) for side in (ROW, COLUMN)]

    def failure(self) -> str | None:
        """The first thing that is wrong, or None if the claim is true."""
        asked = self.problem | {"rows": True, "group": True, "sum": True}
        checks = dict.fromkeys(check for option, check in CHECKS.items() if asked.get(option))
        return next((fault for check in checks for fault in check(self)), None)

    # Entries and lines.

    def value(self, label: Any) -> int:
        return int(label) if self.integer else self.group.element(label)

    def minus(self, x: int) -> int:
        return -x if self.integer else self.group.negate(x)

    def plus(self, x: int, y: int) -> int:
        return x + y if self.integer else self.group.add(x, y)

    def line(self, side: int, number: int, crossing: list[int]) -> Line:
        cells = [(number, x) if side == ROW else (x, number) for x in crossing]
        entries = [self.entries.get(cell, 0) for cell in cells]
        if side == COLUMN:
            flips = (cell in self.flipped for cell in cells)
            entries = [self.minus(x) if flip else x for x, flip in zip(entries, flips, strict=True)]
        return Line(side, number, cells, entries)

    def partial_sums(self, line: Line) -> list[int]:
        """s_1, ..., s_k. They are taken in the group, even for an integer array."""
        return list(accumulate((x % self.group.order for x in line.entries), self.group.add))

    def multiples(self, g: int) -> list[int]:
        found, x = [0], g
        while x:
            found.append(x)
            x = self.group.add(x, g)
        return found

    # Definition 1.1, with the variants of Section 8.

    def check_weights(self) -> Iterator[str]:
        for side, weights in enumerate(self.weights):
            lines = [line for line in self.lines if line.side == side]
            if [len(line.cells) for line in lines] != weights:
                yield "the weights are not as asked"
            if sorted(cell for line in lines for cell in line.cells) != sorted(self.entries):
                yield "the orderings do not list each filled cell once"
        if self.array["shape"] != [len(weights) for weights in self.weights]:
            yield "the shape is not as asked"
        if len(self.entries) != len(self.array["cells"]) or 0 in self.entries.values():
            yield "a cell is filled twice, or with zero"
        if self.flipped and not self.problem.get("weak"):
            yield "a cell has two signs, but the array is not weak"

    def check_support(self) -> Iterator[str]:
        """The entries and their negatives together hold each element lambda times."""
        entries, v = list(self.entries.values()), self.group.order
        if self.integer and any(2 * abs(x) > v for x in entries):
            yield "an entry is outside -v/2..v/2"
        found, asked = Counter(x % v for x in entries), Counter[int]()
        if self.problem.get("signed"):
            if self.integer and any(2 * x == -v for x in entries):
                yield "-v/2 is not the integer v/2"
        else:
            found.update(self.group.negate(x % v) for x in entries)
        for x, cells in self.support().items():
            opposite, fold = self.group.negate(x), self.problem.get("multiplicity", 1)
            if self.problem.get("signed"):
                asked[x] = cells or fold
            else:
                asked[x] = asked[opposite] = (2 * cells if x == opposite else cells) or fold
        if found != asked:
            yield "the entries are not the support"

    def support(self) -> dict[int, int]:
        """The positive elements, each with its stated number of cells, or 0 for the usual one."""
        if (text := self.problem.get("support")) is None:
            left_out, negate = self.subgroup(), self.group.negate
            return {x: 0 for x in range(self.group.order) if x not in left_out and x <= negate(x)}
        support: dict[int, int] = {}
        for item in _items(text):
            elements, _, cells = item.partition(":")
            first, is_range, last = elements.partition("..")
            listed = self.group.between(first, last) if is_range else [self.group.element(first)]
            support |= {x % self.group.order: int(cells or 0) for x in listed}
        return support

    def subgroup(self) -> set[int]:
        """The subgroup of order t that a relative array leaves out."""
        group, t = self.group, self.problem.get("relative", 1)
        if t == 1 or group.is_cyclic:
            return {x for x in range(group.order) if x * t % group.order == 0}
        if "subgroup" in self.problem:
            generators = [group.element(label) for label in _items(self.problem["subgroup"])]
        else:
            # The problem then has only one such subgroup, so it is what goes unused.
            used = {y for x in self.entries.values() for y in (x, group.negate(x))}
            generators = [x for x in range(group.order) if x not in used]
        members, steps = {0}, []
        for generator in generators:
            if generator not in members and len(members) <= t:
                steps.append(generator)
                fresh = set(members)
                while fresh := {group.add(x, y) for x in fresh for y in steps} - members:
                    members |= fresh
        return members if len(members) == t else set()

    # Definition 1.3, periods (Section 8), and given sums.

    def listed_sums(self, side: int) -> list[int] | None:
        if (text := self.problem.get(("row_sums", "column_sums")[side])) is None:
            return None
        sums = []
        for item in _items(text):
            run = re.fullmatch(r"(-?\d+)\^(\d+)", item)
            sums += [self.value(run[1])] * int(run[2]) if run else [self.value(item)]
        return sums * (len(self.weights[side]) // len(sums))

    def has_right_sum(self, line: Line, entries: list[int]) -> bool:
        total, given = list(accumulate(entries, self.plus))[-1], self.given_sums[line.side]
        if given is not None and total != given[line.number]:
            return False
        if period := self.problem.get("period"):
            v = self.group.order
            order = v // math.gcd(total, v) if self.group.is_cyclic else len(self.multiples(total))
            return bool(order == period)
        return {"zero": total == 0, "nonzero": total != 0, "any": True}[
            self.problem.get("sum", "zero")
        ]

    def check_sums(self) -> Iterator[str]:
        for line in self.lines:
            if not self.has_right_sum(line, line.entries):
                yield f"{line} has a wrong sum"

    # Where the cells are.

    def check_blocks(self) -> Iterator[str]:
        m, n = len(self.problem["rows"]), len(self.problem["columns"])
        if any(i // m != j // n for i, j in self.entries):
            yield "a cell is in no array of the set"

    def check_skeleton(self) -> Iterator[str]:
        skeleton = self.problem["skeleton"]
        if skeleton == "diagonal":
            m, n, h = len(self.problem["rows"]), len(self.problem["columns"]), self.weights[ROW][0]
            if any(i // m != j // n or (j - i % m * n // m) % n >= h for i, j in self.entries):
                yield "a cell is off the diagonals"
            return
        for i, j, label in skeleton["cells"]:
            if (i, j) not in self.entries:
                yield "a given cell is empty"
            elif label is not None and self.entries[i, j] != self.value(label):
                yield "a given entry is changed"
        if skeleton["complete"] and len(skeleton["cells"]) != len(self.entries):
            yield "a cell is outside the skeleton"

    # Signs: Definitions 3.1 and 3.3, and shiftable arrays.

    def check_alternation(self) -> Iterator[str]:
        """Signs spread from the known ones to their neighbours. An involution may take either."""
        positives, frame = self.support(), self.problem.get("frame", {})
        neighbours: defaultdict[object, list[object]] = defaultdict(list)
        known: list[tuple[object, int]] = []
        for line in self.lines:
            natural = sorted(zip(line.cells, line.entries, strict=True))
            # Only in a weak array has a cell a sign for each side.
            places = [(cell, line.side if self.problem.get("weak") else ROW) for cell, _ in natural]
            for here, after in pairwise(places):
                neighbours[here].append(after)
                neighbours[after].append(here)
            for place, (_, x) in zip(places, natural, strict=True):
                if self.integer:
                    known.append((place, 1 if x > 0 else -1))
                elif x != self.minus(x):
                    by_size = self.group.is_cyclic or self.problem.get("signed")
                    is_positive = x < self.minus(x) if by_size else x in positives
                    known.append((place, 1 if is_positive else -1))
            edges = ("left", "right") if line.side == ROW else ("top", "bottom")
            for edge, place in zip(edges, (places[0], places[-1]), strict=True):
                if edge in frame and frame[edge][line.number] != "?":
                    known.append((place, 1 if frame[edge][line.number] == "+" else -1))
        signs: dict[object, int] = {}
        for free in [None, *neighbours]:
            waiting = known if free is None else [(free, signs.get(free, 1))]
            while waiting:
                spot, sign = waiting.pop()
                if spot not in signs:
                    signs[spot] = sign
                    waiting += [(neighbour, -sign) for neighbour in neighbours.get(spot, [])]
                elif signs[spot] != sign:
                    yield "the signs do not alternate within the frame"

    def check_shiftable(self) -> Iterator[str]:
        for line in self.lines:
            if not self.integer or 2 * sum(x > 0 for x in line.entries) != len(line.entries):
                yield f"{line} has not as many positive as negative integers"

    # Orderings: Definitions 1.4 and 1.6, and Sections 6.1 and 7.

    def check_simple(self) -> Iterator[str]:
        """A run adds up to zero exactly when the partial sums before and after it are equal."""
        for line in self.lines:
            sums = [0, *self.partial_sums(line)]
            if any(len(set(part)) < len(part) for part in (sums[:-1], sums[1:])):
                yield f"{line} is not simple"
            start = line.cells[0]
            ways = [sorted(line.cells)]
            if self.problem.get("compatible"):
                ways.append(ways[0][::-1])
            if self.problem["simple"] == "natural":
                ways = [way[way.index(start) :] + way[: way.index(start)] for way in ways]
            if self.problem["simple"] != "any" and line.cells not in ways:
                yield f"{line} is not in its natural order"

    def check_cycles(self) -> Iterator[str]:
        """The circuit visits kg + s_i for the line's sum g: the cosets <g> + s_i must differ."""
        for line in self.lines:
            sums = self.partial_sums(line)
            if self.group.is_cyclic:
                cosets = {s % math.gcd(sums[-1], self.group.order) for s in sums}
            else:
                steps = self.multiples(sums[-1])
                cosets = {min(self.group.add(step, s) for step in steps) for s in sums}
            if len(cosets) < len(sums):
                yield f"the circuit of {line} is no cycle"

    def check_compatible(self) -> Iterator[str]:
        """The tour turns back at each cell whose column reads another element than its row."""
        following: defaultdict[tuple[int, int], dict[Cell, Cell]] = defaultdict(dict)
        for line in self.lines:
            for way in (1, -1):
                following[line.side, way].update(pairwise([*line.cells, line.cells[0]][::way]))
        flipped = ((cell, self.entries.get(cell, 0) % self.group.order) for cell in self.flipped)
        turning = {cell for cell, x in flipped if x != self.group.negate(x)}
        cell, way, visited = min(self.entries), 1, set()
        while (cell, way) not in visited:
            visited.add((cell, way))
            for side in (ROW, COLUMN):
                cell = following[side, way][cell]
                way = -way if cell in turning else way
        if len(visited) < len(self.entries):
            yield "the orderings are not compatible"

    # Strictly weak arrays.

    def check_strictness(self) -> Iterator[str]:
        """Keep every way to sign the lines so far, taking next a line with few unsigned cells."""
        ways: list[dict[Cell, int]] = [{}]
        waiting, tried = list(self.lines), 0
        while waiting and ways:
            line = min(waiting, key=lambda line: sum(cell not in ways[0] for cell in line.cells))
            waiting.remove(line)
            unsigned = [cell for cell in line.cells if cell not in ways[0]]
            tried += (len(ways) << len(unsigned)) + len(waiting)
            if tried > MOST_SIGN_CHOICES:
                raise Declined("the plain verifier has too many choices of signs to try")
            choices = [{self.entries[cell], self.minus(self.entries[cell])} for cell in unsigned]
            longer = (
                way | dict(zip(unsigned, chosen, strict=True))
                for way in ways
                for chosen in product(*choices)
            )
            ways = [way for way in longer if self.has_right_sum(line, [way[c] for c in line.cells])]
        if ways:
            yield "some choice of signs makes it an ordinary array"


# Each option of a problem, with the check that reads it. A problem with any other is declined.
CHECKS: dict[str, Callable[[Claim], Iterator[str]]] = {
    **dict.fromkeys(["rows", "columns", "weak"], Claim.check_weights),
    **dict.fromkeys(["group", "support", "relative", "subgroup"], Claim.check_support),
    **dict.fromkeys(["multiplicity", "signed", "integer"], Claim.check_support),
    **dict.fromkeys(["sum", "period", "row_sums", "column_sums"], Claim.check_sums),
    "arrays": Claim.check_blocks,
    "skeleton": Claim.check_skeleton,
    "alternating": Claim.check_alternation,
    "frame": Claim.check_alternation,
    "shiftable": Claim.check_shiftable,
    "simple": Claim.check_simple,
    "cycles": Claim.check_cycles,
    "compatible": Claim.check_compatible,
    "strictly_weak": Claim.check_strictness,
}


def _items(text: str) -> list[str]:
    """The parts between those commas that are outside brackets."""
    items: list[list[str]] = [[]]
    depth = 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if character == "," and not depth:
            items.append([])
        else:
            items[-1].append(character)
    return ["".join(item).strip() for item in items]


def main(arguments: list[str]) -> int:
    try:
        (path,) = arguments
        with open(path, encoding="utf-8") as file:
            document = json.load(file)
        problem, array = document["problem"], document["array"]
        if not (name := re.fullmatch(r"Z(\d+)", str(problem["group"]))):
            raise Declined("alone, the plain verifier knows only the groups Z_v")
        failure = Claim(problem, array, cyclic_group(int(name[1]))).failure()
    except Declined as reason:
        print(f"undecided: {reason}")
        return 3
    except Exception as error:
        print(
            f"give one JSON file that gha wrote, with an array in it ({error!r})", file=sys.stderr
        )
        return 2
    print(f"invalid: {failure}" if failure else "valid")
    return 1 if failure else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
