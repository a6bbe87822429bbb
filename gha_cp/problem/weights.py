"""Sequences of weights, such as `5,6,4^8`."""

from collections.abc import Iterable

import numpy as np

from gha_cp import limits
from gha_cp.errors import InputError, quoted
from gha_cp.indexing import Ints, frozen
from gha_cp.text.tokens import positive_integer


def parse_weights(weights: object, side: str) -> Ints:
    """Weights from text or from integers. `4^8` is eight fours."""
    what = f"a {side} weight"
    if isinstance(weights, np.ndarray) and weights.dtype.kind == "i" and weights.ndim == 1:
        if len(weights):
            positive_integer(weights.min(), what)
            limits.require_within(int(weights.max()), limits.CELLS, what)
            limits.require_within(int(weights.sum()), limits.CELLS, "the number of cells")
            return frozen(weights)
    elif isinstance(weights, str):
        weights = _items(weights)
    elif isinstance(weights, int):
        weights = [weights]
    if not isinstance(weights, Iterable) or not (runs := [_run(item, what) for item in weights]):
        raise InputError(
            f"the {side} weights must be a list such as 5,6,4^8, not {quoted(weights)}"
        )
    cells = sum(weight * copies for weight, copies in runs)
    limits.require_within(cells, limits.CELLS, "the number of cells")
    values, repeats = zip(*runs, strict=True)
    return frozen(np.repeat(values, repeats))


def format_weights(weights: Ints) -> str:
    starts = np.flatnonzero(np.diff(weights, prepend=0))
    runs = zip(weights[starts].tolist(), np.diff(starts, append=len(weights)).tolist(), strict=True)
    return ",".join(f"{weight}^{copies}" if copies > 1 else str(weight) for weight, copies in runs)


def is_constant(weights: Ints) -> bool:
    return bool(weights.min() == weights.max())


def _items(text: str) -> list[str]:
    text = text.strip()
    if text[:1] + text[-1:] in ("()", "[]"):
        text = text[1:-1]
    return text.split(",") if "," in text or "^" in text else text.split()


def _run(item: object, what: str) -> tuple[int, int]:
    if isinstance(item, str) and "^" in item:
        weight, _, copies = item.partition("^")
        return positive_integer(weight, what), positive_integer(copies, "a number of repeats")
    return positive_integer(item, what), 1
