"""Archdeacon's conjecture: the cover of all (k, h, c), merging, and the figures in the note."""

import copy
import re
from fractions import Fraction
from itertools import product
from math import gcd
from random import Random

import numpy as np
import pytest

from gha_cp import InputError, Problem
from gha_cp.theorems import checker, solve_from
from gha_cp.theorems.checker import MERGED_FROM, Affine, Failure, Meter, Pieces, Values
from gha_cp.theorems.members import answer
from gha_cp.theorems.records import Conjecture, Theorem
from tests.benchmarks.archdeacon import FILE, borders, built, sample, up_to
from tests.theorems.building import ROUNDS

NOTE = FILE.with_name("archdeacon.md").read_text()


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


def table_rows(heading):
    lines = re.search(rf"^\| {heading} .*\n.*\n((?:\|.*\n)+)", NOTE, re.MULTILINE)[1]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines.splitlines()]


def test_the_note_states_what_the_file_holds(document, checked):
    verdicts, unmerged = checked
    listed = {int(k): list(map(int, x.split(","))) for k, x in table_rows(r"k \| Exceptional")}
    assert listed == unmerged
    assert table_rows(r"k \| n") == [
        [str(k), *(f"{x.b}p+{x.a}" for x in pieces)]
        for k in MERGED_FROM
        for pieces in checker.check_pieces(verdicts, k, Meter())
    ]
    families, arrays = (
        sum(len(x[key]) for x in document["parts"]) for key in ("families", "arrays")
    )
    assert f"holds {len(verdicts)} statements" in NOTE
    assert f"{families} formulas and {arrays} single arrays" in NOTE


@pytest.mark.parametrize(("k", "d", "distance"), [(3, 9, Fraction(4, 3)), (5, 10, 2)])
def test_the_notes_own_derivation_gives_the_same_weights(k, d, distance, checked):
    between = lambda h, b: bool(b) and b[0] * d < h < b[-1] * d  # noqa: E731
    weights = [h for h in range(3, 200) if gcd(h, k) == 1]
    assert [h for h in weights if not between(h, fives_in_a_row(h))] == checked[1][k]
    for columns, _, fives in checker.check_pieces(checked[0], k, Meter()):
        assert fives.b * d == k * columns.b
        assert abs(fives.a - Fraction(k * columns.a, d)) <= distance


def test_members_are_built_in_every_region(conjecture):
    """tests/benchmarks/archdeacon.py builds far more."""
    near = [(k, h, c) for k, h, c in borders(41) if 0 <= MERGED_FROM[k] - c <= 1]
    arrays, merged = built(conjecture, up_to(100) + near + sample(10, 50_000))
    assert 10 < merged < arrays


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
