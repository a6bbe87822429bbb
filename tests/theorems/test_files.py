"""Theorem files: frozen samples, the checker alone, and input that is malformed or too large."""

import ast
import gzip
import json
import shutil
import subprocess
import sys
import tracemalloc
from pathlib import Path

import pytest

from gha_cp import InputError
from gha_cp.theorems import check_theorem, checker, prove
from gha_cp.theorems.checker import Malformed, Meter
from gha_cp.theorems.records import load
from tests.running import gha
from tests.theorems.building import STORED, stored, toml_of

# These files are frozen: every later release must read them, and say the same.
SENTENCES = {
    "diagonal": "For every c >= 1, an integer H(3c,4c;4,3) exists.",
    "growing": "For every n >= 1, an H(3,n) exists if and only if n >= 3.",
    "period": "For n = 6, 18, ..., a GHA_3(n;4) over Z_{8n+3} of period 3 "
    "whose circuits are cycles exists.",
    "refuted": "For n = 3, 4, no H_8(n;3) over Z_{6n+8} exists.",
    "relative": "For every n >= 4, an H_2(n;4) over Z_{8n+2} exists.",
    "shiftable": "For every n >= 4, a shiftable H(n;4) exists.",
    "simple": "For n = 6, 12, ..., a globally simple H(n;6) exists.",
}


@pytest.mark.parametrize("name", SENTENCES)
def test_a_frozen_theorem_still_says_the_same(name):
    proof = check_theorem(STORED / f"{name}.json")
    assert (proof.status, proof.sentence) == ("proved", SENTENCES[name])
    assert load(STORED / f"{name}.json").to_dict() == stored(name)


def test_the_checker_imports_only_the_standard_library():
    nodes = list(ast.walk(ast.parse(Path(checker.__file__).read_text())))
    modules = [x.module for x in nodes if isinstance(x, ast.ImportFrom)]
    modules += [name.name for x in nodes if isinstance(x, ast.Import) for name in x.names]
    assert {module.partition(".")[0] for module in modules} <= sys.stdlib_module_names - {"random"}


def alone(folder, file):
    """With no site packages, and away from the package."""
    command = [sys.executable, "-I", "-S", shutil.copy(checker.__file__, folder), file]
    return subprocess.run(command, capture_output=True, text=True, cwd=folder, check=False)


def test_the_checker_alone_proves_the_conjecture(tmp_path):
    run = alone(tmp_path, Path(__file__).parents[2] / "results/theorems/archdeacon.json.gz")
    assert run.returncode == 0
    assert run.stdout.startswith("proved: For all 3 <= h <= n and 3 <= k <= m with mh = nk")


def changed(name, *path, to):
    theorem = place = stored(name)
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = to
    return theorem


def saved(folder, theorem):
    (file := folder / "theorem.json").write_text(json.dumps(theorem))
    return file


BLOCK = ("shiftable", "families", 0, "blocks", 0)
EVERY = {"first": 4, "step": 1}


@pytest.mark.parametrize(
    ("theorem", "status", "words"),
    [
        (stored("shiftable"), 0, ""),
        (changed(*BLOCK, "runs", 0, 7, to=1), 1, "n = 5"),
        (changed("shiftable", "values", 0, "first", to=3), 1, "says nothing of this value"),
        (changed("shiftable", "families", to=[]) | {"open": [EVERY]}, 3, "open"),
        (changed("refuted", "impossible", 1, "reason", to="solver"), 3, "solver"),
        (changed("shiftable", "problem", "rows", to=[[[0, 1], [0, 1]]]), 3, "grows faster"),
        (changed("shiftable", "problem", "compatible", to=True), 2, "and no other"),
    ],
)
def test_alone_and_in_the_package_it_gives_the_same_verdict(theorem, status, words, tmp_path):
    run, command = alone(tmp_path, file := saved(tmp_path, theorem)), gha("verify", file)
    assert run.returncode == command.status == status
    assert words in run.stdout + run.stderr and words in command.out + command.err
    assert ("proved" in command.out) == (status == 0)


def test_a_solver_cannot_contradict_an_array(tmp_path):
    claim = {"first": 9, "step": 1, "last": 9, "reason": "solver"}
    proof = check_theorem(saved(tmp_path, changed("shiftable", "impossible", to=[claim])))
    assert (proof.status, proof.value) == ("fails", 9)


def places(value, path=()):
    """The path to each field, and to the first item of each list."""
    keys = value if isinstance(value, dict) else [0] if isinstance(value, list) and value else []
    for key in keys:
        yield (*path, key)
        yield from places(value[key], (*path, key))


