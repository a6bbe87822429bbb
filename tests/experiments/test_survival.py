"""A sweep against real signals, dead processes, a full disk and a second sweep."""

import os
import resource
import signal
import sys

import pytest

from gha_cp import Problem
from gha_cp.experiments import Family, Store, reverify, sweep
from gha_cp.experiments.running import workers
from tests.experiments.helpers import (
    GHA,
    MODELS,
    Dies,
    Hangs,
    Raises,
    execute,
    gha,
    records,
    running,
    saved,
    timeless,
    wait_for,
)

psutil = pytest.importorskip("psutil")

LAST = 40
CASES = sum(n - 2 for n in range(3, LAST + 1))
SWEEP = ("sweep", "NH(n;k)", "--range", f"n=3..{LAST}", "--keep-cells", 100, "--workers", 1)


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    path = tmp_path_factory.mktemp("undisturbed") / "runs.db"
    sweep(Family("NH(n;k)", ranges={"n": f"3..{LAST}"}), path, keep_cells=100, workers=1)
    assert saved(path) == CASES
    return timeless(path)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "runs.db"


def assert_resumes(command, path, undisturbed):
    before = records(path)
    assert 0 < len(before) < CASES
    status, output, messages = command(*SWEEP, "--store", path)
    assert (status, output) == (0, f"{CASES:,} cases: {CASES:,} exist, 0 impossible, 0 unknown\n")
    assert f"{len(before):,} were there already" in messages
    # A case that was solved again would have another time.
    assert set(before) <= set(records(path))
    assert timeless(path) == undisturbed
    assert execute(path, "PRAGMA integrity_check") == [("ok",)]


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(("blow", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_the_same_command_resumes_after_a_signal(command, path, undisturbed, blow, status):
    def as_in_a_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    settings = {"start_new_session": True, "preexec_fn": as_in_a_terminal}
    with running(*GHA, *SWEEP, "--store", path, **settings) as process:
        wait_for(lambda: saved(path))
        [worker] = psutil.Process(process.pid).children()
        os.killpg(process.pid, blow)
        _, messages = process.communicate(timeout=60)
    assert process.returncode == status and "Traceback" not in messages
    wait_for(lambda: is_gone(worker))
    assert_resumes(command, path, undisturbed)


def test_the_same_command_resumes_after_a_full_disk(command, path, undisturbed):
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    # What is there already must survive the write that fails.
    sweep(Family("NH(n;k)", ranges={"n": "3..9"}), path, keep_cells=100, workers=1)
    run = gha(*SWEEP, "--store", path, preexec_fn=small_disk)
    assert run.returncode == 2 and "disk is full" in run.stderr
    assert_resumes(command, path, undisturbed)


def test_a_killed_worker_is_replaced(path, undisturbed):
    with running(*GHA, *SWEEP, "--store", path) as process:
        wait_for(lambda: saved(path))
        [worker] = psutil.Process(process.pid).children()
        worker.kill()
        assert saved(path) < CASES
        process.communicate(timeout=120)
    assert process.returncode == 0
    assert timeless(path) == undisturbed


def test_two_sweeps_share_a_store(path, undisturbed):
    with (
        running(*GHA, *SWEEP, "--store", path, "--where", "n <= 30") as first,
        running(*GHA, *SWEEP, "--store", path, "--where", "n >= 20") as second,
    ):
        outputs = [process.communicate(timeout=120)[0] for process in (first, second)]
    assert outputs == [f"{n:,} cases: {n:,} exist, 0 impossible, 0 unknown\n" for n in (406, 588)]
    assert timeless(path) == undisturbed


def test_a_busy_worker_dies_with_its_sweep(path, tmp_path):
    script = (
        "import sys; from gha_cp.experiments import sweep; from tests.experiments.helpers import *;"
        "sweep([Hangs.parse('H(4;4)')], sys.argv[1])"
    )
    trap = tmp_path / "trap"
    settings = {"cwd": MODELS.parent, "env": os.environ | {"TRAP": str(trap)}}
    with running(sys.executable, "-c", script, path, **settings):
        worker = psutil.Process(int(wait_for(lambda: trap.exists() and trap.read_text())))
    wait_for(lambda: is_gone(worker))


def test_bad_cases_are_recorded_and_can_be_retried(path, monkeypatch):
    monkeypatch.setattr(workers, "GRACE_SECONDS", 2)
    kinds = {10: Raises, 20: Dies, 30: Hangs}
    problems = [kinds.get(n, Problem).parse(f"NH({n};3)") for n in range(3, 41)]
    tally = sweep(problems, path, time_limit=0.1, workers=1)
    assert str(tally) == "38 cases: 35 exist, 0 impossible, 3 unknown (2 crashed, 1 overran)"
    faults = {record.n: (record.fault, record.reason) for record in records(path) if record.fault}
    assert faults == {
        10: ("crashed", "ZeroDivisionError: a bug"),
        20: ("crashed", "two workers died on it; the second was ended by signal 9"),
        30: ("overran", "it was stopped, well past its time limit of 0.1 s"),
    }

    mended = [Problem.parse(f"NH({n};3)") for n in range(3, 41)]
    assert sweep(mended, path, time_limit=1).unknown == 3
    tally = sweep(mended, path, time_limit=1, retry=True, workers=1)
    assert (tally.exists, tally.unknown, tally.earlier) == (38, 0, 35)
    with Store(path) as store:
        assert reverify(store).checked == {"stored witnesses verified": 38}


def test_cases_before_a_failing_source_are_kept(path):
    def problems():
        yield from (Problem.parse(f"NH({n};3)") for n in range(3, 30))
        raise KeyError("the user's own bug")

    with pytest.raises(KeyError):
        sweep(problems(), path, workers=1)
    assert saved(path) == 27
