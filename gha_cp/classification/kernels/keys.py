"""Blocks and their images. A block is the content of one line, held in one integer, its key.

Bit e says that it holds element number e of the support, and bit 32 + e that it holds that element
negated.
"""

from typing import NamedTuple

from gha_cp.base.indexing import Ints
from gha_cp.jit.marks import hot
from gha_cp.jit.primitives import bit_count

MOST_ELEMENTS = 31
SIGN_SHIFT = 32
ELEMENT_BITS = (1 << SIGN_SHIFT) - 1
# Greater than any key.
NO_BLOCK = (1 << 63) - 1


class MoveTables(NamedTuple):
    """Symmetries, one in each row. Those that transpose come after the first `upright`.

    `images[g, 2e + s]` is the key of the image of element e, negated if s is 1. `sources[g, e]` is
    the bit of the element that goes to e.
    """

    images: Ints
    sources: Ints
    upright: int


@hot
def lowest(bits: int) -> int:
    return bit_count((bits & -bits) - 1)


@hot
def signs_agree(first: int, second: int) -> bool:
    return ((first ^ second) >> SIGN_SHIFT) & first & second == 0


@hot
def image_of(moves: MoveTables, move: int, key: int) -> int:
    image, left = 0, key & ELEMENT_BITS
    while left:
        element = lowest(left)
        image |= moves.images[move, 2 * element + ((key >> (SIGN_SHIFT + element)) & 1)]
        left &= left - 1
    return image


@hot
def compare_image(moves: MoveTables, move: int, moved: Ints, other: Ints, seen: int) -> int:
    """Negative, zero or positive as the image of one partition is below, at or above another.

    A partition lists its blocks by their lowest elements. Only the bits in `seen` are compared.
    """
    for line in range(len(other)):
        source, holder = moves.sources[move, lowest(other[line])], 0
        for place in range(len(moved)):
            holder |= moved[place] if moved[place] & source else 0
        image, key = image_of(moves, move, holder) & seen, other[line] & seen
        if image != key:
            return -1 if image < key else 1
    return 0
