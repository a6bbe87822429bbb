"""The names that the finder of theorems imports."""

from gha_cp.jit.running import POLL_SECONDS, in_background
from gha_cp.search.common.attempt import Attempt

__all__ = ["POLL_SECONDS", "Attempt", "in_background"]
