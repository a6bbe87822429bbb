"""Archdeacon's conjecture: the checks on its file, and the arrays that its lemmas build."""

import copy
from itertools import product
from random import Random

import networkx as nx
import numpy as np
import pytest

from gha_cp import Problem, solve
from gha_cp.graphs import embed
from gha_cp.theorems import checker, solve_from
from gha_cp.theorems.checker import Failure, Meter, Values
from gha_cp.theorems.conjecture.cutting import cut
from gha_cp.theorems.conjecture.supplies import supplied
from gha_cp.theorems.members import answer
from gha_cp.theorems.records import load
from tests.benchmarks.archdeacon import FILE, arrays_up_to, sample, sets_up_to
from tests.theorems.building import ROUNDS

DOCUMENT = checker.read_file(str(FILE))
SUPPLIES = pytest.mark.parametrize("supply", DOCUMENT["supplies"], ids=map(str, checker.SUPPLIES))


@pytest.fixture(scope="module")
def verdicts():
    return checker.check_document(DOCUMENT)[0]


def accepts(check, *arguments):
    try:
        check(*arguments, Meter())
    except Failure:
        return False
    return True


def are_blocks_from_one(blocks):
    entries = sorted(abs(x) for block in blocks for row in block for x in row)
    lines = [line for block in blocks for line in (*block, *zip(*block, strict=True))]
    return entries == list(range(1, len(entries) + 1)) and not any(map(sum, lines))


def written_out(family, p):
    gadget = [
        [[b + a * p + s * i for b, a, s in row] for row in block]
        for block, i in product(family["gadget"], range(p))
    ]
    return gadget + [[[b + a * p for b, a in row] for row in block] for block in family["core"]]


def test_each_diagonal_theorem_is_needed_whole(verdicts):
    assert accepts(checker.check_whole_conjecture, DOCUMENT, verdicts)
    for place, verdict in enumerate(verdicts):
        others = verdicts[:place] + verdicts[place + 1 :]
        lesser = [
            verdict._replace(problem=verdict.problem._replace(**change))
            for change in ({"integer": False}, {"skeleton": None}, {"relative": (2, 0, 1)})
        ]
        lesser += [verdict._replace(**{key: [Values(8, 1, 8)]}) for key in ("open", "unchecked")]
        for gone in verdict.exists:
            rest = [values for values in verdict.exists if values != gone]
            lesser.append(verdict._replace(exists=rest))
            if gone.last is None:
                lesser.append(verdict._replace(exists=[*rest, Values(*gone[:2], 10**17)]))
        for part in lesser:
            assert not accepts(checker.check_whole_conjecture, DOCUMENT, [*others, part])


@pytest.mark.parametrize("place", range(len(checker.SHIFTABLE)))
def test_a_changed_shiftable_array_is_refused(place, verdicts):
    damaged = DOCUMENT | {"shiftable": copy.deepcopy(DOCUMENT["shiftable"])}
    rows = damaged["shiftable"][place]
    rows[0] = [-x for x in rows[0]]
    assert not accepts(checker.check_whole_conjecture, damaged, verdicts)


@SUPPLIES
def test_the_cover_agrees_with_listing_what_the_families_reach(supply, monkeypatch):
    """With each family left out in turn. The listing follows the note, and goes much further."""
    height, width, far = supply["height"], supply["width"], 90

    def reached(family):
        gadget, y, z = checker.stock_of(family)
        steps = {0: [(0, 0)], 1: [(p, 0) for p in range(far)]}.get(len(gadget)) or [
            (width * q, 4 * u) for q, u in product(range(far), repeat=2) if q == 0 or u >= 3
        ]
        return {(y + dy, z + dz) for dy, dz in steps}

    pairs = [reached(family) for family in checker.block_families(supply)]
    wanted = {(y, z) for y in range(far) for z in range(far) if height * width * z % 4 in (0, 3)}
    monkeypatch.setattr(checker, "check_block_family", lambda *_: None)
    places = [(key, x) for key in ("families", "sets") for x in range(len(supply[key]))]
    outcomes = set()
    for number, (key, x) in enumerate([*places, ("sets", len(supply["sets"]))]):
        fewer = supply | {key: supply[key][:x] + supply[key][x + 1 :]}
        covered = wanted <= {(0, 0)}.union(*pairs[:number], *pairs[number + 1 :])
        assert accepts(checker.check_supply, fewer, height, width) == covered
        outcomes.add(covered)
    assert outcomes == {True, False}


