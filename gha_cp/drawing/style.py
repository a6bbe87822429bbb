"""Colours and lettering that all pictures share."""

import re
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK = "#1a1a1a"
RULE = "#c4c4c4"
GREY = "#969696"
DARK = "#16406f"
WARM = "#d9730d"
LIGHT = "#fbd9a5"
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}

_SUPERSCRIPTS = str.maketrans(
    "0123456789", "\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079"
)


def typeset(label: object) -> str:
    """An element's label with raised powers and true minus signs, still as plain text."""
    text = re.sub(r"\^([0-9]+)", lambda power: power[1].translate(_SUPERSCRIPTS), str(label))
    return text.replace("*", "").replace("-", "\u2212")


def put_title(axes: "Axes", title: str | None) -> None:
    if title:
        # XML cannot hold control characters.
        text = "".join(c if c.isprintable() or c == "\n" else " " for c in title)
        axes.set_title(text, fontsize=11, color=INK, pad=8, **PLAIN)
