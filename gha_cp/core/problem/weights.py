"""Sequences of weights, such as `5,6,4^8`."""

import re
from collections.abc import Iterable, Mapping, Set
from itertools import pairwise
from numbers import Integral

import numpy as np

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.indexing import Ints, extremes, frozen, sealed, where
from gha_cp.base.tokens import positive_integer


def parse_weights(weights: object, side: str) -> Ints:
    """Weights from text or from integers. `4^8` is eight fours."""
    what = f"a {side} weight"
    if isinstance(weights, np.ndarray) and weights.dtype.kind == "i" and weights.ndim == 1:
        if len(weights):
            least, greatest = extremes(weights)
            positive_integer(least, what)
            limits.require_within(greatest, limits.CELLS, what)
            if greatest * len(weights) > limits.CELLS:
                limits.require_within(int(weights.sum()), limits.CELLS, "the number of cells")
            return frozen(weights)
    elif isinstance(weights, str):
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
    cells = sum(weight * copies for weight, copies in runs)
    limits.require_within(cells, limits.CELLS, "the number of cells")
    values, repeats = zip(*runs, strict=True)
    return sealed(np.array(values, dtype=np.int64).repeat(repeats))


def constant_weights(weight: int, lines: int) -> Ints:
    limits.require_within(weight * lines, limits.CELLS, "the number of cells")
    return sealed(np.full(lines, weight, dtype=np.int64))


def format_weights(weights: Ints) -> str:
    starts = [0, *(where(weights[1:] != weights[:-1]) + 1).tolist(), len(weights)]
    runs = ((weights.item(start), stop - start) for start, stop in pairwise(starts))
    return ",".join(f"{weight}^{copies}" if copies > 1 else str(weight) for weight, copies in runs)


def is_constant(weights: Ints) -> bool:
    return not np.count_nonzero(weights != weights[0])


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
