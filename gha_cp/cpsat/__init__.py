"""The exact engine. It takes no help from the conditions, the constructions or the search.

`cells` is the general model, with a module for each family of constraints. `blocks` and `staged`
are faster for zero sums. `strategy` chooses among them, and `solver` alone runs CP-SAT.
"""

from gha_cp.base.extras import require_or_tools

require_or_tools()

from gha_cp.cpsat.strategy import decide  # noqa: E402

__all__ = ["decide"]
