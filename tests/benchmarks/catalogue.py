"""What the installed theorems cost: `python -m tests.benchmarks.catalogue [COUNT]`.

`solve` gets integer arrays of 10^6 to 10^7 cells: extreme shapes, and a seeded sample of COUNT
from each case of the proof. Times are CPU times, the least of three runs.
"""

import subprocess
import sys
import time
from math import gcd
from random import Random
from statistics import median

import numpy as np

from gha_cp import Problem, solve
from tests.benchmarks.measuring import Targets

EXTREME = [
    *("IH(333336;3)", "IH(3333332;3)", "IH(200000;5)", "IH(166668;6)", "IH(250001;4)"),
    *("IH(3,333336)", "IH(333336,3)", "IH(5,200003)", "IH(1001,1003)", "IH(1002,1002)"),
    *("IH(1003;1001)", "IH(3163;3161)", "IH(200004,333340;5,3)", "IH(333336,250002;3,4)"),
    *("IH(166668,250002;6,4)", "IH(166668,333336;6,3)", "IH(333336,166668;3,6)"),
    *("IH(4,333336;250002,3)", "IH(333336,4;3,250002)", "IH(6,250002;166668,4)"),
    *("IH(250002,6;4,166668)", "IH(6,250008;166672,4)", "IH(1500,1500;1000,1000)"),
    *("IH(125001,250002;8,4)", "IH(4,250000)", "IH(250005,333340;4,3)", "IH(200007,333345;5,3)"),
]
FIRST_CALL = """
import sys, time, numpy as np
from gha_cp import Problem, solve
problem, started = Problem.parse(sys.argv[1]), time.process_time()
assert solve(problem).status == "exists" and "numba" not in sys.modules
print(time.process_time() - started)
"""


def sample(case, count, seed=0):
    """The case is gcd(h,k), or 3 for any greater. Sizes are uniform on a logarithmic scale."""
    random, notations = Random(seed), []
    while len(notations) < count:
        size = 10 ** random.uniform(6, 7)
        factor = case if case < 3 else int(3 * 300 ** random.random())
        h, k = (factor * int((size / 9) ** random.random() ** 2 * 3 / factor + 1) for _ in range(2))
        cells = int(size * (d := gcd(h, k)) / (h * k)) * h * k // d
        if min(d, 3) == case and cells >= max(h * k, 10**6) and cells % 4 in (0, 3):
            notations.append(f"IH({cells // h},{cells // k};{h},{k})")
    return notations


def least_seconds(work):
    times = []
    for _ in range(3):
        started = time.process_time()
        work()
        times.append(time.process_time() - started)
    return min(times)


def floor(cells):
    numbers = np.arange(cells)
    return least_seconds(lambda: np.random.default_rng(0).shuffle(numbers))


def floors(notation):
    def solved():
        if (answer := solve(Problem.parse(notation))).status != "exists":
            raise RuntimeError(f"{notation}: {answer.status}")

    return least_seconds(solved) / floor(Problem.parse(notation).cells)


def floors_of_a_first_call(notation):
    """In a new process, which has yet to load the theorem and the code that builds it."""
    command = [sys.executable, "-c", FIRST_CALL, notation]
    seconds = min(float(subprocess.check_output(command)) for _ in range(3))
    return seconds / floor(Problem.parse(notation).cells)


def main(count=15):
    targets = Targets()
    rows = {"extreme shapes": EXTREME} | {
        f"gcd(h,k) {name}": sample(case, int(count))
        for case, name in enumerate(("= 1", "= 2", ">= 3"), 1)
    }
    for title, notations in rows.items():
        measured = {notation: floors(notation) for notation in notations}
        slowest = max(measured, key=measured.get)
        work = f"{title}: median {median(measured.values()):.1f}, and at worst {slowest}"
        targets.at_most(work, measured[slowest], 10, "floors")
        targets.at_most("that one as a first call", floors_of_a_first_call(slowest), 10, "floors")
    targets.row("Numba was loaded", "numba" in sys.modules, False, "numba" not in sys.modules)
    return targets.exit_status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
