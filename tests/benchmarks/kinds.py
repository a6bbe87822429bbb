"""The search on shiftable and weak arrays, given sums, periods and sets.

Run it as `python -m tests.benchmarks.kinds`. A floor is one `numpy.random.Generator.permutation` of
as many numbers as there are cells. Times are CPU time on one core, with verification, over five
seeds.
"""

import argparse
import sys
from pathlib import Path
from statistics import geometric_mean, median

import numpy as np

import gha_cp
from gha_cp import Problem, obstruction, solve
from gha_cp.jit.running import compile_at_once
from tests.benchmarks.measuring import Targets, cpu_seconds
from tests.benchmarks.versions import Version, release_folder

SEEDS, CELLS, SET_SECONDS = range(5), 10**5, 10


def search(problem, seed):
    answer = solve(problem, "search", seed=seed, workers=1, time_limit=120)
    if answer.status != "exists":
        raise RuntimeError(f"{problem} with seed {seed}: {answer.reason}")


def in_floors(targets, problems):
    permutation = np.random.default_rng(0).permutation
    for problem in problems:
        search(problem, len(SEEDS))  # Loads the compiled code.
        floor = median(cpu_seconds(permutation, problem.cells) for _ in range(9))
        seconds = median(cpu_seconds(search, problem, seed) for seed in SEEDS)
        targets.at_most(str(problem)[:110], seconds / floor, 200, "floors")


def side(k, multiple=4):
    """The least n with n k >= CELLS among the multiples."""
    return -(-CELLS // (k * multiple)) * multiple


def shiftable(targets):
    notations = [f"SH({side(k)};{k})" for k in (4, 6, 8)] + ["SH(316,318)", "SH(16668,25002;6,4)"]
    in_floors(targets, map(Problem.parse, notations))


def weak(targets):
    notations = [f"WH({side(k)};{k})" for k in (3, 4, 5, 8)] + ["WH(316,317)"]
    problems = [Problem.parse(text, integer=on) for text in notations for on in (False, True)]
    in_floors(targets, [*problems, Problem.parse(f"H({side(5)};5)", strictly_weak=True)])


def given_sums(targets):
    problems = []
    for k in (4, 5, 8):
        n = side(k)
        sums = {"row_sums": f"1^{n // 2},5^{n // 2}", "column_sums": 3}
        problems += [Problem.parse(f"H({n};{k})", integer=on, **sums) for on in (False, True)]
    for m, n in ((315, 319), (21, 4763)):
        twice = m * n + 1
        sums = {"row_sums": n * twice // 2, "column_sums": m * twice // 2}
        problems.append(Problem.parse(f"IH({m},{n})", signed=True, support=f"1..{m * n}", **sums))
    in_floors(targets, problems)


def periods(targets):
    cases = [(5, 501, 5)] + [(P, side(k, 4 * P), k) for P, k in ((5, 5), (3, 4), (4, 7), (7, 12))]
    problems = [Problem.parse(f"H_{P}({n};{k})", period=P, cycles=True) for P, n, k in cases]
    in_floors(targets, problems[1:])
    small = max(cpu_seconds(search, problems[0], seed) for seed in SEEDS)
    targets.at_most(f"{problems[0]}, worst seed", small, 8, "s")


def sets(targets):
    search(Problem.parse("IHS(5,3;4)"), 0)
    for m, n, most in ((5, 3, 60), (7, 5, 40)):
        problems = [Problem.parse(f"IHS({m},{n};{c})") for c in range(1, most + 1)]
        admissible = [problem for problem in problems if not obstruction(problem)]
        worst = max(cpu_seconds(search, problem, seed) for problem in admissible for seed in SEEDS)
        work = f"IHS({m},{n};c), all {len(admissible)} admissible c <= {most}, worst run"
        targets.at_most(work, worst, SET_SECONDS, "s")


def older_kinds(targets, release):
    """The two versions take turns."""
    groups = {
        "25 to 50 cells": [(f"H({n};{k})", {}) for n, k in ((5, 5), (7, 4), (12, 3), (8, 6))],
        "10^6 cells": [(f"H({n};{k})", {}) for n, k in ((200000, 5), (125000, 8), (1000, 1000))],
        "weight 3": [("H(33332;3)", {}), ("H(20004,33340;5,3)", {})],
        "globally simple": [(f"H(100;{k})", {"simple": "global"}) for k in (7, 30, 100)],
    }
    with Version(Path(gha_cp.__file__).parents[1]) as current, Version(release) as before:
        for version in (current, before):  # A problem this large loads the compiled code.
            version.answer(Problem.parse("H(100;100)", simple="global"), "search", 0, 120)
        for name, cases in groups.items():
            ratios = []
            for text, options in cases:
                for integer in (False, True):
                    if not obstruction(problem := Problem.parse(text, integer=integer, **options)):
                        seeds = range(5 if problem.cells > 10**5 else 25)
                        runs = [
                            [v.answer(problem, "search", seed, 120) for v in (current, before)]
                            for seed in seeds
                        ]
                        now, then = (median(run[i]["cpu"] for run in runs) for i in (0, 1))
                        ratios.append(now / then)
            ratio = geometric_mean(ratios)
            targets.at_most(f"Zero sums, {name}", ratio, 1, "times the release's time")


PARTS = {part.__name__: part for part in (shiftable, weak, given_sums, periods, sets)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="*", choices=PARTS, default=PARTS)
    parser.add_argument("--release", type=release_folder, help="to compare on the older kinds")
    arguments, targets = parser.parse_args(), Targets()
    compile_at_once()
    for name in arguments.only:
        PARTS[name](targets)
    if arguments.release:
        older_kinds(targets, arguments.release)
    return targets.exit_status


if __name__ == "__main__":
    sys.exit(main())
