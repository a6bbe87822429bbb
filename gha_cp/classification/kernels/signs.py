"""The signs of a weak array, whose rows and columns choose theirs separately."""

from typing import NamedTuple

from gha_cp.base.indexing import Ints
from gha_cp.classification.kernels.keys import ELEMENT_BITS, SIGN_SHIFT
from gha_cp.jit.marks import hot


class Signings(NamedTuple):
    """Line i, counting the rows first, may take `keys[starts[i]:stops[i]]`.

    `places` holds the present choices. `order` lists rows and columns in turn. `covered` and
    `negated` say, for each depth of the search for ordinary signs, what is settled so far.
    """

    keys: Ints
    starts: Ints
    stops: Ints
    places: Ints
    order: Ints
    covered: Ints
    negated: Ints


@hot
def signing_count(signings: Signings) -> int:
    count = 1
    for line in range(len(signings.starts)):
        count *= signings.stops[line] - signings.starts[line]
    return count


@hot
def first_signing(signings: Signings) -> None:
    for line in range(len(signings.starts)):
        signings.places[line] = signings.starts[line]


@hot
def next_signing(signings: Signings) -> bool:
    for line in range(len(signings.starts)):
        signings.places[line] += 1
        if signings.places[line] < signings.stops[line]:
            return True
        signings.places[line] = signings.starts[line]
    return False


@hot
def has_ordinary_signs(signings: Signings, steps: Ints) -> bool:
    """Whether the lines can take signs that agree in every cell."""
    depth, place = 0, signings.starts[signings.order[0]]
    while True:
        steps[0] -= 1
        stop = signings.stops[signings.order[depth]]
        covered, negated = signings.covered[depth], signings.negated[depth]
        while place < stop:
            key = signings.keys[place]
            if ((key >> SIGN_SHIFT) ^ negated) & key & covered == 0:
                break
            place += 1
        if place == stop:
            if depth == 0:
                return False
            depth -= 1
            place = signings.places[depth] + 1
            continue
        if depth == len(signings.order) - 1:
            return True
        signings.places[depth], key = place, signings.keys[place]
        depth += 1
        signings.covered[depth] = covered | (key & ELEMENT_BITS)
        signings.negated[depth] = negated | (key >> SIGN_SHIFT)
        place = signings.starts[signings.order[depth]]
