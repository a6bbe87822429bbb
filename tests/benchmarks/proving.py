"""Finding theorems for every n: `python -m tests.benchmarks.proving`.

Each time is the CPU time of the whole command `gha prove`, with its start and its check. A row
gives the worst over its families and seeds. The compiled search is in the cache, except in the row
"cold".
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from math import gcd

from tests.benchmarks.measuring import Targets

TARGET_SECONDS = 60
DIAGONAL, TOUR = ["--skeleton", "diagonal"], ["--simple", "any", "--compatible"]
SIMPLE = ["H(n;14)", "--simple", "global"]
LISTS = {
    "plain": [
        ["H(3c,5c;5,3)", "--integer"],
        ["H(5c,47c;47,5)", "--integer"],
        ["H(3,n)", "--integer"],
        ["H(4c,7c;7,4)"],
        ["^2H(n;3)"],
        SIMPLE,
    ],
    "diagonal": [
        *([f"H(n;{k})", *DIAGONAL, *more] for k in range(3, 14) for more in ([], ["--integer"])),
        ["SH(n;4)", *DIAGONAL],
    ],
    "squares": [[f"H(n;{k})", *TOUR] for k in range(3, 16, 2)],
    "rectangles": [
        [f"H({k}c,{h}c;{h},{k})", *TOUR]
        for h in range(3, 10)
        for k in range(3, 10)
        if gcd(h, k) == 1
    ],
    "natural": [[f"H(n;{k})", "--simple", "global", "--compatible"] for k in (3, 5, 7)],
}


def proved(arguments, seed, **variables):
    """The CPU seconds, and the name of the family."""
    command = [sys.executable, "-m", "gha_cp", "prove", *arguments, f"--seed={seed}"]
    before = os.times()
    run = subprocess.run(
        [*command, "--format=json"], env=os.environ | variables, capture_output=True, check=False
    )
    after, verdict = os.times(), json.loads(run.stdout)
    if verdict["status"] != "proved":
        raise AssertionError(verdict["sentence"])
    seconds = sum(after[2:4]) - sum(before[2:4])
    print(f"{verdict['subject']}, seed {seed}: {seconds:.1f} s", file=sys.stderr)
    return seconds, verdict["subject"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=(rows := [*LISTS, "cold"]), default=rows)
    parser.add_argument("--seeds", type=int, default=2)
    given, targets = parser.parse_args(), Targets()
    for row in given.only:
        if row == "cold":
            with tempfile.TemporaryDirectory() as empty:
                seconds, name = proved(SIMPLE, 0, NUMBA_CACHE_DIR=empty)
            targets.at_most(f"Prove {name}, compiling first", seconds, TARGET_SECONDS, "s")
            continue
        families = LISTS[row]
        for arguments in (families[0], families[-1]):  # fills the cache
            proved(arguments, 0)
        seconds, name = max(proved(x, seed) for x in families for seed in range(given.seeds))
        work = f"The slowest of {len(families)} families ({row}): {name}"
        targets.at_most(work, seconds, TARGET_SECONDS, "s")
    return targets.exit_status


if __name__ == "__main__":
    sys.exit(main())
