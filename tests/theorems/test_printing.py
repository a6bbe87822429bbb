"""A printed proof, read back as a referee would read it, and a proof in a notebook."""

import json
import re
import shutil
import subprocess

import pytest

from gha_cp.theorems import checker, prove
from gha_cp.theorems.printing import markup, matrices
from tests.running import gha
from tests.theorems.building import STORED, is_member, problem_at, stored, tour_step, value_of

NAMES = sorted(file.stem for file in STORED.glob("*.json"))
DIAGONAL = STORED / "formula-diagonal.toml"
ARRAY = re.compile(r"\\begin\{array\}\{[^}]*\}\n(.*?)\\end\{array\}", re.DOTALL)
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")


def number(text, **letters):
    return int(value_of(text, **letters))


def cells_of(matrix, problem, **letters):
    """The numbers printed in each cell, by its row and column."""
    lines = [line.removesuffix(r" \hline")[:-3].split(" & ") for line in matrix.splitlines()]
    head = lines.pop(0) if r"\hline" in matrix else []
    (m, n), row = problem.shape, None
    for label, *cells in lines:
        row = number(label, **letters) if label else row
        for place, cell in enumerate(cells, 1):
            if named := re.fullmatch(r"\((.*?)\)\\,(.*)", cell):
                column, cell = number(named[1], **letters), named[2]
            elif not cell:
                continue
            elif head[place][0] in "+-":
                column = ((row - 1) * n // m + number(head[place], **letters)) % n + 1
            else:
                column = number(head[place], **letters)
            terms = re.split(r"\\,\{\}\^\{|\}_\{", cell.removesuffix("}"))
            yield (row, column), [number(term, **letters) for term in terms]


def member_of(section, problem, p):
    """The cells of a family's member, each with its entry, its ranks and its place."""
    cells = {}
    for paragraph in section.split("\n\n"):
        copies = re.search(r"gadget, for \$0 \\leq i < (.*?)\$", paragraph)
        for i in range(number(copies[1], p=p) if copies else 1):
            for matrix in ARRAY.findall(paragraph):
                for cell, terms in cells_of(matrix, problem, p=p, i=i):
                    cells.setdefault(cell, []).extend(terms)
    return [(*cell, *terms) for cell, terms in cells.items()]


def listed_entries(paragraph, p):
    for item in re.findall(r"\$\{(.*?)\}\$", paragraph):
        ends, _, step = item.partition("_")
        ends = [number(x, p=p) for x in re.sub(r"\\[lr]angle|[][\\{} ]", "", ends).split(",")]
        yield from map(abs, range(ends[0], ends[-1] + 1, int(step.strip("{}") or 1)))


def with_places(cells):
    step, places, cell = tour_step(cells), {}, cells[0]
    while cell not in places:
        places[cell], cell = len(places), step[cell]
    return [(*cell, places.get(cell, 0)) for cell in cells]


def first_diagonal(text):
    heading = re.search(r"^\S* & ([+-]\d+) .*hline$", text, re.MULTILINE)
    return int(heading[1]) if heading else 0


@pytest.mark.parametrize("small_pages", [False, True])
@pytest.mark.parametrize("name", NAMES)
def test_the_matrices_are_members_and_the_intervals_their_entries(name, small_pages, monkeypatch):
    if small_pages:
        monkeypatch.setattr(matrices, "_PAGE_WIDTH", 150)
        monkeypatch.setattr(matrices, "_MOST_ROWS", 3)
    stated, read = stored(name)["problem"], set()
    sections = prove(STORED / f"{name}.json").to_latex().split(r"\subsection*")
    letter = stated["parameter"]
    for section in sections:
        family = re.match(rf"\{{\\boldmath The family \${letter} = (.*?),", section)
        for p in (0, 1, 3) if family else ():
            read.add(n := number(family[1], p=p))
            cells = member_of(section, problem := problem_at(stated, n), p)
            assert is_member(stated, n, cells, first_diagonal(section)), n
            (support,) = (x for x in section.split("\n\n") if x.startswith("Up to sign"))
            assert sorted(listed_entries(support, p)) == sorted(abs(x[2]) for x in cells)
            if top := re.search(r"from 1 to \$(.*?)\$", support):
                assert number(top[1], p=p) == (problem.group.order - 1) // 2
        small = {}
        for matrix in ARRAY.findall(section) if "The small arrays" in section else ():
            n = int(re.match(rf"{letter}=(\d+)", matrix)[1])
            small.setdefault(n, []).append(matrix)
        for n, pieces in small.items():
            read.add(n)
            problem = problem_at(stated, n)
            cells = [(*cell, *terms) for x in pieces for cell, terms in cells_of(x, problem)]
            cells = with_places(cells) if problem.compatible else cells
            assert is_member(stated, n, cells, first_diagonal(pieces[0])), n
    theorem = stored(name)
    firsts = {x["first"] for x in theorem["families"]} | {x["value"] for x in theorem["arrays"]}
    assert firsts <= read


def test_the_reasons_are_given_in_the_terms_of_the_problem():
    text = prove(STORED / "band.json").to_latex()
    assert r"For $n = 1, 2, \dots, 4$, a line would have more filled cells than places." in text
    assert (
        r"$6, 10, \dots$, the absolute values of the entries have an odd total, $N(N+1)/2$" in text
    )


def test_diagonals_are_printed_as_such_though_the_theorem_does_not_claim_them(tmp_path):
    theorem = stored("band")
    del theorem["problem"]["skeleton"]
    (file := tmp_path / "theorem.json").write_text(json.dumps(theorem))
    printed = [ARRAY.findall(prove(x).to_latex()) for x in (file, STORED / "band.json")]
    assert printed[0] == printed[1] != []


def test_the_latex_of_a_formula_has_its_runs():
    table = gha("prove", DIAGONAL, "--format", "latex").out
    assert r"$0, \dots, \frac{n-1}{2}$ & $1+2i$ & $2+2i$ & $\frac{7n-3}{2}-7i$ \\" in table
    assert "that are no multiples of $7$, once each" in table


def test_the_conjecture_is_stated_in_mathematics():
    text = markup.latex(None, "Title", [checker.CONJECTURES[checker.WHOLE]], iter(()))
    assert r"$3 \leq k \leq m$ with $mh = nk$, an integer $\mathrm{H}(m,n;h,k)$ exists" in text


def compiled(folder, name):
    command = ["pdflatex", "-halt-on-error", name]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert run.returncode == 0 and "Overfull" not in run.stdout, run.stdout
    return int(re.search(r"\((\d+) page", run.stdout)[1])


@needs_latex
def test_the_sections_compile_within_a_paper(tmp_path):
    body = "\n".join(prove(x).to_latex() for x in (DIAGONAL, *STORED.glob("*.json")))
    paper = rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "paper.tex").write_text(paper)
    assert compiled(tmp_path, "paper.tex") > len(NAMES)


@needs_latex
def test_the_theorem_on_five_diagonals_compiles_by_itself_to_three_pages(tmp_path):
    assert gha("prove", STORED / "band.json", "-o", tmp_path / "five.tex").status == 0
    assert compiled(tmp_path, "five.tex") <= 3


def test_a_notebook_shows_the_verdict_and_the_same_matrices():
    proof = prove(STORED / "band.json")
    shown = proof._repr_markdown_()
    assert shown.startswith(r"**diagonal integer $\mathrm{H}(n;5)$: proved**")
    assert ARRAY.findall(shown) == ARRAY.findall(proof.to_latex()) != []


def test_a_notebook_shows_no_matrices_of_a_faulty_proof(tmp_path):
    theorem = stored("band")
    theorem["families"][0]["blocks"][0]["runs"][0][6] += 1
    (file := tmp_path / "theorem.json").write_text(json.dumps(theorem))
    shown = prove(file)._repr_markdown_()
    assert "does not prove its theorem" in shown and "array}" not in shown
