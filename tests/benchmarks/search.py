"""The search against its targets: `python -m tests.benchmarks.search`.

A floor is one `numpy.random.Generator.permutation` of as many numbers as there are cells. Times
include verification. They are CPU time, except beside the textbook model, which has 8 workers. Each
is the median over five seeds, unless it says worst.
"""

import argparse
import compileall
import os
import resource
import subprocess
import sys
import tempfile
from itertools import pairwise
from statistics import geometric_mean, median

import numpy as np

import gha_cp
from gha_cp import Problem, obstruction, solve
from gha_cp.experiments import Family
from gha_cp.jit.running import compile_at_once
from tests.benchmarks.measuring import Targets, cpu_seconds, peak_bytes, timed

SEEDS = range(5)
FIRST_ANSWERS = [
    "H(15,25;5,3) --integer",
    "H(333;3)",
    "H(100;10) --simple any",
    "H(31;31) --simple global",
    "WH(200;5)",
    "H(12;5) --group Z11xZ11",
    "H(171;3) --group Z13xZ79",
    "H(10,100) --simple global",
]
# A notation, and whether the sums are taken in Z.
SMALL = [
    ("H(5;5)", False),
    ("H(7;4)", True),
    ("H(6;5)", False),
    ("H(7;5)", True),
    ("H(6;6)", True),
    ("H(12;3)", True),
    ("H(10;4)", False),
    ("H(9,12;4,3)", True),
    ("H(8;6)", True),
    ("H(7;7)", False),
]
TEXTBOOK_SECONDS = 20


def floor(cells):
    random = np.random.default_rng(0)
    return median(cpu_seconds(random.permutation, cells) for _ in range(9))


def search_seconds(problem, seed, engine="search"):
    answer, seconds = timed(solve, problem, engine, seed=seed, workers=1, time_limit=300)
    if answer.status != "exists":
        raise RuntimeError(f"{problem} with seed {seed}: {answer.reason}")
    return seconds


def floors(problem):
    return [cpu_seconds(search_seconds, problem, seed) / floor(problem.cells) for seed in SEEDS]


def both_kinds(notation):
    return [Problem.parse(notation, integer=integer) for integer in (False, True)]


def square(cells, k):
    """With n a multiple of 4, an integer array is admissible."""
    return f"H({cells // k // 4 * 4};{k})"


def small_cases(targets):
    """The textbook model always fills the diagonals. Choosing the skeleton is an easier task."""
    from tests.benchmarks.textbook import solve_textbook

    search_seconds(Problem.parse("H(9;5)", skeleton="diagonal"), 0)  # Loads the compiled code.
    same, free, unsolved = [], [], 0
    for notation, integer in SMALL:
        on_diagonals = Problem.parse(notation, integer=integer, skeleton="diagonal")
        anywhere = Problem.parse(notation, integer=integer)
        runs = [timed(solve_textbook, anywhere, TEXTBOOK_SECONDS, seed) for seed in SEEDS]
        # A time-out counts as the limit, which understates the textbook's cost.
        unsolved += sum(not solved for solved, _ in runs)
        for ratios, problem in ((same, on_diagonals), (free, anywhere)):
            ratios += [runs[seed][1] / search_seconds(problem, seed) for seed in SEEDS]
    cases = f"{len(SMALL)} cases of 25 to 50 cells, geometric mean"
    work = f"the search and the textbook model both on the diagonals, {cases}"
    note = f" (the model timed out in {unsolved} of {len(same)} runs)"
    targets.at_least(work + note, geometric_mean(same), 5000, "times as fast")
    work = f"the search on a skeleton of its own choice, the model on the diagonals, {cases}"
    targets.at_least(work, geometric_mean(free), 5000, "times as fast")


def a_million_cells(targets):
    for k in range(5, 9):
        for problem in both_kinds(square(10**6, k)):
            targets.at_most(str(problem), median(floors(problem)), 20, "floors")
    peak = max(
        peak_bytes(search_seconds, problem, 0) / problem.cells
        for k in (5, 8)
        for problem in both_kinds(square(10**6, k))
    )
    targets.at_most("memory at 10^6 cells, worst", peak, 150, "bytes a cell")


