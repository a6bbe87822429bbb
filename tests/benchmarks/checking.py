"""Checking theorems, and building their members: `python -m tests.benchmarks.checking`.

Each theorem is first found, which is not timed. Checking is the CPU time of the stand-alone checker
in a process of its own. A member is built by `solve_from`, which reads the file and verifies the
array. A floor is one `numpy.random.Generator.permutation` of as many numbers as there are cells.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from gha_cp import Problem, prove
from gha_cp.theorems import checker, solve_from
from tests.benchmarks.archdeacon import FILE
from tests.benchmarks.constructions import floor, seconds
from tests.benchmarks.measuring import Targets

INTEGER = {"integer": True}
# The family, its options, and a member of about 10^7 cells.
FAMILIES = {
    "3x5": ("H(3c,5c;5,3)", INTEGER, "H(2000004,3333340;5,3)"),
    "5x47": ("H(5c,47c;47,5)", INTEGER, "H(212785,2000179;47,5)"),
    "3xn": ("H(3,n)", INTEGER, "H(3,3333336)"),
    "4x7": ("H(4c,7c;7,4)", {}, "H(1428572,2500001;7,4)"),
    "simple": ("H(n;14)", {"simple": "global"}, "H(714286;14)"),
}


def checking_seconds(file):
    before = os.times()
    subprocess.run([sys.executable, "-I", checker.__file__, file], capture_output=True, check=True)
    after = os.times()
    return sum(after[2:4]) - sum(before[2:4])


def member(targets, problem, file):
    def work():
        if solve_from(problem, file).status != "exists":
            raise RuntimeError(f"{file} has no {problem}")

    floors = seconds(work, runs=2) / floor(problem.cells)
    targets.at_most(f"Build and verify {problem}", floors, 10, "floors")


def family(targets, notation, options, large):
    with tempfile.TemporaryDirectory() as folder:
        (proof := prove(notation, **options)).save(file := Path(folder, "theorem.json"))
        targets.at_most(f"Check {proof.subject}", checking_seconds(file), 5, "s")
        member(targets, Problem.parse(large, **options), file)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    rows = [*FAMILIES, "archdeacon"]
    parser.add_argument("--only", nargs="+", choices=rows, default=rows)
    chosen, targets = parser.parse_args().only, Targets()
    for row in chosen:
        if row in FAMILIES:
            family(targets, *FAMILIES[row])
            continue
        targets.at_most("Check Archdeacon's conjecture", checking_seconds(FILE), 5, "s")
    return targets.exit_status


if __name__ == "__main__":
    sys.exit(main())
