"""Index arithmetic on NumPy arrays that knows nothing of Heffter arrays."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def frozen(values: ArrayLike) -> Ints:
    """A private copy that cannot be written to."""
    copy = np.array(values, dtype=np.int64)
    copy.flags.writeable = False
    return copy


def offsets(lengths: Ints) -> Ints:
    """Where each of consecutive segments starts, and then where the last one ends."""
    starts = np.zeros(len(lengths) + 1, dtype=np.int64)
    np.cumsum(lengths, out=starts[1:])
    return starts


def segment_numbers(lengths: Ints) -> Ints:
    """For each place in consecutive segments, the number of its segment."""
    return np.repeat(np.arange(len(lengths)), lengths)


def places_in_segments(lengths: Ints) -> Ints:
    """For each place in consecutive segments, how far into its segment it lies."""
    starts = offsets(lengths)
    places = np.arange(starts[-1])
    places -= np.repeat(starts[:-1], lengths)
    return places


def stable_order(keys: Ints) -> Ints:
    """A stable argsort of keys in 0..2^31. Sorting packed pairs is several times faster."""
    packed = keys << 32
    packed |= np.arange(len(keys))
    packed.sort()
    packed &= 0xFFFFFFFF
    return packed


def inverse(permutation: Ints) -> Ints:
    result = np.empty_like(permutation)
    result[permutation] = np.arange(len(permutation))
    return result


def cyclic_successors(order: Ints, lengths: Ints) -> Ints:
    """The permutation whose cycles are the consecutive segments of `order`."""
    starts = offsets(lengths[lengths > 0])
    following = np.roll(order, -1)
    following[starts[1:] - 1] = order[starts[:-1]]
    successors = np.empty_like(order)
    successors[order] = following
    return successors


def cycle_labels(permutation: Ints) -> Ints:
    """For each point, the least point of its cycle."""
    labels = np.arange(len(permutation))
    jump = permutation
    for _ in range(len(permutation).bit_length()):
        np.minimum(labels, labels[jump], out=labels)
        jump = jump[jump]
    return labels


def component_labels(vertices: int, tails: Ints, heads: Ints) -> Ints:
    """For each vertex of a graph, the least vertex of its component."""
    labels = np.arange(vertices)
    while len(tails):
        np.minimum.at(labels, np.maximum(tails, heads), np.minimum(tails, heads))
        while not np.array_equal(shorter := labels[labels], labels):
            labels = shorter
        tails, heads = labels[tails], labels[heads]
        between = tails != heads
        tails, heads = tails[between], heads[between]
    return labels
