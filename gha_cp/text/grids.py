"""Text as a rectangle of cells."""

from gha_cp.text.files import PathLike, read_text


def read_grid(path: PathLike) -> list[list[str]]:
    """The cells of the one array in a file, as text, with "" for an empty cell."""
    lines = [line for line in read_text(path).splitlines() if line.strip()]
    rows = [line.split(",") if "," in line else line.split() for line in lines]
    return [["" if cell.strip() in ("0", ".") else cell.strip() for cell in row] for row in rows]
