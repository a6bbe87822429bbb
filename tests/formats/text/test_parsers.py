"""Seeded properties: what is well formed reads as meant, and the rest is refused cleanly."""

import json
import re
from itertools import pairwise
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gha_cp import Problem
from gha_cp.core.problem.weights import parse_weights
from gha_cp.formats.text.grids import grid_in
from gha_cp.groups import parse_group
from tests.formats.text.parsers import PARSERS, attempt

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=30)
TOKEN = re.compile(r'"[^"\n]*"|\w+|\s+|.')
SPLINTERS = [
    *"()[]{}<>,;:&|^*.-+#%$\\\"'=\n\t 0x\0\u2212\u00b2\u0663\u03b1",
    *["..", "\\\\", "-1", "1.5", "1e3", "null", "true", "[]", "{}", '""', "[[1]]", "1" + "0" * 25],
]


def mutated(text, random):
    tokens = TOKEN.findall(text)
    for _ in range(random.choice([1, 1, 2, 4])):
        place = random.randrange(len(tokens))
        other = random.choice(random.choice([SPLINTERS, tokens]))
        tokens[place] = random.choice(["", other, other, tokens[place] + other])
    return "".join(tokens)


@pytest.mark.parametrize("parser", PARSERS, ids=lambda parser: parser.__name__)
def test_damaged_text_is_read_or_refused_cleanly(parser, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    random, samples = Random(1), PARSERS[parser]
    outcomes = {attempt(parser, mutated(random.choice(samples), random)) for _ in range(300)}
    assert outcomes == {True, False}


def aligned(matrix):
    return lines(matrix, " ", empty="", width=6)


def lines(matrix, between, start="", end="\n", empty="0", width=0):
    return "".join(
        start + between.join(str(x or empty).rjust(width) for x in row) + end for row in matrix
    )


def wrapped(matrix, block):
    return "".join(
        block([row[j : j + 4] for row in matrix], j) for j in range(0, len(matrix[0]), 4)
    )


def octave_block(rows, before):
    return (
        f" Columns {before + 1} through {before + len(rows[0])}:\n\n{lines(rows, ' ', width=5)}\n"
    )


def r_block(rows, before):
    labels = ["", *(f"[,{before + j + 1}]" for j in range(len(rows[0])))]
    labelled = [[f"[{i},]", *(x or "NA" for x in row)] for i, row in enumerate(rows, 1)]
    return lines([labels, *labelled], " ", empty="", width=4)


WRITERS = [
    lambda matrix: lines(matrix, ",", empty=""),
    lambda matrix: "A title\n" + lines(matrix, ";", empty="") + ";;\n",
    lambda matrix: lines(matrix, "\t", empty=""),
    lambda matrix: lines(matrix, " ", empty=".").replace("-", "\u2212"),
    lambda matrix: lines(matrix, "|", "|", "|\n", empty=""),
    lambda matrix: "\\begin{matrix}" + lines(matrix, "&", end="\\\\", empty="") + "\\end{matrix}",
    lambda matrix: "A = [" + lines(matrix, " ", end=";") + "]",
    lambda matrix: lines(matrix, " ", "[", "]\n", width=5),
    lambda matrix: str(matrix).replace("[", "{").replace("]", "}"),
    lambda matrix: json.dumps(matrix, indent=1),
    lambda matrix: json.dumps({"n": len(matrix), "found": {"rows": matrix}}),
    lambda matrix: f"<table>{lines(matrix, '<td>', '<tr><td>', empty='')}</table>",
    lambda matrix: "{|\n" + lines(matrix, " || ", "|-\n| ", empty="") + "|}",
    lambda matrix: (
        r"\def\c#1{{#1}}\newcommand\e{}\begin{ytableau}"
        + lines(matrix, r"} & \c{", r"\c{", r"}\\", empty=r"\e")
        + r"\end{ytableau}"
    ),
    lambda matrix: wrapped(matrix, octave_block),
    lambda matrix: wrapped(matrix, r_block),
]


@st.composite
def matrices(draw):
    """At least two filled cells in each line, as in any array with zero sums."""
    m, n = draw(st.integers(2, 6)), draw(st.integers(2, 6))
    filled = st.integers(4, 999) | st.integers(-999, -1)
    return [
        [draw(filled if (i - j) % min(m, n) < 2 else filled | st.just(0)) for j in range(n)]
        for i in range(m)
    ]


@settings(seeded, max_examples=60)
@given(matrices())
def test_any_matrix_reads_the_same_in_every_notation(matrix):
    cells = [(i, j, x) for i, row in enumerate(matrix) for j, x in enumerate(row) if x]
    # Gaps at the ends of rows alone look like cells that a PDF has lost.
    inner_gap = any(not x and y for row in matrix for x, y in pairwise(row))
    for write in [*WRITERS, aligned] if inner_gap else WRITERS:
        grid = grid_in(write(matrix), "the text")
        assert grid.shape == (len(matrix), len(matrix[0])), write(matrix)
        assert list(zip(grid.rows, grid.columns, grid.labels, strict=True)) == cells


@seeded
@given(st.lists(st.tuples(st.integers(1, 99), st.integers(1, 9)), min_size=1, max_size=6))
def test_runs_of_weights(runs):
    text = ", ".join(f"{weight}^{copies}" for weight, copies in runs)
    assert parse_weights(text, "row").tolist() == [x for x, copies in runs for _ in range(copies)]


@seeded
@given(*[st.integers(1, 40)] * 6)
def test_notation_toml_and_json_agree(tmp_path_factory, m, n, h, k, t, fold):
    options = {"rows": [h] * m, "columns": [k] * n, "relative": t, "multiplicity": fold}
    options["group"] = f"Z{t * 1009}"
    folder = tmp_path_factory.getbasetemp()
    (folder / "p.json").write_text(json.dumps(options))
    (folder / "p.toml").write_text("".join(f"{key} = {x!r}\n" for key, x in options.items()))
    stated = Problem.parse(f"^{fold}H_{{{t}}}({m},{n};{h},{k})", group=options["group"])
    assert stated == Problem.parse(folder / "p.json") == Problem.parse(folder / "p.toml")
    assert options.items() <= stated.to_dict().items()


@seeded
@given(
    st.lists(
        st.tuples(st.sampled_from(["Z", "Dih", "Dic"]), st.integers(1, 5)), min_size=1, max_size=3
    ),
    st.data(),
)
def test_a_support_holds_the_elements_that_it_lists(factors, data):
    group = parse_group(" x ".join(f"{family}{n + 1}" for family, n in factors))
    order = 1
    for family, n in factors:
        order *= {"Z": 1, "Dih": 2, "Dic": 4}[family] * (n + 1)
    assert group.order == order
    counts = data.draw(st.dictionaries(st.integers(1, order - 1), st.integers(1, 3), min_size=1))
    text = ", ".join(f"{group.label(x)}:{count}" for x, count in counts.items())
    support = Problem(1, 1, group=group, support=text, signed=True).support
    assert dict(zip(support.elements.tolist(), support.counts.tolist(), strict=True)) == counts
