"""The manual's steps for adding a property are all that it takes."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import gha_cp
from tests import oracle

MANUAL = Path(__file__).parents[3] / "docs" / "architecture.md"
# One process runs all the commands, so that each library is loaded once.
COMMANDS = """
import sys
from gha_cp.cli import main

for command in sys.argv[1:]:
    sys.argv = ["gha", *command.split()]
    try:
        main()
    except SystemExit as stop:
        print("exit", int(stop.code or 0))
"""


def test_the_template_and_three_pieces_add_a_property(tmp_path):
    package = tmp_path / "gha_cp"
    shutil.copytree(Path(gha_cp.__file__).parent, package, ignore=lambda *_: ["__pycache__"])
    pieces = re.findall(r"```python\n(# (\S+\.py)[:,].*?)```", MANUAL.read_text(), re.DOTALL)
    assert len(pieces) == 3
    for piece, name in pieces:
        with (package / name).open("a") as file:
            file.write(piece)
    (tmp_path / "adrift.csv").write_text("2,-5,3\n-8,1,7\n6,4,9\n")
    commands = [
        "solve H(3;3) --anchored --simple any --compatible -o a.json",
        "verify a.json -o verdict.json",
        "draw a.json -o a.svg",
        "decompose a.json",
        "embed a.json",
        "count NH(2;2) --anchored -o count.json",
        "verify adrift.csv --anchored",
    ]
    run = [sys.executable, "-c", COMMANDS, *commands]
    done = subprocess.run(run, cwd=tmp_path, capture_output=True, text=True)
    assert re.findall(r"^exit (\d+)", done.stdout, re.MULTILINE) == list("0000001"), done.stderr
    assert "Fails: anchored" in done.stdout
    assert "only one" not in done.stdout + (tmp_path / "a.json").read_text()
    assert "anchored" in json.loads((tmp_path / "verdict.json").read_text())["holds"]
    anchored = [m for m in oracle.solutions(gha_cp.Problem.parse("NH(2;2)")) if {1, -1} & {*m[0]}]
    assert json.loads((tmp_path / "count.json").read_text())["count"] == len(anchored)
