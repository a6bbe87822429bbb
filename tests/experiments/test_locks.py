"""Only SQLite touches a store's file, so a transaction keeps its lock whatever else we do."""

import sqlite3
import subprocess
import sys
from contextlib import closing, suppress

import pytest

from gha_cp import InputError, Problem
from gha_cp.base.files import write_file
from gha_cp.experiments import Store, read_experiment, sweep
from gha_cp.formats import read_array
from gha_cp.groups import parse_group
from tests.experiments.helpers import records

WRITER = "import sqlite3, sys; sqlite3.connect(sys.argv[1], timeout=0).execute('BEGIN IMMEDIATE')"
USES = {
    "a second Store": records,
    "an array's file": read_array,
    "a group's file": parse_group,
    "a problem's file": lambda path: Problem.parse(str(path)),
    "a skeleton's file": lambda path: Problem.parse("H(4;3)", skeleton=path),
    "an experiment's file": read_experiment,
    "an output": lambda path: write_file(path, "text"),
}


def is_locked(path):
    run = subprocess.run([sys.executable, "-S", "-c", WRITER, path], capture_output=True, text=True)
    return "database is locked" in run.stderr


@pytest.mark.parametrize("use", USES)
def test_a_transaction_keeps_its_lock(tmp_path, use):
    path, link = tmp_path / "runs.db", tmp_path / "link"
    link.symlink_to(path)
    with Store(path, create=True) as store:
        assert not is_locked(path)
        store._db.execute("BEGIN IMMEDIATE")
        with suppress(InputError):
            USES[use](link)
        assert is_locked(path)
    assert records(path) == []


def test_a_header_that_is_ahead_of_its_file_is_still_ours(tmp_path):
    """A commit writes the first page first, so a reader may meet this."""
    path = tmp_path / "runs.db"
    with Store(path, create=True) as store:
        (tmp_path / "half.db").write_bytes(store._db.serialize()[:4096])
        store._check_header((tmp_path / "half.db").as_uri())
    with pytest.raises(InputError, match=r"cannot use the store .* malformed"):
        Store(tmp_path / "half.db")


def test_another_program_s_write_ahead_log_is_left_alone(tmp_path):
    (source := tmp_path / "source").mkdir()
    with closing(sqlite3.connect(source / "a.db")) as db:
        db.executescript("PRAGMA journal_mode = WAL; CREATE TABLE theirs (x)")
        before = {file.name: file.read_bytes() for file in source.iterdir()}
    for name, content in before.items():
        (source / name).write_bytes(content)
    with pytest.raises(InputError, match="not a store"):
        sweep([Problem.parse("H(4;4)")], source / "a.db")
    assert {file.name: file.read_bytes() for file in source.iterdir()} == before
