"""What is asked for: weights, a group, a support and properties."""

from gha_cp.problem.frame import Frame
from gha_cp.problem.options import Simple, Sum
from gha_cp.problem.record import Problem
from gha_cp.problem.skeleton import Skeleton
from gha_cp.problem.support import Support

__all__ = ["Frame", "Problem", "Simple", "Skeleton", "Sum", "Support"]
