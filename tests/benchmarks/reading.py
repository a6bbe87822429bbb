"""Reading costs in proportion to the input, 10^7 cells work, and refusals are quick.

Run `python -m tests.benchmarks.reading`. Add `--quick` to leave out the 10^7 cells.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from gha_cp import Problem, solve
from gha_cp.formats import read_array, render
from tests.benchmarks.measuring import Targets

MOST_GROWTH = 15
ROW_LENGTH = 100
PAST_LIMITS = [
    ["solve", "H(1000000000000;3)"],
    ["solve", "--rows", "3^99999999999", "--columns", "3^99999999999"],
    ["solve", "H(3;3)", "--group", "S99"],
    ["solve", "H(3;3)", "--group", "Z99999999999999"],
    ["solve", "H(3;3)", "--group", "Z999999999", "--support", "1..400000000"],
    ["solve", "H(100000;3)", "--format", "csv"],
    ["solve", "deep.toml"],
    ["verify", "deep.json"],
    ["verify", "deep.g"],
    ["verify", "wide.json"],
    ["verify", "huge.csv"],
]


def joined(rows, between, start="", end="\n"):
    return "".join(start + between.join(map(str, row)) + end for row in rows)


def inputs(cells):
    """Each kind of input at about that size, with the call that reads it."""
    answer = solve(Problem.parse(f"H({cells // ROW_LENGTH},{ROW_LENGTH})"), engine="construction")
    rows = answer.array.to_numpy().tolist()
    gaps = [[f"{x if (i + j) % 3 else '':>8}" for j, x in enumerate(r)] for i, r in enumerate(rows)]
    words = [[f"\\alpha^{{{x}}}\\beta" for x in row] for row in rows]
    arrays = {
        "JSON": render(answer, "json"),
        "CSV": render(answer, "csv"),
        "text": render(answer, whole=True),
        "GAP": render(answer, "gap"),
        "aligned columns": joined(gaps, " "),
        "MATLAB": "A = [" + joined(rows, " ", end=";\n") + "]",
        "LaTeX": "\\begin{matrix}" + joined(rows, " & ", end="\\\\\n") + "\\end{matrix}",
        "LaTeX words": "\\begin{matrix}" + joined(words, " & ", end="\\\\\n") + "\\end{matrix}",
    }
    for name, text in arrays.items():
        yield name, text, read_array
    support = ",".join(map(str, range(1, cells + 1)))
    toml = f'rows = {[1] * cells}\ncolumns = "{cells}"\nsupport = "{support}"\n'
    yield "TOML with weights and support", toml, Problem.parse
    skeleton = joined([["*"] * ROW_LENGTH] * len(rows), ",")
    yield "skeleton", skeleton, lambda path: answer.problem.replace(skeleton=path)


def reading_seconds(folder, cells):
    seconds = {}
    for name, text, read in inputs(cells):
        (folder / "input").write_text(text)
        runs = []
        for _ in range(3):
            start = time.process_time()
            read(folder / "input")
            runs.append(time.process_time() - start)
        seconds[name] = min(runs)
    return seconds


def run_gha(folder, *arguments):
    """The exit status, the CPU seconds and the peak memory in GiB."""
    silence = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    child = subprocess.Popen([sys.executable, "-m", "gha_cp", *arguments], cwd=folder, **silence)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    return child.returncode, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 2**20


def refusals(targets, folder):
    (folder / "deep.json").write_text('{"array": ' + "[" * 10**6 + "]" * 10**6 + "}")
    (folder / "deep.g").write_text("A := " + "[" * 10**6)
    (folder / "deep.toml").write_text("rows = " + "[" * 10**6)
    (folder / "wide.json").write_text('{"shape": [1000000000000, 3], "cells": []}')
    with open(folder / "huge.csv", "wb") as stream:
        stream.truncate(1 << 32)
    for arguments in PAST_LIMITS:
        status, seconds, memory = run_gha(folder, *arguments)
        targets.row(
            f"`gha {' '.join(arguments)}`",
            f"exit {status}, {seconds:.2f} s, {memory:.2f} GiB",
            "exit 2, 1 s, 2 GiB",
            status == 2 and seconds <= 1 and memory <= 2,
        )


def growth(targets, folder):
    small, large = reading_seconds(folder, 40_000), reading_seconds(folder, 400_000)
    for name, seconds in small.items():
        ratio = large[name] / seconds
        case = f"{name}: 400,000 cells against 40,000"
        targets.row(case, f"{ratio:.1f} times", f"at most {MOST_GROWTH}", ratio <= MOST_GROWTH)


def ten_million_cells(targets, folder):
    for notation, name in (("H(1250000;8)", "sparse.json"), ("H(2500,4000)", "full.csv")):
        for arguments in (["solve", notation, "-o", name], ["verify", name]):
            status, seconds, memory = run_gha(folder, *arguments)
            measured = f"exit {status}, {seconds:.1f} s, {memory:.2f} GiB"
            targets.row(f"10^7 cells: `gha {' '.join(arguments)}`", measured, "exit 0", not status)


def main():
    targets = Targets()
    # A child's peak memory starts from its parent's, so the parent is still small for these.
    parts = [refusals, *[ten_million_cells] * ("--quick" not in sys.argv), growth]
    with tempfile.TemporaryDirectory() as folder:
        for part in parts:
            part(targets, Path(folder))
    return targets.exit_status


if __name__ == "__main__":
    sys.exit(main())
