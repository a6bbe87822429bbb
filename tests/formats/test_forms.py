"""One array, as people have it."""

import json

import pytest

from gha_cp import InputError, Problem
from gha_cp.formats import read_array
from tests.formats.samples import H_4_3
from tests.running import csv_of, gha

CSV = csv_of(H_4_3)
LISTS = str(H_4_3)
BODY = r"4 & 8 & & -12 \\ -9 & 3 & 6 & \\ & -11 & 1 & 10 \\ 5 & & -7 & 2"
DOTTED = "4 8 . -12\n-9 3 6 .\n. -11 1 10\n5 . -7 2\n"
ALIGNED = "  4   8     -12\n -9   3   6\n    -11   1  10\n  5      -7   2\n"
FORMS = {
    "array": r"$$\begin{array}{|r|r|r|r|}\hline " + BODY + r"\\ \hline\end{array}$$",
    "pmatrix": r"\begin{pmatrix}" + BODY + r"\end{pmatrix}",
    "bmatrix*": r"\begin{bmatrix*}[r]" + BODY + r"\end{bmatrix*}",
    "smallmatrix": r"\left(\begin{smallmatrix}" + BODY + r"\end{smallmatrix}\right)",
    "plain TeX": r"\pmatrix{" + BODY.replace(r"\\", r"\cr") + r"\cr}",
    "bare rows": BODY.replace(r"\\", "\\\\ \\hline\n"),
    "tabular": r"""\begin{table}[h]\centering % 1 & 2 \\
        \begin{tabular}{|*{4}{>{$}c<{$}|}}\toprule
        $\mathbf{4}$ & \textbf{8} & $\cdot$ & $-12$ \\[2pt] \cline{1-2}
        $-9$ & {\bf 3} & \cellcolor{gray!20}6 & ~ \tabularnewline
        % 7 & 7 & 7 & 7 \\
        \phantom{-0} & --11 & \textcolor{red}{1} & $\,10$ \cr
        \(5\) & 0 & $-\mathbf{7}$ & +2 \\ \bottomrule
        \end{tabular}\caption{An $H(4;3)$, 100\% checked}\end{table}""",
    "short LaTeX row": r"\begin{array}{cccc}" + BODY.replace("6 & ", "6") + r"\end{array}",
    "beside equations": r"\begin{array}{l} f(x) = 1 \\ g(x) = 2 \end{array}"
    + r"\begin{array}{cccc}" + BODY + r"\end{array}",
    "csv": CSV,
    "semicolons": CSV.replace(",", ";"),
    "tabs": CSV.replace(",", "\t"),
    "tabs, trimmed": "\n".join(line.rstrip() for line in CSV.replace(",", "\t").split("\n")),
    "title": "An integer H(4;3),,,\n" + CSV + ",,,\n,,,\n\n",
    "title and gap": "Table 1: H(4;3) over Z25\n\n" + CSV,
    "sep line": "sep=;\n" + CSV.replace(",", ";"),
    "quoted": "".join(",".join(f'"{x or ""}"' for x in row) + "\n" for row in H_4_3),
    "floats": "".join(",".join(f"{x:.1f}" if x else "" for x in row) + "\n" for row in H_4_3),
    "three decimals": "".join(";".join(f"{x},000" for x in row) + "\n" for row in H_4_3),
    "pandas": ",0,1,2,3\n" + "".join(f"{i},{line}\n" for i, line in enumerate(CSV.split())),
    "named columns": "A,B,C,D\n" + CSV,
    "margins": ",,,,,\n" + "".join(f",{line},\n" for line in CSV.split()),
    "residues": csv_of([[x % 25 for x in row] for row in H_4_3]),
    "dots": DOTTED,
    "zeros": DOTTED.replace(".", "0"),
    "middle dots": DOTTED.replace(".", "\u00b7"),
    "unicode minus": DOTTED.replace("-", "\u2212"),
    "en dash": DOTTED.replace("-", "\u2013").replace(" ", "\u00a0"),
    "dash for empty": DOTTED.replace(".", "\u2014"),
    "detached minus": DOTTED.replace("-", "\u2212 "),
    "glued minus": DOTTED.replace(".", "0").replace(" -", "-"),
    "aligned": ALIGNED,
    "flush left": "4    8         -12\n-9   3    6\n     -11  1    10\n5         -7   2\n",
    "email": "Dear both,\n\nhere is an H(4;3):\n\n" + ALIGNED + "\nBest wishes\n",
    "quoted email": "".join(f"> {line}\n" for line in ALIGNED.splitlines()),
    "markdown": "|4|8| |-12|\n|---|---|---|---|\n|-9|3|6| |\n| |-11|1|10|\n|5| |-7|2|\n",
    "GAP": "gap> A := " + LISTS.replace("[", "[ ").replace("],", "],\n>") + ";;",
    "GAP display": "[ [    4,    8,    0,  -12 ],\n  [   -9,    3,    6,    0 ],\n"
    "  [    0,  -11,    1,   10 ],\n  [    5,    0,   -7,    2 ] ]\n",
    "GAP holes": "[[4,8,,-12],[-9,3,6],[,-11,1,10],[5,,-7,2]];",
    "Sage": f"sage: A = matrix(ZZ, {LISTS})",
    "Sage, flat": f"matrix(Zmod(25), 4, 4, {[x for row in H_4_3 for x in row]})",
    "Sage, printed": "".join("[" + " ".join(f"{x:3}" for x in row) + "]\n" for row in H_4_3),
    "NumPy": f"import numpy as np\nA = np.array({LISTS}, dtype=np.int64)  # [1]",
    "NumPy, printed": "[" + "\n ".join(str(row).replace(",", ".") for row in H_4_3) + "]",
    "savetxt": "".join(" ".join(f"{x:.18e}" for x in row) + "\n" for row in H_4_3),
    "None": LISTS.replace(" 0", " None").replace("[0", "[None"),
    "MATLAB": "A = [4 8 0 -12; -9 3 6 0; ...\n 0 -11 1 10; 5 0 -7 2];  % an array",
    "MATLAB, commas": "[4, 8, 0, -12\n-9, 3, 6, 0\n0, -11, 1, 10\n5, 0, -7, 2]",
    "MATLAB, printed": "A =\n\n" + DOTTED.replace(".", "0").replace(" ", "   "),
    "Mathematica": "In[1]:= m = " + LISTS.replace("[", "{").replace("]", "}") + " (* {1} *)",
    "MatrixForm": "MatrixForm[" + LISTS.replace("[", "{").replace("]", "}") + "]",
    "fenced": f"```csv\n{CSV}```\n",
    "JSON, fenced": '```json\n// Table 1\n{"array": ' + LISTS + "}\n```",
    "R, printed": "     [,1] [,2] [,3] [,4]\n" + "".join(
        f"[{i},] " + " ".join(f"{x:4}" for x in row) + "\n" for i, row in enumerate(H_4_3, 1)
    ),
    "JSON rows": '{"array": ' + LISTS + "}",
}  # fmt: skip
MARKED = [(0, 1, 0), (1, 1, 0), (1, 2, 0)]
ENCODINGS = ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


