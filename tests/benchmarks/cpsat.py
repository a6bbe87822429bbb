"""CP-SAT alone against the textbook model. Run `python -m tests.benchmarks.cpsat`.

A ratio over several cases is their geometric mean.
"""

import argparse
import sys
from itertools import product
from statistics import geometric_mean

from gha_cp import Problem, solve
from tests.benchmarks.measuring import Targets, timed
from tests.benchmarks.textbook import solve_textbook

# A notation, and whether the sums are taken in Z.
COMPARED = [
    ("H(5;3)", True),
    ("H(7;3)", False),
    ("H(8;3)", True),
    ("H(10;3)", False),
    ("H(12;3)", True),
    ("H(6;4)", True),
    ("H(8;4)", False),
    ("H(6,8;4,3)", True),
    ("H(6;5)", False),
    ("H(7;5)", True),
    ("H(6,10;5,3)", False),
    ("H(6;6)", True),
    ("H(4,7;7,4)", True),
    ("H(7;7)", False),
]
OUT_OF_REACH = ["H(12,20;5,3)", "H(15;5)", "H(10;10)"]
# Of 25 to 50 cells. Here the engine must keep to the textbook's diagonal skeleton.
ON_DIAGONALS = [
    *("H(9;3)", "IH(12;3)", "IH(9,12;4,3)", "IH(7;4)", "H(10;4)", "H(5;5)", "H(6;5)", "IH(7;5)"),
    *("IH(6;6)", "IH(8;6)", "H(7;7)"),
]
SPEED_UP = 10


def compare(problem, seconds, seed):
    """Prints a row. A time-out counts as the limit, which understates the textbook's cost."""
    answer, ours = timed(solve, problem, "cp-sat", seed=seed, time_limit=seconds)
    solved, theirs = timed(solve_textbook, problem, seconds, seed)
    found, bound = answer.status == "exists", "" if solved else "> "
    cells = [
        problem,
        f"{ours:.3f}" if found else answer.status,
        f"{bound}{theirs:.2f}",
        f"{bound}{theirs / ours:.0f}",
    ]
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    return found and ours <= seconds, solved, theirs / ours


def relative_problems():
    for n, integer in product(range(3, 7), (False, True)):
        for t in range(1, 6 * n + 1):
            if 6 * n % t == 0:
                yield Problem.parse(f"H_{t}({n};3)", integer=integer)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=20, help="the limit for each case")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    run = options.seconds, options.seed
    solve(Problem.parse("H(3;3)"), "cp-sat")

    print("| Case | CP-SAT engine, s | Textbook model, s | Ratio |\n|---|---|---|---|")
    compared = [compare(Problem.parse(name, integer=integer), *run) for name, integer in COMPARED]
    tied = [compare(Problem.parse(name, skeleton="diagonal"), *run) for name in ON_DIAGONALS]
    far = [compare(Problem.parse(name, integer=True), *run) for name in OUT_OF_REACH]
    relative = [
        timed(solve, problem, "cp-sat", time_limit=options.seconds)
        for problem in relative_problems()
    ]

    speed_up = geometric_mean(ratio for _, _, ratio in compared)
    found, by_textbook = (sum(row[part] for row in far) for part in (0, 1))
    statuses = [answer.status for answer, _ in relative]
    print()
    targets = Targets()
    targets.row(
        f"{len(compared)} cases on a free skeleton, the textbook model on the diagonals",
        f"{speed_up:.0f} times as fast",
        f"at least {SPEED_UP}",
        speed_up >= SPEED_UP and all(solved for solved, _, _ in compared),
    )
    work = f"{len(tied)} cases, both on the diagonals ({sum(row[0] for row in tied)} found)"
    targets.at_least(work, geometric_mean(row[2] for row in tied), SPEED_UP, "times as fast")
    targets.row(
        f"integer {', '.join(OUT_OF_REACH)}",
        f"{found} of {len(far)} found; by the textbook model {by_textbook}",
        f"{options.seconds:g} s each",
        found == len(far),
    )
    targets.row(
        "H_t(n;3) with n <= 6, modular and integer",
        f"{statuses.count('exists')} exist, {statuses.count('impossible')} impossible, "
        f"{statuses.count('unknown')} unknown; slowest {max(s for _, s in relative):.2f} s",
        "all decided",
        "unknown" not in statuses,
    )
    return targets.exit_status


if __name__ == "__main__":
    sys.exit(main())
