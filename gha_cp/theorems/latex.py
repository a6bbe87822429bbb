"""Runs as LaTeX tables, which need no package."""

import re
from collections.abc import Iterator, Sequence

from gha_cp.base.escaping import latex_text
from gha_cp.theorems.checker import Values
from gha_cp.theorems.expressions import written_terms
from gha_cp.theorems.formula import Formula, Range
from gha_cp.theorems.records import Theorem
from gha_cp.theorems.statement import Statement
from gha_cp.theorems.wording import listed_values

# A table does not break across pages.
_TABLE_ROWS = 36


def formula_tables(formula: Formula) -> Iterator[str]:
    letter = formula.statement.parameter
    for values, runs, _ in formula.branches:
        wrapping = ", with row and column numbers wrapping round" * formula.cyclic
        yield f"For {_values(letter, values)}{wrapping}:"
        yield from _tables([[_range(run.i), *(x.written(True) for x in run.cell)] for run in runs])


def theorem_tables(theorem: Theorem) -> Iterator[str]:
    letter = theorem.statement.parameter
    p, i = "q" if letter == "p" else "p", "j" if letter == "i" else "i"
    for values, blocks, _ in theorem.families:
        value = written_terms([(values.step, p), (values.first, "")])
        yield f"For {_values(letter, [values])}, write ${letter} = {value}$:"
        rows = [
            [
                "" if (a, b) == (1, 0) else rf"0, \dots, {written_terms([(b, p), (a - 1, '')])}",
                *(
                    written_terms(
                        [(run[x + 1], p), (run[x + 2] * ((a, b) != (1, 0)), i), (run[x], "")]
                    )
                    for x in (0, 3, 6)
                ),
            ]
            for (a, b), runs in blocks
            for run in runs
        ]
        yield from _tables(rows, i)
    if theorem.arrays:
        stored = _values(letter, [Values(x.value, 1, x.value) for x in theorem.arrays])
        yield f"The theorem's file holds the arrays for {stored}."


def prose(text: str, statement: Statement | None) -> str:
    """A sentence of ours, with its notation and its parameter set as mathematics."""
    if statement is None:
        return latex_text(text)
    notation, letter = statement.notation, statement.parameter
    numbers = r"-?\d+(?:, (?:-?\d+|\.\.\.))*"
    names = f"{re.escape(notation)}|{re.escape(statement.group)}"
    marked = re.split(rf"({names}|\b{letter}(?: >?= {numbers}|(?= is )))", text)
    return "".join(_math(x) if odd % 2 else latex_text(x) for odd, x in enumerate(marked))


def _math(text: str) -> str:
    text = text.replace(">=", r"\geq").replace("...", r"\dots")
    text = re.sub(r"([_^])(\d+|\((?:[^()]|\([^()]*\))*\))", r"\1{\2}", text)
    return "$" + re.sub(r"^(GHA|H)", r"\\mathrm{\1}", text) + "$"


def _values(letter: str, values: Sequence[Values]) -> str:
    listed = listed_values(values).replace("...", r"\dots").replace(" and ", "$ and $")
    return f"${letter} = {listed}$"


def _range(index: Range | None) -> str:
    if index is None:
        return ""
    *opening, last = (x.written(True) for x in index if x)
    return ", ".join([*opening, r"\dots", last])


def _tables(rows: list[list[str]], index: str = "i") -> Iterator[str]:
    for start in range(0, len(rows), _TABLE_ROWS):
        lines = [
            " & ".join(cell and f"${cell}$" for cell in row) + r" \\"
            for row in rows[start : start + _TABLE_ROWS]
        ]
        head = [
            r"\begin{center}",
            r"\begin{tabular}{llll}",
            rf"${index}$ & row & column & entry \\",
        ]
        yield "\n".join([*head, r"\hline", *lines, r"\end{tabular}", r"\end{center}"])
