"""A damaged, full or contested cache costs time and nothing else. A tiny routine stands in."""

import errno
import importlib
import os
import subprocess
import sys

import numba
import numpy as np
import pytest

from gha_cp.base.budget import Budget
from gha_cp.jit import cache, compiler
from gha_cp.jit.running import Call, load

PART = """
from gha_cp.jit.marks import hot

@hot
def pair(one, other):
    return one * {factor}, other
"""
ENTRY = """
from gha_cp.jit.routines import entry_point
from toy.part import pair

@entry_point
def total(values):
    both = pair(values[0], values[1]) if values[0] else pair(7, 7)
    return both[0] + both[1]
"""


class Toy:
    def __init__(self, folder):
        self.folder, self.cache = folder, folder / "cache"
        (folder / "toy").mkdir()
        (folder / "toy" / "entry.py").write_text(ENTRY)
        self.write(10)

    def write(self, factor):
        (self.folder / "toy" / "part.py").write_text(PART.format(factor=factor))

    def run(self, kinds=(np.int32,), progress=None):
        """As a new process would. Returns the result and the notes."""
        for name in ("toy", "toy.part", "toy.entry"):
            sys.modules.pop(name, None)
        cache._told.clear()
        total, notes = importlib.import_module("toy.entry").total, []
        for kind in kinds:
            values = np.array([4, 2], dtype=kind)
            load(Call(total, (values,)), Budget.start(progress=progress or notes.append))
        return total(values), "\n".join(notes)


@pytest.fixture
def toy(tmp_path, monkeypatch):
    made = Toy(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(cache, "_roots", lambda: [tmp_path / "file" / "below", made.cache])
    # A file in the way stops even root, whom permissions do not.
    (tmp_path / "file").touch()
    return made


def test_compiles_once_into_the_first_folder_that_takes_it(toy):
    assert toy.run() == (42, "note: compiling the code for this kind of problem")
    assert toy.run() == (42, "")


def test_a_change_in_an_imported_kernel_is_seen(toy):
    toy.run()
    toy.write(100)
    assert toy.run()[0] == 402


@pytest.mark.parametrize(
    ("pattern", "damage"),
    [
        ("*.nbi", lambda data: b""),
        ("*.nbc", lambda data: data[: len(data) // 2]),
        ("*.nbc", lambda data: data[:300] + bytes(500) + data[800:]),
        ("sha256", lambda data: b""),
    ],
)
def test_damage_is_named_once_and_healed(toy, pattern, damage):
    kinds = np.int32, np.int64
    toy.run(kinds)
    for path in toy.cache.rglob(pattern):
        path.write_bytes(damage(path.read_bytes()))
    result, notes = toy.run(kinds)
    assert (result, notes.count("damaged")) == (42, 1)
    assert toy.run(kinds) == (42, "")


def test_a_full_quota_is_named_once_and_leaves_nothing_behind(toy, monkeypatch):
    def full(*_):
        raise OSError(errno.EDQUOT, "Disk quota exceeded")

    with monkeypatch.context() as patched:
        patched.setattr(os, "replace", full)
        result, notes = toy.run((np.int32, np.int64))
    assert (result, notes.count("Disk quota exceeded")) == (42, 1)
    assert not list(toy.cache.iterdir())
    toy.run()
    assert toy.run() == (42, "")


def test_works_with_nowhere_to_write(toy):
    toy.cache.touch()
    result, notes = toy.run((np.int32, np.int64))
    assert (result, notes.count("cannot be kept")) == (42, 1)


@pytest.mark.parametrize("error", [BrokenPipeError(), ValueError("I/O operation on closed file")])
def test_a_closed_stream_does_not_stop_the_compiler(toy, error):
    def closed(_):
        raise error

    assert toy.run(progress=closed)[0] == 42


def test_works_without_numbas_undocumented_parts(toy, monkeypatch):
    monkeypatch.setattr(compiler, "_typing_hook", lambda _: None)
    monkeypatch.delattr(numba.core.cpu, "CPUTargetOptions")
    monkeypatch.delattr(numba._dispatcher, "compute_fingerprint")
    assert compiler._if_known(_nrt=False) == {}
    assert toy.run()[0] == 42


def test_workers_that_compile_at_once_leave_a_sound_cache(toy):
    script = (
        "import sys, numpy; from gha_cp.base.budget import Budget; from toy.entry import total\n"
        "from gha_cp.jit.running import Call, load\n"
        "input()\n"
        "for kind in sys.argv[1:]:\n"
        "    values = numpy.array([4, 2], kind)\n"
        "    load(Call(total, (values,)), Budget.start(progress=print)); print(total(values))"
    )
    paths = os.pathsep.join([str(toy.folder), *sys.path])
    environment = os.environ | {"NUMBA_CACHE_DIR": str(toy.cache), "PYTHONPATH": paths}
    options = {"env": environment, "stdin": subprocess.PIPE, "stdout": subprocess.PIPE}

    def outputs(*orders):
        workers = [subprocess.Popen([sys.executable, "-c", script, *o], **options) for o in orders]
        for worker in workers:
            worker.stdin.write(b"\n")
            worker.stdin.flush()
        return [worker.communicate()[0].decode() for worker in workers]

    for output in outputs(("int8", "int64"), ("int64", "int8"), ("int8", "int64")):
        assert [line for line in output.splitlines() if "compiling" not in line] == ["42", "42"]
    assert outputs(("int8", "int64")) == ["42\n42\n"]
    assert len(list(toy.cache.iterdir())) == 2
