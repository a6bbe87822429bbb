"""Optional dependencies, imported when they are needed."""

import os
import sys
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec

from gha_cp.base.errors import InputError

_MODULES = {
    "proof": ("pysat", "dratify"),
    "plot": ("matplotlib",),
    "graph": ("networkx",),
    "cluster": ("distributed",),
}


def require_extra(extra: str, purpose: str) -> None:
    """Refuse, naming the command that installs it, when an extra is missing."""
    for module in _MODULES[extra]:
        try:
            present = find_spec(module) is not None
        except ImportError:
            present = False
        if not present:
            raise InputError(
                f"{purpose} needs {module}, which comes with the extra gha-cp[{extra}]; "
                f'in a clone of gha-cp, run: pip install ".[{extra}]" '
                f'(or, from its git URL: pip install "gha-cp[{extra}] @ git+URL")'
            )
    if extra == "plot":
        load_matplotlib()


def load_matplotlib() -> None:
    """Import it if it is there, even though MPLBACKEND names a backend that is not.

    Jupyter sets that variable for every program that it starts. Our pictures need no backend.
    """
    if "matplotlib" not in sys.modules and (backend := os.environ.pop("MPLBACKEND", "")):
        try:
            with suppress(ImportError, ValueError):
                import_module("matplotlib").rcParams["backend"] = backend
        finally:
            os.environ["MPLBACKEND"] = backend


def require_or_tools() -> None:
    """Import CP-SAT, or say why that fails."""
    try:
        import_module("ortools.sat.python.cp_model")
    except ImportError as error:
        if any(name.partition(".")[0] == "highspy" for name in sys.modules):
            raise InputError(
                "OR-Tools cannot be loaded after highspy, because each brings its own version of "
                "the HiGHS library (or-tools issue 5246). Use highspy in another process, or "
                f"upgrade it to 1.16 or later. The loader said: {error}"
            ) from None
        raise InputError(f"the exact engine needs OR-Tools, which did not load: {error}") from None