@SUPPLIES
@pytest.mark.parametrize("seed", range(ROUNDS))
def test_a_changed_family_is_judged_as_its_members_are(supply, seed):
    """Each change keeps the sums, or else breaks nothing but them."""
    random, outcomes = Random(seed), set()
    for _ in range(12):
        family = copy.deepcopy(random.choice(supply["families"]))
        block = random.choice(family[random.choice(["gadget", "core"])])
        term, change = random.randrange(len(block[0][0])), random.choice([0, 0, 1, -2])
        for i, j in product((0, 1), repeat=2):
            block[i][j][term] += change * (-1) ** (i + j)
        if random.random() < 0.3:
            block[0][0], block[1][1] = block[1][1], block[0][0]
        valid = all(are_blocks_from_one(written_out(family, p)) for p in (0, 1, 2, 3, 30))
        sizes = supply["height"], supply["width"]
        assert accepts(checker.check_block_family, family, *sizes) == valid
        outcomes.add(valid)
    assert outcomes == {True, False}


@SUPPLIES
def test_supplies_have_the_blocks_that_were_asked_for(supply):
    height, width = supply["height"], supply["width"]
    for y, z in product((0, 1, 2, 9, 38), range(0, 40, 3)):
        if height * width * z % 4 in (0, 3):
            blocks = supplied(supply, y, z)
            assert (blocks[4].shape, blocks[width].shape) == ((y, height, 4), (z, height, width))
            assert are_blocks_from_one(blocks[4].tolist() + blocks[width].tolist())


def test_cutting_covers_each_cell_once_with_pieces_of_one_supply():
    for m, n in set(product(range(3, 30), repeat=2)) - {(3, 3), (5, 5)}:
        (regions, height, width), uses = cut(m, n), np.zeros((m + 1, n + 1), dtype=int)
        for (top, left), shape, (down, across), shiftable in regions:
            uses[top : top + shape[0] * down, left : left + shape[1] * across] += 1
            allowed = product((4, 6), repeat=2) if shiftable else ((height, 4), (height, width))
            assert sorted(shape) in map(sorted, allowed)
        assert (uses[:m, :n] == 1).all() and uses.sum() == m * n
        assert (height, width) in checker.SUPPLIES


def test_every_small_member_and_some_large_ones_pass_the_verifier():
    """tests/benchmarks/archdeacon.py builds far more."""
    conjecture = load(FILE)
    large = [notation for case in (1, 2, 3) for notation in sample(case, 8, 30_000)]
    for notation in arrays_up_to(130) + sets_up_to(200) + large:
        assert answer(Problem.parse(notation), conjecture, "the file").status == "exists", notation


@pytest.mark.parametrize(
    ("m", "n", "h", "k"), [(45, 55, 11, 9), (15, 20, 8, 6), (24, 36, 33, 22), (60, 100, 5, 3)]
)
def test_members_by_the_definition(m, n, h, k):
    array = solve_from(Problem.parse(f"IH({m},{n};{h},{k})"), FILE).array.to_numpy()
    assert sorted(abs(array[array != 0])) == list(range(1, m * h + 1))
    for axis, weight in ((0, k), (1, h)):
        assert not array.sum(axis).any()
        assert set(np.count_nonzero(array, axis)) == {weight}


@pytest.mark.parametrize(
    "notation",
    [
        "IH(123,164;4,3)",
        "IH(164,123;3,4)",
        "IH(303,505;5,3)",
        "IH(559,215;5,13)",
        "IH(15,80;16,3)",
        "SH(82,123;6,4)",
        "SH(35,28;8,10)",
    ],
)
def test_linked_blocks_are_connected_and_embed(notation):
    array = solve(Problem.parse(notation), engine="theorem").array
    graph = nx.Graph(zip(array.rows.tolist(), (-1 - array.columns).tolist(), strict=True))
    assert nx.is_connected(graph)
    assert embed(array).orientable
