import io
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.image import imread

from gha_cp import Array, InputError, Problem
from gha_cp.constructions import uniform_nasm, zero_sum_simple
from gha_cp.drawing import draw_array, draw_forest, draw_nasm, draw_walks, save
from gha_cp.graphs import decompose
from gha_cp.groups import parse_group
from tests.graphs.samples import HEFFTER
from tests.running import csv_of, gha

H33 = csv_of(HEFFTER)
# The skeleton of Example 5.2.
SKELETON = [
    [int(bit) for bit in row]
    for row in ["11101000", "10100100", "01011000", "00101000", "00000101", "10010111"]
]


def texts(path):
    return [node.text for node in ElementTree.parse(path).findall(".//{*}text")]


def greys(figure, array, offset):
    """The grey level that is rendered near each cell's centre, from 0 for black to 1."""
    figure.savefig(content := io.BytesIO(), format="png", dpi=figure.dpi)
    pixels = imread(io.BytesIO(content.getvalue()))[::-1, :, :3] @ [0.299, 0.587, 0.114]
    places = np.stack([array.columns + 1, array.rows + 1], axis=1) + offset
    x, y = figure.axes[0].transData.transform(places).astype(int).T
    return pixels[y, x]


def test_sign_and_size_can_be_read_in_grey():
    array = zero_sum_simple("4^6", "4^6")
    grey = greys(draw_array(array), array, 0.35)
    assert grey[array.entries > 0].min() > grey[array.entries < 0].max() + 0.2
    assert grey.max() < 0.96
    for sign in (1, -1):
        by_size = np.argsort(array.entries * sign)[-(array.entries * sign > 0).sum() :]
        assert (np.diff(grey[by_size]) < 0).all()


@pytest.mark.parametrize(("shape", "offset"), [((6, 9, 6, 4), 0.16), ((90, 120, 40, 30), 0)])
def test_a_nasm_can_be_read_in_grey(shape, offset):
    nasm = uniform_nasm(*shape)
    assert ((greys(draw_nasm(nasm), nasm, offset) > 0.5) == (nasm.entries > 0)).all()


def test_the_forest_is_that_of_example_5_2():
    axes = draw_forest(Array.from_rows(SKELETON, "Z2")).axes[0]
    marked = {line.get_marker(): {(y, x) for x, y in line.get_xydata()} for line in axes.lines}
    assert marked["D"] == {(4, 5), (6, 8)}
    assert marked["s"] == {(1, 5), (2, 6), (3, 5), (5, 8)}
    assert marked["o"] == {(6, 1), (3, 2), (4, 3), (6, 4), (6, 6), (6, 7)}
    assert len(axes.patches) == 12 - 2


def test_each_panel_passes_through_its_base_walk():
    pair = decompose(zero_sum_simple("4^4", "4^4"))
    walks = pair.rows.base_walks() + pair.columns.base_walks()
    for axes, walk in zip(draw_walks(pair).axes, walks, strict=True):
        x, y = axes.lines[0].get_xydata().T
        on_rim = np.isclose(np.hypot(x, y), 1)
        met = np.round(np.arctan2(x, y)[on_rim] * 33 / (2 * np.pi)).tolist()
        assert met[::2] == walk[:-1] and met[1::2] == walk[1:]


@pytest.mark.parametrize("kind", ["array", "nasm", "forest", "walks"])
def test_a_title_stays_text(kind, tmp_path):
    title = r"$\frac{1}$ <b>&amp; H_8^2 \input{x}"
    run = gha("draw", "-", "--kind", kind, "--title", title, "-o", tmp_path / "a.svg", stdin=H33)
    assert run.status == 0 and title in texts(tmp_path / "a.svg")


def test_element_names_are_text(tmp_path):
    save(draw_array(Array.from_rows([["a^12*b", "a"]], "Dih25")), tmp_path / "a.svg")
    assert {"a\u00b9\u00b2b", "a", "involution"} <= set(texts(tmp_path / "a.svg"))


@pytest.mark.parametrize(
    ("ending", "start"), [("svg", b"<?xml"), ("pdf", b"%PDF"), ("png", b"\x89PNG")]
)
def test_the_same_picture_is_the_same_file(ending, start, tmp_path):
    for name in "ab":
        assert gha("draw", "-", "-o", tmp_path / f"{name}.{ending}", stdin=H33).status == 0
    first, second = (path.read_bytes() for path in tmp_path.iterdir())
    assert first == second and first.startswith(start)


