"""Make the census: python results/census/make.py [--minutes 30] [--folder results/census]

Each figure is saved in counts.json as soon as it is known, so a run that stops goes on from there.
Name an empty folder to begin again. A disagreement between two methods ends the run.
"""

import argparse
import gzip
import json
import signal
import time
from contextlib import suppress
from math import factorial
from pathlib import Path

import backtrack
from cases import EMBEDDED, EVERYTHING, KINDS, cases, stem_of
from table import table

from gha_cp import Problem
from gha_cp.base.files import write_file
from gha_cp.classification import biembeddings, classes, count_biembeddings, count_classes

# CP-SAT lists every weak array, strict or not, and those are many more.
CELLS_FOR_CP_SAT, WEAK_CELLS_FOR_CP_SAT = 15, 9
# Classes are stored if they are this few. Modular H(m,n;h,k) and biembeddings may be more.
MOST_LISTED, MOST_COMPRESSED = 100, 10_000


class OutOfTime(BaseException):
    pass


def counted(case, engine):
    def up_to(names):
        found = count_classes(case.problem, names, engine, time_limit=None)
        if not found.complete:
            raise OutOfTime
        return found

    found, is_square = up_to(EVERYTHING), case.m == case.n
    # A stabiliser that transposes has even order. With none, each class splits in two.
    upright = found.count * (1 + is_square)
    if is_square and any(order % 2 == 0 for order in found.stabilisers):
        upright = up_to("lines,automorphisms").count
    return {
        "matrices": found.matrices,
        "lines": found.matrices // (factorial(case.m) * factorial(case.n)),
        "automorphisms": upright,
        "transposition": found.count if is_square else None,
        "method": found.method.value,
    }


def embedded(n):
    found = count_biembeddings(Problem.parse(f"H({n};3)"), time_limit=None)
    assert found.complete and found.is_up_to_isomorphism
    return {"rotations": found.rotations, "classes": found.count, "method": found.method.value}


def backtracked(case):
    options = KINDS[case.kind]
    return backtrack.census(*case[:5], "integer" in options, "strictly_weak" in options)


class Census:
    """A record holds a case's figures, and the CPU time of each method that was tried on it."""

    def __init__(self, folder, minutes, step_minutes):
        self.folder, self.seconds, self.step_seconds = folder, 60 * minutes, 60 * step_minutes
        self.file = folder / "counts.json"
        self.records = json.loads(self.file.read_text()) if self.file.exists() else {}

    def make(self):
        """The cases with more than 18 cells and long lines take nearly all the time."""
        in_order = sorted(cases(), key=lambda case: case.cells)
        large = [case for case in in_order if case.cells > 18 and case.h > 3]
        small = [case for case in in_order if case not in large]
        for case in small:
            self.run(case.name, "gha count", counted, case, "auto")
        for n, name in EMBEDDED.items():
            self.run(name, "gha count", embedded, n)
            self.run(name, "backtrack", backtrack.biembeddings, n)
        self.store_classes()
        self.confirm(case for case in small if "weak" not in case.kind or case.cells <= 16)
        for case in sorted(large, key=lambda case: ("weak" in case.kind, case.k)):
            self.run(case.name, "gha count", counted, case, "auto")
        self.confirm(case for case in in_order if "weak" not in case.kind and case.k == 3)
        for case in small:
            if case.cells <= (WEAK_CELLS_FOR_CP_SAT if "weak" in case.kind else CELLS_FOR_CP_SAT):
                self.run(case.name, "CP-SAT", counted, case, "cp-sat")
        self.confirm(small)
        # The backtrack uses no symmetry, which puts the large weak cases out of its reach.
        self.confirm(case for case in large if "weak" not in case.kind)

    def confirm(self, chosen):
        known = [case for case in chosen if "method" in self.records.get(case.name, ())]
        for case in sorted(known, key=lambda case: self.records[case.name]["lines"]):
            self.run(case.name, "backtrack", backtracked, case)

    def run(self, name, method, work, *arguments):
        """The first method to finish a case gives its figures, and later ones must agree."""
        spent = sum(sum(each["cpu_seconds"].values()) for each in self.records.values())
        record = self.records.get(name, {"confirmed_by": [], "unfinished": [], "cpu_seconds": {}})
        seconds, earlier = min(self.step_seconds, self.seconds - spent), record["cpu_seconds"]
        # A method that ran out of time is tried again only with twice as much.
        is_new = method not in earlier or method in record["unfinished"]
        if not is_new or seconds < 1 + 2 * earlier.get(method, 0):
            return
        started, figures = time.process_time(), _within(seconds, work, *arguments)
        earlier[method] = round(earlier.get(method, 0) + time.process_time() - started, 2)
        record["unfinished"] = [other for other in record["unfinished"] if other != method]
        if figures is None:
            record["unfinished"].append(method)
        elif "method" not in record:
            record = {"method": method} | figures | record
        elif any(record[key] != value for key, value in figures.items() if key != "method"):
            raise SystemExit(f"{name}: {method} gives {figures}, against {record}")
        else:
            record["confirmed_by"].append(method)
        self.records[name] = record
        print(name, method, figures, earlier[method], flush=True)
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in self.records.items())
        write_file(self.file, "{\n" + ",\n".join(lines) + "\n}\n")
        write_file(self.folder / "table.md", table(self.records))

    def store_classes(self):
        for case in cases():
            record = self.records.get(case.name, {})
            number = record.get("transposition") or record.get("automorphisms", 0)
            is_central = case.t == 1 and case.kind == "modular"
            if 0 < number <= (MOST_COMPRESSED if is_central else MOST_LISTED):
                self._store(case.name, number, classes(case.problem, EVERYTHING))
        for n, name in EMBEDDED.items():
            if 0 < (number := self.records.get(name, {}).get("classes", 0)) <= MOST_COMPRESSED:
                self._store(name, number, biembeddings(Problem.parse(f"H({n};3)")))
        witnesses = {
            "H-4-4": classes(Problem.parse("H(4;4)"), EVERYTHING),
            "H-7-3": classes(Problem.parse("H(7;3)"), EVERYTHING),
            "biembedding-43": biembeddings(Problem.parse("H(7;3)")),
        }
        for name, each in witnesses.items():
            write_file(self.folder / "witnesses" / f"{name}.json", next(each).to_json() + "\n")

    def _store(self, name, number, listed):
        is_long = number > MOST_LISTED
        path = self.folder / "classes" / (stem_of(name) + ".jsonl" + ".gz" * is_long)
        if not path.exists():
            data = "".join(each.to_json() + "\n" for each in listed).encode()
            write_file(path, gzip.compress(data, mtime=0) if is_long else data)


def _within(seconds, work, *arguments):
    """The result, or None after that much CPU time. A clock would depend on the machine's load."""

    def stop(*_):
        raise OutOfTime

    signal.signal(signal.SIGPROF, stop)
    with suppress(OutOfTime):
        signal.setitimer(signal.ITIMER_PROF, seconds)
        try:
            return work(*arguments)
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
    return None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=30, help="CPU time, over all runs")
    parser.add_argument("--step-minutes", type=float, default=5, help="for one method on one case")
    parser.add_argument("--folder", type=Path, default=Path(__file__).parent)
    arguments = parser.parse_args()
    for part in ("classes", "witnesses"):
        (arguments.folder / part).mkdir(parents=True, exist_ok=True)
    Census(arguments.folder, arguments.minutes, arguments.step_minutes).make()


if __name__ == "__main__":
    main()
