"""The block encodings, for a support whose elements fill one cell each.

A block is a set of elements of the support that could make up a line. An array is two partitions
into blocks, the rows and the columns, that agree on the signs and share no pair of elements.
Nothing says which block is which line, so permuting lines gives no new models.
"""

from collections import Counter, defaultdict
from functools import partial
from itertools import combinations, product
from math import comb

from gha_cp.core.array import Array, Side
from gha_cp.core.problem import Problem
from gha_cp.core.properties import Scope
from gha_cp.proofs.entries import Entries
from gha_cp.proofs.formula import TRUE, Cnf, Encoding, FormulaTooLarge, require_room

Block = tuple[int, ...]
Filling = tuple[int, ...]

_MOST_BLOCKS = 20_000
_SCOPE = Scope("a block encoding", "signed sum integer weak", refutes_only=True)
# With only these, nothing is left out, and a model of both sides is an array.
_STATED = Scope("the block encoding", "signed sum integer shiftable weak")

_ONE_SIDE = """\
Each element of the support fills one cell, so the {side}s of a solution split the support into
blocks, one for each {side}, of that {side}'s weight. The formula has a variable for each set of
such a size that has {total} under some admissible signs. Its clauses say that
each element lies in exactly one chosen set, and that the sizes are the {side} weights. It leaves
out everything else that the problem asks: the {side}s alone are impossible."""
_BOTH_SIDES = """\
Each element of the support fills one cell, so a solution splits the support into rows, and again
into columns. For each side, the formula has a variable for each set, of a line's size, that has
{total} under some admissible signs. Its clauses say that on each side each
element lies in exactly one chosen set, that the sizes are the weights, that the elements' signs
give each chosen set such a sum, and that no two elements share both a row and a column."""
_WEAK = """\
Each element of the support fills one cell, so a solution splits the support into rows, and again
into columns. For each side, the formula has a variable for each set, of a line's size, that has
{total} under some signs. In a weak array, each line chooses its own signs. So the clauses say only
that on each side each element lies in exactly one chosen set, that the sizes are the weights, and
that no two elements share both a row and a column."""
_UNORDERED = "Lines are sets with no position, so permuting rows or columns changes no variable."


def has_blocks(problem: Problem) -> bool:
    require_room(problem.doubled_support_size)
    return bool((problem.support.doubled_counts == 2).all())


def encode_one_side(side: Side, problem: Problem) -> Encoding:
    _SCOPE.require(problem)
    formula, entries = Cnf(), Entries(problem)
    _partition(formula, entries, problem, side)
    return Encoding(formula, _ONE_SIDE.format(side=side, total=entries.sum_in_words), _UNORDERED)


def encode_blocks(problem: Problem, break_symmetry: bool = True) -> Encoding:
    _SCOPE.require(problem)
    formula, entries = Cnf(), Entries(problem)
    holds: dict[int, int] = {}
    for first, *negative in () if problem.weak else entries.choices:
        holds[first] = formula.new(f"{entries.name(first)} is not negated") if negative else TRUE
        holds.update((entry, -holds[first]) for entry in negative)
    sides = [_partition(formula, entries, problem, side) for side in Side]
    sharing = []
    for blocks in sides:
        pairs = defaultdict(list)
        for block, (chosen, fillings) in blocks.items():
            if not problem.weak:
                choices = [entries.choices[e] for e in block]
                _require_signs(formula, choices, fillings, holds, [-chosen])
            for pair in combinations(block, 2):
                pairs[pair].append(chosen)
        sharing.append(pairs)
    for pair in sorted(sharing[0].keys() & sharing[1].keys()):
        formula.add(*(-formula.any_of(pairs[pair]) for pairs in sharing))
    symmetry = _UNORDERED
    free = [choices[0] for choices in entries.choices if len(choices) == 2]
    if break_symmetry and free and not problem.weak:
        formula.add(holds[free[0]])
        symmetry += (
            f" Negating every entry keeps the sums as asked, so {entries.name(free[0])} is taken "
            "not to be negated."
        )
    statement = (_WEAK if problem.weak else _BOTH_SIDES).format(total=entries.sum_in_words)
    if left_out := _STATED.unhandled(problem):
        return Encoding(formula, f"{statement} It leaves out {', '.join(left_out)}.", symmetry)
    return Encoding(formula, statement, symmetry, partial(_decode, problem, entries, holds, sides))


def _partition(
    formula: Cnf, entries: Entries, problem: Problem, side: Side
) -> dict[Block, tuple[int, list[Filling]]]:
    """Each block's variable, and the ways to sign the block."""
    size, lines = len(entries.choices), Counter(problem.weights(side).tolist())
    blocks = {}
    containing: list[list[int]] = [[] for _ in range(size)]
    for weight, count in sorted(lines.items()):
        require_room(comb(size, weight) << weight)
        of_weight = []
        for block in combinations(range(size), weight):
            choices = [entries.choices[e] for e in block]
            fillings = [f for f in product(*choices) if entries.could_be_a_line(f)]
            if fillings:
                names = ", ".join(entries.name(choice[0]) for choice in choices)
                of_weight.append(chosen := formula.new(f"{{{names}}} is a {side}"))
                blocks[block] = chosen, fillings
                for e in block:
                    containing[e].append(chosen)
            if len(blocks) > _MOST_BLOCKS:
                raise FormulaTooLarge
        # When blocks of one size cover the right number of elements, their number is right too.
        if len(lines) > 1 or weight * count != size:
            formula.exactly(of_weight, count)
    for chosen_ones in containing:
        formula.exactly(chosen_ones, 1)
    return blocks


def _require_signs(
    formula: Cnf,
    choices: list[tuple[int, ...]],
    fillings: list[Filling],
    holds: dict[int, int],
    unless: list[int],
) -> None:
    """Forbid each shortest run of signs with which none of the fillings begins."""
    if not fillings:
        formula.add(*unless)
    elif choices:
        for entry in choices[0]:
            rests = [filling[1:] for filling in fillings if filling[0] == entry]
            _require_signs(formula, choices[1:], rests, holds, [*unless, -holds[entry]])


def _decode(
    problem: Problem,
    entries: Entries,
    holds: dict[int, int],
    sides: list[dict[Block, tuple[int, list[Filling]]]],
    true: set[int],
) -> Array:
    places, signed = [], []
    for side, blocks in zip(Side, sides, strict=True):
        chosen = sorted(
            (block for block, (variable, _) in blocks.items() if variable in true), key=len
        )
        lines = problem.weights(side).argsort(kind="stable").tolist()
        line_of = {e: line for line, block in zip(lines, chosen, strict=True) for e in block}
        places.append([line_of[e] for e in range(len(entries.choices))])
        read = {e: x for block in chosen for e, x in zip(block, blocks[block][1][0], strict=True)}
        signed.append([read[e] for e in range(len(entries.choices))])
    if not problem.weak:
        signed = [
            [choices[0 if holds[choices[0]] in true else 1] for choices in entries.choices]
        ] * 2
    flipped = [e for e, (x, y) in enumerate(zip(*signed, strict=True)) if x != y]
    return Array(problem.group, problem.shape, places[0], places[1], signed[0], flipped=flipped)
