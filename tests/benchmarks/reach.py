"""How far the search reaches on structured arrays: `python -m tests.benchmarks.reach`.

A size is reached if all its problems are solved with each of five seeds, in 10 seconds on one
core. Each problem is asked modulo v and, where the necessary conditions allow, in the integers.
A row ends at its first size that is not reached.
"""

import argparse
import json
import math
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import gha_cp
from gha_cp import Problem, obstruction
from tests.benchmarks.measuring import Targets
from tests.benchmarks.skeletons import random_skeleton

SEEDS, SECONDS = range(5), 10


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
}


class Version:
    """The search of the `gha_cp` in a folder, in a process of its own."""

    def __init__(self, folder):
        self.server = subprocess.Popen(
            [sys.executable, "-P", Path(__file__).with_name("solving_server.py")],
            env=os.environ | {"PYTHONPATH": str(folder)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def seconds(self, problem, seed):
        """Infinite if it finds no array in time."""
        print(json.dumps([problem.to_dict(), seed, SECONDS]), file=self.server.stdin, flush=True)
        status, seconds = json.loads(self.server.stdout.readline())
        return seconds if status == "exists" and seconds <= SECONDS else math.inf

    def reach(self, row):
        """The largest size that is reached, and the slowest run up to that size."""
        reached = slowest = 0
        for size in row.sizes:
            runs = [slowest]
            for problem in row.problems(size):
                for seed in SEEDS:
                    runs.append(self.seconds(problem, seed))
                    if runs[-1] == math.inf:
                        print(f"missed with seed {seed}: {problem}"[:200], file=sys.stderr)
                        return reached, slowest
            reached, slowest = size, max(runs)
        return reached, slowest

    def close(self):
        self.server.communicate()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=ROWS, default=ROWS)
    parser.add_argument("--release", type=Path, help="a checkout of a release to run beside it")
    arguments = parser.parse_args()
    if arguments.release and not (arguments.release / "gha_cp").is_dir():
        parser.error(f"{arguments.release} holds no gha_cp")
    current = Version(Path(gha_cp.__file__).parents[1])
    release = arguments.release and Version(arguments.release.resolve())
    targets = Targets()
    for row in map(ROWS.get, arguments.only):
        reached, slowest = current.reach(row)
        measured = f"{_size(row, reached)}; slowest run {slowest:.2f} s"
        if release:
            measured += f"; the release reaches {_size(row, release.reach(row)[0])}"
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
