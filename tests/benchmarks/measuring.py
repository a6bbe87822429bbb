"""What the benchmarks share: clocks, and the table of targets."""

import time
import tracemalloc


def timed(function, *arguments, **options):
    """The result, and the wall-clock seconds."""
    started = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - started


def cpu_seconds(work, *arguments):
    started = time.process_time()
    work(*arguments)
    return time.process_time() - started


def peak_bytes(function, *arguments):
    tracemalloc.start()
    function(*arguments)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


class Targets:
    """A Markdown table, printed row by row."""

    def __init__(self):
        self.exit_status = 0
        print("| Work | Measured | Target | Met |\n|---|---|---|---|")

    def row(self, work, measured, target, met):
        self.exit_status |= not met
        print(f"| {work} | {measured} | {target} | {'yes' if met else 'NO'} |", flush=True)

    def at_most(self, work, figure, bound, unit):
        self.row(work, f"{rounded(figure)} {unit}", f"at most {bound:,}", figure <= bound)

    def at_least(self, work, figure, bound, unit):
        self.row(work, f"{rounded(figure)} {unit}", f"at least {bound:,}", figure >= bound)


def rounded(figure):
    return f"{figure:,.0f}" if figure >= 20 else f"{figure:.1f}" if figure >= 3 else f"{figure:.2f}"
