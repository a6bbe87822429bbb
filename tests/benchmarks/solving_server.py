"""Runs whichever `gha_cp` is on the path, so that two versions can be compared.

Each line of input is a JSON list of a problem, an engine, a seed and a time limit. Each line of
output is a JSON object. Compiling counts against neither the limit nor the seconds. A problem that
the version cannot state has the status "refused".
"""

import json
import sys
import time

from gha_cp import InputError, Problem, solve


def outcome(stated, engine, seed, limit):
    try:
        problem = Problem.from_dict(stated)
    except InputError:
        return {"status": "refused"}
    notes = ["compiling"]
    while any("compiling" in note for note in notes):
        notes, started, used = [], time.perf_counter(), time.process_time()
        options = {"seed": seed, "time_limit": limit, "workers": 1, "progress": notes.append}
        answer = solve(problem, engine, **options)
    times = {"seconds": time.perf_counter() - started, "cpu": time.process_time() - used}
    return {"status": answer.status, "method": answer.method, **times, "limit": limit}


for line in sys.stdin:
    print(json.dumps(outcome(*json.loads(line))), flush=True)
