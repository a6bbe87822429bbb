"""Looking for orderings of a given array. `definitions` checks whatever is found here."""

from gha_cp.core.orderings.find import Reading, find_orderings

__all__ = ["Reading", "find_orderings"]
