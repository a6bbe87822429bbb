"""Answers as a mathematician reads them."""

from gha_cp.answer import Answer, Evidence, Status
from gha_cp.array import Array, Side

_WIDEST = 250
_TALLEST = 120
_MOST_ORDERINGS = 60
_EVIDENCE = {
    Evidence.THEOREM: "a proved condition",
    Evidence.SOLVER: "CP-SAT's word on a complete model, with no checked proof",
    Evidence.CERTIFICATE: "a checked proof",
}


def answer_text(answer: Answer) -> str:
    lines = [f"{answer.problem}: {answer.status}"]
    if answer.array is not None:
        lines += ["", grid_text(answer.array) if fits(answer.array) else summary(answer.array), ""]
        lines += _orderings(answer.array)
        lines.append(f"Verified: {', '.join(answer.verified)}")
        lines.append(f"Found by {answer.method}: {answer.reason}")
    else:
        lines.append(f"Reason: {answer.reason}")
        if answer.status is Status.IMPOSSIBLE and answer.evidence:
            lines.append(f"Evidence: {answer.evidence} ({_EVIDENCE[answer.evidence]})")
    return "\n".join(lines) + "\n"


def fits(array: Array) -> bool:
    m, n = array.shape
    if m > _TALLEST or n > _WIDEST // 3:
        return False
    return n * (_cell_width([str(label) for label in array.labels()]) + 1) <= _WIDEST


def grid_text(array: Array) -> str:
    """Aligned columns between bars, with blank empty cells."""
    labels = [str(label) for label in array.labels()]
    width = _cell_width(labels)
    grid = [[" " * width] * array.shape[1] for _ in range(array.shape[0])]
    for i, j, label in zip(array.rows.tolist(), array.columns.tolist(), labels, strict=True):
        grid[i][j] = label.rjust(width)
    return "\n".join(f"|{'|'.join(row)}|" for row in grid)


def summary(array: Array) -> str:
    m, n = array.shape
    return (
        f"A {m:,} x {n:,} array with {len(array):,} filled cells, too large to show. "
        "Use -o FILE.json or --format json to get it."
    )


def _cell_width(labels: list[str]) -> int:
    return max(map(len, labels), default=1)


def _orderings(array: Array) -> list[str]:
    """The orderings on which the claims rest, where they are not the natural ones."""
    lines = []
    for side, orders in zip(Side, ("row_orders", "column_orders"), strict=True):
        if array.given_order(side) is None:
            continue
        if not fits(array):
            return ["The orderings under which the claims hold are in the JSON output."]
        for line, order in enumerate(getattr(array, orders), 1):
            if order != sorted(order):
                places = ", ".join(str(place + 1) for place in order)
                lines.append(f"  {side} {line}: {side.other}s {places}")
    if len(lines) > _MOST_ORDERINGS:
        return ["The orderings under which the claims hold are in the JSON output."]
    return ["Orderings, where they are not the natural ones:", *lines] if lines else []
