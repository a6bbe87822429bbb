"""Finds what Archdeacon's conjecture follows from, and writes it as one theorem file.

    python -m gha_cp.theorems.finding.archdeacon archdeacon.json.gz

Nothing that is chosen here needs trust: the checker works out for itself what the file covers.
"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from gha_cp.base.budget import Budget
from gha_cp.base.errors import GhaError
from gha_cp.theorems import checker
from gha_cp.theorems.finding import find
from gha_cp.theorems.finding.searching import Effort
from gha_cp.theorems.finding.sets.families import find_shiftable
from gha_cp.theorems.finding.sets.supplies import find_supply
from gha_cp.theorems.records import Conjecture
from gha_cp.theorems.statement import Statement


def find_conjecture(budget: Budget) -> Conjecture:
    """A proposal until it is checked. Raises TimeoutError if the budget runs out."""
    supplies = [find_supply(*sizes, Effort(budget)) for sizes in checker.SUPPLIES]
    shiftable = [find_shiftable(*sizes) for sizes in checker.SHIFTABLE]
    statements = [
        Statement.parse(f"H(n;{k})", integer=True, shiftable=k == 4, skeleton="diagonal")
        for k in checker.DIAGONAL_WEIGHTS
    ]
    parts = [find(statement, budget).theorem for statement in statements]
    return Conjecture(checker.WHOLE, parts, shiftable, supplies)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog=f"python -m {__spec__.name}",
        description="Find and check a proof of Archdeacon's conjecture.",
    )
    parser.add_argument("output", type=Path, help="the theorem file to write")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--time-limit", type=float, default=1800, help="in seconds")
    given = parser.parse_args(arguments)
    try:
        budget = Budget.start(given.time_limit, given.seed, 1, lambda x: print(x, file=sys.stderr))
        conjecture = find_conjecture(budget)
        conjecture.check()
        conjecture.save(given.output)
    except (GhaError, OSError) as error:
        parser.error(str(error))
    except KeyboardInterrupt:
        return 130
    print(f"Wrote {given.output}, which the checker accepts.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
