"""Groups and elements as people write them."""

import numpy as np
import pytest

from gha_cp import InputError
from gha_cp.groups import parse_group

LOOP = [[1, 2, 3, 4, 5], [2, 1, 4, 5, 3], [3, 5, 1, 2, 4], [4, 3, 5, 1, 2], [5, 4, 2, 3, 1]]


@pytest.mark.parametrize(
    ("text", "name", "order"),
    [
        ("Z_{19}", "Z19", 19),
        ("c7", "Z7", 7),
        ("Z3 \u00d7 Z9", "Z3xZ9", 27),
        ("Z2^3", "Z2xZ2xZ2", 8),
        ("Dih25", "Dih25", 50),
        ("Dic2", "Q8", 8),
        ("Group((1,2,3),(1,2))", "<(1,2,3),(1,2)>", 6),
    ],
)
def test_names(text, name, order):
    assert (parse_group(text).name, parse_group(text).order) == (name, order)


@pytest.mark.parametrize(
    ("name", "spellings"),
    {
        "Z25": [
            *(r"\mathbb{Z}_{25}", r"$\mathbb Z_{25}$", r"\(\Z_{25}\)", r"{\bf Z}_{25}", "Z_{5^2}"),
            *("\u2124\u2082\u2085", "\u2124 25", "Z/25Z", r"\mathbb{Z}/25\mathbb{Z}", "Zmod(25)"),
            r"(\mathbb{Z}_{25}, +)",
        ],
        "Z5xZ5": [
            *("GF(25)", "GF(5^2)", r"\mathrm{GF}(25)", r"\mathbb{F}_{25}", r"\F_{5^{2}}", "EA(25)"),
            *(r"\mathbb{Z}_5\times\mathbb{Z}_5", r"\Z_5 \oplus \Z_5", r"\mathbb{Z}_{5}^{2}"),
            *("Z^2_5", "\u2124\u2085\u00b2", "(Z/5Z)^2", "\U0001d53d\u2085\u00b2", "Z5 \u2295 Z5"),
        ],
        "Z7": ["GF(7)"],
        "Z2xZ2xZ3": [r"V_4 \times C_3", "GF(4)xZ3"],
        "Z2xZ3xZ2xZ3": [r"\left(Z_2\times Z_3\right)^2"],
        "Dih25": [r"\mathrm{Dih}_{25}", r"\operatorname{Dih}(25)"],
        "S4": [r"\mathfrak{S}_4", "Sym(4)"],
        "<(1,2,3),(1,2)>": [r"\langle (1,2,3), (1,2) \rangle"],
    }.items(),
)
def test_names_as_pasted(name, spellings):
    assert {text: parse_group(text).name for text in spellings} == dict.fromkeys(spellings, name)


def test_a_large_dihedral_group_needs_no_table():
    group = parse_group("Dih400000000")
    a, b = group.element("a^123456789"), group.element("b")
    assert group.label(int(group.add(np.array(b), np.array(a)))) == "a^276543211*b"
    words = "b*a^-1", "ab", r"\alpha\beta", "\u03b2\u03b1\u207b\u00b9"
    assert {group.label(group.element(word)) for word in words} == {"a*b"}


@pytest.mark.parametrize(
    "text", ["[ [ 1 .. 3 ], [ 2, 3, 1 ],\n [ 3, 1, 2 ] ]", "1 2 3\n2 3 1\n3 1 2"]
)
def test_a_table_in_a_file(tmp_path, text):
    (file := tmp_path / "table.txt").write_text(text)
    group = parse_group(str(file))
    assert group.label(group.plus(group.element(2), group.element(3))) == 1


@pytest.mark.parametrize(
    ("description", "cause"),
    [
        ("D4", "authors disagree"),
        (r"\mathrm{D}_{8}", "authors disagree"),
        ("DihedralGroup(8)", "authors disagree"),
        ("GF(21)", "no field has 21"),
        ("GF(1)", "no field has 1"),
        ("GF(999999999999999989)", "past the limit"),
        (r"\mathbb{Z}_7 \rtimes \mathbb{Z}_3", "semidirect"),
        (r"\mathbb{F}_{25}^*", "multiplicative"),
        (r"\mathbb{Z}_{25}^{\times}", "multiplicative"),
        ("Z2 5", "two numbers"),
        (r"\mathbb{Z}", "neither a group nor a file"),
        ("Z0", "at least 1"),
        ("Q12", "power of 2"),
        ("S99", "past the limit"),
        ("Z1000000001", "past the limit"),
        ("(1,2,3,4,5,6,7,8,9,10),(1,2)", "past the limit"),
        ("(1,2,1)", "repeats a point"),
        ("Z3x", "neither a group nor a file"),
        (7, "neither a group nor a file"),
        (LOOP, "not associative"),
        ([[1, 2], [2, 2]], "row 2 does not hold each of 1..2"),
        ([[1, 3, 2], [3, 2, 1], [2, 1, 3]], "no identity"),
        ([[1, 2], [2]], "differ in length"),
    ],
)
def test_what_is_no_group(description, cause):
    with pytest.raises(InputError, match=cause):
        parse_group(description)


@pytest.mark.parametrize(
    ("name", "label"),
    [("Z19", 19), ("Z19", "a"), ("Dih5", "c"), ("A4", "(1,2)"), ("S3", "(1,4)"), ("Z2xZ2", "(1)")],
)
def test_what_is_no_element(name, label):
    with pytest.raises(InputError, match=f"not an element of {name}"):
        parse_group(name).element(label)
