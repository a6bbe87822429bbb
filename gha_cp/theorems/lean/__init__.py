"""Theorems as files for the Lean project in results/lean.

Nothing here needs trust. Each file states its theorem at the top, and Lean checks the rest.
"""

from gha_cp.theorems.lean.conjecture import conjecture_file
from gha_cp.theorems.lean.theorem import require_expressible, theorem_file

__all__ = ["conjecture_file", "require_expressible", "theorem_file"]
