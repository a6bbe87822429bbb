"""The second verifier: alone, against brute force, and as a guard on the first."""

import ast
import json
import subprocess
import sys
from pathlib import Path
from random import Random

import pytest

from gha_cp import Array, InternalError, Problem, plain_verifier, solve, verify
from gha_cp.core.definitions import cells
from gha_cp.core.properties import option_names
from gha_cp.core.specification import record
from gha_cp.core.verification import plain_group
from tests import oracle

SOURCE = Path(plain_verifier.__file__)


def test_it_imports_only_the_standard_library():
    nodes = list(ast.walk(ast.parse(SOURCE.read_text())))
    names = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    names += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    assert {name.partition(".")[0] for name in names} <= sys.stdlib_module_names


def test_it_runs_alone(tmp_path):
    (copy := tmp_path / "plain.py").write_text(SOURCE.read_text())

    def status(document):
        (tmp_path / "array.json").write_text(json.dumps(document))
        command = [sys.executable, "-I", "-S", copy, tmp_path / "array.json"]
        return subprocess.run(command, capture_output=True).returncode

    document = solve(Problem.parse("H(4;4)")).to_dict()
    assert status(document) == 0
    assert status(document | {"problem": document["problem"] | {"novel": True}}) == 3
    assert status({}) == 2
    document["array"]["cells"][0][2] *= -1
    assert status(document) == 1


def test_it_agrees_with_brute_force_under_any_orderings():
    random, verdicts = Random(0), []
    for problem in oracle.tiny_problems(seed=5, count=120):
        relaxed = problem.replace(sum="any", simple=None, cycles=False, compatible=False)
        for source in (
            problem,
            relaxed,
            relaxed.replace(alternating=False, frame=None, skeleton=None),
        ):
            if (matrix := next(oracle.Oracle(source).solutions(), None)) is None:
                continue
            array = oracle.array_of(matrix, problem.group)
            for _ in range(4):
                claim = plain_verifier.Claim(
                    problem.to_dict(), array.to_dict(), plain_group(array.group)
                )
                verdicts.append(oracle.accepts_ordered(problem, array))
                assert (claim.failure() is None) == verdicts[-1], problem
                orders = (array.row_orders, array.column_orders)
                shuffled = ([random.sample(line, len(line)) for line in side] for side in orders)
                array = array.with_line_orders(*shuffled)
    assert min(verdicts.count(True), verdicts.count(False)) > 200


def test_a_fault_in_the_first_verifier_is_an_internal_error(monkeypatch):
    monkeypatch.setattr(cells, "check_support", lambda *_: ())
    twice = [[1, 1, -2], [1, -2, 1], [-2, 1, 1]]
    assert verify(twice, Problem.parse("H(3;3)")).valid
    with pytest.raises(InternalError, match="the two verifiers disagree"):
        verify(twice, Problem.parse("H(3;3)"), cross_check=True)


def test_it_works_out_the_default_support_by_itself(monkeypatch):
    wrong = Problem("1^3", "1^3", group="Z7", support="1:2,2").support
    monkeypatch.setattr(record, "whole_support", lambda *_: wrong)
    array = Array.from_rows([[1, 0, 0], [0, 1, 0], [0, 0, 2]])
    assert verify(array, Problem.parse("NH(3;1)")).valid
    with pytest.raises(InternalError, match="not the support"):
        verify(array, Problem.parse("NH(3;1)"), cross_check=True)


def test_its_table_has_every_declared_option_and_every_check():
    assert set(plain_verifier.CHECKS) == set(option_names())
    written = {check for name, check in vars(plain_verifier.Claim).items() if "check_" in name}
    assert set(plain_verifier.CHECKS.values()) == written


def test_a_verdict_and_an_answer_say_when_only_one_verifier_ran(monkeypatch):
    problem = Problem.parse("SH(4;4)")
    answer = solve(problem, cross_check=True)
    assert "verifier" not in answer.reason
    assert not verify(answer.array, problem, cross_check=True).caveat
    monkeypatch.delitem(plain_verifier.CHECKS, "shiftable")
    said = "only one of the two verifiers ran, since the plain verifier does not handle shiftable"
    assert verify(answer.array, problem, cross_check=True).caveat == said
    assert solve(problem, cross_check=True).reason == f"{answer.reason}; {said}"
    large = solve(Problem.parse("H(104;104)"), cross_check=True)
    assert large.reason.endswith("since there are more than 10,000 cells")
