"""A construction against the verifier and the CP-SAT model, which share no logic with it.

>>> from gha_cp import Problem
>>> crosscheck_array([[-8, 1, 7], [2, -5, 3], [6, 4, 9]], Problem.parse("H(3;3)")).agreed
True
"""

from gha_cp.experiments.crosscheck.checks import Crosscheck, Remark
from gha_cp.experiments.crosscheck.running import (
    crosscheck_array,
    crosscheck_construction,
    crosscheck_theorems,
)

__all__ = [
    "Crosscheck",
    "Remark",
    "crosscheck_array",
    "crosscheck_construction",
    "crosscheck_theorems",
]
