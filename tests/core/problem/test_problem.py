"""Notation, supports, options and stored forms."""

import json
import pickle
from random import Random

import pytest

from gha_cp import InputError, Problem, obstruction
from tests import oracle


@pytest.mark.parametrize(
    ("notation", "stated"),
    [
        ("H(15,25;5,3)", {"rows": "5^15", "columns": "3^25", "group": "Z151"}),
        ("H(3,4)", {"rows": "4^3", "columns": "3^4", "group": "Z25"}),
        ("$H_{8}(4; 3)$", {"rows": "3^4", "columns": "3^4", "group": "Z32", "relative": 8}),
        ("^2H(5;3)", {"rows": "3^5", "columns": "3^5", "group": "Z16", "multiplicity": 2}),
        ("NH(2,3;(2,3),(2,1,2))", {"rows": [2, 3], "columns": "2 1 2", "sum": "nonzero"}),
    ],
)
def test_notation(notation, stated):
    assert Problem.parse(notation) == Problem(**stated)


def test_a_nasm_is_an_alternating_array_of_ones():
    problem = Problem.parse("NASM(6,9;6,4)")
    assert problem == Problem.nasm("6^6", "4^9")
    assert problem.is_nasm
    assert problem.support.multiset().tolist() == [1] * 36


@pytest.mark.parametrize(
    ("options", "entries"),
    [
        ({"group": "Z12", "relative": 3, "multiplicity": 2}, "1 1 2 2 3 3 5 5 6"),
        ({"group": "Z4", "multiplicity": 2, "signed": True}, "1 1 2 2"),
        ({"group": "Z19", "support": "1..3, -5, 12"}, "1 2 3 5 7"),
        ({"group": "Z19", "support": "1..2:2, -1", "signed": True}, "1 1 2 2 -1"),
        ({"group": "Z8", "support": {4: 3, 1: 1}}, "1 4 4 4"),
        ({"group": "Dih3", "multiplicity": 2}, "a a b a*b a^2*b"),
        ({"group": "Q8", "relative": 2}, "a b a*b"),
        ({"group": "Z2xZ4", "subgroup": "(0,1)", "multiplicity": 2}, "(1,0) (1,1) (1,1) (1,2)"),
    ],
)
def test_supports(options, entries):
    problem = Problem("3", "1^3", **options)
    assert [str(problem.group.label(x)) for x in problem.support.multiset()] == entries.split()
    assert problem.doubled_support_size == 2 * len(entries.split())


def test_period_1_is_a_zero_sum_and_a_period_replaces_a_sum():
    assert Problem.parse("H(3;3)", period=1) == Problem.parse("H(3;3)")
    assert Problem.parse("H(3;3)").replace(period=19).sum == "nonzero"
    assert Problem.parse("H(3;3)", period=19).replace(sum="zero").period is None


def test_every_kind_of_problem_reads_back_from_json_and_pickle():
    for problem in oracle.tiny_problems(7, 60):
        stored = Problem.from_dict(json.loads(json.dumps(problem.to_dict())))
        for copy in (stored, pickle.loads(pickle.dumps(problem)), problem.replace()):
            assert (copy, hash(copy), str(copy)) == (problem, hash(problem), str(problem))
            assert copy.support.multiset().tolist() == problem.support.multiset().tolist()


def test_options_override_a_file(tmp_path):
    (file := tmp_path / "problem.toml").write_text('problem = "H(5;4)"\nsimple = "any"\n')
    assert Problem.parse(file, simple="global") == Problem.parse("H(5;4)", simple="global")


@pytest.mark.parametrize(
    ("notation", "options", "cause"),
    [
        ("H(3;3", {}, "cannot read"),
        ("H(3;3;3)", {}, "cannot read the parameters"),
        ("H(0;3)", {}, "at least 1"),
        ("H(n;3)", {}, "must be an integer"),
        ("H(2,2;(1,1,1),2)", {}, "2 rows but 3 row weights"),
        ("H(1000000000000;3)", {}, "past the limit"),
        (None, {"rows": "3^99999999999", "columns": "3"}, "past the limit"),
        (None, {"rows": "3,,3", "columns": "3"}, "a row weight must be an integer"),
        (None, {"rows": "3"}, "rows and columns"),
        ("H_2(3;3)", {"relative": 3}, "the notation has relative 2"),
        ("H(3;3)", {"integr": True}, "did you mean 'integer'"),
        ("H(3;3)", {"simple": "globl"}, "did you mean 'global'"),
        ("H(3;3)", {"integer": "no"}, "true or false"),
        ("H(3;3)", {"support": "1..8,19"}, "19 is not an element of Z19"),
        ("H(3;3)", {"support": "1..8,-8"}, "both 8 and its negative -8"),
        ("H(3;3)", {"support": "1..8,8"}, "lists 8 twice"),
        ("H(3;3)", {"support": "0..8"}, "identity"),
        ("H(3;3)", {"support": "9..1"}, "is empty"),
        ("H(3;3)", {"support": "1..8,10", "integer": True}, "choose a larger --group"),
        ("H_3(3;3)", {"support": "1..9"}, "holds 7, which is in the subgroup"),
        ("H(3;3)", {"group": "S3", "integer": True}, "needs a cyclic group"),
        ("H_2(3;3)", {"group": "Dih10"}, "several subgroups of order 2"),
        ("H_6(3;3)", {"group": "A4"}, "no subgroup of order 6"),
        ("H(3;3)", {"period": 19, "sum": "zero"}, "contradicts"),
        ("H(3;3)", {"period": 19, "integer": True}, "no nonzero integer has a period"),
        ("H(3;3)", {"frame": {"left": "+"}}, "belongs to a NASM"),
        ("NASM(3,3;2,2)", {"frame": {"left": "+-"}}, "needs 3 signs"),
    ],
)
def test_bad_input_names_its_cause(notation, options, cause):
    with pytest.raises(InputError, match=cause):
        Problem.parse(notation, **options)


def test_garbled_options_are_read_or_refused_but_never_crash():
    random, accepted = Random(0), 0
    valid = {
        "rows": "3^2,3",
        "columns": "3,3,3",
        "group": "Z2xDih5",
        "support": "(0,a)..(0,a^2), (1,b):2",
        "subgroup": "(1,1)",
        "multiplicity": "2",
        "period": "5",
    }
    for _ in range(1500):
        text = valid[key := random.choice(list(valid))]
        place = random.randrange(len(text))
        text = text[:place] + random.choice(["", *"0129-^,.:()xab "]) + text[place + 1 :]
        try:
            problem = Problem.parse(**valid | {key: text})
        except InputError:
            continue
        assert obstruction(problem) == obstruction(Problem.from_dict(problem.to_dict()))
        accepted += 1
    assert 100 < accepted < 1400
