"""The checker knows no clock. This lets a time limit stop a long check."""

from gha_cp.base.budget import Budget
from gha_cp.theorems import checker


class TimedMeter(checker.Meter):
    """Raises TimeoutError once the budget has run out."""

    def __init__(self, limit: int, budget: Budget) -> None:
        super().__init__(limit)
        self.budget = budget

    def pay(self, steps: int) -> None:
        super().pay(steps)
        if self.budget.expired:
            raise TimeoutError
