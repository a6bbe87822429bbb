"""An array as bytes. Stores hold these bytes and their hashes, so the layout never changes.

Little-endian 32-bit integers: m, n, N, and 1 or 0 for whether a row ordering and a column ordering
follow; then the cells' rows, columns and entries; then those orderings. An array with flipped
cells ends with N more, 1 for each of those cells and 0 for the others.
"""

import hashlib
import zlib

import numpy as np

from gha_cp.base.errors import InputError
from gha_cp.core.array import Array
from gha_cp.core.problem import Problem

_HEADER = 5


def witness_bytes(array: Array) -> bytes:
    orders = array.row_order, array.column_order
    header = [*array.shape, len(array), *(order is not None for order in orders)]
    given = (order for order in orders if order is not None)
    parts = [np.array(header), array.rows, array.columns, array.entries, *given]
    if len(array.flipped):
        parts.append(np.bincount(array.flipped, minlength=len(array)))
    return np.concatenate(parts, dtype="<i4", casting="same_kind").tobytes()


def witness_hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def packed(content: bytes) -> bytes:
    return zlib.compress(content, 1)


def unpacked(blob: bytes, expected_hash: str | None, problem: Problem) -> Array:
    """The array in a stored witness, not yet verified."""
    try:
        content = zlib.decompressobj().decompress(blob, 4 * (_HEADER + 6 * problem.cells))
        numbers = np.frombuffer(content, dtype="<i4")
        m, n, cells, *has_orders = numbers[:_HEADER].tolist()
        rows, columns, entries, *rest = numbers[_HEADER:].reshape(-1, cells)
        row_order, column_order = (rest.pop(0) if has else None for has in has_orders)
        [flags] = rest or [[]]
    except (zlib.error, ValueError, TypeError, IndexError):
        raise InputError("the stored witness is damaged") from None
    if witness_hash(content) != expected_hash:
        raise InputError("the stored witness does not have the recorded hash")
    flipped = np.flatnonzero(flags)
    return Array(problem.group, (m, n), rows, columns, entries, row_order, column_order, flipped)
