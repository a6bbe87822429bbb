"""What other programs print is read as the arrays that it holds, or refused with the cause."""

import re

import openpyxl
import pytest

from gha_cp import InputError, Problem
from gha_cp.formats import read_array
from gha_cp.formats.reading import grid_and_problem
from tests.formats.printed_samples import ARRAYS, SAMPLES
from tests.running import csv_of

A, B, N, P = (ARRAYS[name] for name in "ABNP")
DOUBT = "no part of any array|could be|not applied"


def arrays_in(path):
    """Every array that the file lists, as written, and all that was said in reading them."""
    try:
        grids = [grid_and_problem(path, None, None, {})[0]]
    except InputError as error:
        if not (listed := re.search(r"holds (\d+) arrays", str(error))):
            raise
        grids = [grid_and_problem(path, k + 1, None, {})[0] for k in range(int(listed[1]))]
    matrices = [[[0] * grid.shape[1] for _ in range(grid.shape[0])] for grid in grids]
    for matrix, grid in zip(matrices, grids, strict=True):
        for i, j, label in zip(grid.rows, grid.columns, grid.label_list(), strict=True):
            matrix[i][j] = label
    return matrices, " ".join(remark for grid in grids for remark in grid.remarks)


@pytest.fixture
def file_of(tmp_path):
    def save(text):
        (tmp_path / "file").write_text(text, encoding="utf-8")
        return tmp_path / "file"

    return save


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_holds_just_its_arrays(name, file_of):
    text, expected = SAMPLES[name]
    if expected.startswith("refused: "):
        with pytest.raises(InputError, match=expected.removeprefix("refused: ")):
            arrays_in(file_of(text))
        return
    names, _, doubt = expected.partition(", saying: ")
    matrices, said = arrays_in(file_of(text))
    assert matrices == [ARRAYS[name] for name in names.split()]
    assert doubt in said if doubt else not re.search(DOUBT, said)


def test_no_form_hides_the_next(file_of):
    """Each sample of text is followed by one of another form."""
    plain = [
        (text, [ARRAYS[name] for name in expected.split()])
        for text, expected in SAMPLES.values()
        if ":" not in expected and not re.match(r'\[?\{"', text)
    ]
    for shift in (17, 60):
        for k, (first, arrays) in enumerate(plain):
            second, more = plain[(k + shift) % len(plain)]
            text = f"{first}\nAnd then there is this one:\n\n{second}"
            assert arrays_in(file_of(text))[0] == arrays + more, text


@pytest.mark.parametrize(
    ("matrix", "doubt"),
    [
        (A + B, "2 one above another"),
        ([*A, [7, -3, 0, 5], *B[1:]], "2 one above another"),
        ([a + b for a, b in zip(A, B, strict=True)], "2 side by side"),
        (N + P, "2 squares"),
        ([[x for row in A for x in row if x]], "one row"),
    ],
)
def test_arrays_that_nothing_parts_are_a_named_doubt(matrix, doubt, file_of):
    assert doubt in " ".join(read_array(file_of(csv_of(matrix))).assumed)


def test_a_rule_between_the_blocks_of_one_array_parts_nothing(file_of):
    tall = [list(column) for column in zip(*ARRAYS["W"], strict=True)]
    assert arrays_in(file_of(f"{csv_of(tall[:6])}-------\n{csv_of(tall[6:])}"))[0] == [tall]


def test_a_flat_list_takes_the_shape_of_a_stated_problem(file_of):
    path = file_of(str([x for row in A for x in row]))
    assert read_array(path, problem="H(4;3)").array.to_numpy().tolist() == A


@pytest.mark.parametrize("row", [r"\unknown{%d} & %d & %d", r"%d & %d & \unknown{%d}"])
def test_entries_in_an_unknown_command_are_no_labels(row, file_of):
    rows = r" \\ ".join(row % tuple(entries) for entries in ARRAYS["H"])
    with pytest.raises(InputError, match="unknown"):
        read_array(file_of(rf"\begin{{matrix}} {rows} \end{{matrix}}"))


def workbook(path, *sheets):
    """A sheet is a list of (first row, first column, matrix)."""
    book = openpyxl.Workbook()
    for pieces in sheets:
        sheet = book.create_sheet()
        for top, left, matrix in pieces:
            for i, row in enumerate(matrix):
                for j, value in enumerate(row):
                    sheet.cell(top + i, left + j, value or None)
    book.save(path)
    return path


SUMS = [["0"]] * 4, [["0"] * 4]
BOOKS = {
    "a title and a note": ([[(1, 1, [["An H(4;3)"]]), (4, 3, A), (10, 1, [["checked"]])]], [A]),
    "side by side": ([[(2, 2, A), (4, 8, B)]], [A, B]),
    "two sheets": ([[(1, 1, A)], [(1, 1, B)]], [A, B]),
    "sums": ([[(1, 1, A), (1, 5, SUMS[0]), (5, 1, SUMS[1])]], [A]),
    "sums behind a gap": ([[(1, 1, A), (1, 6, SUMS[0]), (6, 1, SUMS[1])]], [A]),
}


@pytest.mark.parametrize("name", BOOKS)
def test_workbooks(name, tmp_path):
    sheets, expected = BOOKS[name]
    assert arrays_in(workbook(tmp_path / "book.xlsx", *sheets))[0] == expected


def test_a_workbook_names_its_rows_and_refuses_a_formula_with_no_value(tmp_path):
    path = workbook(tmp_path / "book.xlsx", [(2, 2, A)])
    loaded = read_array(path, integer=True)
    assert (loaded.problem, loaded.verify().valid) == (Problem.parse("H(4;3)", integer=True), True)
    assert loaded.source.startswith("rows 2-5 in sheet 'Sheet1'")
    with pytest.raises(InputError, match="formula with no stored value"):
        read_array(workbook(path, [(1, 1, A), (2, 1, [["=2*3"]])]))


@pytest.mark.parametrize(
    ("name", "entry", "slip", "said"),
    [
        ("python: a tuple on each line", "(1, 2,", "(1, Z,", "'Z' is no integer"),
        ("python: labelled rows", "Row 3: [-9, 10", "Row S: [-9, 1O", "no part of any array"),
        ("python: blank cells", "12", "122", "do not stand under the labels"),
        ("json: triples", "[3, 2,", "[7, 2,", "could be a row, a column and an entry"),
    ],
)
def test_a_slip_does_not_leave_another_array_in_silence(name, entry, slip, said, file_of):
    try:
        remarks = arrays_in(file_of(SAMPLES[name][0].replace(entry, slip)))[1]
    except InputError as refusal:
        remarks = str(refusal)
    assert said in remarks


def test_columns_that_are_nearly_aligned_are_a_named_doubt(file_of):
    text = "  4   8     -12\n -9   3   6\n    -11   1  10\n   15      -7   2\n"
    assert "not aligned" in arrays_in(file_of(text))[1]


def test_semicolons_may_end_a_row(file_of):
    assert arrays_in(file_of("1  2 3; ;\n4  5 6"))[0] == [[[1, 2, 3], [4, 5, 6]]]
