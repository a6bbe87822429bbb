"""Each part goes past the checker as it is found, so that the whole fits the checker's limits.

Otherwise one class too many would have the whole theorem refused, after all the work.
"""

import json
import time
from dataclasses import replace

from gha_cp.theorems import checker
from gha_cp.theorems.finding.searching import Effort
from gha_cp.theorems.records import ArrayFamily, Stored, Theorem, Values
from gha_cp.theorems.statement import Statement
from gha_cp.theorems.timing import TimedMeter

# A tenth of each limit is kept for the conditions, and for checking that no value is left out.
_ONE_PART_KEPT_IN = 10
# A stored cell takes at least three digits and three commas.
_LEAST_BYTES_A_CELL = 6


class NoRoomError(Exception):
    """The theorem would pass a limit of the checker, or hold something that it does not decide."""


class PartChecker:
    def __init__(self, statement: Statement, effort: Effort) -> None:
        self.statement, self.effort = statement, effort
        self._steps = checker.MOST_STEPS // _ONE_PART_KEPT_IN
        self._bytes = checker.MOST_BYTES // _ONE_PART_KEPT_IN
        self._refusal: str | None = None

    def require_room_for(self, cells: int) -> None:
        """Before a search. Once a part is refused the others would be too, being much alike."""
        if self._refusal:
            raise NoRoomError(self._refusal)
        self._require_bytes(cells * _LEAST_BYTES_A_CELL)

    def failure(self, part: ArrayFamily | Stored) -> checker.Failure | None:
        """None if the part is right, and it then counts as a part of the theorem."""
        started, document = time.monotonic(), self._alone(part).to_dict()
        size = len(json.dumps(document, separators=(",", ":")))
        meter = TimedMeter(checker.MOST_STEPS, self.effort.budget)
        meter.steps = self._steps
        try:
            self._require_bytes(size)
            checker.check_theorem(document, meter)
        except checker.Failure as failure:
            return failure
        except (checker.Malformed, checker.Undecided, NoRoomError) as error:
            undecided = isinstance(error, checker.Undecided)
            self._refusal = f"it does not decide {error}" if undecided else str(error)
            raise NoRoomError(self._refusal) from None
        self._steps, self._bytes = meter.steps, self._bytes + size
        # The last check, of the whole theorem, will take as long again.
        self.effort.extend(started - time.monotonic())
        return None

    def _alone(self, part: ArrayFamily | Stored) -> Theorem:
        if isinstance(part, ArrayFamily):
            return Theorem(replace(self.statement, values=(part.values,)), families=[part])
        values = Values(part.value, 1, part.value)
        return Theorem(replace(self.statement, values=(values,)), arrays=[part])

    def _require_bytes(self, more: int) -> None:
        if self._bytes + more > checker.MOST_BYTES:
            raise NoRoomError(f"its size is past the limit of {checker.MOST_BYTES:,} bytes")
