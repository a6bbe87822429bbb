"""Finding theorems for every n. Nothing here is trusted: the checker decides what is proved."""

from gha_cp.theorems.finding.agenda import find

__all__ = ["find"]
