"""Counting and comparing arrays. Run `python -m tests.benchmarks.counting [ROW ...]`.

Times are CPU times, taken once the compiled code is loaded.
"""

import argparse
import subprocess
import sys
import time

import numpy as np

from gha_cp import Array, Problem, count
from gha_cp.classification import equivalent
from gha_cp.groups import parse_group
from tests.benchmarks.measuring import Targets, rounded

SPEED_UP, RUNS = 50, 5
FEW, MANY, MOST_BYTES = 2000, 40_000, 16
EVERYTHING = "lines,negation,automorphisms,transposition"
# A process of its own, which has no freed memory to use again. It prints its resident bytes.
LISTING = f"""
import mmap, pathlib
from gha_cp import Problem
from gha_cp.classification import classes
for number, _ in enumerate(classes(Problem.parse("H(4;4)"), "lines"), 1):
    if number in ({FEW}, {MANY}):
        print(int(pathlib.Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE)
    if number == {MANY}:
        break
"""


def cpu_timed(function, *arguments, **options):
    started = time.process_time()
    return function(*arguments, **options), time.process_time() - started


def against_cp_sat(targets, notation):
    """Both count the matrices of one problem. The enumeration's time includes its check."""
    problem = Problem.parse(notation)
    for engine in ("enumeration", "cp-sat"):
        count(Problem.parse("H(3;3)"), engine)
    runs = [cpu_timed(count, problem, "enumeration") for _ in range(RUNS)]
    ours, (theirs, seconds) = (
        np.median([s for _, s in runs]),
        cpu_timed(count, problem, "cp-sat", time_limit=None),
    )
    assert theirs.complete and {(c.count, c.complete) for c, _ in runs} == {(theirs.count, True)}
    targets.row(
        f"counting {notation}, against CP-SAT",
        f"{rounded(seconds / ours)} times as fast: {1000 * ours:.1f} ms against {seconds:.1f} s",
        f"at least {SPEED_UP}",
        seconds / ours >= SPEED_UP,
    )


def memory(targets):
    count(Problem.parse("H(3;3)"))
    run = subprocess.run([sys.executable, "-c", LISTING], capture_output=True, check=True)
    early, late = map(int, run.stdout.split())
    work = f"growth of memory from class {FEW:,} to class {MANY:,} of H(4;4), up to lines"
    targets.at_most(work, (late - early) / (MANY - FEW), MOST_BYTES, "bytes a class")


def comparing(targets):
    """Four entries in each line, at random. The second is an image of the first, or is not."""
    random, slowest, right = np.random.default_rng(0), 0, []
    for name, repeats in [("Z20001", 1), ("Z101", 200), ("Z3", 10_000), ("Z141^2", 1)]:
        group = parse_group(name)
        elements = np.arange(1, group.order)
        elements = random.permutation(elements[elements < group.negate(elements)].repeat(repeats))
        elements = np.where(random.random(len(elements)) < 0.5, elements, group.negate(elements))
        n, places = len(elements) // 4, np.arange(len(elements))
        rows, columns = places // 4, (places // 4 + places % 4) % n
        first, images = Array(group, (n, n), rows, columns, elements), group.multiples(elements, 5)
        moved = random.permutation(n)[columns], random.permutation(n)[rows]
        for expected in (True, False):
            found, seconds = cpu_timed(
                equivalent, first, Array(group, (n, n), *moved, images), EVERYTHING
            )
            right.append((found is not None) == expected)
            slowest, images = max(slowest, seconds), np.roll(images, 1)
    measured = f"{sum(right)} of {len(right)} right; slowest {slowest:.2f} s"
    targets.row("comparing arrays of about 10,000 cells", measured, "all decided", all(right))


ROWS = {
    "H(3,5)": lambda targets: against_cp_sat(targets, "H(3,5)"),
    "H(6;3)": lambda targets: against_cp_sat(targets, "H(6;3)"),
    "memory": memory,
    "comparing": comparing,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(ROWS)}")
    names = parser.parse_args().rows or ROWS
    if unknown := set(names) - set(ROWS):
        parser.error(f"no such row: {', '.join(unknown)}")
    targets = Targets()
    for name in names:
        ROWS[name](targets)
    return targets.exit_status


if __name__ == "__main__":
    sys.exit(main())
