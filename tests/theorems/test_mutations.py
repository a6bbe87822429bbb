"""Stored theorems with one field changed: the checker must agree with building their members."""

import copy
from collections import Counter
from itertools import product
from random import Random

import pytest

from gha_cp import obstruction
from gha_cp.theorems import checker
from gha_cp.theorems.checker import Failure, Malformed, Meter, Undecided, Values
from gha_cp.theorems.obstructions import obstruction as checked_obstruction
from gha_cp.theorems.statement import Statement
from tests import oracle
from tests.theorems.building import (
    ORDERINGS,
    ROUNDS,
    among,
    family_cells,
    is_member,
    is_valid,
    problem_at,
    stored,
)

NAMES = ["diagonal", "growing", "relative", "simple", "period", "shiftable"]
NAMES += ["band", "tour", "twofold", "set", "long-set"]
MEMBERS = 6


def endless(theorem):
    return [family for family in theorem["families"] if "last" not in family]


def change_a_number(family, problem, random):
    random.choice(random.choice(family["blocks"])["runs"])[random.randrange(9)] += offset(random)


def change_a_number_later(family, problem, random):
    """The first member stays as it is."""
    run = random.choice(random.choice(family["blocks"])["runs"])
    run[random.choice([1, 4, 7])] += offset(random)


def change_a_count(family, problem, random):
    random.choice(family["blocks"])["count"][random.randrange(2)] += offset(random)


def change_the_values(family, problem, random):
    key = random.choice(["first", "step"])
    family[key] = max(1, family[key] + offset(random))


def drop_or_repeat_a_run(family, problem, random):
    block = random.choice(family["blocks"])
    place, copies = random.randrange(len(block["runs"])), 2 * random.randrange(2)
    for key in block.keys() - {"count"}:
        block[key] += [block[key].pop(place)] * copies


def add_a_late_run(family, problem, random):
    place = random.randrange(len((block := random.choice(family["blocks"]))["runs"]))
    late = {key: listed[place : place + 1] for key, listed in block.items()}
    family["blocks"].append(late | {"count": [-random.randrange(4), 1]})


def swap_between_runs(family, problem, random):
    """This keeps the weights and the support."""
    one, other = random.choices(random.choice(family["blocks"])["runs"], k=2)
    x = slice(start := random.choice([0, 3, 6]), start + 3)
    one[x], other[x] = other[x], one[x]


def negate_a_run(family, problem, random):
    run = random.choice(random.choice(family["blocks"])["runs"])
    run[6:] = [-x for x in run[6:]]


def reverse_a_coordinate(family, problem, random):
    (a, b), runs = (block := random.choice(family["blocks"]))["count"], block["runs"]
    run, x = random.choice(runs), random.choice([0, 3, 6])
    run[x : x + 3] = run[x] + run[x + 2] * (a - 1), run[x + 1] + run[x + 2] * b, -run[x + 2]


def exchange_two_lines(family, problem, random):
    """This keeps the sums too, and changes only the orders."""
    runs, x = random.choice(family["blocks"])["runs"], random.choice([0, 3])
    one, other = (random.choice(runs)[x : x + 3] for _ in range(2))
    for run in runs:
        if run[x : x + 3] in (one, other):
            run[x : x + 3] = other if run[x : x + 3] == one else one


def change_a_size(family, problem, random):
    pair, place = random.choice(problem[random.choice(["rows", "columns"])]), random.randrange(2)
    if random.random() < 0.3:
        pair, place = problem, "relative"
    size = pair[place] if isinstance(pair[place], list) else [pair[place], 0]
    size[random.randrange(2)] += abs(offset(random))
    pair[place] = size


def ask_something_else(family, problem, random):
    key = random.choice(
        ["sum", "period", "simple", "integer", "shiftable", "alternating", "cycles"]
    )
    if key == "sum":
        problem.pop("period", None)
        problem["sum"] = random.choice(["zero", "nonzero", "any"])
    elif key == "period":
        problem |= {"sum": "period", "period": random.randint(2, 6)}
    elif key == "simple":
        problem["simple"] = random.choice([None, "any", "natural", "global"])
    else:
        problem[key] = not problem.get(key)


def change_a_rank_or_a_place(family, problem, random):
    block = random.choice(family["blocks"])
    if keys := [key for key in ORDERINGS if key in block]:
        listed, place = block[random.choice(keys)], random.randrange(len(block["runs"]))
        listed[place] = [listed[place], 0, 0] if type(listed[place]) is int else listed[place]
        listed[place][random.randrange(3)] += offset(random)


