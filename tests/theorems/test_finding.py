"""The finder, against published theorems, the ordinary verifier and brute force."""

import json
import re
import time
from random import Random

import numpy as np
import pytest

from gha_cp import InputError, Problem, prove
from gha_cp.base.budget import Budget
from gha_cp.theorems import checker
from gha_cp.theorems.finding import classes, find, settling
from gha_cp.theorems.finding.progressions import ruled_out_start
from gha_cp.theorems.finding.tiling import TiledGadget, linked
from gha_cp.theorems.records import Theorem, Values, load
from gha_cp.theorems.statement import Statement
from gha_cp.theorems.values import holds
from tests import oracle
from tests.running import gha

FAR = [*range(1, 40), *range(500, 516)]
DIAGONAL, TOUR = {"skeleton": "diagonal"}, {"simple": "any", "compatible": True}


def found(notation, seconds=300, seed=0, progress=None, **options):
    budget = Budget.start(seconds, seed, 1, progress)
    theorem, left = find(Statement.parse(notation, **options), budget)
    theorem.check()
    return theorem, left


def existing(theorem, values=FAR):
    """The values whose arrays the ordinary verifier accepts."""
    return [n for n in values if holds(theorem.exists, n) and len(theorem.member(n))]


@pytest.mark.parametrize(
    ("notation", "options", "exists"),
    [
        ("H(n;5)", {}, lambda n: n >= 5),
        ("H(n;5)", {"integer": True}, lambda n: n >= 5 and 5 * n % 4 in (0, 3)),
        ("H(3c,5c;5,3)", {"integer": True}, lambda c: 15 * c % 4 in (0, 3)),
        ("H(5,n)", {}, lambda n: n >= 3),
        ("H(3,n)", {"integer": True}, lambda n: n >= 3 and 3 * n % 4 in (0, 3)),
        ("SH(n,4)", {}, lambda n: n >= 4 and n % 2 == 0),
        ("H(n;6)", {"simple": "global"}, lambda n: n >= 6),
        ("H_4(n;4)", {"integer": True}, lambda n: n >= 4),
        ("H_n(n;4)", {"integer": True}, lambda n: n >= 4),
        ("NH(n;3)", {"simple": "global"}, lambda n: n >= 3),
        ("NH(n;4)", {"shiftable": True}, lambda n: n >= 4),
        ("NH(2,n)", {}, lambda n: True),
        ("GHA_4(n;3)", {"period": 4, "cycles": True}, lambda n: n >= 4 and n % 2 == 0),
        ("GHA_3(3,n)", {"period": 3}, lambda n: n >= 3),
        ("GHA_n(n;4)", {"period": 3}, lambda n: n >= 4),
        ("H_{n+1}(n;4)", {}, lambda n: n == 7),
        ("H(n,6;3,3)", {}, lambda n: n == 6),
        ("H(n;3)", DIAGONAL, lambda n: n >= 3),
        ("H(8c;3)", DIAGONAL | {"integer": True}, lambda c: True),
        ("H(12c+1;5)", DIAGONAL | TOUR, lambda c: True),
        ("H(n;6)", DIAGONAL | {"integer": True}, lambda n: n >= 6 and n % 2 == 0),
        ("H(n;8)", DIAGONAL | {"simple": "any"}, lambda n: n >= 8),
        ("SH(n;4)", DIAGONAL, lambda n: n >= 4),
        ("H(4c,6c;6,4)", DIAGONAL, lambda c: True),
        ("H(n;7)", TOUR, lambda n: n >= 7 and n % 2 == 1),
        ("H(n;5)", TOUR | {"simple": "global"}, lambda n: n >= 5 and n % 2 == 1),
        ("H(3c,7c;7,3)", TOUR, lambda c: c % 2 == 1),
        ("H_n(n;5)", TOUR, lambda n: n >= 5 and n % 2 == 1),
        ("^2H(n;3)", {}, lambda n: n >= 3 and n % 4 != 3),
        ("^3H(n;6)", {"simple": "any"}, lambda n: n >= 6),
        (None, {"rows": "3^n, 4^n", "columns": "7^n"}, lambda n: n >= 4),
    ],
    ids=lambda x: "" if callable(x) else "+".join(x) if isinstance(x, dict) else x,
)
def test_every_value_is_settled(notation, options, exists):
    theorem, left = found(notation, **options)
    assert (theorem.open, left) == ((), [])
    assert existing(theorem) == [n for n in FAR if exists(n)]
    assert "solver" not in {reason for _, reason in theorem.impossible}


