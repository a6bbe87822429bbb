"""Theorems for every value of a parameter: finding them, checking them, and building members.

>>> from gha_cp.theorems import prove
>>> print(prove("H(n;2)").sentence)
For every n >= 1, no H(n;2) exists.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gha_cp.theorems.catalogue import InstalledTheorem, installed_theorems
    from gha_cp.theorems.members import solve_from
    from gha_cp.theorems.proving import Proof, check_theorem, prove

__all__ = [
    "InstalledTheorem",
    "Proof",
    "check_theorem",
    "installed_theorems",
    "prove",
    "solve_from",
]
_HOMES = {
    "InstalledTheorem": "catalogue",
    "installed_theorems": "catalogue",
    "solve_from": "members",
}


def __getattr__(name: str) -> Any:
    """Loaded on first use, so that `gha verify` pays little to ask what kind of file it has."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES.get(name, 'proving')}"), name)
