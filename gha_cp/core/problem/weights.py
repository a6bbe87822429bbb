"""Sequences of weights, such as `5,6,4^8`."""

import re
from collections.abc import Iterable, Mapping, Set, Sized
from itertools import pairwise
from numbers import Integral
from typing import TypeGuard

import numpy as np

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.indexing import Ints, extremes, frozen, sealed, where
from gha_cp.base.tokens import positive_integer

_GLANCE = 1000


def parse_weights(weights: object, side: str) -> Ints:
    """Weights from text or from integers. `4^8` is eight fours."""
    what = f"a {side} weight"
    if _is_vector(weights):
        least, greatest = extremes(weights)
        positive_integer(least, what)
        limits.require_within(greatest, limits.CELLS, what)
        if greatest * len(weights) > limits.CELLS:
            limits.require_within(int(weights.sum()), limits.CELLS, "the number of cells")
        return frozen(weights)
    runs = _runs(weights, side)
    cells = sum(weight * copies for weight, copies in runs)
    limits.require_within(cells, limits.CELLS, "the number of cells")
    values, repeats = zip(*runs, strict=True)
    return sealed(np.array(values, dtype=np.int64).repeat(repeats))


def _runs(weights: object, side: str) -> list[tuple[int, int]]:
    """Pairs of a weight and its number of repeats, which may be past any limit."""
    what = f"a {side} weight"
    if isinstance(weights, str):
        weights = _items(weights)
    elif isinstance(weights, Integral):
        weights = [weights]
    runs = []
    if isinstance(weights, Iterable) and not isinstance(weights, Mapping | Set | bytes):
        runs = [_run(item, what) for item in weights]
    if not runs:
        raise InputError(
            f"the {side} weights must be a list such as 5,6,4^8, not {quoted(weights)}"
        )
    return runs


def constant_run(weights: object) -> tuple[int, int] | None:
    """The one weight and the number of lines, if a glance shows that all weights are equal."""
    if _is_vector(weights):
        return (int(weights[0]), len(weights)) if is_constant(weights) else None
    if isinstance(weights, Sized) and len(weights) > _GLANCE:
        return None
    values, repeats = zip(*_runs(weights, "line"), strict=True)
    return (values[0], sum(repeats)) if len(set(values)) == 1 else None


def constant_weights(weight: int, lines: int) -> Ints:
    limits.require_within(weight * lines, limits.CELLS, "the number of cells")
    return sealed(np.full(lines, weight, dtype=np.int64))


def format_weights(weights: Ints) -> str:
    starts = [0, *(where(weights[1:] != weights[:-1]) + 1).tolist(), len(weights)]
    runs = ((weights.item(start), stop - start) for start, stop in pairwise(starts))
    return ",".join(f"{weight}^{copies}" if copies > 1 else str(weight) for weight, copies in runs)


def is_constant(weights: Ints) -> bool:
    return not np.count_nonzero(weights != weights[0])


def _is_vector(weights: object) -> TypeGuard[Ints]:
    if not isinstance(weights, np.ndarray):
        return False
    return weights.dtype.kind == "i" and weights.ndim == 1 and len(weights) > 0


def _items(text: str) -> list[str]:
    text = text.strip()
    if text[:1] + text[-1:] in ("()", "[]"):
        text = text[1:-1]
    text = re.sub(r" ?\^ ?", "^", " ".join(text.split()))
    return text.split(",") if "," in text else text.split()


def _run(item: object, what: str) -> tuple[int, int]:
    if isinstance(item, str) and "^" in item:
        weight, _, copies = item.partition("^")
        return positive_integer(weight, what), positive_integer(copies, "a number of repeats")
    return positive_integer(item, what), 1
