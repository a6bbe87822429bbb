"""The group that `--up-to` names, cut down to the part that keeps a problem."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from gha_cp.base.budget import Budget
from gha_cp.base.errors import InputError, quoted, suggestion
from gha_cp.base.indexing import Ints
from gha_cp.classification.automorphisms import automorphisms
from gha_cp.classification.cells import EntryMove, as_entries, negatives
from gha_cp.classification.layouts import LineDemands
from gha_cp.classification.records import IncompleteError, require_time
from gha_cp.core.problem import Problem
from gha_cp.core.properties import Property, Scope, Symmetry

UpTo = str | Iterable[str]

SCOPE = Scope(
    "counting up to equivalence",
    "signed sum integer simple alternating compatible period cycles skeleton frame "
    "shiftable row_sums column_sums arrays weak strictly_weak",
)
MOST_CELLS, MOST_LINES = 2000, 1000
_MOST_IMAGES = 2_000_000
_NAMES = {str(symmetry.name).lower(): symmetry for symmetry in Symmetry}
# Each move is tested against these, so none of them rules out a whole symmetry.
_TESTED = frozenset({"signed", "skeleton", "row_sums", "column_sums"})
_READ_SUMS = frozenset({"sum", "period", "simple", "cycles", "row_sums", "column_sums"})


class TooManyAutomorphisms(IncompleteError):
    pass


def parse_up_to(up_to: UpTo) -> Symmetry:
    if isinstance(up_to, str):
        words = re.findall(r"[^\s,]+", up_to)
    elif isinstance(up_to, Iterable):
        words = list(up_to)
    else:
        raise InputError(f"up to what? {quoted(up_to)} is no list of {', '.join(_NAMES)}")
    if not words:
        raise InputError(f"up to what? Name one or more of {', '.join(_NAMES)}")
    asked = Symmetry.NONE
    for word in words:
        if not isinstance(word, str) or word.lower() not in _NAMES:
            raise InputError(f"{quoted(word)} is no equivalence; {suggestion(word, _NAMES)}")
        asked |= _NAMES[word.lower()]
    return asked


def names_of(symmetries: Symmetry) -> tuple[str, ...]:
    return tuple(name for name, symmetry in _NAMES.items() if symmetry in symmetries)


def require_kept(problem: Problem, asked: Symmetry) -> None:
    """Refuse a symmetry of which no part is known to keep the problem."""
    SCOPE.require(problem)
    for symmetry in asked & ~Symmetry.AUTOMORPHISMS:
        if breaker := _breaker(problem, symmetry):
            raise InputError(
                f"cannot count up to {names_of(symmetry)[0]}: that can turn an array that is "
                f"{_asks(breaker, problem)} into one that is not; leave it out of --up-to"
            )


def _breaker(problem: Problem, symmetry: Symmetry) -> Property | None:
    """A property that the symmetry may destroy."""
    for declared in problem.declarations:
        kept = Symmetry.ALL if declared.name in _TESTED else declared.symmetries(problem)
        if declared.name in _READ_SUMS and not problem.group.is_abelian:
            # Negated entries have the negated sums when each line is read backward.
            kept |= Symmetry.NEGATION
            if problem.needs_natural_orderings and declared.name == "simple":
                kept &= ~Symmetry.NEGATION
        if declared.name == "skeleton" and problem.weak and problem.skeleton:
            # A given entry is as its row reads it.
            kept &= ~Symmetry.TRANSPOSITION if problem.skeleton.entries.any() else kept
        if symmetry not in kept:
            return declared
    return None


def _asks(declared: Property, problem: Problem) -> str:
    return declared.adjective(problem) or f"right for the {declared.name}"


class Alphabet:
    """The entries that a problem's arrays can hold.

    Element e of the support appears as one of `forms[e]`: itself, or else its negative.
    """

    def __init__(self, problem: Problem) -> None:
        group, support = problem.group, problem.support
        plain = support.elements
        if not problem.integer or problem.signed:
            plain = as_entries(plain, group, integer=False)
        opposite = plain if problem.signed else negatives(plain, group, problem.integer)
        pairs = zip(plain.tolist(), opposite.tolist(), strict=True)
        self.forms = [(x,) if x == y else (x, y) for x, y in pairs]
        self.numbers = {x: e for e, forms in enumerate(self.forms) for x in forms}
        self.negated = {forms[1] for forms in self.forms if len(forms) == 2}
        self.counts = {x: int(support.doubled_counts[e]) for x, e in self.numbers.items()}
        self.is_set = support.is_set

    def action(self, move: EntryMove) -> tuple[int, ...]:
        return move.transposes, *(move.images[forms[0]] for forms in self.forms)


@dataclass(frozen=True, eq=False)
class Equivalence:
    """The `moves`, of which the first is the identity, with the permutations of lines if asked.

    Moves that agree on the support count as one. `notes` says what was cut from the symmetries.
    """

    problem: Problem
    asked: Symmetry
    layout: LineDemands
    alphabet: Alphabet
    moves: tuple[EntryMove, ...]
    notes: tuple[str, ...]

    @property
    def permutes_lines(self) -> bool:
        return Symmetry.LINES in self.asked

    @property
    def order(self) -> int:
        return len(self.moves) * (self.layout.permutation_count if self.permutes_lines else 1)

    @cached_property
    def moved_layouts(self) -> list[LineDemands]:
        return [self.layout.moved(move) for move in self.moves]


def equivalence_for(
    problem: Problem, asked: Symmetry, budget: Budget, most_automorphisms: int = _MOST_IMAGES
) -> Equivalence:
    """Raises IncompleteError if the problem or the group is too large."""
    require_kept(problem, asked)
    cells = max(problem.cells, problem.doubled_support_size // 2)
    if cells > MOST_CELLS or sum(problem.shape) > MOST_LINES:
        raise IncompleteError(
            f"classes are found only up to {MOST_CELLS:,} cells and {MOST_LINES:,} lines"
        )
    layout, alphabet = LineDemands.of(problem, budget), Alphabet(problem)
    sums = (x for kind in layout.kinds for x in kind.sums)
    values = sorted({0, *alphabet.numbers, *sums, *(cell[2] for cell in layout.given)})
    most = min(most_automorphisms, _MOST_IMAGES // len(values))
    notes = list(_notes_on_lines(layout)) if Symmetry.LINES in asked else []
    used = asked
    if Symmetry.AUTOMORPHISMS in asked and (breaker := _breaker(problem, Symmetry.AUTOMORPHISMS)):
        used &= ~Symmetry.AUTOMORPHISMS
        left = "the identity"
        if problem.group.is_abelian and not _breaker(problem, Symmetry.NEGATION):
            used, left = used | Symmetry.NEGATION, "negation"
        why = f"others need not keep an array {_asks(breaker, problem)}"
        notes.append(f"automorphisms: cut down to {left}, since {why}")
    upright = _substitutions(problem, alphabet, np.array(values), used, budget, most)
    candidates = [
        EntryMove(dict(zip(values, images, strict=True)), transposes)
        for transposes in ([False, True] if Symmetry.TRANSPOSITION in used else [False])
        for images in upright
    ]
    kept = []
    for move in candidates:
        require_time(budget)
        if _keeps(move, layout, alphabet, Symmetry.LINES in asked):
            kept.append(move)
    moves = _distinct(kept, alphabet)
    notes += _notes_on_moves(used, layout, alphabet, candidates, moves)
    return Equivalence(problem, asked, layout, alphabet, tuple(moves), tuple(notes))


def _substitutions(
    problem: Problem, alphabet: Alphabet, values: Ints, used: Symmetry, budget: Budget, most: int
) -> list[tuple[int, ...]]:
    """The images of the values under the identity, and under each other map of the entries."""
    group, images = problem.group, [values]
    if Symmetry.AUTOMORPHISMS in used:
        colours = {x % group.order: count for x, count in alphabet.counts.items()}
        for automorphism in islice(automorphisms(group, colours, colours, budget), most + 1):
            images.append(as_entries(automorphism(values % group.order), group, integer=False))
        if len(images) > most + 1:
            raise TooManyAutomorphisms(
                f"more than {most:,} automorphisms of {group.name} keep the support"
            )
    if Symmetry.NEGATION in used:
        images += [negatives(image, group, problem.integer) for image in images]
    return list(dict.fromkeys(tuple(image.tolist()) for image in images))


def _distinct(moves: list[EntryMove], alphabet: Alphabet) -> list[EntryMove]:
    """The first of the moves that act alike on arrays. They may still differ on a given sum."""
    firsts: dict[tuple[int, ...], EntryMove] = {}
    for move in moves:
        firsts.setdefault(alphabet.action(move), move)
    return list(firsts.values())


def _keeps(move: EntryMove, layout: LineDemands, alphabet: Alphabet, permutes_lines: bool) -> bool:
    if any(alphabet.counts.get(move.images[x]) != n for x, n in alphabet.counts.items()):
        return False
    moved = layout.moved(move)
    return moved == layout or (permutes_lines and moved.standard == layout.standard)


def _notes_on_lines(layout: LineDemands) -> Iterator[str]:
    sides = layout.kinds[: layout.height], layout.kinds[layout.height :]
    kept = {
        "the weights": any(len({kind.weight for kind in side}) > 1 for side in sides),
        "the given sums": any(len({kind.sums for kind in side}) > 1 for side in sides),
        "the skeleton": bool(layout.given),
        "each array of the set together": any(layout.members),
    }
    if names := [name for name, matters in kept.items() if matters]:
        yield f"lines: cut down to the permutations that keep {' and '.join(names)}"


def _notes_on_moves(
    used: Symmetry,
    layout: LineDemands,
    alphabet: Alphabet,
    candidates: list[EntryMove],
    moves: list[EntryMove],
) -> Iterator[str]:
    upright = sum(not move.transposes for move in moves)
    offered = sum(not move.transposes for move in _distinct(candidates, alphabet))
    if upright < offered:
        names = " and ".join(names_of(used & (Symmetry.NEGATION | Symmetry.AUTOMORPHISMS)))
        yield f"{names}: cut down to the {upright} of {offered} maps that keep the problem"
    if Symmetry.TRANSPOSITION not in used:
        return
    if upright == len(moves):
        shape = "the shape" if 2 * layout.height != len(layout.kinds) else "the problem"
        yield f"transposition: left out, since it does not keep {shape}"
    elif alphabet.action(moves[upright])[1:] != alphabet.action(moves[0])[1:]:
        yield "transposition: it keeps the problem only together with a map of the entries"
