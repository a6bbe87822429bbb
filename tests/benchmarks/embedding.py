"""Simple compatible orderings, faces and the surface, against finding the array.

Run `python -m tests.benchmarks.embedding`. Both sides include their verification, and both are
the CPU time of one core.
"""

import sys
from statistics import median
from time import process_time

from gha_cp import Problem, solve
from gha_cp.graphs import embed

TARGETS = {"H": 5, "WH": 3}
SEEDS = range(5)
# Compatible orderings of a square array need n and k odd.
SHAPES = [(33333, 3), (20001, 5), (14285, 7), (9091, 11), (3225, 31), (991, 101), (317, 317)]
# For these, `solve` gives a weak array with flipped cells.
WEAK_SHAPES = [(33334, 3), (20000, 5), (14286, 7), (9091, 11), (3226, 31), (990, 101)]


def timed(work):
    start = process_time()
    return work(), process_time() - start


def measure(name, n, k, seed):
    problem = Problem.parse(f"{name}({n};{k})")
    answer, finding = timed(lambda: solve(problem, seed=seed, workers=1))
    if answer.array is None:
        raise AssertionError(f"{problem} was not found: {answer.reason}")

    def count():
        embedding = embed(answer.array, problem.replace(simple="any"), reorder=True, seed=seed)
        return embedding.euler_characteristic, embedding.orientable, embedding.faces_are_cycles

    surface, embedding = timed(count)
    v = 2 * n * k + 1
    if surface != (v - n * k * v + 2 * n * v, name == "H", True):
        raise AssertionError(f"{problem} gave no biembedding of {k}-cycles")
    return finding, embedding


def main():
    measure("H", 101, 5, 0)  # Loads the compiled search.
    print("| Array | Cells | Finding (s) | Embedding (s) | Median ratio | Worst | Target | Met |")
    print("|---|---:|---:|---:|---:|---:|---:|---|")
    met = []
    for name, n, k in [("H", *x) for x in SHAPES] + [("WH", *x) for x in WEAK_SHAPES]:
        finding, embedding = zip(*(measure(name, n, k, seed) for seed in SEEDS), strict=True)
        ratios = [second / first for first, second in zip(finding, embedding, strict=True)]
        met.append(median(ratios) <= TARGETS[name])
        print(
            f"| {name}({n};{k}) | {n * k:,} | {median(finding):.3f} | {median(embedding):.3f} "
            f"| {median(ratios):.1f} | {max(ratios):.1f} | {TARGETS[name]} "
            f"| {'yes' if met[-1] else 'no'} |",
            flush=True,
        )
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
