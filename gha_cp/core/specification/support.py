"""The elements that fill an array, and how often each does."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral

import numpy as np

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.indexing import Ints, frozen, sealed, where
from gha_cp.base.spelling import plain, split_outside_brackets
from gha_cp.base.tokens import positive_integer
from gha_cp.groups import CyclicGroup, Group, PermutationGroup
from gha_cp.groups.subgroups import Subgroup

_EITHER_SIGN = re.compile(r"\s*(?:\u00b1|\\pm|\+/?-)")


@dataclass(frozen=True, eq=False)
class Support:
    """Distinct nonzero elements in increasing order, each with twice its number of cells.

    Counts are doubled as in Definition 1.1, where an involution fills lambda/2 cells. An odd
    doubled count is therefore a well-formed request that no array meets. Unless the problem is
    signed, an element stands for itself and its negative, and over Z_v it lies in 1..v/2.
    """

    elements: Ints
    doubled_counts: Ints

    @property
    def counts(self) -> Ints:
        return self.doubled_counts >> 1

    @cached_property
    def is_set(self) -> bool:
        """Whether each element fills exactly one cell."""
        return not np.count_nonzero(self.doubled_counts != 2)

    def multiset(self) -> Ints:
        """Each element as often as it is used."""
        return self.elements.copy() if self.is_set else self.elements.repeat(self.counts)


def whole_support(group: Group, subgroup: Subgroup, multiplicity: int, signed: bool) -> Support:
    """(G minus the subgroup)+, where the lesser of x and -x counts as positive."""
    if isinstance(group, CyclicGroup):
        elements = np.arange(1, group.order // 2 + 1)
    else:
        elements = np.arange(1, group.order)
        elements = elements[elements <= group.negate(elements)]
    if subgroup.order > 1:
        elements = elements[~subgroup.holds(elements)]
    return Support(sealed(elements), sealed(_doubled(group, elements, multiplicity, signed)))


def parse_support(
    description: object, group: Group, multiplicity: int, signed: bool, integer: bool
) -> Support:
    """Elements and ranges, such as `1..9,12`. `x:3` puts x in exactly three cells (Section 8)."""
    written, stated = _listed(description, group, signed)
    if (
        integer
        and isinstance(group, CyclicGroup)
        and (large := written[2 * np.abs(written) > group.order]).size
    ):
        raise InputError(
            f"an integer array over {group.name} has entries up to {group.order // 2} in size, "
            f"so {large[0]} cannot be in its support; choose a larger --group"
        )
    elements = written % group.order
    if not elements.all():
        raise InputError(f"the support cannot hold the identity, {group.label(0)}")
    _require_distinct(group, elements, written, signed)
    if isinstance(group, CyclicGroup) and not signed:
        elements = np.minimum(elements, group.order - elements)
    elif integer and (2 * written == -group.order).any():
        raise InputError(
            f"a signed support cannot hold {-group.order // 2}; choose a larger --group"
        )
    doubled = np.where(stated > 0, 2 * stated, _doubled(group, elements, multiplicity, signed))
    order = np.argsort(elements, kind="stable")
    return Support(frozen(elements[order]), frozen(doubled[order]))


def format_support(support: Support, group: Group, multiplicity: int, signed: bool) -> str:
    """Text that `parse_support` reads back, with runs as ranges."""
    elements = support.elements
    usual = _doubled(group, elements, multiplicity, signed)
    stated = np.where(support.doubled_counts == usual, 0, support.counts)
    breaks = (elements[1:] != elements[:-1] + 1) | (stated[1:] != stated[:-1])
    if isinstance(group, CyclicGroup):
        breaks |= elements[:-1] == group.order // 2
    elif isinstance(group, PermutationGroup):
        breaks[:] = True
    ends = [*where(breaks).tolist(), len(elements) - 1]
    items = []
    for first, last in zip([0, *(end + 1 for end in ends)], ends, strict=False):
        suffix = f":{stated[first]}" if stated[first] else ""
        items += [item + suffix for item in _range_items(group, elements[first : last + 1])]
    return ", ".join(items)


def parse_elements(description: object, group: Group) -> Ints:
    return _listed(description, group)[0] % group.order


def _range_items(group: Group, run: Ints) -> list[str]:
    if len(run) > 2:
        first, last = (str(group.label(int(element))) for element in run[[0, -1]])
        try:
            group.element_range(first, last)
        except InputError:
            half = len(run) // 2
            return _range_items(group, run[:half]) + _range_items(group, run[half:])
        return [f"{first}..{last}"]
    return [str(group.label(element)) for element in run.tolist()]


def _doubled(group: Group, elements: Ints, multiplicity: int, signed: bool) -> Ints:
    doubled = np.full(len(elements), 2 * multiplicity)
    if not signed and group.order % 2 == 0:
        cyclic = isinstance(group, CyclicGroup)
        doubled[elements == (group.order // 2 if cyclic else group.negate(elements))] = multiplicity
    return doubled


def _listed(description: object, group: Group, signed: bool = False) -> tuple[Ints, Ints]:
    """The elements as written, and the count stated for each, or 0."""
    if isinstance(description, range) and description.step == 1 and description:
        description = f"{description.start}..{description.stop - 1}"
    if (
        isinstance(description, np.ndarray)
        and description.dtype.kind == "i"
        and description.ndim == 1
        and len(description)
        and isinstance(group, CyclicGroup)
    ):
        group.written(description.min())
        group.written(description.max())
        return description.astype(np.int64), np.zeros(len(description), dtype=np.int64)
    spans, counts, size = [], [], 0
    for item, count in _items(description):
        both = isinstance(item, str) and bool(_EITHER_SIGN.match(item))
        span = _span(_EITHER_SIGN.sub("", str(item)).strip() if both else item, group)
        size += len(span) * (2 if both and signed else 1)
        limits.require_within(size, limits.CELLS, "the size of the support")
        limits.require_within(count, limits.CELLS, "a multiplicity")
        spans.append(np.arange(span.start, span.stop))
        counts.append(count)
        if both and signed:
            negatives = -spans[-1] if isinstance(group, CyclicGroup) else group.negate(spans[-1])
            spans.append(negatives[negatives % group.order != spans[-1] % group.order])
            counts.append(count)
    if not spans:
        raise InputError("the list of elements is empty")
    return np.concatenate(spans), np.repeat(counts, [len(span) for span in spans])


def _items(description: object) -> Iterator[tuple[object, int]]:
    if isinstance(description, str):
        text = plain(description)
        if text[:1] + text[-1:] == "{}":
            text = text[1:-1]
        description = split_outside_brackets(text) if text else []
    elif isinstance(description, Integral):
        description = [description]
    if isinstance(description, Mapping):
        for item, count in description.items():
            yield item, positive_integer(count, "a multiplicity")
    elif isinstance(description, Iterable):
        for item in description:
            if isinstance(item, str) and ":" in item:
                item, _, count = item.rpartition(":")
                yield item, positive_integer(count, "a multiplicity")
            else:
                yield item, 0
    else:
        raise InputError(f"{quoted(description)} is not a list of elements such as 1..9,12,15")


def _span(item: object, group: Group) -> range:
    if isinstance(item, str) and ".." in item:
        first, _, last = item.partition("..")
        if not (span := group.element_range(first.strip(), last.strip())):
            raise InputError(f"the range {quoted(item)} is empty")
        return span
    number = group.written(item) if isinstance(group, CyclicGroup) else group.element(item)
    return range(number, number + 1)


def _require_distinct(group: Group, elements: Ints, written: Ints, signed: bool) -> None:
    keys = elements if signed else np.minimum(elements, group.negate(elements))
    order = np.argsort(keys, kind="stable")
    if not len(repeats := np.flatnonzero(np.diff(keys[order]) == 0)):
        return
    x, y = order[repeats[0] : repeats[0] + 2]
    first, second = (
        written[i] if isinstance(group, CyclicGroup) else group.label(int(elements[i]))
        for i in (x, y)
    )
    if elements[x] == elements[y]:
        raise InputError(f"the support lists {first} twice; write {first}:2 to use it in two cells")
    raise InputError(
        f"the support holds both {first} and its negative {second} in {group.name}; "
        "list one of them, or use --signed"
    )