@pytest.mark.parametrize(("weight", "classes"), [(4, 1), (6, 2), (8, 1)])
def test_a_square_takes_few_classes_and_a_gadget_of_few_rows(weight, classes):
    theorem, _ = found(f"H(n;{weight})")
    gadgets = [runs for x in theorem.families for (_, more), runs in x.blocks if more]
    assert [len(runs) for runs in gadgets] == [classes * weight] * classes


@pytest.mark.parametrize("steps", [[1, -1, 2, -2], [2, -1, -1, 2, -1, -1]])
def test_the_steps_of_the_cells_that_link_two_copies_cancel(steps):
    signs, cells = np.sign(steps), np.arange(len(steps))
    gadget = TiledGadget(
        0 * cells, cells, 0 * cells, signs, 0 * cells, cells, np.abs(steps), signs**2
    )
    shifts = linked(gadget, Random(0)).shifts
    assert shifts.any() and shifts @ steps == 0


def test_alternating_signs_survive_in_simple_lines():
    theorem, _ = found("H(n;8)", alternating=True, simple="global", values="n = 12, 20, ...")
    assert existing(theorem) == [12, 20, 28, 36, 500, 508]


def test_small_values_agree_with_brute_force():
    theorem, _ = found("GHA_2(2,n)", period=2, values="n = 1, 2, 3, 4")
    values = range(1, 5)
    expected = [n for n in values if oracle.exists(Problem.parse(f"GHA_2(2,{n})", period=2))]
    assert existing(theorem, values) == expected != []
    assert not theorem.open


def test_an_exception_that_no_condition_explains_is_stored_with_its_evidence():
    theorem, _ = found("H_8(n;3)", values="n = 4, 8")
    assert theorem.impossible == ((Values(4, 1, 4), "exhaustion"),)
    assert existing(theorem) == [8]


