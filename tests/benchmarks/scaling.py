"""Time against cells for each engine: `python -m tests.benchmarks.scaling docs/images/scaling.svg`.

The cases are integer H(n;4), which Theorem 1.8 covers for even n. A point is the median of three
seeds, and a curve ends before the first size at which that passes the time limit.
"""

import math
import sys
from functools import partial
from statistics import median

from gha_cp import Problem, solve
from gha_cp.drawing.figure import new_figure, save
from gha_cp.drawing.style import DARK, GREY, INK, RULE, WARM
from tests.benchmarks.measuring import timed
from tests.benchmarks.textbook import solve_textbook

SECONDS = 20
SIDES = [4, 6, 8, 10, 12, 16, 24, 50, 100, 250, 800, 2500, 8000, 25_000, 80_000, 250_000]


def by_engine(engine, problem, seconds, seed):
    return solve(problem, engine, seed=seed, time_limit=seconds).status == "exists"


CURVES = {
    "textbook CP-SAT model": (solve_textbook, GREY, "x"),
    "CP-SAT engine": (partial(by_engine, "cp-sat"), DARK, "s"),
    "search": (partial(by_engine, "search"), WARM, "o"),
    "construction": (partial(by_engine, "construction"), INK, "^"),
}


def points(finds):
    finds(Problem.parse("H(4;4)", integer=True), SECONDS, 0)  # Loads the engine.
    for n in SIDES:
        problem = Problem.parse(f"H({n};4)", integer=True)
        runs = [timed(finds, problem, SECONDS, seed) for seed in range(3)]
        seconds = median(seconds if found else math.inf for found, seconds in runs)
        if seconds > SECONDS:
            return
        yield problem.cells, seconds


def main(path):
    figure = new_figure(6.4, 3.8)
    axes = figure.add_subplot(xscale="log", yscale="log", xlabel="filled cells", ylabel="seconds")
    for name, (finds, colour, marker) in CURVES.items():
        cells, seconds = zip(*points(finds), strict=True)
        print(f"{name}: {cells[-1]:,} cells in {seconds[-1]:.2f} s", flush=True)
        axes.plot(cells, seconds, color=colour, marker=marker, markersize=4, label=name)
    axes.grid(color=RULE, linewidth=0.5)
    axes.legend(frameon=False, loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=4)
    axes.set_title("Finding and verifying an integer H(n;4)", fontsize=11)
    save(figure, path)


if __name__ == "__main__":
    main(sys.argv[1])