def weight_three(targets):
    for notation in (square(10**5, 3), "H(20004,33340;5,3)"):
        for problem in both_kinds(notation):
            targets.at_most(f"{problem}, worst seed", max(floors(problem)), 40, "floors")


def growth(targets):
    families = {
        "H(n;5)": [square(10**power, 5) for power in (4, 5, 6)],
        "H(n;n)": ["H(100;100)", "H(316;316)", "H(1000;1000)"],
    }
    for name, notations in families.items():
        for problems in zip(*map(both_kinds, notations), strict=True):
            costs = [median(floors(problem)) for problem in problems]
            listed = ", ".join(f"{cost:.0f}" for cost in costs)
            work = f"{'integer ' * problems[0].integer}{name}, 10^4 to 10^6 cells ({listed} floors)"
            worst = max(larger / smaller for smaller, larger in pairwise(costs))
            targets.at_most(f"{work}, worst step", worst, 2, "times")


def all_solved(targets, work, problems, engine="search", seeds=SEEDS):
    admissible = [problem for problem in problems if not obstruction(problem)]
    runs = [
        timed(solve, problem, engine, seed=seed, workers=1)
        for problem in admissible
        for seed in seeds
    ]
    found = sum(answer.status == "exists" for answer, _ in runs)
    seconds = [seconds for _, seconds in runs]
    measured = (
        f"{found:,} of {len(runs):,} runs in {sum(seconds):.0f} s; slowest {max(seconds):.2f} s"
    )
    targets.row(work, measured, "all solved", found == len(runs))


def globally_simple(targets):
    options = {"simple": "global", "integer": [False, True]}
    problems = [*Family("H(n;k)", ranges={"n": "3..100"}, **options)]
    problems += [problem.replace(simple="global") for problem in both_kinds("H(3,100;100,3)")]
    all_solved(targets, "globally simple H(n;k), n <= 100, and H(3,100;100,3)", problems)


def every_shape(targets):
    family = Family("H(m,n;h,k)", ranges={"n": "3..60", "m": "3..n"}, integer=[False, True])
    all_solved(targets, "H(m,n;h,k), m <= n <= 60", family)


def diagonals(targets):
    options = {"skeleton": "diagonal", "integer": [False, True]}
    family = Family("H(n;k)", ranges={"n": "4..20", "k": "4..n"}, **options)
    all_solved(targets, "diagonal H(n;k), 4 <= k <= n <= 20, one seed", family, seeds=[0])


def command_line(targets):
    """In CPU time. NumPy's idle threads would count, and make the imports look dearer."""

    def seconds(arguments, **setting):
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"} | setting
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run(
            [sys.executable, *arguments], capture_output=True, check=True, env=environment
        )
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before

    def ratio(case, seed, cold):
        command = ["-m", "gha_cp", "solve", *case.split(), "--seed", str(seed)]
        with tempfile.TemporaryDirectory() as empty:
            solving = seconds(command, **({"NUMBA_CACHE_DIR": empty} if cold else {}))
        return solving / seconds(["-c", "import numpy, typer"])

    compileall.compile_dir(gha_cp.__path__[0], quiet=1)  # As pip does.
    for case in FIRST_ANSWERS:
        for state in ("cold", "warm"):
            figure = median(ratio(case, seed, state == "cold") for seed in SEEDS)
            targets.at_most(f"`gha solve {case}`, {state}", figure, 5, "x the imports")


PARTS = {
    part.__name__: part
    for part in (
        small_cases,
        a_million_cells,
        weight_three,
        growth,
        globally_simple,
        every_shape,
        diagonals,
        command_line,
    )
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    chosen = parser.parse_args().only
    compile_at_once()
    search_seconds(Problem.parse("H(7;5)", simple="global"), 0)  # Loads the compiled code.
    targets = Targets()
    for name in chosen:
        PARTS[name](targets)
    return targets.exit_status


if __name__ == "__main__":
    sys.exit(main())
