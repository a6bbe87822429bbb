"""Exit status 1 is a verdict. No fault around the mathematics may give it, or give 0."""

import asyncio
import json
import os
import platform
import subprocess
import sys

import pytest
import typer

from tests.running import gha

COMMAND = [sys.executable, "-m", "gha_cp"]
FAULTS = [
    EOFError("Ran out of input"),
    typer.Abort(),
    typer.Exit(1),
    SystemExit(0),
    SystemExit(1),
    SystemExit(3),
    SystemExit("a library's last words"),
    ImportError("libfoo.so"),
    asyncio.CancelledError(),
    MemoryError(),
]


def run(*arguments, shell="", **settings):
    command = ["sh", "-c", f'exec "$@" {shell}', "sh", *COMMAND, *arguments]
    settings = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | settings
    return subprocess.run(command, text=True, timeout=300, **settings)


@pytest.fixture
def broken_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    yield writing
    os.close(writing)


@pytest.mark.parametrize("fault", FAULTS, ids=repr)
def test_a_fault_inside_a_command_exits_4(monkeypatch, fault):
    def fail(*_, **__):
        raise fault

    monkeypatch.setattr("gha_cp.experiments.storage.store.Store.__init__", fail)
    status, output, messages = gha("report", "runs.db")
    assert (status, output) == (4, "")
    assert messages.startswith("gha: ") and "Traceback" not in messages


def test_a_broken_installation_exits_4(tmp_path):
    (tmp_path / "typer.py").write_text("raise ImportError('half installed')")
    path = os.pathsep.join([str(tmp_path), *sys.path])
    done = run("--help", env=os.environ | {"PYTHONPATH": path})
    assert done.returncode == 4 and "half installed" in done.stderr


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="needs glibc")
def test_native_code_that_ends_the_process_exits_4(tmp_path):
    (tmp_path / "numpy.py").write_text("import ctypes; ctypes.CDLL(None).exit(1)")
    path = os.pathsep.join([str(tmp_path), *sys.path])
    done = run("solve", "H(4;4)", env=os.environ | {"PYTHONPATH": path})
    assert done.returncode == 4 and "a library ended the program" in done.stderr


@pytest.mark.parametrize("shell", ["2>&-", "2>/dev/full", "<&- 2>&-"])
def test_a_lost_message_changes_no_status_and_no_output(shell):
    for arguments in (["--no-such-option"], ["report", "missing.db"]):
        done = run(*arguments, shell=shell)
        assert (done.returncode, done.stdout) == (2, "")


def test_a_broken_standard_error_does_not_stop_the_work(broken_pipe):
    # This command notes what it assumed before it starts.
    rows = "-8,1,7\n2,-5,3\n6,4,9\n"
    done = run("embed", "-", "--format", "json", input=rows, stderr=broken_pipe)
    assert (done.returncode, json.loads(done.stdout)["genus"]) == (0, 20)


@pytest.mark.parametrize("arguments", [["--help"], ["--version"], ["solve", "H(3;3)", "--integer"]])
def test_a_broken_standard_output_exits_141(broken_pipe, arguments):
    assert run(*arguments, stdout=broken_pipe).returncode == 141


@pytest.mark.parametrize("shell", [">&-", ">/dev/full"])
def test_an_answer_that_cannot_be_written_exits_2(shell):
    done = run("solve", "H(3;3)", "--integer", shell=shell)
    assert done.returncode == 2 and "cannot write to standard output" in done.stderr


@pytest.mark.parametrize("request_", ["nonsense", "complete_nosuchshell"])
def test_completion_for_an_unknown_shell_exits_2(monkeypatch, request_):
    monkeypatch.setenv("_GHA_COMPLETE", request_)
    assert gha().status == 2
