"""Index arithmetic on NumPy arrays that knows nothing of Heffter arrays."""

from math import isqrt

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def divisors_of(number: int) -> list[int]:
    """In increasing order."""
    small = [d for d in range(1, isqrt(max(number, 0)) + 1) if number % d == 0]
    return small + [number // d for d in reversed(small) if d * d != number]


def frozen(values: ArrayLike) -> Ints:
    """A copy that cannot be written to. What is frozen already is shared."""
    if isinstance(values, np.ndarray) and values.dtype == np.int64:
        flags = values.flags
        if flags.owndata and not flags.writeable:
            return values
    return sealed(np.array(values, dtype=np.int64))


def sealed(values: Ints) -> Ints:
    """`frozen` without the copy, for a new array that nothing else refers to."""
    values.setflags(write=False)
    return values


def where(mask: Bools) -> Ints:
    """The places that hold True. On short arrays this is much quicker than `np.flatnonzero`."""
    return mask.nonzero()[0]


def extremes(values: Ints) -> tuple[int, int]:
    """The least and the greatest value. On short arrays this is quicker than `min` and `max`."""
    if len(values) > 1000:
        return int(values.min()), int(values.max())
    return values.item(values.argmin()), values.item(values.argmax())


def residues(values: Ints, modulus: int) -> Ints:
    """`values % modulus`, in place. NumPy divides several times faster than it takes remainders."""
    multiples = values // modulus
    multiples *= modulus
    values -= multiples
    return values


def distinct(values: Ints) -> Ints:
    """The values of an increasing array, each once."""
    if len(values) < 2:
        return values
    return values.compress(np.append(True, values[1:] != values[:-1]))


def offsets(lengths: Ints) -> Ints:
    """Where each of consecutive segments starts, and then where the last one ends."""
    starts = np.zeros(len(lengths) + 1, dtype=np.int64)
    np.add.accumulate(lengths, out=starts[1:])
    return starts


def segment_numbers(lengths: Ints) -> Ints:
    """For each place in consecutive segments, the number of its segment."""
    return np.arange(len(lengths)).repeat(lengths)


def places_in_segments(lengths: Ints) -> Ints:
    """For each place in consecutive segments, how far into its segment it lies."""
    starts = offsets(lengths)
    places = np.arange(starts[-1])
    places -= starts[:-1].repeat(lengths)
    return places


def stable_order(keys: Ints) -> Ints:
    """A stable argsort of keys in 0..2^32-1. NumPy sorts 8 or 16 bits at a time in linear time."""
    if len(keys) < 500:
        return keys.argsort(kind="stable")
    bits = int(keys.max()).bit_length()
    order = keys.astype(np.uint8 if bits <= 8 else np.uint16).argsort(kind="stable")
    if bits <= 16:
        return order
    high = (keys >> 16).astype(np.uint8 if bits <= 24 else np.uint16)
    return order.take(high.take(order).argsort(kind="stable"))


def inverse(permutation: Ints) -> Ints:
    result = np.empty_like(permutation)
    result[permutation] = np.arange(len(permutation))
    return result


def cyclic_successors(order: Ints, lengths: Ints) -> Ints:
    """The permutation whose cycles are the consecutive segments of `order`."""
    starts = offsets(lengths[lengths > 0])
    following = np.concatenate([order[1:], order[:1]])
    following[starts[1:] - 1] = order[starts[:-1]]
    successors = np.empty_like(order)
    successors[order] = following
    return successors


def cycle_labels(permutation: Ints) -> Ints:
    """For each point, the least point of its cycle."""
    size = len(permutation)
    if size < 4000:
        return _cycle_labels_by_doubling(permutation)
    marks = distinct(np.sort(_scattered(size)))
    arcs, ends = _arcs(permutation, marks)
    arcs[marks] = np.arange(len(marks))
    cycles = cycle_labels(arcs[ends])
    missed = where(arcs < 0)
    arcs[missed] = len(marks) + np.arange(len(missed))
    cycles = np.append(
        cycles, len(marks) + _cycle_labels_by_doubling(arcs[permutation[missed]] - len(marks))
    )
    labels = cycles.take(arcs)
    least = np.full(len(cycles), size)
    np.minimum.at(least, labels, np.arange(size))
    return least.take(labels)


def orbit(permutation: Ints, length: int) -> Ints:
    """The first `length` points of 0, its image, and so on, round and round."""
    leap, stride = permutation, 1
    while 500 * stride**2 < length:
        leap, stride = leap.take(leap), 2 * stride
    starts, following = [0], leap.data
    for _ in range((length - 1) // stride):
        starts.append(following[starts[-1]])
    points = [np.array(starts)]
    for _ in range(stride - 1):
        points.append(permutation.take(points[-1]))
    return np.stack(points, axis=1).ravel()[:length]


def first_stops(permutation: Ints, stops: Ints, starts: Ints) -> Ints:
    """For each start, the first stop on its cycle from itself on. Each such cycle has a stop."""
    marks = distinct(np.sort(np.concatenate([stops, starts, _scattered(len(permutation))])))
    numbers = np.empty_like(permutation)
    numbers[marks] = np.arange(len(marks))
    jump = numbers[_arcs(permutation, marks)[1]]
    jump[numbers[stops]] = numbers[stops]
    for _ in range(len(marks).bit_length()):
        jump = jump.take(jump)
    return marks[jump[numbers[starts]]]


def _scattered(size: int) -> Ints:
    """Marks that cut any permutation's cycles into short arcs. No result depends on them."""
    return np.random.default_rng(0).integers(size, size=size // 16)


def _arcs(permutation: Ints, marks: Ints) -> tuple[Ints, Ints]:
    """For each point, the number of the last mark before it or -1; for each mark, the next mark."""
    arcs, ends = np.full(len(permutation), -1), np.empty_like(marks)
    unmarked = np.ones(len(permutation), dtype=bool)
    unmarked[marks] = False
    walkers, places = np.arange(len(marks)), marks
    while len(walkers):
        places = permutation.take(places)
        arcs[places] = walkers
        ends[walkers] = places
        going = where(unmarked.take(places))
        walkers, places = walkers.take(going), places.take(going)
    return arcs, ends


def _cycle_labels_by_doubling(permutation: Ints) -> Ints:
    labels = np.arange(len(permutation))
    jump = permutation
    for _ in range(len(permutation).bit_length()):
        reached = labels.take(jump)
        if not np.count_nonzero(reached < labels):
            break
        np.minimum(labels, reached, out=labels)
        jump = jump.take(jump)
    return labels


def neighbours_in(lines: Ints) -> Ints:
    """Two rows of positions: each item, and the next one with the same line."""
    order = lines.argsort(kind="stable")
    return np.stack([order[:-1], order[1:]])[:, lines[order[:-1]] == lines[order[1:]]]


def opposite_labels(count: int, firsts: Ints, seconds: Ints) -> tuple[Ints, Ints]:
    """For items whose pairs have opposite signs: a label for "i is plus" and one for "i is minus".

    Two statements have the same label if each forces the other.
    """
    tails, heads = np.append(firsts, firsts + count), np.append(seconds + count, seconds)
    labels = component_labels(2 * count, tails, heads)
    return labels[:count], labels[count:]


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
