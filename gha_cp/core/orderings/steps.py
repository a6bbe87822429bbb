"""Work counted in steps, so that a seed fixes the outcome on any machine."""

import math

from gha_cp.base.budget import Budget

_STEPS_BETWEEN_CLOCK_READS = 5000


class OutOfSteps(Exception):
    pass


class StepLimit:
    def __init__(
        self, budget: Budget, steps: float = math.inf, parent: "StepLimit | None" = None
    ) -> None:
        self.budget = budget
        self.left = steps
        self.parent = parent
        self.unclocked = 0

    def spend(self, steps: int) -> None:
        self.left -= steps
        self.unclocked += steps
        if self.unclocked > _STEPS_BETWEEN_CLOCK_READS:
            if self.parent:
                self.parent.left -= self.unclocked
            self.unclocked = 0
            if self.budget.expired or (self.parent and self.parent.left < 0):
                self.left = -1
        if self.left < 0:
            raise OutOfSteps

    def part(self, steps: int) -> "StepLimit":
        """A limit for one attempt. Raises OutOfSteps when this one is spent."""
        self.spend(_STEPS_BETWEEN_CLOCK_READS + 1 if self.budget.expired else 1)
        return StepLimit(self.budget, steps, self)
