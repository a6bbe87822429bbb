"""What is asked for: weights, a group, a support and properties."""

from gha_cp.options import Frame, Simple, Sum
from gha_cp.problem.record import Problem
from gha_cp.specification.record import Skeleton
from gha_cp.specification.support import Support

__all__ = ["Frame", "Problem", "Simple", "Skeleton", "Sum", "Support"]
