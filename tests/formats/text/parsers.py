"""Every parser of users' text, with samples, for the property tests and the fuzzer.

Each function may raise InputError and nothing else. What it accepts must survive being written
out and read again. Call them in an empty folder.
"""

import io
import re
import sys
from itertools import islice
from pathlib import Path
from unittest.mock import patch

from gha_cp import InputError, Problem
from gha_cp.core.problem.weights import format_weights, parse_weights
from gha_cp.experiments import Family
from gha_cp.formats.writing import FORMATS, content_of_file, render_content
from gha_cp.groups import parse_group
from tests.formats.printed_samples import SAMPLES
from tests.formats.test_forms import FORMS

_STORED = [
    path.read_text(encoding="utf-8")
    for folder in ("stored", "stored_kinds", "inputs")
    for path in sorted(Path(__file__).parents[1].glob(f"{folder}/*"))
    if path.suffix != ".xlsx"
]
# Such text names a file elsewhere, starts GAP, or is well formed but slow.
_SKIPPED = re.compile(
    r"(?<!gha)(?<![< ])/(?![ >])|smallgroup|\d{5}(?<![.]\d{5})(?<!0{5})", re.IGNORECASE
)
_SMALL = 2000


def _as_file(text, name):
    Path(name).write_text(text, encoding="utf-8", errors="replace")
    return Path(name)


def _restate(problem):
    if max(problem.cells, problem.group.order) < _SMALL:
        assert str(problem)
        try:
            assert Problem.from_dict(problem.to_dict()) == problem
        except InputError as error:
            raise AssertionError(f"{problem} does not read back") from error


def notation(text):
    _restate(Problem.parse(text))


def weights(text):
    parsed = parse_weights(text, "row")
    assert (parse_weights(format_weights(parsed), "row") == parsed).all()


def group(text):
    parsed = parse_group(text)
    assert parse_group(parsed.spec()) == parsed
    assert parsed.element(parsed.label(parsed.order - 1)) == parsed.order - 1


def support(text):
    name, _, elements = text.partition(" ")
    _restate(Problem("3^3", "3^3", group=name, support=elements))


def toml(text):
    _restate(Problem.parse(_as_file(text, "problem.toml")))


def skeleton(text):
    _restate(Problem.parse("H(4;3)", skeleton=_as_file(text, "skeleton")))


def array(text):
    content, verdict = content_of_file(_as_file(text, "array"), None, None, {}, 0.05)
    if max(content.grid.shape) > 50:
        return
    format = FORMATS[len(text) % len(FORMATS)]
    written = render_content(content, format, whole=True)
    if verdict is not None:
        assert verdict.to_text()
    if content.verified and format != "csv":
        try:
            again, _ = content_of_file(_as_file(written, "array"), None, None, {}, 5)
        except InputError as error:
            raise AssertionError(f"this does not read back:\n{written}") from error
        assert (again.array, again.problem) == (content.array, content.problem)


def printed(text):
    """The same parser as `array`, with samples of its own."""
    array(text)


def family(text):
    for problem in islice(Family(text, ranges={"n": "3..4", "p": "0..1"}), 3):
        _restate(problem)


PARSERS = {
    notation: [
        *["H(15,25;5,3)", "^2H_{4}(4;3)", "NASM(2,2;(2,2),(2^2))", "NH(3,4)", "GHA^3_2(3;3)"],
        *[r"\(^2\mathrm{N}\mathrm{H}_4(6,4;2,3)\)", "\u00b2WH\u2083(4;3)", "IHS(3,4;2)", "MR(3,5)"],
    ],
    family: ["H(n;4p+3)", r"\mathrm{H}_{2n}(n;p+3)", "H(2(n+p),n)", "IHS(n,3;p+1)"],
    printed: [text for text, _ in SAMPLES.values()],
    weights: ["5,6,4^8", "(3 3 3)", "[1, 2 ^ 3]"],
    group: [
        "Z3xZ9",
        "Dih25",
        "Q8 x Dic3",
        "S4",
        "Z_{2}^3",
        "<(1,2,3),(1,2)(4,5)>",
        "Group([(1,2)])",
        r"\mathbb{Z}_{5} \times \mathbb{Z}_3",
        "GF(25)",
    ],
    support: [
        "Z19 1..8, -9:2",
        "Dih9 a^1..a^4, b, a^-1*b",
        "Z3xDih3 (1,a)..(1,a^2), (0,b):3",
        "S4 (1,2), (1,2,3)",
    ],
    toml: [
        'problem = "H(3;3)"\nsimple = "any"\ninteger = false\nperiod = 19',
        'rows = [2, 2]\ncolumns = "2^2"\nalternating = true\nframe = {left = "+-"}',
        "rows = [2]\ncolumns = [1, 1]\ngroup = {table = [[1, 2], [2, 1]]}\nmultiplicity = 4",
        'rows = [2]\ncolumns = [1, 1]\nsupport = {1 = 2}\nskeleton = [["*", 1]]\nsubgroup = [0]',
        '{"problem": {"rows": [1], "columns": [1], "skeleton": {"cells": [[0, 0, null]]}}}',
    ],
    skeleton: [
        "* * . *\n* 3 * .\n. * * *\n* . * *",
        '{"shape": [4, 4], "cells": [[0, 1], [2, 2, 4]], "complete": false}',
        FORMS["tabular"],
    ],
    array: [*FORMS.values(), *_STORED, "a^-1*b, a\nb, a^2", "1 -1\n-1 1", "(1,2) *\n. (0,1)"],
}


def attempt(parser, text):
    """Whether the parser accepts the text. Any fault of the parser is raised."""
    if _SKIPPED.search(text):
        return False
    try:
        with patch.object(sys, "stdin", io.StringIO()):
            parser(text)
    except InputError as error:
        assert 0 < len(str(error)) < 10_000
        return False
    return True
