import gc
import json
import sys
from collections import deque
from itertools import islice
from math import factorial

import pytest

from gha_cp import Array, IncompleteError, InputError, InternalError, Problem, count, verify
from gha_cp.classification import (
    biembeddings,
    canonical_array,
    classes,
    count_biembeddings,
    count_classes,
    engines,
    enumeration,
    searches,
)
from gha_cp.core.properties import PROPERTIES, Property
from tests.running import gha

EVERYTHING = "lines,automorphisms,transposition"
H53 = Problem.parse("H(5;3)")


@pytest.mark.parametrize(
    ("notation", "matrices", "expected", "integer"),
    [
        ("H(3;3)", 432, [12, 2, 1], 0),
        ("H(3,4)", 5760, [40, 2, 2], 2),
        ("H(4,3)", 5760, [40, 2, 2], 2),
        ("H(5;3)", 13_248_000, [920, 40, 20], 116),
    ],
)
def test_known_counts(notation, matrices, expected, integer):
    problem = Problem.parse(notation)
    counts = [count_classes(problem, g) for g in ("lines", "lines,automorphisms", EVERYTHING)]
    assert [each.count for each in counts] == expected
    assert {each.matrices for each in counts} == {matrices} == {count(problem).count}
    assert count_classes(problem.replace(integer=True), "lines").count == integer


@pytest.mark.parametrize(
    ("n", "strict", "none"), [(3, [6], [2, 9, 18]), (4, [2, 4], [8, 12, 24])], ids=["3", "4"]
)
def test_known_weak_arrays(n, strict, none):
    problems = {t: Problem.parse(f"WH_{t}({n};3)") for t in range(1, 6 * n + 1) if 6 * n % t == 0}
    assert [t for t, p in problems.items() if not count(p, "enumeration").count] == none
    strictly = {t: count(p.replace(strictly_weak=True)).count for t, p in problems.items()}
    assert [t for t, number in strictly.items() if number and t > 1] == strict


@pytest.mark.parametrize(
    ("notation", "options"),
    [
        ("H(3,4)", {"integer": True}),
        ("H(4;3)", {"group": "Z5xZ5"}),
        ("H_3(3;3)", {}),
        ("H_6(3;3)", {"strictly_weak": True}),
        (
            "H(3;3)",
            {"signed": True, "support": "1..9", "integer": True, "row_sums": 15, "column_sums": 15},
        ),
    ],
)
def test_both_engines_choose_the_same_arrays(notation, options):
    problem = Problem.parse(notation, **options)
    fast, general = (
        {(each.array, each.stabiliser) for each in classes(problem, EVERYTHING, engine)}
        for engine in ("enumeration", "cp-sat")
    )
    assert fast == general != set()


def test_a_set_is_counted_as_the_sum_over_the_splits_of_its_support():
    whole = Problem.parse("H(3;3)", arrays=2)
    total = 0
    for each in classes(whole, "lines"):
        first = abs(each.array.entries[:9]).tolist()
        assert 1 in first
        total += each.size
    assert total == count(whole).count > 0
    part = Problem.parse("H(3;3)", group=whole.group, support=first)
    rest = part.replace(support=sorted(set(range(1, 19)) - set(first)))
    alike = sum(sorted(abs(c.array.entries[:9])) == sorted(first) for c in classes(whole, "lines"))
    assert alike * (factorial(3) ** 4) == count(part, "cp-sat").count * count(rest, "cp-sat").count


@pytest.mark.parametrize("options", [{}, {"strictly_weak": True, "relative": 2}])
def test_the_kernel_goes_on_where_it_stopped(options, monkeypatch):
    problem = Problem.parse("H(4;3)", **options)
    whole = [each.array for each in classes(problem, EVERYTHING)]
    monkeypatch.setattr(searches, "_STEPS", 7)
    monkeypatch.setattr(enumeration, "_BATCH", 1)
    assert [each.array for each in classes(problem, EVERYTHING)] == whole
    assert count_classes(problem, EVERYTHING).count == len(whole)


def test_the_check_notices_a_lost_block(monkeypatch):
    listed = enumeration.blocks.list_blocks

    def all_but_one(*arguments):
        found = listed(*arguments)
        return found._replace(keys=found.keys[1:], kinds=found.kinds[1:])

    monkeypatch.setattr(enumeration.blocks, "list_blocks", all_but_one)
    with pytest.raises(InternalError, match="members in all"):
        count(H53)


def test_the_check_notices_a_lost_solution(monkeypatch):
    orbits = engines.solver_orbits
    monkeypatch.setattr(
        engines, "solver_orbits", lambda *given: (x for x in list(orbits(*given))[1:])
    )
    with pytest.raises(InternalError, match="members in all"):
        count_classes(Problem.parse("H(3;3)"), EVERYTHING, "cp-sat")


def test_a_count_of_zero_gets_a_second_search(monkeypatch):
    counted = count(Problem.parse("H_8(4;3)"))
    assert (counted.count, counted.method, counted.evidence) == (0, "enumeration", "solver")
    assert "second search" in counted.reason
    monkeypatch.setattr(enumeration.Enumeration, "_set_tally", lambda *given: None)
    with pytest.raises(InternalError, match="0 members in all, but 432"):
        count(Problem.parse("H(3;3)"))


