"""A block is the content of one line, held in one integer, its key.

Bit e says that it holds element number e of the support, and bit 32 + e that it holds that element
negated.
"""

MOST_ELEMENTS = 31
SIGN_SHIFT = 32
ELEMENT_BITS = (1 << SIGN_SHIFT) - 1
