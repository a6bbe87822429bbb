"""The simple sequences of Lemmas 4.1 and 4.2 and Remark 4.3."""

from collections.abc import Sequence
from itertools import pairwise

from gha_cp.base.errors import HypothesisError
from gha_cp.base.tokens import integer


def alternated(sequence: Sequence[int]) -> list[int]:
    """The alternated form (-a_1, a_2, -a_3, ...) of Section 2.1.

    >>> alternated([1, 2, 4])
    [-1, 2, -4]
    """
    return [term if place % 2 else -term for place, term in enumerate(sequence)]


def nonzero_sum_sequence(sequence: Sequence[int], v: int) -> list[int]:
    """Lemma 4.1: the alternated form of an increasing sequence below v has no zero run modulo v.

    >>> nonzero_sum_sequence([1, 2, 4], 5)
    [-1, 2, -4]
    """
    _require_increasing(sequence, v, "Lemma 4.1")
    return alternated(sequence)


def zero_sum_sequence(sequence: Sequence[int], v: int) -> list[int]:
    """Lemma 4.2: if it increases until its last term and alternates to zero, it is simple.

    Every term must be below v. The lemma as printed asks that only of the last one.

    >>> zero_sum_sequence([1, 2, 4, 3], 9)
    [-1, 2, -4, 3]
    """
    _require_increasing(sequence[:-1], v, "Lemma 4.2")
    if not 0 < integer(sequence[-1], "each term") < v or sequence[-1] in sequence[:-1]:
        raise HypothesisError(f"Lemma 4.2 needs a new last term in 1..{v - 1}, not {sequence[-1]}")
    if total := sum(result := alternated(sequence)) % v:
        raise HypothesisError(f"Lemma 4.2 needs an alternated sum of 0 modulo {v}, not {total}")
    return result


def balance_point(sequence: Sequence[int]) -> int | None:
    """The tau of Remark 4.3 if the increasing sequence of even length is balanced, else None.

    >>> balance_point([1, 3, 4, 5, 7, 8]), balance_point([1, 2, 3, 5])
    (1, None)
    """
    if len(sequence) % 2:
        return None
    gaps = [high - low for low, high in zip(sequence[::2], sequence[1::2], strict=True)]
    excess = sum(gaps)
    for tau, gap in enumerate(gaps, 1):
        if (excess := excess - 2 * gap) == 0:
            return tau
    return None


def balanced_sequence(sequence: Sequence[int], v: int) -> list[int]:
    """Remark 4.3: a zero-sum simple sequence, by moving term 2 tau + 1 of a balanced one last.

    >>> balanced_sequence([1, 2, 3, 4], 9)
    [-1, 2, -4, 3]
    """
    _require_increasing(sequence, v, "Remark 4.3")
    if (tau := balance_point(sequence)) is None:
        raise HypothesisError("Remark 4.3 needs a balanced sequence")
    return zero_sum_sequence([*sequence[: 2 * tau], *sequence[2 * tau + 1 :], sequence[2 * tau]], v)


def _require_increasing(sequence: Sequence[int], v: int, source: str) -> None:
    terms = [integer(term, "each term, and v,") for term in (0, *sequence, v)]
    if not len(sequence) or any(low >= high for low, high in pairwise(terms)):
        raise HypothesisError(f"{source} needs increasing positive integers below v = {v}")
