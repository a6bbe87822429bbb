"""The compiled search. It finds arrays or gives up, and never says "impossible"."""

from gha_cp.search.engine import Search

__all__ = ["Search"]
