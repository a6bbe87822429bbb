"""What Archdeacon's conjecture follows from, as the three hypotheses of `conjecture_of` in Lean."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from gha_cp.base.errors import InputError
from gha_cp.theorems import checker
from gha_cp.theorems.checker import Values
from gha_cp.theorems.lean.classes import merged
from gha_cp.theorems.lean.terms import checked, source_file
from gha_cp.theorems.lean.theorem import realised
from gha_cp.theorems.records import Conjecture, Stored, Theorem
from gha_cp.theorems.statement import Statement


def conjecture_file(conjecture: Conjecture) -> str:
    """The file has been checked, so it holds all that is needed, in the checker's order."""
    if not conjecture.is_whole:
        raise InputError(
            "Lean does not check the merging of short rows, which this older file rests on; "
            "its theorem is a case of Heffter.archdeacon"
        )
    declarations = [
        "def Statement : Prop := ArchdeaconsConjecture",
        *_blocks(conjecture.shiftable),
        *_squares(conjecture.parts),
        *_supplies(conjecture.supplies),
        "theorem proof : Statement := conjecture_of blocks squares supplies",
    ]
    return source_file("Archdeacon's conjecture", "Heffter.Stored", declarations)


def _blocks(matrices: Sequence[Any]) -> Iterator[str]:
    proofs = []
    for matrix, (m, n, h, k) in zip(matrices, checker.SHIFTABLE, strict=True):
        cells = [(i, j, x) for i, row in enumerate(matrix, 1) for j, x in enumerate(row, 1) if x]
        statement = Statement.parse(f"SH({m},{n};{h},{k})", values="n = 0")
        theorem = Theorem(statement, arrays=[Stored(0, *zip(*cells, strict=True))])
        yield from _within(name := f"Shiftable{m}{n}{h}{k}", realised(theorem, statement.values))
        proofs.append(f"({name}.realised 0 rfl).toShiftable")
    yield _collected("blocks", "ShiftableBlocks", proofs)


def _squares(parts: Sequence[Theorem]) -> Iterator[str]:
    proofs = []
    for k in checker.DIAGONAL_WEIGHTS:
        own = [part for part in parts if part.statement.checked[1:] == checker.diagonal(k)[1:]]
        values = merged([Values(n, 4) for n in range(k, k + 4) if k * n % 4 in (0, 3)])
        theorem = Theorem(
            replace(own[0].statement, values=tuple(values)),
            [family for part in own for family in part.families],
            [array for part in own for array in part.arrays],
        )
        yield from _within(f"Diagonal{k}", realised(theorem, values))
        hypotheses, lemma = ("_", "shiftableSquare") if k == 4 else ("_ _", "square")
        proofs.append(
            f"fun L {hypotheses} => (Diagonal{k}.realised L (by omega)).{lemma} (by omega)"
        )
    yield _collected("squares", "DiagonalSquares", proofs)


def _supplies(supplies: Sequence[Any]) -> Iterator[str]:
    names = [f"Supply{supply['height']}{supply['width']}" for supply in supplies]
    for name, supply in zip(names, supplies, strict=True):
        yield from _within(name, _supply(supply))
    yield _collected("supplies", "Supplies", [f"{name}.supplied" for name in names])


def _supply(supply: Any) -> Iterator[str]:
    def blocks(listed: Sequence[Any]) -> list[Any]:
        return [[list(map(tuple, row)) for row in block] for block in listed]

    sizes, families = f"{supply['height']} {supply['width']}", checker.block_families(supply)
    names = [f"family{number}" for number in range(1, len(families) + 1)]
    for name, family in zip(names, families, strict=True):
        narrow = [block for block in family["core"] if len(block[0]) == 4]
        wide = [block for block in family["core"] if len(block[0]) != 4]
        fields = [blocks(x) for x in (family["gadget"], narrow, wide)]
        yield checked(name, f"SetFamily.Checked {sizes}", fields)
    stocks = [checker.stock_of(family) for family in families]
    far_y, far_z = max(x.fours for x in stocks) + 1, max(x.others for x in stocks) + 12
    yield (
        f"theorem supplied : Supplied {sizes} :=\n"
        f"  supply [{', '.join(names)}] {far_y} {far_z} (by decide +kernel)"
    )


def _within(namespace: str, declarations: Iterator[str]) -> list[str]:
    return [f"namespace {namespace}", *declarations, f"end {namespace}"]


def _collected(name: str, structure: str, proofs: Sequence[str]) -> str:
    return f"theorem {name} : {structure} := ⟨\n  " + ",\n  ".join(proofs) + "⟩"
