"""Canonical labelling runs in a child process, which a time limit or Ctrl-C can stop."""

import gc
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from math import factorial, inf
from pathlib import Path

import pytest

from gha_cp import InternalError, Problem
from gha_cp.base.child import Child, ChildKilled
from gha_cp.classification import count_classes, labelling
from gha_cp.classification.labelling import ColouredGraph
from tests.running import gha

SAMPLES = Path(__file__).parent / "samples"
PARTS = SAMPLES / "parts-1.csv", SAMPLES / "parts-2.csv", "--group", "Z5"


def star(leaves):
    graph = ColouredGraph([(0,)] * leaves, None)
    graph.add((1,), range(leaves))
    return graph


def test_the_time_limit_stops_a_small_hard_comparison():
    run = gha("equivalent", *PARTS, "--time-limit", "0.5")
    assert run.status == 3 and "time limit" in run.out
    assert star(5).automorphism_count() == 120


def test_the_time_limit_stops_the_labelling_of_a_skeleton():
    problem = Problem.parse("H(100;3)", skeleton=str(SAMPLES / "bands.csv"))
    counted = count_classes(problem, "lines,transposition", time_limit=0.5)
    assert not counted.complete and "time limit" in counted.reason


def test_ctrl_c_during_a_labelling():
    program = """
import signal, threading
from gha_cp.base.child import Child
from gha_cp.cli import main
signal.signal(signal.SIGINT, signal.default_int_handler)
call, press = Child.call, (threading.get_ident(), signal.SIGINT)
Child.call = lambda *a: threading.Timer(0.5, signal.pthread_kill, press).start() or call(*a)
main()
"""
    done = subprocess.run([sys.executable, "-c", program, "equivalent", *PARTS], timeout=50)
    assert done.returncode == 130


def test_threads_do_not_share_a_child():
    with ThreadPoolExecutor(2) as pool:
        counts = list(pool.map(lambda n: star(n).automorphism_count(), range(1, 30)))
    assert counts == [factorial(n) for n in range(1, 30)]


@pytest.mark.parametrize("program", [None, "no-such-python", "true"])
def test_an_interpreter_that_cannot_start_another_labels_by_itself(program, monkeypatch):
    monkeypatch.setattr(labelling, "_THREAD", threading.local())
    monkeypatch.setattr(sys, "executable", program)
    assert star(4).automorphism_count() == 24


def test_a_child_reports_each_way_to_fail_and_serves_again(tmp_path):
    (file := tmp_path / "work.py").write_text(
        "from builtins import int, print\nfrom os import getpid\n"
        "from signal import raise_signal\nfrom time import sleep"
    )
    child = Child(str(file))
    first = child.call(inf, "getpid")
    assert child.call(60, "print", "noise") is None
    with pytest.raises(InternalError, match="ValueError"):
        child.call(60, "int", "x")
    assert child.call(60, "getpid") == first
    with pytest.raises(TimeoutError):
        child.call(0.01, "sleep", 60)
    with pytest.raises(ChildKilled, match="signal 9"):
        child.call(60, "raise_signal", signal.SIGKILL)
    last = child.call(60, "getpid")
    del child
    gc.collect()
    with pytest.raises(ChildProcessError):
        os.waitpid(last, os.WNOHANG)
