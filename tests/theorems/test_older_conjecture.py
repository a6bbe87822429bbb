"""The released file on the conjecture, for k = 3 and 5: its cover, and merging short rows."""

import copy
from fractions import Fraction
from itertools import product
from math import gcd
from pathlib import Path
from random import Random

import numpy as np
import pytest

from gha_cp import InputError, Problem
from gha_cp.theorems import checker, solve_from
from gha_cp.theorems.checker import MERGED_FROM, Affine, Failure, Meter, Pieces, Values
from gha_cp.theorems.members import answer
from gha_cp.theorems.records import Conjecture, Theorem
from tests.running import gha
from tests.theorems.building import ROUNDS

FILE = Path(__file__).parent / "stored" / "archdeacon-merged.json.gz"


@pytest.fixture(scope="module")
def document():
    return checker.read_file(str(FILE))


@pytest.fixture(scope="module")
def checked(document):
    return checker.check_document(document)


@pytest.fixture(scope="module")
def conjecture(document):
    return Conjecture(checker.MERGED, [Theorem.from_dict(part) for part in document["parts"]])


def is_cover(verdicts):
    try:
        checker.check_merging(verdicts, Meter())
    except Failure:
        return False
    return True


def replaced(verdicts, place, **changes):
    return [*verdicts[:place], verdicts[place]._replace(**changes), *verdicts[place + 1 :]]


def test_removing_any_part_is_noticed(checked):
    verdicts = checked[0]
    assert is_cover(verdicts)
    assert not any(is_cover(verdicts[:x] + verdicts[x + 1 :]) for x in range(len(verdicts)))


def test_removing_any_family_or_array_is_noticed(checked):
    """Even if its part then calls those values open, so that the part alone still passes."""
    verdicts = checked[0]
    for place, verdict in enumerate(verdicts):
        for gone in verdict.exists:
            rest = [values for values in verdict.exists if values != gone]
            assert not is_cover(replaced(verdicts, place, exists=rest, open=[gone]))


def test_a_family_that_ends_is_noticed_however_late(checked):
    verdicts = checked[0]
    for place in range(0, len(verdicts), 4):
        first, *rest = verdicts[place].exists
        ended = Values(first.first, first.step, 10**17)
        assert not is_cover(replaced(verdicts, place, exists=[ended, *rest]))


@pytest.mark.parametrize("change", [{"integer": False}, {"sum": "any"}, {"relative": (2, 0, 1)}])
def test_a_part_about_other_arrays_does_not_count(change, checked):
    verdicts = checked[0]
    for place in (0, 6, 20):
        other = verdicts[place].problem._replace(**change)
        assert not is_cover(replaced(verdicts, place, problem=other))


def test_a_damaged_file_is_refused_with_the_place(document):
    damaged = document | {"parts": copy.deepcopy(document["parts"][:2])}
    with pytest.raises(Failure, match="no part gives an integer H"):
        checker.check_document(damaged)
    damaged["parts"][1]["families"][0]["blocks"][0]["runs"][0][7] += 1
    with pytest.raises(Failure, match=r"^part 2, p = 1: "):
        checker.check_document(damaged)


def fives_in_a_row(h):
    return [b for b in range(h // 5 + 1) if (h - 5 * b) % 4 == 0]


def lemmas_apply(pieces, k, h, c):
    p = Fraction(h * c - pieces.columns.a, pieces.columns.b)
    y, z = (count.a + count.b * p for count in (pieces.fours, pieces.fives))
    b = fives_in_a_row(h)
    enough = min(y, z) >= 2 * h * (k - 1) + 1
    return bool(b) and p >= 0 and k * c * b[0] <= z <= k * c * b[-1] and enough


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_one_calculation_decides_a_whole_quadrant(seed):
    random, outcomes = Random(seed), set()
    for _ in range(300):
        k, h, c = random.choice([3, 5]), random.randint(3, 70), random.randint(5, 40)
        fours, fives = (Affine(random.randint(0, 60), k * random.randint(1, 3)) for _ in range(2))
        columns = Affine((4 * fours.a + 5 * fives.a) // k, (4 * fours.b + 5 * fives.b) // k)
        pieces, far = Pieces(columns, fours, fives), (0, 1, 7, 5_000)
        everywhere = all(lemmas_apply(pieces, k, h + 20 * x, c + y) for x, y in product(far, far))
        assert checker.merges(pieces, k, h, c) == everywhere, (pieces, k, h, c)
        outcomes.add(everywhere)
    assert outcomes == {True, False}


def test_short_rows_serve_no_array_that_is_smaller_than_their_first():
    late = Pieces(Affine(9_600, 12), Affine(3_200, 4), Affine(3_200, 4))
    assert [checker.merges(late, 3, 50, c) for c in (191, 192)] == [False, True]


def test_the_headline_says_no_more_than_the_file_proves():
    run = gha("verify", FILE)
    assert run.status == 0
    assert run.out.startswith("Archdeacon's conjecture for k = 3 and 5 with h prime to k: proved")


def test_members_are_built_on_both_sides_of_each_border(conjecture):
    ways = set()
    for k, h, below in product(MERGED_FROM, range(3, 41), (0, 1)):
        c = MERGED_FROM[k] - below
        if gcd(h, k) == 1 and k * h * c % 4 in (0, 3):
            found = answer(Problem.parse(f"IH({k * c},{h * c};{h},{k})"), conjecture, "the file")
            assert found.status == "exists"
            ways.add("by merging" in found.reason)
    assert ways == {True, False}


def test_a_merged_array_by_the_definition():
    array = solve_from(Problem.parse("H(800,60;3,40)", integer=True), FILE).array.to_numpy()
    assert sorted(abs(array[array != 0])) == list(range(1, 2401))
    for axis, weight in ((0, 40), (1, 3)):
        assert not array.sum(axis).any()
        assert set(np.count_nonzero(array, axis)) == {weight}


def test_other_problems_are_declined_or_refuted(conjecture):
    for notation in ("IH(60,801;40,3)", "SH(60,800;40,3)", "SH(12,20;5,3)"):
        assert answer(Problem.parse(notation), conjecture, "the file").status == "impossible"
    with pytest.raises(InputError, match="none of the arrays that the file covers"):
        answer(Problem.parse("H(8;7)", integer=True), conjecture, "the file")
