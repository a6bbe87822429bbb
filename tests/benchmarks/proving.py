"""Finding theorems for every n: `python -m tests.benchmarks.proving`.

Each time is the wall-clock time of the whole command `gha prove`, with its start and its check, and
is the worst over five seeds. The compiled search is in the cache, except in the row "cold".
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile

from tests.benchmarks.measuring import Targets, timed

SEEDS = range(5)
TARGET_SECONDS = 60
FAMILIES = {
    "3x5": ["H(3c,5c;5,3)", "--integer"],
    "5x47": ["H(5c,47c;47,5)", "--integer"],
    "3xn": ["H(3,n)", "--integer"],
    "4x7": ["H(4c,7c;7,4)"],
    "simple": ["H(n;14)", "--simple", "global"],
}


def proved(arguments, seed, **variables):
    """The name of the family, and the seconds that it took."""
    command = [
        sys.executable,
        "-m",
        "gha_cp",
        "prove",
        *arguments,
        f"--seed={seed}",
        "--format=json",
    ]
    run, seconds = timed(
        subprocess.run, command, env=os.environ | variables, capture_output=True, check=True
    )
    verdict = json.loads(run.stdout)
    if verdict["status"] != "proved":
        raise AssertionError(verdict["sentence"])
    return verdict["subject"], seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=(rows := [*FAMILIES, "cold"]), default=rows)
    chosen, targets = parser.parse_args().only, Targets()
    for row in chosen:
        if row == "cold":
            with tempfile.TemporaryDirectory() as empty:
                name, seconds = proved(FAMILIES["simple"], 0, NUMBA_CACHE_DIR=empty)
            targets.at_most(f"Prove {name}, compiling first", seconds, TARGET_SECONDS, "s")
        else:
            name, _ = proved(FAMILIES[row], 0)
            worst = max(proved(FAMILIES[row], seed)[1] for seed in SEEDS)
            targets.at_most(f"Prove {name}", worst, TARGET_SECONDS, "s")
    return targets.exit_status


if __name__ == "__main__":
    sys.exit(main())
