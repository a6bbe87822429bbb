"""Simple compatible orderings, faces and the surface, against finding the array; and tours.

Run `python -m tests.benchmarks.embedding`. Both sides include their verification, and both are
the CPU time of one core: of the two calls, and of the two commands with their file between them.
"""

import resource
import subprocess
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import process_time

from gha_cp import Problem, solve
from gha_cp.graphs import embed
from gha_cp.graphs.diagonals import reversed_columns

TARGETS = {"H": 5, "WH": 3}
TOUR_SECONDS, CELLS = 3, 100_000
SEEDS = range(5)
SHAPES = {
    # Compatible orderings of a square array need n and k odd.
    "H": [(33333, 3), (20001, 5), (14285, 7), (9091, 11), (3225, 31), (991, 101), (317, 317)],
    # For these, `solve` gives a weak array with flipped cells.
    "WH": [(33334, 3), (20000, 5), (14286, 7), (9091, 11), (3226, 31), (990, 101)],
}


def timed(work, *arguments):
    start = process_time()
    return work(*arguments), process_time() - start


def command_seconds(*arguments):
    def used():
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before, line = used(), [sys.executable, "-m", "gha_cp", *map(str, arguments), "-q"]
    subprocess.run(line, check=True, capture_output=True)
    return used() - before


def call_ratio(name, n, k, seed):
    problem = Problem.parse(f"{name}({n};{k})")
    answer, finding = timed(lambda: solve(problem, seed=seed, workers=1))

    def count():
        embedding = embed(answer.array, problem.replace(simple="any"), reorder=True, seed=seed)
        return embedding.euler_characteristic, embedding.orientable, embedding.faces_are_cycles

    surface, embedding = timed(count)
    v = 2 * n * k + 1
    if surface != (v - n * k * v + 2 * n * v, name == "H", True):
        raise AssertionError(f"{problem} gave no biembedding of {k}-cycles")
    return embedding / finding


def command_ratio(notation):
    with TemporaryDirectory() as folder:
        path = Path(folder, "array.json")
        finding = command_seconds("solve", notation, "--workers", 1, "-o", path)
        return command_seconds("embed", path, "--simple", "any") / finding


def slowest_diagonals():
    """Among all odd n >= k >= 3 up to CELLS cells, where n + k - 1 has the same columns as n."""
    times = {}
    for k in range(3, int(CELLS**0.5) + 1, 2):
        for n in range(k, min(2 * k - 2, CELLS // k + 1), 2):
            columns, times[n, k] = timed(reversed_columns, n, k)
            if columns is None:
                raise AssertionError(f"no tour was found for n = {n}, k = {k}")
    n, k = max(times, key=times.get)
    return n + (CELLS // k - n) // (k - 1) * (k - 1), k


def main():
    call_ratio("H", 101, 5, 0)  # Loads the compiled search.
    print("| Array | Calls: median ratio | Worst | Commands: ratio | Target | Met |")
    print("|---|---:|---:|---:|---:|---|")
    met = []
    for name, shapes in SHAPES.items():
        for n, k in shapes:
            ratios = [call_ratio(name, n, k, seed) for seed in SEEDS]
            commands = command_ratio(notation := f"{name}({n};{k})")
            met.append(max(median(ratios), commands) <= TARGETS[name])
            print(
                f"| {notation} | {median(ratios):.1f} | {max(ratios):.1f} | {commands:.1f} "
                f"| {TARGETS[name]} | {'yes' if met[-1] else 'no'} |",
                flush=True,
            )
    print()
    for n, k in [(33333, 3), (315, 315), slowest_diagonals()]:
        seconds = command_seconds("tour", f"H({n};{k})", "--format", "json")
        met.append(seconds <= TOUR_SECONDS)
        print(f'gha tour "H({n};{k})": {seconds:.2f} s, against a target of {TOUR_SECONDS} s')
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
