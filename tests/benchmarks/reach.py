"""How far the search reaches on structured arrays: `python -m tests.benchmarks.reach`.

A size is reached if all its problems are solved with each of five seeds, in 10 seconds on one
core. Each problem is asked modulo v and, where the necessary conditions allow, in the integers.
A row ends at its first size that is not reached.
"""

import argparse
import math
import sys
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import gha_cp
from gha_cp import Problem, obstruction
from tests.benchmarks.measuring import Targets
from tests.benchmarks.skeletons import random_skeleton
from tests.benchmarks.versions import Version, release_folder

SEEDS, SECONDS = range(5), 10
FROBENIUS = "(1,2,3,4,5,6,7),(2,3,5)(4,7,6)"


class Row(NamedTuple):
    """`problems` lists those of one size. The last size is the target."""

    work: str
    unit: str
    sizes: list[int]
    problems: Callable[[int], list[Problem]]


def admissible(notation, **options):
    both = (Problem.parse(notation, integer=integer, **options) for integer in (False, True))
    return [problem for problem in both if not obstruction(problem)]


def diagonal(weights, **options):
    def problems(n):
        notations = [f"H({n};{k})" for k in weights if k <= n]
        return [p for text in notations for p in admissible(text, skeleton="diagonal", **options)]

    return problems


def random_skeletons(cells):
    """Square and oblong, from a quarter full to nearly full, with and without given entries."""
    problems = []
    for share, ratio in ((0.25, 1), (0.25, 2), (0.5, 4), (0.9, 1)):
        m = math.ceil(math.sqrt(cells / share / ratio))
        problems += [
            random_skeleton(m, m * ratio, share, given, seed=cells, integer=integer)
            for given in (0, 0.1)
            for integer in (False, True)
        ]
    return problems


