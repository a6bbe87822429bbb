"""The names that the finder of theorems imports."""

from gha_cp.search.schedule import Schedule as Recipe

__all__ = ["Recipe"]
