"""Finds the families from which Archdeacon's conjecture follows for k = 3 and 5.

    python -m gha_cp.theorems.finding.archdeacon archdeacon.json.gz

The regions chosen here need no trust: the checker works out for itself what the parts cover.
"""

import argparse
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import gcd
from pathlib import Path

from gha_cp.budget import Budget, Progress
from gha_cp.errors import GhaError, InputError
from gha_cp.theorems.finding.agenda import find
from gha_cp.theorems.records import Conjecture, Theorem
from gha_cp.theorems.statement import Statement

# For each k: the least c at which pieces can be merged, and the gadget's rows of weights 4 and 5.
_MERGING = {3: (13, 4, 4), 5: (17, 5, 4)}
# Pieces start from this many gadgets, which leaves room for a core.
_FIRST_COPIES = 8


def statements() -> Iterator[tuple[str, Statement]]:
    """Each part of the proof, with a name for its file."""
    for k, (least, fours, fives) in _MERGING.items():
        cells = 4 * fours + 5 * fives
        yield from _pieces(k, fours, fives)
        for c in range(1, least):
            wide = Statement.parse(f"H({k * c},{c}h;h,{k})", integer=True, values="h = 3, 4, ...")
            yield f"k{k}-c{c}", wide
        # From h = 2 * cells on, the share of fives always lies between the least and the greatest.
        for h in range(3, 2 * cells):
            fewest = h % 4
            most = h // 5 - (h // 5 - h) % 4
            if gcd(h, k) == 1 and not fewest * cells < h * fives < most * cells:
                values = f"c = {least}, {least + 1}, ..."
                tall = Statement.parse(f"H({k}c,{h}c;{h},{k})", integer=True, values=values)
                yield f"k{k}-h{h}", tall


def _pieces(k: int, fours: int, fives: int) -> Iterator[tuple[str, Statement]]:
    """Arrays with rows of weights 4 and 5, in nearly the gadget's proportion."""
    gadget = 4 * fours + 5 * fives
    period = gadget // k
    for columns in range(_FIRST_COPIES * period, (_FIRST_COPIES + 1) * period):
        if (cells := k * columns) % 4 in (0, 3):
            z = min(range(cells % 4, cells, 4), key=lambda z: abs(z * gadget - cells * fives))
            pieces = Statement.parse(
                rows=f"4^({fours}p+{(cells - 5 * z) // 4}), 5^({fives}p+{z})",
                columns=f"{k}^({period}p+{columns})",
                integer=True,
                values="p = 0, 1, ...",
            )
            yield f"k{k}-pieces{columns % period}", pieces


def find_part(
    statement: Statement, path: Path, *, seed: int, time_limit: float, progress: Progress
) -> Theorem | None:
    """The complete, checked theorem that `path` holds, after finding it if need be."""
    with suppress(GhaError):
        kept = Theorem.load(path)
        if kept.statement == statement and not kept.open:
            kept.check()
            progress(f"{statement}: kept from an earlier run")
            return kept
    theorem, _ = find(statement, Budget.start(time_limit, seed))
    if theorem.open:
        return None
    theorem.check()
    theorem.save(path)
    progress(f"{statement}: {len(theorem.families)} families, {len(theorem.arrays)} arrays")
    return theorem


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog=f"python -m {__spec__.name}",
        description="Prove Archdeacon's conjecture for k = 3 and 5 with h prime to k.",
    )
    parser.add_argument("output", type=Path, help="the theorem file to write")
    parser.add_argument(
        "--parts",
        type=Path,
        default=Path("archdeacon-parts"),
        help="where finished parts are kept, so that a later run resumes (default: %(default)s)",
    )
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--time-limit", type=float, default=600, help="seconds for each part")
    given = parser.parse_args(arguments)
    try:
        return _assemble(given.output, given.parts, given.seed, given.time_limit)
    except (InputError, OSError) as error:
        parser.error(str(error))
    except KeyboardInterrupt:
        return 130


def _assemble(output: Path, folder: Path, seed: int, time_limit: float) -> int:
    def tell(message: str) -> None:
        print(message, file=sys.stderr, flush=True)

    folder.mkdir(parents=True, exist_ok=True)
    parts = []
    for name, statement in statements():
        path = folder / f"{name}.json.gz"
        part = find_part(statement, path, seed=seed, time_limit=time_limit, progress=tell)
        if part is None:
            tell(f"{statement} is not settled. Run again to resume, perhaps with another --seed.")
            return 3
        parts.append(part)
    conjecture = Conjecture(parts)
    conjecture.check()
    conjecture.save(output)
    print(f"Wrote {output}: the checker accepts its {len(parts)} parts and their regions.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