def read(tmp_path, content, *arguments, **options):
    path = tmp_path / "array"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_array(path, *arguments, **options)


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_array(tmp_path, form):
    loaded = read(tmp_path, FORMS[form])
    assert loaded.array.to_numpy().tolist() == H_4_3
    assert loaded.problem == Problem.parse("H(4;3)")
    assert read(tmp_path, FORMS[form], integer=True).verify().valid


@pytest.mark.parametrize("form", FORMS)
def test_each_form_is_a_skeleton_too(tmp_path, form):
    (tmp_path / "given").write_text(FORMS[form], encoding="utf-8")
    skeleton = Problem.parse("H(4;3)", skeleton=tmp_path / "given").skeleton
    assert skeleton.entries.tolist() == [x for row in H_4_3 for x in row if x]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_encodings_and_line_ends(tmp_path, encoding, ending):
    for text in ("R\u00e9sultat\n" + CSV, FORMS["JSON rows"]):
        content = text.replace("\n", ending).encode(encoding)
        assert read(tmp_path, content).array.to_numpy().tolist() == H_4_3
    problem = tmp_path / "problem.toml"
    toml = 'title = "R\u00e9sultat"\nproblem = "H(4;3)"\ninteger = true\n'
    problem.write_bytes(toml.replace("\n", ending).encode(encoding))
    assert Problem.parse(problem) == Problem.parse("H(4;3)", integer=True)


@pytest.mark.parametrize(
    "text",
    [
        r"\begin{array}{cc} \alpha^{-6}\beta & \bf{\alpha} \\ \beta & \alpha^2 \beta\end{array}",
        "a^-6*b, a\nb, a^2*b",
        "\u03b1\u207b\u2076\u03b2 \u03b1\n\u03b2 \u03b1\u00b2\u03b2",
        "[ [ a^-6*b, a ], [ b, a^2*b ] ]",
    ],
)
def test_words(tmp_path, text):
    assert read(tmp_path, text, group="Dih7").array.labels() == ["a*b", "a", "b", "a^2*b"]


