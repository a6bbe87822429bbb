"""What is asked for: weights, a group, a support and properties."""

from gha_cp.given_cells import Skeleton
from gha_cp.options import Simple, Sum
from gha_cp.problem.record import Problem
from gha_cp.problem.support import Support
from gha_cp.properties.frame import Frame

__all__ = ["Frame", "Problem", "Simple", "Skeleton", "Sum", "Support"]