@pytest.mark.parametrize("name", ["relative", "refuted"])
def test_a_field_of_the_wrong_type_is_malformed(name, tmp_path):
    for path in places(stored(name)):
        for wrong in (None, 1.0, "text", {"x": 1}, [[None]], 10**19):
            file = saved(tmp_path, changed(name, *path, to=wrong))
            assert checker.main([str(file)]) == 2, (path, wrong)
            with pytest.raises(InputError):
                check_theorem(file)


def with_steps(*steps):
    return changed(*BLOCK, "runs", to=[[1, 0, step, 1, 0, 1, 1, 0, 1] for step in steps])


@pytest.mark.parametrize(
    ("theorem", "limit"),
    [
        (with_steps(10**18), "steps is past the limit of 10,000"),
        (with_steps(97, 101, 103), "steps is past the limit of 10,000"),
        (with_steps(10_000, *[1] * 2_000), "steps in the check is past"),
        (with_steps(*[1] * 50_001), "runs is past the limit of 50,000"),
        (changed("shiftable", "problem", "relative", to=10**17), "classes is past the limit"),
        (changed("period", "problem", "period", to=10**9), "period is past the limit"),
        (changed("shiftable", "values", to=[EVERY] * 10_001), "cases is past the limit"),
        (changed("shiftable", "families", 0, "step", to=10**18 + 1), "a number is past the limit"),
    ],
)
def test_a_hostile_size_is_refused_before_the_work(theorem, limit):
    with pytest.raises(Malformed, match=limit):
        checker.check_theorem(theorem, meter := Meter())
    assert meter.steps < 100_000


def test_the_rotations_of_a_long_line_are_paid_for():
    n = 2_000
    entries = [1, 2, -3, *range(4, n + 1)]
    entries[n // 2 : n // 2] = [entries.pop(x - 1) * sign for x, sign in ((9, -1), (5, 1), (4, 1))]
    problem = {"parameter": "n", "rows": [[n, 1]], "columns": [[1, n]], "sum": "any"}
    array = {"value": 0, "rows": [1] * n, "columns": list(range(1, n + 1)), "entries": entries}
    with pytest.raises(Malformed, match="steps in the check"):
        checker.check_stored(
            checker.read_problem(problem | {"simple": "natural"}), array, Meter(50 * n)
        )


def test_a_gzip_bomb_is_not_unpacked(tmp_path):
    (bomb := tmp_path / "bomb.json.gz").write_bytes(gzip.compress(b" " * (1 << 22)) * 2_500)
    tracemalloc.start()
    run = gha("verify", bomb)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert run.status == 2 and "unpacked file in bytes is past the limit" in run.err
    assert peak < 4 * checker.MOST_BYTES


TEXT = (STORED / "shiftable.json").read_bytes()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (gzip.compress(TEXT)[:-20], "cannot read"),
        (TEXT[:-20], "cannot read"),
        (TEXT.replace(b'"sum"', b'"sum":"nonzero","sum"'), "a key is repeated"),
        (TEXT.replace(b'"open":[]', b'"open":[' + b"[]," * 10**6 + b"[]]"), "lists and tables"),
        (TEXT.replace(b'"open":[]', b'"open":' + b"[" * 9_999 + b"]" * 9_999), "cannot read"),
        (TEXT.replace(b'"relative":1', b'"relative":' + b"9" * 9_999), "cannot read"),
        (TEXT.replace(b"theorem/1", b"theorem/2"), "gha-theorem/1"),
    ],
    ids=range(7),
)
def test_a_file_that_cannot_be_read_is_bad_input(data, cause, tmp_path):
    (file := tmp_path / "theorem.json.gz").write_bytes(data)
    run = gha("verify", file)
    assert run.status == 2 and cause in run.err


RUN = {"i": "1..n", "row": "i", "column": "i", "entry": "i"}


@pytest.mark.parametrize(
    "change",
    [
        {"runs": [RUN] * 5_001},
        {"runs": [RUN | {"entry": "i" + "+0" * 200}]},
        {"runs": [RUN | {"entry": "10000000000000000000i"}]},
        {"runs": [RUN | {"entry": "i + floor(i/1000003)"}]},
        {"runs": [RUN | {"entry": "i + floor(n/1000003)"}]},
        {"runs": [RUN | {"entry": "i + floor(n/9973) - floor(n/9973)"}]},
    ],
    ids=range(6),
)
def test_a_hostile_formula_is_refused_by_a_limit(change, tmp_path):
    table = {"problem": "NH(n;1)", "for": "n >= 1", "cyclic": True} | change
    (file := tmp_path / "formula.toml").write_text(toml_of(table))
    with pytest.raises(InputError, match="limit of"):
        prove(file)
