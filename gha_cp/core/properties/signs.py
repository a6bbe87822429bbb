"""Properties of the signs of the entries."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from gha_cp.base.errors import InputError, quoted
from gha_cp.base.spelling import plain
from gha_cp.base.structured import require_known_keys
from gha_cp.core.options import Frame
from gha_cp.core.properties.base import Property, Symmetry, shortened

if TYPE_CHECKING:
    from gha_cp.core.array import Array, Side
    from gha_cp.core.definitions.violation import Violation
    from gha_cp.core.specification.record import Specification


_SIGNS = {"+": 1, "1": 1, "+1": 1, "-": -1, "-1": -1, "?": 0, "*": 0, "0": 0}


class Signed(Property):
    """In a signed array the entries are the support as written, not up to sign (Section 8).

    The check is that of the support.
    """

    name = "signed"
    help = "Entries are the support as written, not up to sign."
    stored_when_off = True

    def adjective(self, problem: Specification) -> str:
        return ""

    def claim(self, problem: Specification) -> str:
        return "support"

    def symmetries(self, problem: Specification) -> Symmetry:
        return Symmetry.ALL & ~Symmetry.NEGATION


class Alternating(Property):
    """The signs alternate along each line, and so form a NASM (Definition 3.1)."""

    name = "alternating"
    help = "The signs form a NASM."
    restricts = True
    stored_when_off = True

    def check(self, array: Array, problem: Specification) -> Iterable[Violation]:
        from gha_cp.core.definitions.signs import check_alternation

        return check_alternation(array, problem)

    def symmetries(self, problem: Specification) -> Symmetry:
        return Symmetry.NEGATION | Symmetry.TRANSPOSITION


class Shiftable(Property):
    """A shiftable array is an integer one with as many positive as negative entries in each
    line.

    Adding the same number to every absolute value then keeps the sums (arXiv:1509.00430).
    """

    name = "shiftable"
    help = "Integer, with as many positive as negative entries in each line."
    letter = "S"
    implies = MappingProxyType({"integer": True})
    restricts = True

    def check(self, array: Array, problem: Specification) -> Iterator[Violation]:
        from gha_cp.core.array import Side

        for side in Side:
            yield from self._unbalanced(array, side)

    def symmetries(self, problem: Specification) -> Symmetry:
        return Symmetry.LINES | Symmetry.NEGATION | Symmetry.TRANSPOSITION

    def _unbalanced(self, array: Array, side: Side) -> Iterator[Violation]:
        import numpy as np

        from gha_cp.core.definitions.violation import listed

        weights = array.weights(side)
        plus = np.bincount(array.lines(side)[array.read(side) > 0], minlength=len(weights))
        return listed(
            self.name,
            np.flatnonzero(2 * plus != weights),
            lambda line: f"has {plus[line]} positive entries among {weights[line]}",
            side,
        )


class Weak(Property):
    """In a weak array, a cell may have opposite signs in its row and its column
    (arXiv:2302.10617).

    It is strictly weak if no choice of one sign for each cell gives its lines the sums that are
    asked.

    Every check reads a line through `Array.read`, so there is nothing more to check.
    """

    name = "weak"
    help = "A cell may have opposite signs in its row and its column."
    letter = "W"

    def refuse_misfits(self, problem: Specification) -> None:
        if problem.signed:
            raise InputError("--weak leaves the signs free and --signed fixes them; drop one")

    def adjective(self, problem: Specification) -> str:
        return "" if problem.strictly_weak else "weak"

    def claim(self, problem: Specification) -> str:
        return ""

    def symmetries(self, problem: Specification) -> Symmetry:
        return Symmetry.ALL


class StrictlyWeak(Property):
    name = "strictly_weak"
    help = "Weak, and no signs make it an ordinary array."
    implies = MappingProxyType({"weak": True})
    restricts = True

    def refuse_misfits(self, problem: Specification) -> None:
        if not problem.group.is_abelian:
            raise InputError(f"--strictly-weak needs an abelian group, not {problem.group.name}")

    def check(self, array: Array, problem: Specification) -> Iterator[Violation]:
        from gha_cp.core.definitions.strictness import is_strict
        from gha_cp.core.definitions.violation import Violation

        claim, strict = self.claim(problem), is_strict(array, problem)
        if strict is None:
            yield Violation(claim, "there are too many choices of signs to try", decided=False)
        elif not strict:
            yield Violation(claim, "some choice of signs makes it an ordinary array")

    def symmetries(self, problem: Specification) -> Symmetry:
        return Symmetry.ALL


class Framed(Property):
    """A frame fixes the first and the last sign of alternating lines (Definition 3.3).

    The check is that of `alternating`, since the sign of an involution must suit both.
    """

    name = "frame"
    help = "The first and last signs of alternating lines."
    metavar = "EDGES"
    default = None
    on_command_line = False
    restricts = True

    def read(self, value: object, problem: Specification) -> Frame | None:
        if not problem.alternating:
            raise InputError("a frame belongs to a NASM or an alternating array")
        frame = parse_frame(value, problem.shape)
        return frame if frame.to_dict() else None

    def stored(self, problem: Specification) -> dict[str, Any]:
        return {"frame": problem.frame and problem.frame.to_dict()}

    def detail(self, problem: Specification) -> str:
        edges = self.stored(problem)["frame"].items()
        return ", ".join(f"{edge} signs {shortened(signs)}" for edge, signs in edges)


def parse_frame(description: object, shape: tuple[int, int]) -> Frame:
    """Edges such as {"left": "+-?", "top": "+"}. A single sign holds along its whole edge."""
    if isinstance(description, tuple | list) and len(description) == len(Frame._fields):
        description = dict(zip(Frame._fields, description, strict=True))
    if not isinstance(description, Mapping):
        raise InputError(
            f"a frame has left, right, top and bottom signs, not {quoted(description)}"
        )
    require_known_keys(description, Frame._fields, "the frame")
    lengths = zip(Frame._fields, (shape[0], shape[0], shape[1], shape[1]), strict=True)
    return Frame(*(_edge(description.get(edge, "?"), edge, length) for edge, length in lengths))


def _edge(signs: object, edge: str, length: int) -> tuple[int, ...]:
    if isinstance(signs, str):
        text = plain(signs).replace(" ", "")
        signs = text.split(",") if "," in text or text in _SIGNS else text
    words = [str(sign) for sign in signs] if isinstance(signs, Iterable) else [str(signs)]
    for word in words:
        if word not in _SIGNS:
            raise InputError(f"the frame's {edge} signs are +, - or ?, not {quoted(word)}")
    if len(words) not in (1, length):
        raise InputError(f"the frame's {edge} edge needs {length} signs, not {len(words)}")
    return tuple(_SIGNS[word] for word in words) * (length // len(words))
