"""`gha prove` on a formula, `gha solve --from`, and the sentences and tables that they print."""

import json
import re
from random import Random

import pytest

from gha_cp import InputError, InternalError, Problem
from gha_cp.theorems import checker, prove, solve_from
from gha_cp.theorems.checker import Failure, Values, Verdict
from gha_cp.theorems.printing import sentences
from gha_cp.theorems.statement import Statement
from tests.running import gha
from tests.theorems.building import ROUNDS, STORED, among, family_cells, problem_at, stored

DIAGONAL, TIGHT = (STORED / f"formula-{name}.toml" for name in ("diagonal", "tight"))


def test_a_formula_becomes_a_theorem_that_builds_members(tmp_path):
    file = tmp_path / "theorem.json.gz"
    assert gha("prove", TIGHT, "-o", file).status == 0
    assert "For every p >= 0, an integer H(3,8p+8) exists." in gha("verify", file).out
    runs = [gha("solve", "H(808,3)", "--from", x, "--format", "csv") for x in (file, TIGHT)]
    assert runs[0] == runs[1] and runs[0].status == 0
    assert runs[0].out.startswith("-1213,404,809\n")


def test_a_failure_writes_no_theorem(tmp_path):
    (file := tmp_path / "theorem.json").write_text("kept")
    run = gha("prove", DIAGONAL, "--shiftable", "-o", file, "--format", "json")
    assert (run.status, json.loads(run.out)["value"], file.read_text()) == (1, 3, "kept")
    assert "n = 3" in json.loads(run.out)["sentence"]


def test_an_undecided_part_exits_with_3():
    run = gha("prove", DIAGONAL, "--compatible")
    assert run.status == 3 and "Not decided: orderings other than" in run.out


def test_nothing_is_proved_unless_the_checker_passes(monkeypatch):
    def refuse(document):
        raise Failure("sum", "refused")

    monkeypatch.setattr(checker, "check_document", refuse)
    for source in (DIAGONAL, "H(n;2)"):
        with pytest.raises(InternalError, match="refused"):
            prove(source)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["prove", "H(5;3)"], "no letter"),
        (["prove", "H(m,n)"], "one letter"),
        (["prove", "missing.toml"], "missing.toml"),
        (["prove", DIAGONAL, "--for", "n >= 3"], "states the values"),
        (["prove", DIAGONAL, "--format", "csv"], "--format"),
        (["prove", STORED / "simple.json", "--integer"], "states its own problem"),
        (["verify", STORED / "simple.json", "--integer"], "states its own problem"),
        (["verify", DIAGONAL], "gha prove"),
        (["solve", "H(7;4)", "--from", DIAGONAL], "is no member"),
        (["solve", "H_4(4;3)", "--from", DIAGONAL], "is no member"),
        (["solve", "H_5(5;3)", "--weak", "--from", DIAGONAL], "does not handle --weak"),
        (["solve", "H_5(5;3)", "--alternating", "--from", DIAGONAL], "gives no alternating"),
        (["solve", "H_5(5;3)", "--all", "--from", DIAGONAL], "cannot be used together"),
        (["solve", "H(3,80000008)", "--from", TIGHT], "past the limit"),
    ],
)
def test_bad_input_is_named(arguments, cause):
    run = gha(*arguments)
    assert run.status == 2 and cause in run.err


@pytest.mark.parametrize("name", ["diagonal", "growing", "relative", "simple", "period"])
def test_a_member_is_the_one_that_the_runs_describe(name):
    theorem = stored(name)
    for family in theorem["families"]:
        n = family.get("last", family["first"] + 20 * family["step"])
        array = solve_from(problem_at(theorem["problem"], n), STORED / f"{name}.json").array
        cells = zip(array.rows + 1, array.columns + 1, array.entries, strict=True)
        assert list(cells) == sorted(family_cells(family, n))


def test_a_wrong_theorem_gives_no_wrong_answer(tmp_path):
    theorem, file = stored("shiftable"), tmp_path / "theorem.json"
    problem = Problem.parse("SH(9;4)")
    theorem["families"][0]["blocks"][0]["runs"][0][7] += 1
    file.write_text(json.dumps(theorem))
    with pytest.raises(InputError, match="the theorem gives no shiftable"):
        solve_from(problem, file)
    lie = {"families": [], "impossible": [{"first": 4, "step": 1, "reason": "parity"}]}
    file.write_text(json.dumps(theorem | lie))
    assert solve_from(problem, file).status == "unknown"


def test_impossible_members_say_what_showed_it():
    refuted = STORED / "refuted.json"
    assert solve_from(Problem.parse("H_8(3;3)"), refuted).method == "conditions"
    answer = solve_from(Problem.parse("H_8(4;3)"), refuted)
    assert (answer.status, answer.method) == ("impossible", "enumeration")


@pytest.mark.parametrize(
    ("notation", "options", "name"),
    [
        ("H(n;3)", {}, "an H(n;3)"),
        ("H_n(n;3)", {"integer": True}, "an integer H_n(n;3)"),
        ("H_{3n}(n;3)", {}, "an H_{3n}(n;3) over Z_{9n}"),
        ("H(n;3)", {"period": 3}, "a GHA(n;3) over Z_{6n+1} of period 3"),
        ("NH(n,n+1)", {}, "a nonzero-sum GHA(n,n+1) over Z_{2n^2+2n+1}"),
        ("NH((n+1)/4;3)", {}, "a nonzero-sum GHA((n+1)/4;3) over Z_{(3n+5)/2}"),
        ("NSH(n;4)", {}, "a shiftable GHA(n;4) over Z_{8n+1} whose sums are nonzero in Z"),
    ],
)
def test_a_sentence_names_the_group_unless_the_notation_implies_it(notation, options, name):
    assert sentences.with_article(Statement.parse(notation, **options)) == name


