"""What is asked for: weights, a group, a support and properties."""

from gha_cp.core.options import Frame, Simple, Sum
from gha_cp.core.problem.record import Problem
from gha_cp.core.specification.record import Skeleton
from gha_cp.core.specification.support import Support

__all__ = ["Frame", "Problem", "Simple", "Skeleton", "Sum", "Support"]