def ask_for_other_cells(family, problem, random):
    if problem.get("skeleton") == "consecutive":
        family.setdefault("first_diagonal", [0, 0])[random.randrange(2)] += offset(random)
    elif "arrays" in problem:
        # The matrix stays as it is, but it is cut into twice as many arrays, or into one.
        (rows,), (columns,), c = problem["rows"], problem["columns"], problem["arrays"]
        if type(c) is int:
            problem["arrays"], rows[1], columns[1] = 1, 2 * rows[1], [2 * x for x in columns[1]]
        else:
            problem["arrays"], rows[1], columns[1] = [2 * x for x in c], 2, 2
    elif random.random() < 0.7:
        problem["skeleton"] = "diagonal"
    else:
        problem["multiplicity"] = problem.get("multiplicity", 1) + random.choice([1, 2])


def offset(random):
    return random.choice([-2, -1, 1, 2, 4])


MUTATIONS = [
    change_a_number,
    change_a_number_later,
    change_a_count,
    change_the_values,
    drop_or_repeat_a_run,
    add_a_late_run,
    swap_between_runs,
    negate_a_run,
    reverse_a_coordinate,
    exchange_two_lines,
    change_a_size,
    ask_something_else,
    change_a_rank_or_a_place,
    ask_for_other_cells,
]


@pytest.mark.parametrize("seed", range(ROUNDS))
@pytest.mark.parametrize("name", NAMES)
def test_a_changed_family_fails_where_its_members_do(name, seed, monkeypatch):
    random, theorem, outcomes = Random(f"{name}{seed}"), stored(name), Counter()
    for mutation in MUTATIONS * 3:
        # Half of the time, not even a single small member is written out.
        monkeypatch.setattr(checker, "MOST_BUILT", random.choice([0, 100_000]))
        family, problem = copy.deepcopy((random.choice(endless(theorem)), theorem["problem"]))
        mutation(family, problem, random)
        if random.random() < 0.4:
            problem = {key: x for key, x in problem.items() if key != "period"} | {"sum": "any"}
            problem.pop("cycles", None)
            ask_something_else(family, problem, random)
        try:
            checker.check_family(checker.read_problem(problem), family, Meter())
            least = None
        except Failure as failure:
            least = failure.value
        except (Malformed, Undecided):
            continue
        last = family["first"] + MEMBERS * family["step"] if least is None else least
        for n in range(family["first"], last + 1, family["step"]):
            a, b = family.get("first_diagonal", [0, 0])
            first = a + b * (n - family["first"]) // family["step"]
            valid = is_member(problem, n, family_cells(family, n), first)
            assert valid == (n != least), (mutation.__name__, n, problem)
        outcomes["holds" if least is None else least > family["first"]] += 1
    assert len(outcomes) == 3


@pytest.mark.parametrize("seed", range(ROUNDS))
@pytest.mark.parametrize("name", NAMES)
def test_a_changed_array_is_judged_as_the_verifier_judges_it(name, seed):
    random, theorem, outcomes = Random(f"{name}{seed}"), stored(name), set()
    family = endless(theorem)[0]
    n = family["first"] + family["step"]
    for turn in range(25):
        problem, cells = copy.deepcopy(theorem["problem"]), list(map(list, family_cells(family, n)))
        one, other, x = *random.sample(cells, 2), random.randrange(len(cells[0]))
        match turn % 5:
            case 0:
                one[x] += offset(random)
            case 1:
                one[x], other[x] = other[x], one[x]
            case 2:
                one[2] *= -1
            case 3 if turn > 3:
                ask_something_else(None, problem, random)
            case 4:
                cells.remove(one)
        lists = map(list, zip(*cells, strict=True))
        array = {"value": n} | dict(
            zip(("rows", "columns", "entries", *ORDERINGS), lists, strict=False)
        )
        if first := sum(family.get("first_diagonal", [])):
            array["first_diagonal"] = first
        try:
            accepted = bool(checker.check_stored(checker.read_problem(problem), array, Meter()))
        except Failure:
            accepted = False
        except Malformed:
            continue
        assert accepted == is_member(problem, n, list(map(tuple, cells)), first)
        outcomes.add(accepted)
    assert outcomes == {True, False}


@pytest.mark.parametrize("name", [*NAMES, "refuted"])
def test_a_changed_claim_is_accepted_only_if_it_is_true(name):
    original, refused = stored(name), 0
    arrays = original["families"] + [one_value(x["value"]) for x in original["arrays"]]
    for theorem in changed_claims(original):
        try:
            verdict = checker.check_theorem(theorem, Meter())
        except (Failure, Malformed):
            refused += 1
            continue
        for n in range(60):
            claims = [x for x in verdict.impossible if among(as_dict(x), n)]
            problem = problem_at(theorem["problem"], n)
            assert not claims or obstruction(problem) or (name, n) == ("refuted", 4)
            assert any(among(as_dict(x), n) for x in verdict.exists) <= any(
                among(x, n) for x in arrays
            )
            if any(among(values, n) for values in theorem["values"]):
                assert claims or any(among(as_dict(x), n) for x in verdict.exists + verdict.open)
    assert refused


