"""What Python and machine code must spell differently. `compiler` has the other spelling."""

from struct import Struct
from typing import Any

_SINGLE, _WORD = Struct("f"), Struct("i")
_64_BITS = 2**64 - 1


def widened(number: int) -> int:
    """To 64 bits. Kernels read 32-bit integers from arrays, and Numba's `int` leaves them so."""
    return number


def single(number: float) -> float:
    """Rounded to single precision."""
    rounded: float = _SINGLE.unpack(_SINGLE.pack(number))[0]
    return rounded


def bits_of_single(number: int) -> int:
    bits: int = _WORD.unpack(_SINGLE.pack(number))[0]
    return bits


def bit_count(word: int) -> int:
    return (word & _64_BITS).bit_count()


def prefetch(array: Any, index: int) -> None:
    """Have the processor start loading array[index]. An index out of range is harmless."""


def split_mix(state: Any) -> int:
    """32 bits of SplitMix64, written out so that no library's version can change an array."""
    z: int = (state[0] + 0x9E3779B97F4A7C15) & _64_BITS
    state[0] = z
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 & _64_BITS
    return ((z ^ z >> 27) * 0x94D049BB133111EB & _64_BITS) >> 32
