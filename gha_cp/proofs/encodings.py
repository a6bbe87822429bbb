"""Which problems a certificate covers, and the encodings to try for one."""

from collections.abc import Callable
from functools import partial

from gha_cp.base.errors import InputError
from gha_cp.core.array import Side
from gha_cp.core.problem import Problem, Sum
from gha_cp.proofs.blocks import encode_blocks, encode_one_side, has_blocks
from gha_cp.proofs.cells import SCOPE as CELLS
from gha_cp.proofs.cells import encode_cells
from gha_cp.proofs.formula import Encoding
from gha_cp.proofs.parities import encode_parities, parity_count


def require_covered(problem: Problem) -> None:
    names = [f"the non-abelian group {problem.group.name}"] * (not problem.group.is_abelian)
    names += CELLS.unhandled(problem)
    names += ["--sum any"] * (not (problem.asks_sums or problem.is_nasm))
    if names:
        raise InputError(
            f"a certificate cannot cover {' or '.join(names)}: it covers NASMs, and arrays over "
            "abelian groups with zero, nonzero or given sums"
        )


def encoders(problem: Problem) -> dict[str, Callable[[Problem], Encoding]]:
    """By name, the smallest first. Any of this may raise FormulaTooLarge.

    A stored certificate is checked by encoding its problem again, so what a name stands for must
    never change. Give a better encoding a new name.
    """
    require_covered(problem)
    alike = sorted(problem.rows) == sorted(problem.columns)
    sides = [Side.ROW] if alike else list(Side)
    found: dict[str, Callable[[Problem], Encoding]] = {}
    if problem.sum is Sum.ZERO:
        for bit in range(parity_count(problem)):
            for side in sides:
                found[f"{side}-parities-{bit + 1}"] = partial(encode_parities, side, bit)
    if problem.sum is not Sum.ANY and has_blocks(problem):
        for side in sides:
            found[f"{side}-blocks"] = partial(encode_one_side, side)
        found["blocks"] = encode_blocks
    return found | {"cells": encode_cells}
