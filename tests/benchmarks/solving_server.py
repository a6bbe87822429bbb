"""Runs the search of whichever `gha_cp` is on the path, so that two versions can be compared.

Each line of input is a JSON list of a problem, a seed and a time limit. Each line of output lists
the status and the seconds. Compiling counts against neither the limit nor the seconds.
"""

import json
import sys
import time

from gha_cp import Problem, solve

for line in sys.stdin:
    stated, seed, limit = json.loads(line)
    problem, notes = Problem.from_dict(stated), ["compiling"]
    while any("compiling" in note for note in notes):
        notes, started = [], time.perf_counter()
        options = {"seed": seed, "time_limit": limit, "workers": 1, "progress": notes.append}
        answer = solve(problem, "search", **options)
    print(json.dumps([answer.status, time.perf_counter() - started]), flush=True)
