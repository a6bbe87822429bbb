"""What a sweep costs: `python -m tests.benchmarks.sweep`, on a quiet machine with two cores.

Each measurement is a fresh process, timed from start to end, so a sweep pays for starting its
workers and for its store. The bare loop is `for problem in family: solve(problem)`. Of the
three runs on small cases, the median counts.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from tests.benchmarks.measuring import Targets


def family(kind, count):
    from gha_cp.experiments import Family

    if kind == "built":
        # Ten shapes of 9 to 36 cells, over ever larger groups.
        ranges = {"n": "3..6", "v": range(100, 100 + count // 10)}
        return Family("NH(n;k)", ranges=ranges, group="Z{v}", support="1..{N}")
    if kind == "searched":
        return Family("H(m,n;h,k)", ranges={"n": f"3..{count}", "m": "3..n"})
    return Family("H(n;5)", ranges={"n": range(100_000, 100_000 + count)})


def work(kind, count, workers):
    import gha_cp

    problems = family(kind, count)
    if workers:
        from gha_cp.experiments import sweep

        with tempfile.TemporaryDirectory() as folder:
            tally = sweep(problems, Path(folder, "runs.db"), workers=workers)
        found, cases = tally.exists, tally.cases
    else:
        statuses = [gha_cp.solve(problem, workers=1).status for problem in problems]
        found, cases = statuses.count("exists"), len(statuses)
    if found != cases:
        sys.exit(f"only {found} of {cases} cases were solved")
    usage = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    cpu = sum(part.ru_utime + part.ru_stime for part in usage)
    print(json.dumps([cases, cpu, sum(part.ru_maxrss for part in usage)]))


class Run(NamedTuple):
    seconds: float
    cases: int
    cpu: float
    memory: int


def measure(kind, count, workers):
    """No workers means the bare loop."""
    command = [sys.executable, "-m", __spec__.name, kind, str(count), str(workers)]
    started = time.perf_counter()
    output = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    return Run(time.perf_counter() - started, *json.loads(output))


def main():
    measure("searched", 8, 0)  # Compiles the search, if need be.
    targets = Targets()
    for kind, count in (("built", 10_000), ("searched", 60)):
        rounds = [[measure(kind, count, workers) for workers in (0, 1, 2)] for _ in range(3)]
        bare, one, two = (sorted(runs)[1] for runs in zip(*rounds, strict=True))
        cases = f"{bare.cases:,} {kind} cases of {1000 * bare.seconds / bare.cases:.2f} ms"
        targets.at_most(
            f"{cases}: one worker / bare loop", one.seconds / bare.seconds, 1.5, "times"
        )
        targets.at_most(
            f"{cases}: two workers / bare loop", two.seconds / bare.seconds, 1.5, "times"
        )
        targets.at_most(
            f"{cases}: one worker / bare loop, CPU time of all processes",
            one.cpu / bare.cpu,
            1.5,
            "times",
        )
    one, two = (measure("long", 60, workers) for workers in (1, 2))
    cases = f"{one.cases} cases of {one.seconds / one.cases:.2f} s"
    targets.at_least(f"{cases}: one worker / two workers", one.seconds / two.seconds, 1.7, "times")
    few, many = (measure("built", count, 2) for count in (10**4, 10**5))
    targets.at_most(
        "peak memory, sweep and worker: 10^5 cases / 10^4 cases",
        many.memory / few.memory,
        1.1,
        "times",
    )
    return targets.exit_status


if __name__ == "__main__":
    if sys.argv[1:]:
        work(sys.argv[1], *map(int, sys.argv[2:]))
    else:
        sys.exit(main())