@pytest.mark.parametrize(
    "text",
    ["(1,2) (0,1)\n(1, 0) .", '"(1,2)","(0,1)"\n"(1,0)",', "[[[1,2],[0,1]],[[1,0],[0,0]]]"],
)
def test_tuples(tmp_path, text):
    assert read(tmp_path, text, group="Z3xZ5").array.labels() == ["(1,2)", "(0,1)", "(1,0)"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("4 8 -12\n-9 3 6\n-11 1 10\n5 -7 2\n", "line 1 on.*empty cells seem to be lost"),
        ("Title\n1 2 3\n4 5\n6 7 8\n", "line 3 has 2 cells.*lost"),
        ("1,2,3\n4,5\n6,7,8\n", "line 2 has 2 cells"),
        (CSV.replace("10", "1O"), "line 3, column 4: '1O'"),
        (CSV.replace("-9", "l9"), "line 2, column 1: 'l9'"),
        (CSV.replace("4,", "A4,", 1), "line 1, column 1: 'A4'"),
        (CSV.replace("4,", "#DIV/0!,", 1), "line 1, column 1: '#DIV/0!'"),
        (CSV.replace("-9", "(9)"), "line 2, column 1.*minus sign"),
        (CSV.replace("10", "1.5"), "line 3.*not one integer"),
        ("1.000;2;3\n4;5;6", "line 1.*thousands"),
        ("1,000;2;3\n4;5;6", "line 1.*thousands"),
        (r"\begin{matrix} 1 & \cdots & 2 \\ 3 & 4 & 5 \end{matrix}", "left out"),
        ("\n\\begin{array}{cc} 1 & 2", r"line 2: .* has no \\end"),
        ("[[1, 2],\n [3, 4]", "line 1: a bracket is never closed"),
        ("[[1, 2], [3, __import__('os')]]", "is no integer"),
        ("", "is empty"),
        ("Dear both,\nno luck so far.", "holds no array"),
        ("0 0\n0 0", "no filled cell"),
        ("(1,2) (0,1)", "name its --group"),
        ("1 *\n2 3", "--skeleton"),
        (b"PK\x03\x04....", "save the sheet as CSV"),
        (b"%PDF-1.5", "a PDF"),
        ("(1-2)  3 4 5\n5  6 7\n1 2 3 4\n", "line 2 has 3 cells"),
        ("(1\t2)  3 4 5\n5  6 7\n1 2 3 4\n", "line 2 has 3 cells"),
        ("l -1 l\n-1 1 -1\n1 -1 1\n", "line 1, column 1: 'l'"),
        ("4,8,,-12\n-9,3,6,\n,-11,1,10\nS,,-7,Z\n", "line 4, column 1: 'S'"),
        ('{"array": {"shape": [1, 1], "cels": []}}', "did you mean 'cells'"),
        ('{"problem": {"integr": true}, "array": [[1]]}', "did you mean 'integer'"),
        ('{"probelm": "H(3;3)", "array": [[1]]}', "did you mean 'problem'"),
        ('{"shape": [1, 1], "cells": [[1, 1, 1]]}', "counts from 0"),
        ('{"shape": [1, 2], "cells": [[0, 0, 1], [0, 0, 2]]}', "filled twice"),
        ('{"format": "gha/2", "array": [[1]]}', "upgrade"),
        ('{"format": "gha/1", "status": "impossible", "array": null}', "'impossible'"),
    ],
)
def test_what_cannot_be_read_names_its_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


@pytest.mark.parametrize(
    "text",
    [
        "\\begin{matrix}1&-1\\\\-1&1\\end{matrix}\nand\n" + FORMS["pmatrix"],
        "1,-1\n-1,1\n\n" + CSV,
        "A := [[1,-1],[-1,1]];\n\nB := " + LISTS + ";",
    ],
)
def test_several_arrays_are_listed_and_chosen(tmp_path, text):
    with pytest.raises(InputError, match=r"holds 2 arrays(.|\n)*1: line 1, 2 x 2(.|\n)*4 x 4"):
        read(tmp_path, text)
    assert read(tmp_path, text, 2).array.to_numpy().tolist() == H_4_3
    assert read_array(f"{tmp_path}/array#1").problem.is_nasm
    assert gha("verify", tmp_path / "array", "--choice", 2, "--integer").status == 0
    assert Problem.parse("H(4;3)", skeleton=f"{tmp_path}/array#2").skeleton.complete
    with pytest.raises(InputError, match="no array 3"):
        read(tmp_path, text, 3)


@pytest.mark.parametrize(
    ("text", "cells", "complete"),
    [
        ("1 1 0\n0 1 1\n1 0 1", [(0, 0, 0), *MARKED, (2, 0, 0), (2, 2, 0)], True),
        ("x,x,\n,?,*\n2,,x", [(0, 0, 0), *MARKED, (2, 0, 2), (2, 2, 0)], True),
        (",,\n,5,\n,,\n", [(1, 1, 5)], False),
        (". . .\n. . -3\n. . .", [(1, 2, -3)], False),
        (r"\begin{matrix} & & \\ \ast & & \\ & & \end{matrix}", [(1, 0, 0)], False),
        ('{"shape": [3, 3], "cells": [[0, 1], [2, 2, 4]]}', [(0, 1, 0), (2, 2, 4)], False),
    ],
)  # fmt: skip
def test_patterns_and_partly_filled_skeletons(tmp_path, text, cells, complete):
    (tmp_path / "given").write_text(text)
    found = Problem("2^3", "2^3", sum="nonzero", skeleton=tmp_path / "given").skeleton
    assert list(zip(found.rows, found.columns, found.entries, strict=True)) == cells
    assert found.complete == complete


def test_json_whose_numbers_all_have_a_decimal_point(tmp_path):
    clean = gha("show", "-", "--format", "json", stdin=CSV).out
    loaded = read(tmp_path, json.dumps(json.loads(clean, parse_int=float)))
    assert loaded.array.to_numpy().tolist() == H_4_3
    assert loaded.problem == Problem.parse("H(4;3)")