def test_a_sentence_asserts_no_more_and_no_less_than_was_shown():
    def said(solver_was_run=False, **lists):
        verdict = Verdict(None, [Values(3)], [], [], [], [])._replace(**lists)
        return sentences.sentence(
            Statement.parse("H(n;3)", values="n >= 3"), verdict, solver_was_run
        )

    by_solver = {"exists": [Values(4)], "unchecked": [Values(3, 1, 3)]}
    assert "if and only if n >= 4. That none exists for n = 3 rests on" in said(True, **by_solver)
    assert "exists if n >= 4. It is left open if n is 3. The file says" in said(**by_solver)
    far = said(impossible=[Values(3, 1, 60_000), Values(60_001)])
    assert far == "For every n >= 3, no H(n;3) exists."
    assert "lists n = 1 as not proved" in said(exists=[Values(3)], open=[Values(1, 1, 1)])


@pytest.mark.parametrize(
    ("notation", "options", "exists", "words"),
    [
        ("H(n;7)", {}, [Values(7, 4), Values(9, 4)], "For each odd n >= 7, K_{14n+1} has a cyclic"),
        ("H(n;7)", {}, [Values(7, 2)], "two 7-cycle systems in the orientable surface of genus "),
        ("H(n;7)", {}, [Values(7, 2)], "1+(14n+1)(5n-1)/2."),
        ("H(n;7)", {}, [Values(7, 4)], "For n = 7, 11, ..., K_"),
        ("H(n;7)", {}, [Values(7, 1, 7), Values(11, 2)], "For n = 7 and 11, 13, ..., K_"),
        ("H(n;7)", {}, [Values(7, 2, 21)], "For n = 7, 9, ..., 21, K_"),
        ("H(3c,4c;4,3)", {}, [Values(1, 2)], "lengths 4 and 3 in the orientable surface of genus "),
        ("H(3c,4c;4,3)", {}, [Values(1, 2)], "1+(24c+1)(5c-1)/2."),
        ("H(n;7)", {}, [], None),
        ("H(n;7)", {"simple": None}, [Values(7, 2)], None),
        ("H(n;7)", {"compatible": False}, [Values(7, 2)], None),
        ("NH(n;7)", {}, [Values(7, 2)], None),
        ("^2H(n;7)", {}, [Values(7, 2)], None),
    ],
)
def test_a_biembedding_is_stated_only_where_it_follows(notation, options, exists, words):
    statement = Statement.parse(notation, **{"simple": "any", "compatible": True} | options)
    said = sentences.biembeddings(statement, exists)
    assert words in said if words else not said


def test_a_true_theorem_with_a_faulty_proof_is_not_called_wrong(tmp_path):
    theorem = stored("refuted")
    theorem["impossible"][1]["reason"] = "parity"
    (file := tmp_path / "theorem.json").write_text(json.dumps(theorem))
    run = gha("verify", file)
    assert run.status == 1 and "The file does not prove its theorem: n = 4" in run.out


def in_list(text, n):
    """Whether n is in a list such as `1, 4, 6, ..., 14 or 20`."""
    terms, found = re.findall(r"\d+|\.\.\.", text), set()
    for place, term in enumerate(terms):
        if term == "...":
            before, last, end = (int(terms[place + x]) for x in (-2, -1, 1))
            found |= set(range(last, end, last - before))
        else:
            found.add(int(term))
    return n in found


def as_read(condition, n):
    """The condition's truth, as a reader would take it."""

    def clause(text):
        text = text.replace("even", "0 modulo 2").replace("odd", "1 modulo 2")
        if found := re.fullmatch(r"n is (.*) modulo (\d+)", text):
            return in_list(found[1], n % int(found[2]))
        if text.startswith("n >= "):
            return n >= int(text[5:])
        return in_list(text, n) != text.startswith("n is not ")

    options = condition.removeprefix("(i) ").split(", or (ii) ")
    return any(all(map(clause, x.split(" and "))) for x in options)


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_the_sentence_says_what_was_checked(seed):
    random, statement = Random(seed), Statement.parse("H(n;3)", values="n >= 3")
    for _ in range(150):
        modulus, lists = random.choice([1, 2, 3, 4, 6, 12]), [[], [], []]
        kinds = random.choice([lists[:2], lists])
        for residue in range(3, 3 + modulus):
            first = residue + modulus * random.choice([0, 0, 1, 3, 8])
            (usual := random.choice(kinds)).append(Values(first, modulus))
            for n in range(residue, first, modulus):
                random.choice([usual, *kinds]).append(Values(n, 1, n))
        exists, impossible, left = lists
        text = sentences.sentence(
            statement, Verdict(None, [Values(3)], exists, impossible, [], left)
        )
        said = dict(
            re.findall(r"(exists|exist|open) if (?:and only if )?(.*?)(?:; it |\.$|\. It )", text)
        )
        for n in range(3, 130):
            for word, listed in zip(("exists", "exist", "open"), lists, strict=True):
                truth = any(among({"first": a, "step": b, "last": c or n}, n) for a, b, c in listed)
                assert word not in said or as_read(said[word], n) == truth, (text, n)
        assert ("only if" in text) == bool(exists and impossible and not left)
        assert ("open" in text) == bool(left)
        assert said or sum(map(bool, lists)) == 1