def test_a_seed_repeats_its_theorem():
    first, again, other = (found("H(n;4)", seed=seed)[0].to_json() for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("values", ["n = 10, 11, ..., 500", "n = 1000000, 1000001"])
def test_finitely_many_large_arrays_come_from_formulas(values):
    theorem, _ = found("H(n;4)", values=values)
    assert theorem.families and not (theorem.arrays or theorem.open)
    assert not holds(theorem.exists, 501) and not holds(theorem.exists, 1000002)


def test_finitely_many_values_need_no_gadget():
    theorem, _ = found("H(n,n)", values="n = 1, 2, ..., 35")
    assert existing(theorem) == list(range(3, 36))


def test_a_long_list_of_arrays_stops_at_the_limit_on_parts(monkeypatch):
    monkeypatch.setattr(settling, "MOST_CLASSES", 5)
    theorem, (left,) = found("H(n,n)", values="n = 3, 4, ..., 100")
    assert existing(theorem) == list(range(3, left.values.first)) != []
    assert "more than 5 parts" in left.reason


@pytest.mark.parametrize("weight", [2, 3, 4, 5, 17, 5000])
def test_the_values_too_small_for_the_weight_make_one_claim(weight):
    statement = Statement.parse(f"NH(n;{weight})")
    assert ruled_out_start(statement, Values(1)) == (Values(1, 1, weight - 1), "weights")
    assert ruled_out_start(statement, Values(weight)) is None


def test_progress_names_each_class_and_its_outcome():
    messages = []
    prove("H(3c,5c;5,3)", integer=True, progress=messages.append)
    news = [re.sub(r"c = (\d+).*: ", lambda x: f"{int(x[1]) % 4}: ", text) for text in messages]
    assert {"0: a formula holds", "1: a formula holds", "2: none exists", "3: none exists"} < {
        *news
    }
    assert news.index("0: looking for a gadget and a core") < news.index("0: a formula holds")
    assert news[-1] == "checking the theorem"


def test_the_time_limit_keeps_the_classes_that_are_settled(monkeypatch):
    """The clock jumps past the limit as soon as one class has its formula."""
    clock, skipped = time.monotonic, []
    monkeypatch.setattr(time, "monotonic", lambda: clock() + sum(skipped))
    proof = prove(
        "H(n;7)", time_limit=1000, progress=lambda text: skipped.append(2000 * ("holds" in text))
    )
    theorem = Theorem.from_dict(json.loads(proof.to_json()))
    assert (proof.status, len(theorem.families), len(theorem.open)) == ("unknown", 1, 3)
    assert proof.details[0].endswith("the time limit of 1000 s ran out")
    assert existing(theorem) == [n for n in FAR if n >= 7 and n % 4 == 3]


@pytest.mark.parametrize(
    ("notation", "options"), [("H(n;97)", {"simple": "global"}), ("H(40c,41c;41,40)", DIAGONAL)]
)
def test_the_time_limit_ends_a_long_search(notation, options):
    """Either would take minutes."""
    _, left = found(notation, seconds=0.3, **options)
    assert {reason for _, reason in left} == {"the time limit of 0.3 s ran out"}


def test_ctrl_c_keeps_the_classes_that_are_settled():
    def interrupt(text):
        if "holds" in text:
            raise KeyboardInterrupt

    theorem, left = found("H(n;7)", progress=interrupt)
    assert len(theorem.families) == 1
    assert [reason for _, reason in left] == ["the search was interrupted"] * 3


def test_a_class_that_resists_leaves_the_others_proved(monkeypatch, tmp_path):
    family = classes.GadgetSearch.family

    def none_when_odd(search, values):
        return None if values.first % 2 else family(search, values)

    monkeypatch.setattr(classes.GadgetSearch, "family", none_when_odd)
    run = gha("prove", "H(n;6)", "-o", file := tmp_path / "theorem.json")
    assert run.status == 3 and "no formula was found" in run.out
    assert existing(load(file)) == [n for n in FAR if n >= 6 and n % 2 == 0]
    assert gha("verify", file).status == 3


@pytest.mark.parametrize(("limit", "size"), [("MOST_STEPS", 30_000), ("MOST_BYTES", 9_000)])
def test_the_classes_that_fit_the_limits_of_the_checker_are_kept(monkeypatch, limit, size):
    monkeypatch.setattr(checker, limit, size)
    theorem, left = found("H(n;8)", simple="global")
    assert 0 < len(theorem.families) == 8 - len(left) < 8
    assert all(f"past the limit of {size:,}" in reason for _, reason in left)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["H(n,n)"], "only fixed weights, or a fixed number of lines"),
        (["H(3,n)", "--simple", "global"], "decided only for fixed weights"),
        (["NH(n;3)", "--cycles"], "only for a zero sum or a period"),
        (["H(5;3)", "--for", "n >= 1"], "arrays that grow"),
        (["GHA_2(n;2)", "--period", "2", "--for", "n = 8, 12, ..."], "no formula was found"),
        (["NH(n;5)", "--skeleton", "diagonal"], "only constant weights and zero sums"),
        (["H_n(n;5)", "--skeleton", "diagonal"], "needs a fixed t"),
        (["H(n;500)"], "more than 10,000 cells"),
        (["H_1009(n;3)"], "more than 1,000 residue classes"),
        (["H(n,n)", "--for", "n = 5000"], "its size is past the limit"),
    ],
)
def test_what_the_finder_does_not_take_is_left_open_with_the_reason(arguments, reason):
    run = gha("prove", *arguments)
    assert run.status == 3
    assert re.search(f"^Open for n = .*: .*{reason}", run.out, re.MULTILINE)


@pytest.mark.parametrize(
    ("notation", "options", "cause"),
    [
        ("WH(n;3)", {}, "weak"),
        ("H(n;k)", {}, "one letter"),
        ("H(n;5)", {"time_limit": 0}, "time limit"),
    ],
)
def test_a_problem_that_no_theorem_can_state_is_refused(notation, options, cause):
    with pytest.raises(InputError, match=cause):
        prove(notation, **options)
