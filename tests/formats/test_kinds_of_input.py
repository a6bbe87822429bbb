"""Each sample in inputs/ stands for a kind of file. These are others of those kinds."""

import json
import tomllib
import zipfile
from pathlib import Path

import pytest

from gha_cp import InputError, Problem
from gha_cp.base.structured import load_toml
from gha_cp.formats import read_array
from tests.running import gha

INPUTS = Path(__file__).with_name("inputs")
A = [[4, 10, -5, -9], [-7, -12, 11, 8], [3, 2, -6, 1]]
SHEET = "xl/worksheets/sheet1.xml"


def rows_of(path, *choice, **options):
    return read_array(path, *choice, **options).array.to_numpy().tolist()


def typed(start="", between=" ", end="\n", cell="{}"):
    return "".join(start + between.join(map(cell.format, row)) + end for row in A)


@pytest.fixture
def file_of(tmp_path):
    def write(text):
        (tmp_path / "file").write_text(text)
        return tmp_path / "file"

    return write


TEXTS = [
    *(f"Found:\n{typed(mark + ' ')}" for mark in ("%", "#", "//", "--", ";;", "!", " *", "REM")),
    typed("INFO solver: "),
    typed("% [", ", ", "]\n"),
    typed(end="\n== == == ==\n"),
    f"#[{typed('#[', ', ', '],')[:-1]}]",
    f"!![{typed('', ', ', ';')[:-1]}]",
    f"vec![{typed('vec![', ', ', '],')}]",
    f"[|{typed('[|', '; ', '|];')[:-1]}|]",
    f"[{typed('[', '; ', '];', '({})%Z')[:-1]}]",
    "{|\n" + typed("|-\n| ", " || ", cell='STYLE="color:red" | {}') + "|}",
]


@pytest.mark.parametrize("text", TEXTS)
def test_the_array_is_found(text, file_of):
    assert rows_of(file_of(text)) == A


def test_a_sign_that_touches_a_bar_in_a_wiki_is_not_lost_in_silence(file_of):
    path = file_of("{|\n|+ A caption\n|1||2\n|-\n|+3||5\n|-4||6\n|}")
    assert rows_of(path, group="Z101") == [[1, 2], [3, 5]]
    assert "Line 6 is no cell" in read_array(path).assumed[0]


@pytest.mark.parametrize("option", ["rows", "group", "support", "relative", "simple", "sum"])
def test_a_number_that_python_will_not_print_is_refused_in_our_words(option):
    with pytest.raises(InputError) as refusal:
        Problem.parse(**{"rows": "3^3", "columns": "3^3", option: 10**5000})
    assert "int_max_str_digits" not in str(refusal.value)


def test_a_draft_in_comments_gives_way_to_the_array(file_of):
    assert rows_of(file_of("% 1 2 3\n% 4 5 6\n" + typed())) == A


@pytest.mark.parametrize("first", ["-a,-b", "-a*b,a", "a,c", "a^2,a^x"])
def test_a_row_of_words_is_no_heading(first, file_of):
    with pytest.raises(InputError, match="line 1"):
        read_array(file_of(f"{first}\nb,a*b\na^3,a^2*b\n"))


def test_a_set_from_lines_of_json_serves_as_an_array_and_as_a_skeleton(file_of):
    members = [rows_of(INPUTS / "two-sets.tex", k, group="Z49") for k in (1, 2)]
    path = file_of(
        "".join(json.dumps({"format": "gha/1", "array": x}) + "\n" for x in [A, *members])
    )
    loaded = read_array(path, range(2, 4), problem="IHS(3,4;2)")
    assert loaded.verify().valid
    assert Problem.parse("IHS(3,4;2)", skeleton=f"{path}#2-3") == Problem.parse(
        "IHS(3,4;2)", skeleton=loaded.array.to_numpy().tolist()
    )


def test_a_problem_file_chooses_its_skeleton_from_a_file_beside_it(file_of):
    path = file_of(f"{typed().replace('10', '*')}\n{typed()}")
    path.with_name("p.toml").write_text('problem = "H(3,4)"\nskeleton = "file#2"')
    assert Problem.parse(path.with_name("p.toml")) == Problem.parse("H(3,4)", skeleton=A)


@pytest.mark.parametrize("rows", ["1,2,4\n3,5,6\n7,9,8", "*,*,.\n.,*,*\n*,.,*"])
def test_show_says_what_it_left_out_of_an_array_that_is_not_valid(rows):
    labelled = "".join(f"row {k},{row}\n" for k, row in enumerate(rows.split(), 1))
    run = gha("show", "-", "--format", "csv", stdin=f",one,two,three\n{labelled}")
    assert (run.status, run.out) == (0, rows.replace(".", "") + "\n")
    assert "Line 1 is a heading" in run.err


def workbook(path, sheet, method=zipfile.ZIP_DEFLATED, declared=None):
    with zipfile.ZipFile(INPUTS / "merged.xlsx") as old, zipfile.ZipFile(path, "w") as new:
        for part in set(old.namelist()) - {SHEET}:
            new.writestr(part, old.read(part))
        new.writestr(SHEET, sheet, method)
        new.getinfo(SHEET).file_size = declared or len(sheet)
    return path


def sheet_of(rows, after=""):
    cells = "".join(f"<row>{''.join(f'<c><v>{x}</v></c>' for x in row)}</row>" for row in rows)
    return f"<worksheet><sheetData>{cells}{after}</sheetData></worksheet>"


def test_a_note_in_a_far_corner_of_a_sheet_is_no_part_of_the_array(tmp_path):
    note = '<row r="1048576"><c r="XFD1048576" t="str"><v>the end</v></c></row>'
    assert rows_of(workbook(tmp_path / "book.xlsx", sheet_of(A, note))) == A


@pytest.mark.parametrize(
    ("sheet", "packing", "cause"),
    [
        (sheet_of(A), {"method": zipfile.ZIP_BZIP2}, "compressed by a method"),
        (sheet_of(A, " " * 5_000_000), {}, "unpacked size"),
        (sheet_of(A, " " * 5_000_000), {"declared": 1000}, "no readable xlsx"),
        ('<!DOCTYPE a [<!ENTITY b "c">]>' + sheet_of(A), {}, "document type"),
        (sheet_of(A, "<a>" * 1000), {}, "nested past the limit"),
    ],
    ids=["bzip2", "swelling", "a false size", "entities", "nesting"],
)
def test_a_workbook_is_not_trusted(sheet, packing, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        read_array(workbook(tmp_path / "book.xlsx", sheet, **packing))


@pytest.mark.parametrize("marks", ["word." * 40, "[" * 40 + "]" * 40, "9" * 400])
@pytest.mark.parametrize(
    "place", ["# {}", 'a = "\\"{}"', "a = '{}'", 'a = """\n"\n{}""""', "a = '''\n{}'''", '"{}" = 1']
)
def test_comments_and_strings_in_toml_count_towards_no_limit(place, marks):
    text = place.format(marks)
    assert load_toml(text, "the text") == tomllib.loads(text)


@pytest.mark.parametrize("part", ["a", '"\\""', "'#'", ' "" '])
@pytest.mark.parametrize("place", ["{} = 1", "[{}]", "a = {{ {} = 1 }}", "a = '''x''''\n{} = 1"])
def test_a_deep_key_is_refused_before_it_is_parsed(place, part, monkeypatch):
    monkeypatch.delattr(tomllib, "loads")
    with pytest.raises(InputError, match="nested past the limit"):
        load_toml(place.format(".".join([part] * 40)), "the text")
