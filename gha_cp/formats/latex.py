r"""The LaTeX format: one file that compiles alone, and that a paper can \input."""

import re

from gha_cp.base.errors import InputError
from gha_cp.base.escaping import latex_text
from gha_cp.core.array import MINUS_PLUS, PLUS_MINUS
from gha_cp.formats.content import FileContent, ordering_lines, with_two_signs, written_rows
from gha_cp.formats.text.statements import PARAGRAPH, member_caption, note_lines
from gha_cp.formats.text.written import WrittenArray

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
_UNSEEN = re.compile(r"[\^{}]|\\[pm]")
_TWO_SIGNS = str.maketrans({PLUS_MINUS: r"\pm ", MINUS_PLUS: r"\mp "})
# In points, for the 10 pt article class.
_PAGE = (595, 842)
_CHARACTER, _CELL_PADDING, _ROW, _MARGINS, _TEXT = 5.5, 14, 17, 80, 200
_LARGEST_DIMENSION = 16_000


def as_latex(content: FileContent) -> str:
    width, height = _PAGE
    body = [*note_lines(content.note(), "%"), _paragraph(content.heading)]
    members = content.members()
    for number, member in enumerate(members, 1):
        rows = list(written_rows(with_two_signs(member), "", _math))
        width, height = map(max, (width, height), _page(member, rows))
        body += [_paragraph(member_caption(number, len(members)))] * (len(members) > 1)
        # Exponents would touch the rules.
        stretch = r"\renewcommand{\arraystretch}{1.3}" * isinstance(member.labels, list)
        body += [rf"\[{stretch}", rf"\begin{{array}}{{|*{{{member.shape[1]}}}{{r|}}}} \hline"]
        body += [" & ".join(fields) + r" \\ \hline" for fields in rows]
        body += [r"\end{array}", r"\]"]
    body += map(_paragraph, [*ordering_lines(content.orderings()), *content.remarks])
    preamble = _PREAMBLE.replace("WIDTH", str(width)).replace("HEIGHT", str(height))
    return preamble + "\n".join([*body, _END]) + "\n"


def _paragraph(text: str) -> str:
    return PARAGRAPH + latex_text(text.strip())


def _math(label: str) -> str:
    """Labels hold only digits, a, b, signs, commas, brackets, ^ and *."""
    text = _EXPONENT.sub(r"^{\1}", label.replace("*", "")).translate(_TWO_SIGNS)
    return r"\ast" if label == "*" else text


def _page(grid: WrittenArray, rows: list[list[str]]) -> tuple[int, int]:
    longest = (max(len(_UNSEEN.sub("", x)) for x in column) for column in zip(*rows, strict=True))
    width = int(sum(_CHARACTER * length + _CELL_PADDING for length in longest)) + _MARGINS
    if width > _LARGEST_DIMENSION:
        raise InputError(
            f"the array is wider than TeX's limit of {_LARGEST_DIMENSION:,} points; "
            "use --format json"
        )
    return max(width, _PAGE[0]), max(_ROW * grid.shape[0] + _TEXT, _PAGE[1])
