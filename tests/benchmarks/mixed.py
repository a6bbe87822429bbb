"""How many mixed problems stay unknown: `python -m tests.benchmarks.mixed FOLDER`.

Each problem of `mixture.py` gets 4 seconds of `solve` on one core, with seed 0. Answers are kept in
the folder as they come, so a run that was cut off goes on where it stopped.
"""

import argparse
import hashlib
import json
import sys
from collections import Counter
from pathlib import Path

import gha_cp
from tests.benchmarks.measuring import Targets
from tests.benchmarks.mixture import COUNT, mixture
from tests.benchmarks.versions import Version, release_folder

MOST_UNKNOWN = 10


def key_of(problem):
    return hashlib.sha256(json.dumps(problem.to_dict()).encode()).hexdigest()[:16]


def answers(folder, journal, problems, arguments):
    """The latest answer to each problem, from the journal or else from that version."""
    lines = journal.read_text().splitlines() if journal.exists() else []
    known = dict(json.loads(line) for line in lines if line.endswith("}]"))
    with Version(folder) as version, journal.open("a") as out:
        for problem in problems:
            key = key_of(problem)
            if key not in known or (arguments.again and known[key]["status"] == "unknown"):
                known[key] = version.answer(problem, "auto", 0, arguments.seconds)
                print(f"\n{json.dumps([key, known[key]])}", end="", file=out, flush=True)
    return [known[key_of(problem)] for problem in problems]


def summary(found):
    counts = Counter(answer["status"] for answer in found)
    statuses = "unknown", "exists", "impossible", "refused"
    return ", ".join(f"{counts[status]} {status}" for status in statuses if counts[status])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the answers are kept")
    parser.add_argument("--again", action="store_true", help="ask the unknown ones once more")
    parser.add_argument("--release", type=release_folder, help="a checkout to run beside it")
    parser.add_argument("--seconds", type=float, default=4, help="for each problem")
    parser.add_argument("--seed", type=int, default=0, help="of the list of problems")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    problems, here = mixture(arguments.seed), Path(gha_cp.__file__).parents[1]
    found = answers(here, arguments.folder / "current.jsonl", problems, arguments)
    unknown = [number for number, answer in enumerate(found) if answer["status"] == "unknown"]
    longest = max(answer["limit"] for answer in found)
    targets, work = Targets(), f"{COUNT} mixed problems, {longest:g} s each"
    met = len(unknown) <= MOST_UNKNOWN and longest <= 4
    targets.row(work, summary(found), f"at most {MOST_UNKNOWN} unknown in 4 s", met)
    if arguments.release:
        before = answers(arguments.release, arguments.folder / "release.jsonl", problems, arguments)
        pairs = [{old["status"], new["status"]} for old, new in zip(before, found, strict=True)]
        clashes = pairs.count({"exists", "impossible"})
        measured = f"{summary(before)}; {clashes} verdicts differ"
        targets.row("The same, by the release", measured, "no verdict differs", not clashes)
        shared = [new for old, new in zip(before, found, strict=True) if old["status"] != "refused"]
        print(f"\nOn the {len(shared)} that the release can state: {summary(shared)}")
    print("\nUnknown:\n", *(f"- {number}: {problems[number]}" for number in unknown), sep="\n")
    return targets.exit_status


if __name__ == "__main__":
    sys.exit(main())
