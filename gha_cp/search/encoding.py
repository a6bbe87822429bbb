"""The names that the finder of theorems imports."""

from gha_cp.search.common.encoding import refusal

__all__ = ["refusal"]
