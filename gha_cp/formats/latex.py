r"""The LaTeX format: one file that compiles alone, and that a paper can \input."""

import re

from gha_cp.errors import InputError
from gha_cp.formats.sheets import Sheet, ordering_lines, written_rows
from gha_cp.text.escaping import latex_text
from gha_cp.text.notes import note_lines
from gha_cp.text.tables import Grid

# After \begin{document}, LaTeX makes these two commands the same error.
_PREAMBLE = r"""% Compile this file as it is, or \input it, or copy the array out of it.
\ifx\documentclass\usepackage\else
  \documentclass{article}
  \usepackage[paperwidth=WIDTHpt,paperheight=HEIGHTpt,margin=36pt]{geometry}
  \pagestyle{empty}\raggedright\def\ghaend{\end{document}}\begin{document}
\fi
"""
_END = r"\csname ghaend\endcsname"
_EXPONENT = re.compile(r"\^(-?[0-9]+)")
_UNSEEN = re.compile(r"[\^{}]")
# In points, for the 10 pt article class.
_PAGE = (595, 842)
_CHARACTER, _CELL_PADDING, _ROW, _MARGINS, _TEXT = 5.5, 14, 17, 80, 200
_LARGEST_DIMENSION = 16_000


def sheet_latex(sheet: Sheet) -> str:
    width, height = _PAGE
    body = [*note_lines(sheet.note(), "%"), _paragraph(sheet.heading)]
    if sheet.grid is not None:
        rows = list(written_rows(sheet.grid, "", _math))
        width, height = _page(sheet.grid, rows)
        # Exponents would touch the rules.
        stretch = r"\renewcommand{\arraystretch}{1.3}" * isinstance(sheet.grid.labels, list)
        body += [rf"\[{stretch}", rf"\begin{{array}}{{|*{{{sheet.grid.shape[1]}}}{{r|}}}} \hline"]
        body += [" & ".join(fields) + r" \\ \hline" for fields in rows]
        body += [r"\end{array}", r"\]"]
    body += map(_paragraph, [*ordering_lines(sheet.orderings()), *sheet.remarks])
    preamble = _PREAMBLE.replace("WIDTH", str(width)).replace("HEIGHT", str(height))
    return preamble + "\n".join([*body, _END]) + "\n"


def _paragraph(text: str) -> str:
    return rf"\par\noindent{{}}{latex_text(text.strip())}"


def _math(label: str) -> str:
    """Labels hold only digits, a, b, signs, commas, brackets, ^ and *."""
    return r"\ast" if label == "*" else _EXPONENT.sub(r"^{\1}", label.replace("*", ""))


def _page(grid: Grid, rows: list[list[str]]) -> tuple[int, int]:
    longest = (max(len(_UNSEEN.sub("", x)) for x in column) for column in zip(*rows, strict=True))
    width = int(sum(_CHARACTER * length + _CELL_PADDING for length in longest)) + _MARGINS
    if width > _LARGEST_DIMENSION:
        raise InputError(
            f"the array is wider than TeX's limit of {_LARGEST_DIMENSION:,} points; "
            "use --format json"
        )
    return max(width, _PAGE[0]), max(_ROW * grid.shape[0] + _TEXT, _PAGE[1])
