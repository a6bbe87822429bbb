"""The search. It finds arrays or gives up, and never says "impossible".

`engine` runs the attempts that `schedule` plans. Each folder but `common` is a family of methods.
"""

from gha_cp.search.engine import Search

__all__ = ["Search"]
