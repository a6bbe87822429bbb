"""The constructions of Sections 3 to 5 of Mella and Traetta's paper, one function a theorem.

>>> zero_sum_simple("4^6", "4^6").group.name
'Z49'

A call outside a theorem's hypothesis raises HypothesisError. Every array returned is verified.
"""

from gha_cp.constructions.forest import Forest
from gha_cp.constructions.frames import (
    frame,
    join_blocks,
    join_horizontally,
    join_vertically,
    negated,
)
from gha_cp.constructions.sequences import (
    alternated,
    balance_point,
    balanced_sequence,
    nonzero_sum_sequence,
    zero_sum_sequence,
)
from gha_cp.constructions.theorems import (
    doubled_nasm,
    gale_ryser,
    gale_ryser_matrix,
    nonzero_sum_from_nasm,
    nonzero_sum_on_skeleton,
    nonzero_sum_over_group,
    nonzero_sum_simple,
    relative_zero_sum_from_nasm,
    skeleton_forest,
    uniform_nasm,
    zero_sum_from_nasm,
    zero_sum_simple,
)

__all__ = [
    "Forest",
    "alternated",
    "balance_point",
    "balanced_sequence",
    "doubled_nasm",
    "frame",
    "gale_ryser",
    "gale_ryser_matrix",
    "join_blocks",
    "join_horizontally",
    "join_vertically",
    "negated",
    "nonzero_sum_from_nasm",
    "nonzero_sum_on_skeleton",
    "nonzero_sum_over_group",
    "nonzero_sum_sequence",
    "nonzero_sum_simple",
    "relative_zero_sum_from_nasm",
    "skeleton_forest",
    "uniform_nasm",
    "zero_sum_from_nasm",
    "zero_sum_sequence",
    "zero_sum_simple",
]
