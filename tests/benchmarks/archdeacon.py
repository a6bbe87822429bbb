"""Members of Archdeacon's conjecture, built and verified: `python -m tests.benchmarks.archdeacon`.

It asks the engine `theorem` for every admissible array and set of up to 5,000 cells, and for a
seeded sample of up to 10^7 cells from each case of the proof. Arguments pick rows by name.
"""

import sys
import time
from itertools import product
from math import gcd
from pathlib import Path
from random import Random

from gha_cp import Problem, solve

FILE = Path(__file__).parents[2] / "gha_cp" / "theorems" / "installed" / "archdeacon.json.gz"


def admissible(cells):
    return cells % 4 in (0, 3)


def weights_up_to(most):
    for cells in filter(admissible, range(most + 1)):
        weights = [x for x in range(3, cells // 3 + 1) if cells % x == 0]
        yield from ((cells, h, k) for h, k in product(weights, weights) if h * k <= cells)


def array(cells, h, k):
    return f"IH({cells // h},{cells // k};{h},{k})"


def arrays_up_to(most):
    return [array(*sizes) for sizes in weights_up_to(most)]


def sets_up_to(most):
    return [
        f"IHS({k},{h};{cells // (h * k)})"
        for cells, h, k in weights_up_to(most)
        if cells % (h * k) == 0 and cells > h * k and (h, k) not in ((3, 3), (5, 5))
    ]


def sample(case, count, most, seed=0):
    """The case is gcd(h,k), or 3 for any greater. Sizes are uniform on a logarithmic scale."""
    random, notations = Random(seed), []
    while len(notations) < count:
        size = most ** random.uniform(0.6, 1)
        h, k = (int(3 * (size / 9) ** random.random()) for _ in range(2))
        d = gcd(h, k)
        cells = int(size * d / (h * k)) * h * k // d
        if min(d, 3) == case and cells >= h * k and admissible(cells):
            notations.append(array(cells, h, k))
    return notations


ROWS = {
    "arrays": ("every admissible array of up to 5,000 cells", lambda: arrays_up_to(5_000)),
    "sets": ("every set of Theorem B with c >= 2, up to 5,000 cells", lambda: sets_up_to(5_000)),
    "coprime": ("a sample with d = 1", lambda: sample(1, 60, 10**7)),
    "two": ("a sample with d = 2", lambda: sample(2, 60, 10**7)),
    "three": ("a sample with d >= 3", lambda: sample(3, 60, 10**7)),
}


def main(names):
    print("| Cases | Verified | Most cells | CPU seconds |\n|---|--:|--:|--:|")
    for name in names or ROWS:
        title, notations = ROWS[name][0], ROWS[name][1]()
        started, most = time.process_time(), 0
        for problem in map(Problem.parse, notations):
            if (found := solve(problem, engine="theorem")).status != "exists":
                raise RuntimeError(f"{problem}: {found.status}")
            most = max(most, problem.cells)
        seconds = time.process_time() - started
        print(f"| {title} | {len(notations):,} | {most:,} | {seconds:.0f} |", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
