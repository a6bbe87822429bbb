"""Figures that need no display and leave pyplot's state alone."""

from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gha_cp.base.errors import InputError
from gha_cp.base.extras import require_extra
from gha_cp.base.files import PathLike, write_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# With no date inside, the same picture is the same file.
_METADATA: dict[str, dict[str, Any]] = {
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
    "png": {},
}
_DOTS_PER_INCH = 200


def new_figure(width: float, height: float) -> "Figure":
    """A white figure of that size in inches. Give users' text to it with `parse_math=False`."""
    require_extra("plot", "drawing")
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), facecolor="white")


def picture_format(path: PathLike) -> str:
    ending = Path(path).suffix.lower().removeprefix(".")
    if ending not in _METADATA:
        raise InputError(f"cannot draw to {path}: its name must end in .svg, .pdf or .png")
    return ending


def save(figure: "Figure", path: PathLike) -> None:
    """Write SVG, PDF or PNG, by the file's ending. Text stays text in the first two.

    >>> from gha_cp import Array
    >>> from gha_cp.drawing import draw_array
    >>> save(draw_array(Array.from_rows([[1, 2], [-3, 4]])), "array.svg")
    """
    from matplotlib import rc_context

    ending, content = picture_format(path), BytesIO()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "gha", "pdf.fonttype": 42}):
        figure.savefig(
            content,
            format=ending,
            dpi=_DOTS_PER_INCH,
            bbox_inches="tight",
            pad_inches=0.05,
            metadata=_METADATA[ending],
        )
    write_file(path, content.getvalue())
