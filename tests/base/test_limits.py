"""Input past a limit is refused before it takes memory. The benchmark measures the time."""

import re
import tracemalloc
from pathlib import Path

import pytest

from gha_cp.base import limits
from tests.running import gha

DEEP = 100_000
MANY = limits.TABLE_ORDER + 1
FILES = {
    "deep.json": '{"array": ' + "[" * DEEP + "]" * DEEP + "}",
    "nested.json": '{"array": ' + "[" * 40 + "]" * 40 + "}",
    "deep.g": "A := " + "[" * DEEP,
    "deep.tex": "\\begin{array}{c}" * DEEP,
    "deep.toml": "rows = " + "[" * DEEP,
    "dotted.toml": "a" + ".a" * DEEP + " = 1",
    "quoted.toml": "a" + '."\\""' * 24_000 + " = 1",
    "tables.toml": "".join(f"k{k}{'.a' * 30} = 1\n" for k in range(4000)),
    "digits.toml": "rows = " + "9" * 5000,
    "digits.json": '{"array": [[' + "9" * 5000 + "]]}",
    "wide.json": '{"shape": [1000000000000, 3], "cells": []}',
    "sparse.json": '{"shape": [9000, 9000], "cells": [[0, 0, "*"]]}',
    "claims.json": '{"problem": "H(1000000000000;3)", "array": [[1]]}',
    "sparse.sage": "matrix(ZZ, 999999999, 999999999, {(0, 0): 1})",
    "ranges.g": "[[1..999999999], [1..999999999]]",
    "ragged.tex": "\\begin{matrix}" + "1&" * 6000 + "1\\\\" * 6000 + "\\end{matrix}",
    "laughs.tex": "\\def\\a{" + "1&" * 5000 + "}\\def\\b{" + "\\a" * 1000 + "}\\pmatrix{\\b}",
    "loop.tex": "\\def\\a{\\a\\a}\\pmatrix{\\a&1}",
    "spans.wiki": "{|\n" + "|colspan=1000|1\n|-\n" * 30_000 + "|}",
    "nested.html": "<table><tr><td>" * 1000,
    "cells.py": "{(0, 0): 1, (999999999, 999999999): 2}",
    "digits.csv": "1," + "9" * DEEP,
    "table.txt": "1\n" * MANY,
}
COMMANDS = [
    ["solve", "H(1000000000000;3)"],
    ["solve", "--rows", "3^99999999999", "--columns", "3"],
    ["solve", "H(3;3)", "--group", "S99"],
    ["solve", "H(3;3)", "--group", "Z99999999999999"],
    ["solve", "H(3;3)", "--group", "Z2^99999999"],
    ["solve", "H(3;3)", "--group", "(1,99999999)"],
    ["solve", "H(3;3)", "--group", "table.txt"],
    ["solve", "H(3;3)", "--group", "Z999999999"],
    ["solve", "H(3;3)", "--group", "Z999999999", "--support", "1..400000000"],
    ["solve", "H(3;3)", "--support", "(" * DEEP],
    ["solve", "H(3;3)", "--skeleton", "deep.json"],
    ["solve", "H(300;3)", "--format", "latex"],
    *(["solve", name] for name in FILES if name.endswith(".toml")),
    ["show", "sparse.json", "--format", "csv"],
    ["verify", "huge.csv"],
    *(
        ["verify", name]
        for name in FILES
        if name[-4:] not in ("toml", ".txt") and name != "sparse.json"
    ),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    for name, text in FILES.items():
        (folder / name).write_text(text)
    with open(folder / "huge.csv", "wb") as stream:
        stream.truncate(limits.FILE_BYTES + 1)
    return folder


@pytest.mark.parametrize("arguments", COMMANDS, ids=lambda arguments: " ".join(arguments)[:60])
def test_input_past_a_limit_is_refused(arguments, folder, monkeypatch):
    monkeypatch.chdir(folder)
    # The first run imports what the command needs, which is not to be counted.
    gha(*arguments)
    tracemalloc.start()
    try:
        run = gha(*arguments)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (run.status, run.out) == (2, "")
    assert "limit" in run.err
    assert len(run.err) < 300
    assert peak < 32 << 20


def test_an_endless_stream_is_cut_off(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    run = gha("verify", "-", stdin="1,2\n" * 1000)
    assert run.status == 2
    assert "limit" in run.err


def test_the_manual_states_each_limit():
    page = (Path(__file__).parents[2] / "docs" / "limits.md").read_text()
    rows = re.findall(r"^\|.*\| ([0-9,]+) \| `([A-Z_]+)` \|$", page, re.MULTILINE)
    stated = {name: int(value.replace(",", "")) for value, name in rows}
    assert stated == {name: value for name, value in vars(limits).items() if name.isupper()}
    assert stated["CELLS"] >= 10**7
