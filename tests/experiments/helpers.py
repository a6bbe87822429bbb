"""Running `gha` as a user does, and problems that misbehave in a worker."""

import os
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from pathlib import Path

from gha_cp import Problem
from gha_cp.experiments import Store

MODELS = Path(__file__).parents[2] / "models"
GHA = [sys.executable, "-m", "gha_cp"]


def gha(*arguments, **settings):
    command = [*GHA, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **settings)


@contextmanager
def running(*command, **settings):
    settings = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | settings
    with subprocess.Popen(list(map(str, command)), **settings) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return value


def saved(path):
    """The number of records so far."""
    try:
        with closing(sqlite3.connect(f"file:{path}?mode=ro", uri=True)) as db:
            return db.execute("SELECT count(*) FROM records").fetchone()[0]
    except sqlite3.OperationalError:
        return 0


def records(path):
    with Store(path) as store:
        return list(store)


def timeless(path):
    return [record._replace(seconds=0, finished="") for record in records(path)]


def execute(path, statement, *arguments):
    with closing(sqlite3.connect(path)) as db, db:
        return db.execute(statement, arguments).fetchall()


class Trapped(Problem):
    """Only solving asks for the support, so the trap springs in the worker."""

    @property
    def support(self):
        self.spring()
        return super().support


class Raises(Trapped):
    def spring(self):
        raise ZeroDivisionError("a bug")


class Dies(Trapped):
    def spring(self):
        os.kill(os.getpid(), signal.SIGKILL)


class Hangs(Trapped):
    """It writes its worker's id to the file named in $TRAP, if any."""

    def spring(self):
        if "TRAP" in os.environ:
            Path(os.environ["TRAP"]).write_text(str(os.getpid()))
        time.sleep(600)
