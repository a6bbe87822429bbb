"""Building and verifying 10^7 cells: `python -m tests.benchmarks.constructions`.

A floor is one `numpy.random.Generator.permutation` of as many numbers as there are cells. Times
are the least CPU time of some runs, and memory is the peak that `tracemalloc` sees.
"""

import math
import sys
import time

import numpy as np

from gha_cp import Problem, solve
from tests.benchmarks.measuring import Targets, peak_bytes

RANDOM = np.random.default_rng(0)
LARGE = {
    "Theorem 1.7(1), weight 8": ("8^1250000", "8^1250000", "nonzero"),
    "Theorem 1.7(1), tight": ("3163^3163", "3163^3163", "nonzero"),
    "Theorem 1.7(2), weights 2 to 12": ("4^1000000,12^500000", "2^1000000,8^1000000", "nonzero"),
    "Theorem 1.8(2), weight 8": ("8^1250000", "8^1250000", "zero"),
    "Theorem 1.8(2), tight": ("3164^3164", "3164^3164", "zero"),
    "Theorem 1.8(1), weights 4 to 12": ("4^1000000,12^500000", "8^1000000,4^500000", "zero"),
}


def seconds(work, runs=3):
    least = math.inf
    for _ in range(runs):
        started = time.process_time()
        work()
        least = min(least, time.process_time() - started)
    return least


def floor(cells):
    return seconds(lambda: RANDOM.permutation(cells))


def construction(targets, name, rows, columns, sums):
    def work():
        answer = solve(Problem(rows, columns, sum=sums, simple="any"), "construction")
        if not answer.reason.startswith(name.partition(",")[0]):
            raise RuntimeError(answer.reason)

    cells = Problem(rows, columns).cells
    floors, memory = seconds(work, runs=2) / floor(cells), peak_bytes(work) / cells
    measured = f"{floors:.1f} floors, {memory:.0f} bytes a cell"
    targets.row(name, measured, "at most 20 and 150", floors <= 20 and memory <= 150)


def main():
    targets = Targets()
    for name, stated in LARGE.items():
        construction(targets, name, *stated)
    return targets.exit_status


if __name__ == "__main__":
    sys.exit(main())
