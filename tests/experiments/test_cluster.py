"""A sweep on a real Dask scheduler and two real workers, all on loopback."""

import os
import socket
import subprocess
import sys
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from gha_cp import InputError, __version__
from gha_cp.experiments import Family, sweep
from gha_cp.experiments.running.cluster import require_same_software
from tests.experiments.helpers import GHA, running, saved, timeless, wait_for

distributed = pytest.importorskip("distributed")

HOST = "127.0.0.1"


def free_ports(count):
    with ExitStack() as stack:
        sockets = [stack.enter_context(socket.socket()) for _ in range(count)]
        for each in sockets:
            each.bind((HOST, 0))
        return [each.getsockname()[1] for each in sockets]


def dask(folder, health_port, *arguments, env=None):
    # Without a dashboard Dask still serves a page on its health, by default on every interface.
    local = "--host", HOST, "--no-dashboard", "--dashboard-address", f"{HOST}:{health_port}"
    silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return running(sys.executable, "-m", "dask", *arguments, *local, cwd=folder, env=env, **silent)


def test_a_cluster_that_loses_a_worker_gives_the_records_of_a_local_run(tmp_path):
    local, remote = tmp_path / "local.db", tmp_path / "remote.db"
    cases = sweep(Family("NH(n;k)", ranges={"n": "3..45"}), local, keep_cells=100, workers=1).cases
    port, *ports = free_ports(6)
    address = f"tcp://{HOST}:{port}"
    job = *GHA, "sweep", "NH(n;k)", "--keep-cells", 100, "--scheduler", address, "--store", remote
    with ExitStack() as stack:
        scheduler = stack.enter_context(dask(tmp_path, ports.pop(), "scheduler", "--port", port))
        worker = "worker", address, "--no-nanny", "--nthreads", 1, "--local-directory", tmp_path
        victim, _ = (
            stack.enter_context(dask(tmp_path, ports.pop(), *worker, "--worker-port", ports.pop()))
            for _ in range(2)
        )
        with distributed.Client(address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)

        process = stack.enter_context(running(*job, "--range", "n=3..45"))
        wait_for(lambda: saved(remote) > 30 or process.poll() is not None)
        victim.kill()
        assert saved(remote) < cases
        _, messages = process.communicate(timeout=120)
        assert process.returncode == 0, messages
        assert timeless(remote) == timeless(local)

        process = stack.enter_context(running(*job, "--range", "n=46..500"))
        wait_for(lambda: saved(remote) > cases)
        scheduler.kill()
        _, messages = process.communicate(timeout=120)
        assert process.returncode == 2 and "lost the scheduler" in messages, messages
        assert "Traceback" not in messages


def test_a_scheduler_that_is_not_there_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr("gha_cp.experiments.running.cluster._CONNECTING_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind((HOST, 0))
        address = f"tcp://{HOST}:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match=f"cannot reach the scheduler at '{address}'"):
            sweep(Family("H(4;4)"), tmp_path / "runs.db", scheduler=address)
    assert not list(tmp_path.iterdir())


def test_a_worker_without_gha_cp_is_named_whenever_it_joins(tmp_path):
    (tmp_path / "gha_cp.py").write_text("raise ModuleNotFoundError('gha_cp')")
    (home := tmp_path / "scheduler").mkdir()
    port, *ports = free_ports(4)
    address = f"tcp://{HOST}:{port}"
    with ExitStack() as stack:
        stack.enter_context(dask(home, ports.pop(), "scheduler", "--port", port))
        distributed.Client(address, timeout=120, set_as_default=False).close()

        def start_worker(message):
            if "waiting for a worker" in message:
                worker = "worker", address, "--no-nanny", "--worker-port", ports.pop()
                bare = os.environ | {"PYTHONPATH": str(tmp_path)}
                stack.enter_context(dask(tmp_path, ports.pop(), *worker, env=bare))

        for store in ("late.db", "early.db"):
            with pytest.raises(InputError, match=r"the worker at tcp://\S+ has no gha-cp, but"):
                sweep(Family("H(4;4)"), tmp_path / store, scheduler=address, progress=start_worker)
    assert saved(tmp_path / "late.db") == 0
    assert not (tmp_path / "early.db").exists()


@pytest.mark.parametrize("package", ["dask", "distributed", "gha-cp"])
@pytest.mark.parametrize("member", ["the scheduler", "the worker at w2"])
def test_each_mismatch_is_named(member, package):
    def software(name):
        packages = {"dask": "2", "distributed": "2", "gha-cp": __version__}
        return {"packages": packages | ({package: "0"} if member.endswith(name) else {})}

    scheduler, workers = software("scheduler"), {name: software(name) for name in ("w1", "w2")}
    everyone = {"client": software("client"), "scheduler": scheduler, "workers": workers}
    client = SimpleNamespace(
        get_versions=lambda: everyone,
        run_on_scheduler=lambda *_: scheduler["packages"]["gha-cp"],
        run=lambda *_, **__: {name: x["packages"]["gha-cp"] for name, x in workers.items()},
    )
    with pytest.raises(InputError, match=f"^{member} has {package} 0, but the sweep runs"):
        require_same_software(client)