def test_a_large_array_makes_a_small_file(tmp_path):
    save(draw_array(zero_sum_simple("4^50000", "4^50000")), tmp_path / "a.svg")
    assert (tmp_path / "a.svg").stat().st_size < 200_000


def test_a_forest_needs_only_a_matrix_of_0_and_1(tmp_path):
    run = gha("draw", "-", "--kind", "forest", "-o", tmp_path / "a.svg", stdin=csv_of(SKELETON))
    assert run.status == 0 and "L: last of both" in texts(tmp_path / "a.svg")


def test_a_damaged_array_is_drawn_with_a_warning(tmp_path):
    run = gha("draw", "-", "H(3;3)", "-o", tmp_path / "a.svg", stdin=H33.replace("-8", "8"))
    assert "not verified as" in run.err and "8" in texts(tmp_path / "a.svg")


def test_chosen_lines_count_from_1(tmp_path):
    assert gha("draw", "-", "--row", 3, "-o", tmp_path / "a.svg", stdin=H33).status == 0
    captions = [text for text in texts(tmp_path / "a.svg") if "length" in text]
    assert captions == ["row 3: cycle of length 3"]


@pytest.mark.parametrize(
    ("arguments", "stdin", "status", "message"),
    [
        (["-o", "a.jpg"], H33, 2, "must end in .svg"),
        (["-o", "none/a.svg"], H33, 2, "no folder"),
        (["-o", "a.svg", "--kind", "walk"], H33, 2, "did you mean 'walks'"),
        (["-o", "a.svg", "--kind", "nasm", "--row", 1], H33, 2, "--kind walks"),
        (["-o", "a.svg", "--column", 4], H33, 2, "no column 4"),
        (["-o", "a.svg", "--kind", "walks"], H33.replace("-8", "8"), 1, "row 1 sums to"),
    ],
)
def test_refusals_write_nothing(arguments, stdin, status, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = gha("draw", "-", *arguments, stdin=stdin)
    assert (run.status, list(tmp_path.iterdir())) == (status, []) and message in run.err


@pytest.mark.parametrize(
    "draw", [draw_array, draw_nasm, draw_forest, lambda a: draw_walks(decompose(a))]
)
def test_a_missing_extra_is_named(draw, monkeypatch):
    for name in [name for name in sys.modules if name.startswith("matplotlib")]:
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(InputError, match=r"gha-cp\[plot\]"):
        draw(Array.from_rows(HEFFTER))


def test_an_array_is_a_table_in_jupyter():
    table = ElementTree.fromstring(Array.from_rows([[1, 0], [-2, 3]])._repr_html_())
    assert [[cell.text for cell in row] for row in table.iter("tr")] == [["1", None], ["-2", "3"]]


@pytest.mark.parametrize("group", ["Z19", "Z3xZ7"])
@pytest.mark.parametrize(("draw", "offset"), [(draw_array, [0.4, 0.4]), (draw_nasm, [0.19, 0.12])])
def test_a_flipped_cell_has_its_row_s_sign_above_its_column_s(group, draw, offset):
    array = Array(parse_group(group), (2, 2), [0, 0, 1, 1], [0, 1, 0, 1], [1, 2, 18, 17])
    figure = draw(array.with_flipped([0, 2]))
    above, below = ((greys(figure, array, np.multiply(offset, x)) > 0.5).tolist() for x in (-1, 1))
    assert (above, below) == ([True, True, False, False], [False, True, True, False])


def test_a_flipped_entry_shows_both_signs():
    axes = draw_array(Array.from_rows([["\u22132", -3]], "Z7")).axes[0]
    assert [text.get_text() for text in axes.texts] == ["\u22132", "\u22123"]


def test_the_arrays_of_a_set_stand_side_by_side_with_their_given_sums():
    problem = Problem.parse("H(1,2)", arrays=2, row_sums="3,7", sum="any", integer=True)
    axes = draw_array(Array.from_rows([[1, 2, 0, 0], [0, 0, 3, 4]]), problem).axes[0]
    assert {text.get_position()[1] for text in axes.texts} == {1}
    in_order = sorted(axes.texts, key=lambda text: text.get_position())
    assert [text.get_text() for text in in_order] == list("123347")


def test_an_involution_has_the_sign_that_the_verifier_gives_it():
    array = Array.from_rows([[1, 2]], "Z4")
    modular, integer = (
        greys(draw_array(array, Problem("2", "1,1", group="Z4", integer=x)), array, 0.35)[1]
        for x in (False, True)
    )
    assert modular == pytest.approx(0x96 / 255, abs=0.01) and integer > modular + 0.05