def one_value(n):
    return {"first": n, "step": 1, "last": n}


def as_dict(values):
    return {key: x for key, x in values._asdict().items() if x is not None}


def changed_claims(original):
    for key in ("values", "impossible", "families", "arrays"):
        for place, item in enumerate(original[key][:2]):
            rest = original[key][:place] + original[key][place + 1 :]
            yield original | {key: rest}
            changes = [{x: item[x] + y} for x in item for y in (-1, 1) if type(item[x]) is int]
            changes += [{"reason": reason} for reason in checker.CONDITIONS if "reason" in item]
            for change in changes:
                yield original | {key: [item | change, *rest]}
            yield original | {key: [{x: y for x, y in item.items() if x != "last"}, *rest]}


@pytest.mark.parametrize("seed", range(3 * ROUNDS))
def test_the_conditions_are_among_those_that_are_tested_by_brute_force(seed):
    random, reasons = Random(seed), set()
    for _ in range(120):
        h, k = random.randint(2, 6), random.randint(3, 5)
        shapes = [f"(n;{h})", f"({k}n,{h}n;{h},{k})", f"({k},n)", f"(n,n+1;{h},{k})"]
        t = random.choice([*"1234568", "n", "2n", f"{h}n", f"{2 * h}n", "n+1"])
        period = {"period": random.randint(2, 6), "cycles": random.random() < 0.5}
        options = random.choice(
            [{}, {"integer": True}, {"shiftable": True}, {"sum": "nonzero"}, period, period]
        )
        more = [{"multiplicity": random.randint(2, 6)}, {"compatible": True}, {"arrays": 2}]
        options = options | random.choice([{}, more[0], *more])
        statement = Statement.parse(f"H_{{{t}}}{random.choice(shapes)}", **options)
        values = Values(random.randint(1, 14), random.choice([1, 2, 4, 8, 12, 24]))
        if found := checked_obstruction(statement, values):
            reasons.add(found.reason)
            for p in range(5):
                assert obstruction(statement.problem(values.first + p * values.step)), found
    assert len(reasons) >= 5


def test_an_entry_alone_in_its_lines_may_close_a_cycle():
    """The array (1) over Z3 has period 3, and its circuit is a triangle."""
    statement = Statement.parse("H(n;1)", period=3, cycles=True)
    assert is_valid(statement.problem(1), [(1, 1, 1)])
    assert checked_obstruction(statement, Values(1, 1, 1)) is None


@pytest.mark.parametrize("integer", [False, True])
def test_with_a_multiplicity_the_conditions_rule_out_just_what_brute_force_does(integer):
    outcomes = Counter()
    shapes = [("(n;2)", 2), ("(n;2)", 3), ("(2,n)", 3), ("(2,n)", 4), ("(n;3)", 3)]
    for (shape, n), times, t in product(shapes, (2, 3, 4, 6), (1, 2, 3)):
        statement = Statement.parse(f"^{times}H_{t}{shape}", integer=integer)
        found = checked_obstruction(statement, Values(n, 1, n))
        if found and found.reason in ("multiplicity", "subgroup"):
            assert obstruction(statement.problem(n))
        else:
            assert oracle.exists(statement.problem(n)) == (not found), (statement, n, found)
        outcomes[found and found.reason] += 1
    assert outcomes.keys() >= {None, "multiplicity", "parity", "exhaustion"}


@pytest.mark.parametrize("integer", [False, True])
def test_exhaustion_agrees_with_what_is_known(integer):
    def exhausted(notation, n):
        problem = checker.read_problem(Statement.parse(notation, integer=integer).to_dict())
        case = checker.Case(Values(n, 1, n), Meter())
        return checker.exhaustion(case, problem, checker.Sizes(case, problem))

    # H_3(3;3) has an integer array and H(3;3) has none, and so on.
    for t in (1, 2, 3, 6, 9, 18):
        problem = Statement.parse(f"H_{t}(n;3)", integer=integer).problem(3)
        assert exhausted(f"H_{t}(n;3)", 3) == (not oracle.exists(problem)), t
    assert exhausted("H_8(n;3)", 4)
    assert not exhausted("H(n;3)", 4)
    assert not exhausted("H(3,n)", 4)
