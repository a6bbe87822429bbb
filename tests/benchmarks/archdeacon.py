"""Members of Archdeacon's conjecture, built and verified: `python -m tests.benchmarks.archdeacon`.

It takes every (k, h, c) of up to 20,000 cells, those along each border between two regions, and a
seeded sample of up to 10^7 cells. An inadmissible one must be called impossible. The arguments
`small`, `borders`, `sample` and `limit` pick rows.
"""

import sys
import time
from math import gcd, prod
from pathlib import Path
from random import Random

from gha_cp import Problem
from gha_cp.theorems.checker import MERGED_FROM
from gha_cp.theorems.members import answer
from gha_cp.theorems.records import load

FILE = Path(__file__).parents[2] / "results" / "theorems" / "archdeacon.json.gz"
EXTREME = [(3, 256_408, 13), (5, 117_644, 17), (3, 1_825, 1_824), (5, 24, 83_333)]


def up_to(cells):
    return [
        (k, h, c)
        for k in (3, 5)
        for h in range(3, cells // k + 1)
        for c in range(1, cells // (k * h) + 1)
        if gcd(h, k) == 1
    ]


def borders(length):
    """Both sides of the least c that merges, and of each h that does not, for `length` steps."""
    return sorted(
        {
            (k, h, c)
            for k, least in MERGED_FROM.items()
            for weights, sizes in (
                (range(3, length), range(least - 2, least + 2)),
                (range(3, 41), range(least - 1, least + length // 4)),
            )
            for h in weights
            for c in sizes
            if gcd(h, k) == 1
        }
    )


def sample(count, cells, seed=0):
    """Admissible triples. The size and the share of h in it are uniform on a logarithmic scale."""
    random, triples = Random(seed), []
    while len(triples) < count:
        k, size = random.choice((3, 5)), cells ** random.uniform(0.6, 1)
        h = int((size / k) ** random.random())
        c = int(size / (k * h))
        if h >= 3 and gcd(h, k) == 1 and k * h * c % 4 in (0, 3):
            triples.append((k, h, c))
    return triples


def built(conjecture, triples):
    """The number of arrays, and of those that were merged. Each has passed the verifier."""
    arrays = merged = 0
    for k, h, c in triples:
        problem = Problem.parse(f"H({k * c},{h * c};{h},{k})", integer=True)
        found = answer(problem, conjecture, "the conjecture")
        if found.status != ("exists" if k * h * c % 4 in (0, 3) else "impossible"):
            raise RuntimeError(f"{problem}: {found.status}")
        arrays += found.status == "exists"
        merged += "by merging" in found.reason
    return arrays, merged


ROWS = {
    "small": ("all of up to 20,000 cells", lambda: up_to(20_000)),
    "borders": ("along the borders", lambda: borders(500)),
    "sample": ("a seeded sample, and four extreme shapes", lambda: sample(200, 10**7) + EXTREME),
    "limit": ("at the limit on cells", lambda: [(3, 512_820, 13), (5, 2_001, 1_999)]),
}


def main(names):
    conjecture = load(FILE)
    print("| Cases | Triples | Arrays verified | Of those, merged | Most cells | CPU seconds |")
    print("|---|---|---|---|---|---|")
    for name in names or ROWS:
        title, triples = ROWS[name][0], ROWS[name][1]()
        started = time.process_time()
        figures = len(triples), *built(conjecture, triples), max(map(prod, triples))
        cells = [title, *(f"{x:,}" for x in figures), f"{time.process_time() - started:.0f}"]
        print(f"| {' | '.join(cells)} |", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