def test_an_unknown_property_is_declined_by_name():
    class Unknown(Property):
        name, help, restricts = "cornered", "The first cell holds 1.", True

    PROPERTIES.append(Unknown())
    try:
        problem = Problem.parse("H(3;3)", cornered=True)
        for attempt in (
            lambda: count(problem, "enumeration"),
            lambda: count_classes(problem, "lines"),
            lambda: classes(problem, "lines"),
            lambda: count_biembeddings(problem),
            lambda: biembeddings(problem),
        ):
            with pytest.raises(InputError, match="does not handle --cornered"):
                attempt()
    finally:
        PROPERTIES.pop()


def test_the_check_notices_a_lost_symmetry(monkeypatch):
    found = enumeration._all_moves
    monkeypatch.setattr(enumeration, "_all_moves", lambda *given: found(*given)[:-1])
    with pytest.raises(InternalError):
        count_classes(H53, EVERYTHING)


def test_a_listing_holds_no_more_memory_as_it_goes():
    listing = classes(Problem.parse("H(4;4)"), "lines")
    held = []
    for _ in range(3):
        deque(islice(listing, enumeration._BATCH), maxlen=0)
        gc.collect()
        held.append(sys.getallocatedblocks())
    assert held[2] - held[1] < enumeration._BATCH // 2


@pytest.mark.parametrize(
    ("notation", "options", "up_to", "order", "note"),
    [
        ("H(3,4)", {}, "transposition", 1, "transposition: left out"),
        ("H(4;3)", {"integer": True}, "automorphisms", 2, "automorphisms: cut down to negation"),
        ("NASM(3,3;2,2)", {}, "automorphisms", 2, "automorphisms: cut down to negation"),
        ("H(3;2)", {"skeleton": "diagonal", "multiplicity": 6}, "lines", 6, "keep the skeleton"),
        ("NH(2,3;(2,3),(2,1,2))", {}, "lines", 2, "keep the weights"),
        ("H(2;2)", {"row_sums": 3, "column_sums": 3}, "automorphisms", 3, "the 3 of 6 maps"),
    ],
)
def test_a_symmetry_that_is_cut_down_is_named(notation, options, up_to, order, note):
    counted = count_classes(Problem.parse(notation, **options), up_to)
    assert counted.order == order
    assert [note in each for each in counted.notes] == [True]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["H(4;3)", "--simple", "global", "--up-to", "lines"], "globally simple"),
        (["NASM(3,3;2,2)", "--up-to", "lines", "--all"], "alternating"),
        (["H(3;3)", "--up-to", "line"], "did you mean 'lines'"),
        (["H(3;3)", "--up-to", ""], "Name one or more"),
        (["H(3;3)", "--up-to", "lines", "--biembeddings"], "drop --up-to"),
        (["H(3;3)", "--up-to", "lines", "--engine", "search"], "search cannot count"),
        (["H(3;3)", "--simple", "any", "--engine", "enumeration"], "does not handle --simple"),
        (["H(3;3)", "--all", "--engine", "enumeration"], "only up to lines"),
    ],
)
def test_refusals(arguments, message):
    run = gha("count", *arguments)
    assert (run.status, run.out) == (2, "")
    assert message in run.err


def test_an_array_that_is_no_solution_has_no_canonical_form():
    with pytest.raises(InputError, match="does not solve"):
        canonical_array(Array.from_rows([[1, 2], [3, 4]]), Problem.parse("H(2;2)"), "lines")


def test_a_count_cut_short_is_a_lower_bound():
    endless = Problem.parse("H(6;4)")
    counted = count_classes(endless, EVERYTHING, time_limit=0.3)
    assert (counted.complete, counted.evidence) == (False, None)
    assert "time limit" in counted.reason
    with pytest.raises(IncompleteError, match="time limit"):
        list(classes(endless, EVERYTHING, time_limit=0.1))
    assert gha("count", "H(1000;3)", "--up-to", "lines").status == 3


def test_the_command_counts():
    document = json.loads(gha("count", "H(5;3)", "--up-to", EVERYTHING, "--format", "json").out)
    assert (document["count"], document["complete"], document["method"]) == (
        20,
        True,
        "enumeration",
    )
    assert (document["matrices"], document["stabilisers"]) == (13_248_000, {"1": 13, "3": 7})
    run = gha("count", "H(3,4)", "--up-to", "lines", "--up-to", "transposition")
    assert "40 classes up to lines, transposition (complete)" in run.out
    assert "Note: transposition: left out" in run.out
    assert gha("count", "H(3;3)", "--integer", "--up-to", "lines").status == 1


def test_the_command_lists_documents_that_verify(tmp_path):
    run = gha("count", "H(5;3)", "--up-to", EVERYTHING, "--all")
    documents = [json.loads(line) for line in run.out.splitlines()]
    assert sum(document["class_size"] for document in documents) == 13_248_000
    assert all(verify(Array.from_dict(each["array"], H53.group), H53) for each in documents)
    assert gha("verify", "-", stdin=run.out.splitlines()[0]).status == 0
    gha("count", "H(5;3)", "--up-to", EVERYTHING, "--all", "-o", tmp_path / "all.jsonl")
    assert (tmp_path / "all.jsonl").read_text() == run.out
