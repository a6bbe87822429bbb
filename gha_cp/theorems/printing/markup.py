"""The pieces of a section, set in LaTeX that needs no package, or in Markdown."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from gha_cp.base.escaping import latex_text, markdown_text
from gha_cp.theorems.statement import Statement

# A notebook takes long to set much mathematics.
_MOST_IN_A_NOTEBOOK = 30_000
_TABLE_ROWS = 28  # a table does not break across pages
_IN_THE_CONJECTURE = r"(\bI?HS?\([\w,;]*\)|\b(?:\w+ [<>]?= )+\w+|\b[chkmn]{1,3}\b)"
_OPENING = r"""% \input this file, or compile it by itself.
\expandafter\ifx\csname @nodocument\endcsname\relax \let\ghaend\relax \else
\documentclass{article}\def\ghaend{\end{document}}\begin{document}\fi"""
_SMALL = r"\footnotesize \arraycolsep=3pt \medmuskip=1mu"


class Subheading(NamedTuple):
    text: str


class Matrices(NamedTuple):
    """Matrices, which stand side by side where there is room, after the words that lead to them."""

    caption: str
    matrices: list[str]


class Intervals(NamedTuple):
    """Many short formulas, after the words that lead to them."""

    caption: str
    formulas: list[str]

    @property
    def text(self) -> str:
        return ", ".join(f"${{{formula}}}$" for formula in self.formulas) + "."


class RunTable(NamedTuple):
    """Rows of formulas, after the words that lead to them."""

    caption: str
    headings: Sequence[str]
    rows: list[list[str]]

    def lines(self, between: str) -> list[str]:
        padded = (row + [""] * (len(self.headings) - len(row)) for row in self.rows)
        cells = ([cell and f"${cell}$" for cell in row] for row in padded)
        return [between.join(row) for row in (self.headings, *cells)]


# Text is a paragraph. Only mathematics, between dollar signs, has any markup.
Piece = str | Subheading | Matrices | Intervals | RunTable


def latex(
    statement: Statement | None, title: str, claim: Sequence[str], pieces: Iterator[Piece]
) -> str:
    """`claim` has the sentences of the verdict, in plain text."""
    title = _prose(title, statement, latex_text)
    text = [_OPENING, rf"\section*{{\raggedright\boldmath {title[0].upper()}{title[1:]}}}"]
    text.append(r"\begingroup \sloppy \parindent=0pt \parskip=5pt")
    text.append(" ".join(_prose(sentence, statement, latex_text) for sentence in claim))
    for piece in pieces:
        match piece:
            case Subheading(words):
                text.append(rf"\subsection*{{\boldmath {words}}}")
            case Intervals(caption, _):
                text.append(
                    f"{caption}\\par\\nopagebreak\n{{\\raggedright{_SMALL}\n{piece.text}\\par}}"
                )
            case Matrices(caption, shown):
                body = "\\quad\n".join(f"${matrix}$" for matrix in shown)
                room = r" \lineskip=8pt" + r" \def\arraystretch{1.4}" * ("^" in body)
                text.append(
                    f"{caption}\\par\\nopagebreak\n{{\\centering{_SMALL}{room}\n{body}\\par}}"
                )
            case RunTable(caption, headings, _):
                head, *rows = (line + r" \\" for line in piece.lines(" & "))
                opening = r"\begin{center}\def\arraystretch{1.4}\begin{tabular}"
                opening += f"{{{'l' * len(headings)}}}"
                text.append(caption)
                for start in range(0, len(rows), _TABLE_ROWS):
                    table = [opening, head, r"\hline", *rows[start : start + _TABLE_ROWS]]
                    text.append("\n".join([*table, r"\end{tabular}\end{center}"]))
            case str():
                text.append(piece)
    return "\n\n".join([*text, r"\endgroup \ghaend"]) + "\n"


def markdown(
    statement: Statement | None, title: str, claim: Sequence[str], pieces: Iterator[Piece]
) -> str:
    text = [f"**{_prose(title, statement, markdown_text)}**"]
    text += [_prose(line, statement, markdown_text) for line in claim]
    room = _MOST_IN_A_NOTEBOOK
    for piece in pieces:
        match piece:
            case Subheading(words):
                text.append(f"#### {words}")
            case Intervals(caption, _):
                text.append(f"{caption} {piece.text}")
            case Matrices(caption, shown):
                text.append("\n\n".join([caption, *(f"$$\n{matrix}\n$$" for matrix in shown)]))
            case RunTable(caption, headings, _):
                head, *rows = (f"| {line} |" for line in piece.lines(" | "))
                text.append("\n".join([caption, "", head, "|---" * len(headings) + "|", *rows]))
            case str():
                text.append(piece)
        if (room := room - len(text[-1])) < 0:
            text[-1] = "The rest is too long to show here. `to_latex()` has all of it."
            break
    return "\n\n".join(text)


def _prose(text: str, statement: Statement | None, escaped: Callable[[str], str]) -> str:
    """A sentence of ours, with its notation and its formulas set as mathematics."""
    if statement is None:
        return _with_math(_IN_THE_CONJECTURE, text, escaped)
    letter = statement.parameter
    values = rf"\b{letter} >?= -?\d+(?:, (?:-?\d+|\.\.\.))*"
    # A term is made of digits, signs and our letters, but is no word, no "(i)" and no article.
    marks = rf"(?:[\d()+/{letter}tx]|\^\d+|-(?=[\d({letter}x]))*"
    start = r"(?<![\w'])(?![a-z]{2}|\(i+\) |a (?!is ))"
    term = rf"[KZ]_(?:v|\{{[^{{}}]*\}})|{start}{marks}[{letter}tx]{marks}(?![\w'])"
    pattern = rf"({re.escape(statement.notation)}|{values}|(?:{term})(?: = (?:{term}|\d+))?)"
    return _with_math(pattern, text, escaped)


def _with_math(pattern: str, text: str, escaped: Callable[[str], str]) -> str:
    marked = re.split(pattern, text)
    return "".join(_math(x) if odd % 2 else escaped(x) for odd, x in enumerate(marked))


def _math(text: str) -> str:
    text = text.replace(">=", r"\geq").replace("<=", r"\leq").replace("...", r"\dots")
    text = re.sub(r"([_^])(\d+|\((?:[^()]|\([^()]*\))*\))", r"\1{\2}", text)
    return "$" + re.sub(r"^\^", "{}^", re.sub(r"(GHA|IHS|H)(?=[_(])", r"\\mathrm{\1}", text)) + "$"
