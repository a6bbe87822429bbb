"""Constructions, verification and compatible orderings: python -m tests.benchmarks.constructions

A floor is one `numpy.random.Generator.permutation` of as many numbers as there are cells. Times
are the least CPU time of some runs, and memory is the peak that `tracemalloc` sees.
"""

import math
import time
import tracemalloc

import numpy as np

from gha_cp import Array, Problem, obstruction, solve, verify

RANDOM = np.random.default_rng(0)
LARGE = {
    "Theorem 1.7(1), weight 8": ("8^1250000", "8^1250000", "nonzero"),
    "Theorem 1.7(1), tight": ("3163^3163", "3163^3163", "nonzero"),
    "Theorem 1.7(2), weights 2 to 12": ("4^1000000,12^500000", "2^1000000,8^1000000", "nonzero"),
    "Theorem 1.8(2), weight 8": ("8^1250000", "8^1250000", "zero"),
    "Theorem 1.8(2), tight": ("3164^3164", "3164^3164", "zero"),
    "Theorem 1.8(1), weights 4 to 12": ("4^1000000,12^500000", "8^1000000,4^500000", "zero"),
}


def seconds(work, runs=3, calls=1):
    least = math.inf
    for _ in range(runs):
        started = time.process_time()
        for _ in range(calls):
            work()
        least = min(least, (time.process_time() - started) / calls)
    return least


def floor(cells):
    return seconds(lambda: RANDOM.permutation(cells))


def peak_bytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def show(work, figure, unit, target):
    verdict = "yes" if figure <= target else "NO"
    print(f"| {work} | {figure:.3g} {unit} | {target} | {verdict} |", flush=True)


def construction(name, rows, columns, sums):
    def work():
        answer = solve(Problem(rows, columns, sum=sums, simple="any"), "construction")
        if not answer.reason.startswith(name.partition(",")[0]):
            raise RuntimeError(answer.reason)

    cells = Problem(rows, columns).cells
    show(f"{name}, 10^7 cells, verified", seconds(work, runs=2) / floor(cells), "floors", 20)
    show(f"{name}, memory", peak_bytes(work) / cells, "bytes a cell", 150)


def seconds_around_the_search(notation, calls):
    """Parsing, conditions, sorting the cells and verifying, for cells dealt column by column."""
    found = solve(Problem.parse(notation, integer=True), "construction").array
    m, n = found.shape
    rows, columns = RANDOM.permutation(m)[found.rows], RANDOM.permutation(n)[found.columns]
    dealt = np.argsort(columns + RANDOM.random(len(found)))
    cells = rows[dealt], columns[dealt], found.entries[dealt]

    def work():
        problem = Problem.parse(notation, integer=True)
        if obstruction(problem) or not verify(Array(problem.group, (m, n), *cells), problem):
            raise RuntimeError(f"{problem} was refused")

    return seconds(work, runs=5, calls=calls)


def seconds_for_compatible_orderings(k):
    """For a zero-sum array that the search found, the verification of the orderings included."""
    notation = f"H({100_000 // k | 1};{k})"
    problem = Problem.parse(notation, simple="any", compatible=True)
    array = solve(Problem.parse(notation), "search").array

    def work():
        if not (report := verify(array, problem)):
            raise RuntimeError(report.violations[0])

    return seconds(work)


def main():
    print("| Work | Measured | Target | Met |\n|---|---|---|---|")
    for name, stated in LARGE.items():
        construction(name, *stated)
    checking = "Parse, conditions, array and verification"
    show(f"{checking}, 32 cells", 1000 * seconds_around_the_search("H(4,8)", 200), "ms", 0.3)
    ratio = seconds_around_the_search("H(125000;8)", 1) / floor(10**6)
    show(f"{checking}, 10^6 cells", ratio, "floors", 8)
    for k in (3, 5, 7, 9):
        work = f"Simple compatible orderings, H(n;{k}), 10^5 cells"
        show(work, 1000 * seconds_for_compatible_orderings(k), "ms", 100)


if __name__ == "__main__":
    main()
