"""Optional dependencies, imported when they are needed."""

from importlib.util import find_spec

from gha_cp.errors import InputError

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