def shapes_from(cells, h, k):
    """Shapes (m, n, h, k) with that many cells or up to a quarter more, the smallest first."""
    common = math.gcd(h, k)
    step = h * k // common
    multiples = range(max(common, math.ceil(cells / step)), int(1.25 * cells / step) + 1)
    return [(c * k // common, c * h // common, h, k) for c in multiples]


def tight_shapes_from(cells, ratio):
    """The same, with rows about so many times as long as the columns."""
    least = max(4, math.isqrt(cells // ratio))
    widths = {m: range(math.ceil(cells / m), int(1.25 * cells / m) + 1) for m in (least, least + 1)}
    return [(m, n, n, m) for m in widths for n in widths[m]]


def smallest(series, options_for):
    """From each series of shapes, the first problem that no condition rules out, if any."""
    problems = []
    for shapes in series:
        stated = ((shape, options_for(shape[0] * shape[2])) for shape in shapes)
        asked = (Problem.parse("H({},{};{},{})".format(*s), **o) for s, o in stated if o)
        problems += islice((problem for problem in asked if not obstruction(problem)), 1)
    return problems


def alternating(weights, ratios=()):
    def problems(cells):
        series = [shapes_from(cells, h, k) for h, k in weights]
        series += [tight_shapes_from(cells, ratio) for ratio in ratios]
        variants = [
            {"alternating": True, "integer": integer, "simple": simple}
            for integer in (False, True)
            for simple in (None, "global")
        ]
        return [p for options in variants for p in smallest(series, lambda _, o=options: o)]

    return problems


def not_abelian(cells):
    """Dihedral, dicyclic, and the Frobenius group of order 21 times a cyclic one."""
    weights = [(k, k) for k in (3, 4, 5, 6, 7, 9, 15)] + [(7, 4), (5, 3)]
    series = [shapes_from(cells, h, k) for h, k in weights] + [tight_shapes_from(cells, 1)]

    def options(name, copies, multiple):
        def for_cells(count):
            quotient, rest = divmod(2 * count // copies + 1, multiple)
            stated = {"group": name.format(quotient), "multiplicity": copies, "simple": "natural"}
            return None if rest else stated

        return for_cells

    kinds = options("Dih{}", 2, 2), options("Dic{}", 2, 4), options(FROBENIUS + "xZ{}", 1, 21)
    return [problem for kind in kinds for problem in smallest(series, kind)]


ROWS = {
    "diagonal_3": Row(
        "diagonal H(n;3)", "n", [5, 8, 12, 13, 17, 20, 23, 25, 28, 29, 30], diagonal([3])
    ),
    "diagonal_5": Row(
        "diagonal H(n;5)", "n", [7, 12, 20, 31, 50, 75, 101, 151, 200], diagonal([5])
    ),
    "diagonal_6": Row(
        "diagonal H(n;6)", "n", [8, 13, 20, 31, 50, 101, 250, 499, 500], diagonal([6])
    ),
    "diagonal_7": Row("diagonal H(n;7)", "n", [9, 20, 31, 51, 100, 250, 501, 1000], diagonal([7])),
    "diagonal_wide": Row(
        "diagonal H(n;k), k = 9, 10, 11, 15, 50 and 101",
        "n",
        [12, 20, 31, 51, 101, 302, 1001, 3003, 10000],
        diagonal([9, 10, 11, 15, 50, 101]),
    ),
    "compatible": Row(
        "diagonal, globally simple and compatible, k = 7, 9, 11, 21, 51, 101 and 199",
        "n",
        [9, 15, 21, 31, 51, 75, 101, 151, 199, 201],
        diagonal([7, 9, 11, 21, 51, 101, 199], simple="global", compatible=True),
    ),
    "random": Row(
        "random skeletons, half of them with a tenth of the entries given",
        "cells",
        [300, 1000, 3000, 10**4, 3 * 10**4, 10**5],
        random_skeletons,
    ),
    "alternating_wide": Row(
        "alternating, weights 8 to 99 and tight, with and without `--simple global`",
        "cells",
        [64, 128, 300, 600, 1200, 2500, 5000, 10**4],
        alternating([(8, 8), (9, 9), (10, 10), (12, 8), (15, 15), (49, 49), (99, 99)], [1, 4, 100]),
    ),
    "alternating_thin": Row(
        "alternating, weights 4 to 7, with and without `--simple global`",
        "cells",
        [32, 64, 100, 128, 160, 200, 300, 400, 600],
        alternating([(4, 4), (5, 5), (6, 6), (7, 7), (5, 4), (6, 4), (7, 5)]),
    ),
    "not_abelian": Row(
        "groups that are not abelian, `--simple natural`, weights 3 to 15 and tight",
        "cells",
        [30, 60, 100, 150, 250, 500, 1000],
        not_abelian,
    ),
}


def seconds(version, problem, seed):
    """Infinite if its search finds no array in time."""
    answer = version.answer(problem, "search", seed, SECONDS)
    in_time = answer["status"] == "exists" and answer["seconds"] <= SECONDS
    return answer["seconds"] if in_time else math.inf


def reach(version, row):
    """The largest size that is reached, and the slowest run up to that size."""
    reached = slowest = 0
    for size in row.sizes:
        runs = [slowest]
        for problem in row.problems(size):
            for seed in SEEDS:
                runs.append(seconds(version, problem, seed))
                if runs[-1] == math.inf:
                    print(f"missed with seed {seed}: {problem}"[:200], file=sys.stderr)
                    return reached, slowest
        reached, slowest = size, max(runs)
    return reached, slowest


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=ROWS, default=ROWS)
    parser.add_argument(
        "--release", type=release_folder, help="a checkout of a release to run beside it"
    )
    arguments = parser.parse_args()
    current = Version(Path(gha_cp.__file__).parents[1])
    release = arguments.release and Version(arguments.release)
    targets = Targets()
    for row in map(ROWS.get, arguments.only):
        reached, slowest = reach(current, row)
        measured = f"{_size(row, reached)}; slowest run {slowest:.2f} s"
        if release:
            measured += f"; the release reaches {_size(row, reach(release, row)[0])}"
        targets.row(row.work, measured, _size(row, row.sizes[-1]), reached == row.sizes[-1])
    for version in filter(None, (current, release)):
        version.close()
    return targets.exit_status


def _size(row, size):
    if not size:
        return f"less than {_size(row, row.sizes[0])}"
    return f"n = {size:,}" if row.unit == "n" else f"{size:,} {row.unit}"


if __name__ == "__main__":
    sys.exit(main())
