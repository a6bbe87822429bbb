"""Finding theorems for every n. Nothing here is trusted: the checker decides what is proved."""

from gha_cp.theorems.finding.settling import find

__all__ = ["find"]
