"""What scripts rely on: exit statuses, streams, help, light imports and Ctrl-C."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import gha_cp
from gha_cp import Array
from gha_cp.cli.app import app
from gha_cp.core.answer import Finding
from tests.formats.samples import H_3_3
from tests.running import csv_of, gha

COMMAND = [sys.executable, "-m", "gha_cp"]


@pytest.mark.parametrize(
    ("arguments", "status", "outcome"),
    [
        (["H(15,25;5,3)", "--integer"], 0, ("exists", "search", "witness")),
        (["H(8,12;12,8)"], 0, ("exists", "construction", "witness")),
        (["H(3;3)", "--engine", "cp-sat"], 0, ("exists", "cp-sat", "witness")),
        (["H(3;3)", "--integer"], 1, ("impossible", "conditions", "theorem")),
        (["H_8(4;3)"], 1, ("impossible", "cp-sat", "solver")),
        (["H(3;3)", "--engine", "construction"], 3, ("unknown", "construction", None)),
    ],
)
def test_the_exit_status_follows_the_answer(arguments, status, outcome):
    run = gha("solve", *arguments, "--format", "json")
    answer = json.loads(run.out)
    assert (run.status, (answer["status"], answer["method"], answer["evidence"])) == (
        status,
        outcome,
    )
    assert (answer["array"] is None) == bool(status)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["H(3;"], "H(3;"),
        (["H(3;3)", "--support", "1..8,99"], "99"),
        (["H(3;3)", "--support", "1..8,-8"], "both 8 and its negative"),
        (["H(3;3)", "--group", "table.txt"], "no group"),
        (["H(3;3)", "--engine", "serch"], "did you mean 'search'"),
        (["H(3;3)", "--time-limit", "0"], "time limit"),
        (["H(3;3)", "-o", "missing/array.json"], "no folder missing"),
        (["H(3;3)", "-o", "array.pdf"], "gha draw"),
        (["--simple", "H(3;3)"], "simple cannot be 'H(3;3)'"),
        ([Path(__file__).parents[2] / "models" / "relative.toml"], "gha sweep"),
        (["missing.toml"], "missing.toml"),
    ],
)
def test_bad_input_exits_2_with_its_cause(arguments, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "table.txt").write_text("1 2 3\n2 3 1\n3 2 1\n")
    run = gha("solve", *arguments)
    assert (run.status, run.out) == (2, "")
    assert cause in run.err


def test_an_engine_s_wrong_array_is_never_printed(monkeypatch):
    wrong = Finding("a fault", Array.from_rows([[1, 2, 3], [4, 5, 6], [7, 8, 9]]))
    monkeypatch.setattr("gha_cp.portfolio.turns.by_construction", lambda *_: wrong)
    run = gha("solve", "H(3;3)")
    assert (run.status, run.out) == (4, "")
    assert "invalid array" in run.err


@pytest.mark.parametrize("name", [command.name for command in app.registered_commands])
def test_each_help_has_an_example(name):
    run = gha(name, "--help")
    assert run.status == 0
    assert f"    gha {name} " in run.out.partition("Example")[2]


def test_version():
    assert gha("--version") == (0, f"gha-cp {gha_cp.__version__}\n", "")


@pytest.mark.parametrize(
    ("typed", "offered"), [("gha solve --int", "--integer"), ("gha solve --simple g", "global")]
)
def test_shell_completion(typed, offered):
    words = {"COMP_WORDS": typed, "COMP_CWORD": str(typed.count(" "))}
    environment = os.environ | words | {"_GHA_COMPLETE": "complete_bash"}
    assert subprocess.check_output(COMMAND, env=environment, text=True).split() == [offered]


@pytest.mark.parametrize(
    "arguments",
    [
        ["--help"],
        ["solve", "H(8,12;12,8)"],
        ["nasm", "NASM(6,9;6,4)"],
        ["verify", "-", "--simple", "any", "--compatible"],
        ["show", "-", "--simple", "any", "--compatible"],
    ],
    ids=" ".join,
)
def test_light_commands_import_no_solver(arguments):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments]
    run = subprocess.run(command, input=csv_of(H_3_3), capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert imported & {"typer", "ortools", "numba"} == {"typer"}


@pytest.mark.parametrize(
    ("arguments", "sign"),
    [
        (["H(300000;5)", "--engine", "search"], "lines to mend"),
        (["H(30;5)", "--engine", "cp-sat"], "CP-SAT"),
    ],
)
def test_a_long_run_shows_progress_and_stops_at_ctrl_c(arguments, sign):
    with subprocess.Popen(
        [*COMMAND, "solve", *arguments, "--skeleton", "diagonal", "--time-limit", "300"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A shell's background job inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        assert any(sign in line for line in child.stderr)
        child.send_signal(signal.SIGINT)
        out, err = child.communicate()
    assert (child.returncode, out) == (130, "")
    assert err.endswith("gha: interrupted\n")


def test_every_public_name_loads():
    packages = [
        gha_cp,
        *(x for name in gha_cp.__all__ if hasattr(x := getattr(gha_cp, name), "__all__")),
    ]
    assert [
        name for package in packages for name in package.__all__ if not hasattr(package, name)
    ] == []
