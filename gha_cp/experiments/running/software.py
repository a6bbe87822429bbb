"""Whether the scheduler and the workers of a Dask cluster run what the sweep runs."""

import asyncio
from collections.abc import Mapping
from typing import Any

from gha_cp.errors import InputError
from gha_cp.version import __version__

_DASK = ("dask", "distributed")
# Fixed text for `eval`, since a function of ours could not be sent to where gha-cp is missing.
_OUR_VERSION = "__import__('gha_cp').__version__"


def require_same_software(client: Any) -> set[str]:
    """Raise InputError, naming the first mismatch. Returns the workers that were checked."""
    found = client.get_versions()
    ours = found["client"]["packages"]
    # Dask comes first: between two of its versions, nothing else can be relied on.
    members = {f"the worker at {address}": theirs for address, theirs in found["workers"].items()}
    for member, theirs in {"the scheduler": found["scheduler"], **members}.items():
        for package in _DASK:
            _compare(member, package, _packages(theirs).get(package), ours[package])
    try:
        version = client.run_on_scheduler(eval, _OUR_VERSION, {})
    except (ImportError, AttributeError):
        version = None
    _compare("the scheduler", "gha-cp", version, __version__)
    checked = set()
    for address, version in client.run(eval, _OUR_VERSION, {}, on_error="return").items():
        # A worker that has just left is no mismatch.
        if not isinstance(version, OSError):
            _compare(f"the worker at {address}", "gha-cp", version, __version__)
            checked.add(address)
    return checked.intersection(found["workers"])


def require_same_scheduler(dask: Any, address: str) -> None:
    """For when no client can connect, which is how a scheduler of another version may show."""

    async def ask() -> object:
        arguments = dask.Security().get_connection_args("client")
        async with dask.rpc(address, connection_args=arguments) as scheduler:
            return await scheduler.versions()

    try:
        theirs = _packages(asyncio.run(ask()))["distributed"]
    except Exception:
        return
    _compare("the scheduler", "distributed", theirs, dask.__version__)


def _packages(versions: object) -> Mapping[str, object]:
    return versions.get("packages", {}) if isinstance(versions, Mapping) else {}


def _compare(member: str, package: str, theirs: object, ours: str) -> None:
    if theirs != ours:
        has = f"{package} {theirs}" if isinstance(theirs, str) else f"no {package}"
        raise InputError(
            f"{member} has {has}, but the sweep runs {package} {ours}; "
            "install the same version on the scheduler and on every worker"
        )
