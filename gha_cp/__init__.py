"""Generalized Heffter arrays: a verified array, a reason why none exists, or "unknown".

>>> import gha_cp
>>> problem = gha_cp.Problem.parse("H(8,12;12,8)", integer=True)
>>> answer = gha_cp.solve(problem)
>>> answer.status == "exists", gha_cp.verify(answer.array, problem).violations
(True, [])

The names in `__all__`, here and in the subpackages that it lists, are the public interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gha_cp.base import loaders as _loaders
from gha_cp.base.version import __version__

if TYPE_CHECKING:
    from gha_cp import (
        classification,
        constructions,
        drawing,
        experiments,
        formats,
        graphs,
        groups,
        proofs,
        theorems,
    )
    from gha_cp.base.errors import GhaError, HypothesisError, InputError, InternalError
    from gha_cp.core.answer import Answer, Count, Evidence, Method, Status
    from gha_cp.core.array import Array, Side
    from gha_cp.core.conditions import obstruction
    from gha_cp.core.definitions.violation import Violation
    from gha_cp.core.problem import Frame, Problem, Simple, Sum
    from gha_cp.core.verification import Report, verify
    from gha_cp.experiments.crosscheck import (
        Crosscheck,
        Remark,
        crosscheck_array,
        crosscheck_construction,
        crosscheck_theorems,
    )
    from gha_cp.solving.counting import IncompleteError, arrays, count
    from gha_cp.solving.decompositions import circulant_paths, multipartite_cycles
    from gha_cp.solving.model import Model
    from gha_cp.solving.solve import Engine, solve
    from gha_cp.theorems.proving import Proof, prove

# A problem may name a file, and its refusal may cite a theorem. The readers of both lie above it.
_loaders.provide(
    skeleton="gha_cp.formats.skeleton_files:read_skeleton",
    cells="gha_cp.formats.skeleton_files:read_cells",
    theorem="gha_cp.theorems.catalogue:existence",
)

# Loaded on first use, so that `gha --help` does not wait for NumPy.
_HOMES = {
    "core.answer": ("Answer", "Count", "Evidence", "Method", "Status"),
    "core.array": ("Array", "Side"),
    "core.conditions": ("obstruction",),
    "core.definitions.violation": ("Violation",),
    "base.errors": ("GhaError", "HypothesisError", "InputError", "InternalError"),
    "experiments.crosscheck": (
        "Crosscheck",
        "Remark",
        "crosscheck_array",
        "crosscheck_construction",
        "crosscheck_theorems",
    ),
    "core.problem": ("Frame", "Problem", "Simple", "Sum"),
    "solving.counting": ("IncompleteError", "arrays", "count"),
    "solving.decompositions": ("circulant_paths", "multipartite_cycles"),
    "solving.model": ("Model",),
    "solving.solve": ("Engine", "solve"),
    "theorems.proving": ("Proof", "prove"),
    "core.verification": ("Report", "verify"),
}

__all__ = [
    "Answer",
    "Array",
    "Count",
    "Crosscheck",
    "Engine",
    "Evidence",
    "Frame",
    "GhaError",
    "HypothesisError",
    "IncompleteError",
    "InputError",
    "InternalError",
    "Method",
    "Model",
    "Problem",
    "Proof",
    "Remark",
    "Report",
    "Side",
    "Simple",
    "Status",
    "Sum",
    "Violation",
    "__version__",
    "arrays",
    "circulant_paths",
    "classification",
    "constructions",
    "count",
    "crosscheck_array",
    "crosscheck_construction",
    "crosscheck_theorems",
    "drawing",
    "experiments",
    "formats",
    "graphs",
    "groups",
    "multipartite_cycles",
    "obstruction",
    "proofs",
    "prove",
    "solve",
    "theorems",
    "verify",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = next((module for module, names in _HOMES.items() if name in names), None)
    value = (
        getattr(import_module(f"gha_cp.{home}"), name) if home else import_module(f"gha_cp.{name}")
    )
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return list(__all__)
