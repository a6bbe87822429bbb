"""A frame fixes the first and the last sign of alternating lines (Definition 3.3)."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from gha_cp.errors import InputError, quoted
from gha_cp.options import Frame
from gha_cp.properties.base import Property, shortened
from gha_cp.text.structured import require_known_keys
from gha_cp.text.tokens import plain

if TYPE_CHECKING:
    from gha_cp.specification.record import Specification

_SIGNS = {"+": 1, "1": 1, "+1": 1, "-": -1, "-1": -1, "?": 0, "*": 0, "0": 0}


class Framed(Property):
    """The check is that of `alternating`, since the sign of an involution must suit both."""

    name = "frame"
    help = "The first and last signs of alternating lines."
    metavar = "EDGES"
    default = None
    on_command_line = False
    restricts = True

    def read(self, value: object, problem: "Specification") -> Frame | None:
        if not problem.alternating:
            raise InputError("a frame belongs to a NASM or an alternating array")
        frame = parse_frame(value, problem.shape)
        return frame if frame.to_dict() else None

    def stored(self, problem: "Specification") -> dict[str, Any]:
        return {"frame": problem.frame and problem.frame.to_dict()}

    def detail(self, problem: "Specification") -> str:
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
