import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from gha_cp import Answer, Evidence, InputError, InternalError, Method, Problem, Status, solve
from gha_cp.base.budget import Budget
from gha_cp.proofs import check_certificates, refutation
from gha_cp.proofs.files import Certificate
from gha_cp.solving.certificates import solve_with_certificate
from tests import oracle

H8 = Problem.parse("H_8(4;3)")
# Impossible by a condition, and far beyond CaDiCaL.
HARD = "H_60(20;3)"


def certify(problem, folder, status=Status.UNKNOWN, seconds=60):
    """With a stand-in for the engines, so that only the prover works."""
    evidence = Evidence.SOLVER if status is Status.IMPOSSIBLE else None
    said = Answer(problem, status, Method.CP_SAT, evidence, "said so")
    return solve_with_certificate(problem, lambda _: said, folder, Budget.start(seconds))


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("proof")
    refutation.refute(H8).write(folder)
    return folder


@pytest.fixture
def cnf(original, tmp_path):
    return next(Path(shutil.copytree(original, tmp_path / "copy")).glob("*.cnf"))


@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize("notation", ["H_8(4;3)", "H_15(5;3)"])
def test_the_known_exceptions_are_certified_in_small_files(notation, integer, tmp_path):
    problem = Problem.parse(notation, integer=integer)
    answer = certify(problem, tmp_path / "new" / "proof")
    assert (answer.status, answer.evidence) == ("impossible", "certificate")
    files = sorted((tmp_path / "new" / "proof").iterdir())
    assert [file.suffix for file in files] == [".cnf", ".drat", ".txt"]
    assert sum(file.stat().st_size for file in files) < 20_000
    assert check_certificates(files[0]).refuted == (problem,)


def test_the_command_certifies_h8(tmp_path):
    command = [sys.executable, "-m", "gha_cp", "solve", "H_8(4;3)", "--engine", "cp-sat"]
    done = subprocess.run(
        [*command, "--certificate", tmp_path, "--format", "json"], capture_output=True, text=True
    )
    assert done.returncode == 1, done.stderr
    assert json.loads(done.stdout)["evidence"] == "certificate"
    assert check_certificates(tmp_path).refuted == (H8,)


@pytest.mark.parametrize(
    "problem",
    [
        Problem.nasm("2,3", "2,1,2"),
        Problem.nasm("2,2", "2,2", frame={"left": "+"}),
        Problem("2,2", "2,2", group="Z2xZ2", support="(0,1):3, (1,0):1", sum="nonzero"),
        Problem("3,3", "2,2,2", group="Z3xZ3", support="(0,1):4, (1,0):2"),
        Problem.parse("H(3;3)", skeleton=[[1, 2, "*"], [3, "*", "*"], ["*", "*", "*"]]),
    ],
    ids=str,
)
def test_each_kind_of_problem_is_refuted_and_checked_again(problem, tmp_path):
    assert not oracle.exists(problem)
    refutation.refute(problem).write(tmp_path)
    assert check_certificates(tmp_path).refuted == (problem,)


def test_a_proof_made_in_many_turns_is_valid(monkeypatch):
    monkeypatch.setattr(refutation, "_CONFLICTS_A_TURN", 3)
    assert isinstance(refutation.refute(Problem.parse("H_21(7;3)")), Certificate)


def test_the_note_explains_the_variables_and_the_symmetry(cnf):
    note = " ".join(cnf.with_suffix(".txt").read_text().split())
    assert "H_8(4;3)" in note
    assert "2: 1 is not negated" in note
    assert "{1, 2, 3} is a column" in note
    assert "Negating every entry" in note


@pytest.mark.parametrize(
    "forge",
    [
        lambda steps: [],
        lambda steps: ["0"],
        lambda steps: steps[:3],
        lambda steps: ["-2 0", *steps],
        lambda steps: ["no proof"],
    ],
    ids=["empty", "bare claim", "cut short", "false lemma", "not a proof"],
)
def test_a_forged_proof_is_refused(cnf, forge):
    drat = cnf.with_suffix(".drat")
    drat.write_text("\n".join(forge(drat.read_text().splitlines())) + "\n")
    report = check_certificates(cnf.parent)
    assert not report and not report.refuted
    assert "the proof is refused" in report.faults[0]


@pytest.mark.parametrize(
    "forge",
    [
        lambda text: text + "-1 0\n",
        lambda text: text.replace('"integer": false', '"integer": true'),
    ],
    ids=["extra clause", "other problem"],
)
def test_a_formula_that_is_not_its_problems_is_refused(cnf, forge):
    cnf.write_text(forge(cnf.read_text()))
    assert "not the encoding" in check_certificates(cnf).faults[0]


def test_a_missing_or_foreign_file_is_a_fault(cnf):
    cnf.with_suffix(".drat").unlink()
    cnf.with_name("other.cnf").write_text("p cnf 1 2\n1 0\n-1 0\n")
    missing, foreign = check_certificates(cnf.parent).faults
    assert "cannot read" in missing and "no certificate" in foreign


def test_nothing_to_check_is_an_error(tmp_path):
    with pytest.raises(InputError, match="holds no certificate"):
        check_certificates(tmp_path)
    with pytest.raises(InputError, match="no file or folder"):
        check_certificates(tmp_path / "missing")


def test_a_bad_proof_from_the_solver_gives_no_certificate(monkeypatch):
    monkeypatch.setattr(refutation.Cadical195, "get_proof", lambda _: ["0"])
    with pytest.raises(InternalError, match="dratify refused"):
        refutation.refute(H8)


@pytest.mark.parametrize(
    ("options", "name"),
    [
        ({"group": "Dih9"}, "non-abelian group Dih9"),
        ({"simple": "any"}, "--simple"),
        ({"compatible": True}, "--compatible"),
        ({"period": 19}, "--period"),
        ({"cycles": True}, "--cycles"),
        ({"sum": "any"}, "--sum any"),
    ],
)
def test_anything_else_is_refused_by_name(options, name, tmp_path):
    with pytest.raises(InputError, match=name):
        solve(Problem.parse("H(3;3)", **options), certificate=tmp_path / "proof")
    assert not any(tmp_path.iterdir())


def test_a_file_is_no_folder(tmp_path):
    (tmp_path / "taken").write_text("mine")
    for path in (tmp_path / "taken", tmp_path / "taken" / "proof"):
        with pytest.raises(InputError, match="is not a folder"):
            solve(H8, certificate=path)
    assert (tmp_path / "taken").read_text() == "mine"


def test_an_array_that_exists_leaves_no_files(tmp_path):
    answer = solve(Problem.parse("H(4;4)"), certificate=tmp_path / "proof")
    assert (answer.status, answer.evidence) == ("exists", "witness")
    assert not any(tmp_path.iterdir())


def test_a_model_of_the_formula_is_a_witness_or_exposes_an_engine(tmp_path):
    problem = Problem.parse("H(3;3)")
    answer = certify(problem, tmp_path)
    assert answer.status == "exists" and oracle.accepts(problem, oracle.matrix_of(answer.array))
    with pytest.raises(InternalError, match="was called impossible"):
        certify(problem, tmp_path, Status.IMPOSSIBLE)
    assert not any(tmp_path.iterdir())


def test_a_formula_that_is_too_large_is_not_built():
    assert "too large" in refutation.refute(Problem.parse("H_3000000(1000000;3)"))


def test_the_time_limit_ends_the_prover_and_the_evidence_stays(tmp_path, monkeypatch):
    children, start = [], subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda *a, **k: children.append(start(*a, **k)) or children[-1]
    )
    answer = solve(Problem.parse(HARD), certificate=tmp_path, time_limit=1.5)
    assert (answer.status, answer.evidence) == ("impossible", "theorem")
    assert "no certificate: the time limit of 1.5 s ran out" in answer.reason
    assert [child.returncode for child in children] == [-signal.SIGKILL]
    assert not any(tmp_path.iterdir())


def eventually(condition):
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


def proc_file(pid, name):
    try:
        return Path(f"/proc/{pid}/{name}").read_text()
    except OSError:
        return ""


@pytest.mark.skipif(not os.path.exists("/proc/self/maps"), reason="needs /proc")
@pytest.mark.parametrize(("sign", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_the_prover_ends_with_the_command(sign, status, tmp_path):
    command = [sys.executable, "-m", "gha_cp", "solve", HARD, "--time-limit", "600"]
    with subprocess.Popen(
        [*command, "--certificate", tmp_path],
        stderr=subprocess.DEVNULL,
        # A shell's background job inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as parent:

        def prover():
            assert parent.poll() is None
            pids = (pid for pid in os.listdir("/proc") if pid.isdigit())
            own = (pid for pid in pids if f"\nPPid:\t{parent.pid}\n" in proc_file(pid, "status"))
            return next((pid for pid in own if "pysolvers" in proc_file(pid, "maps")), None)

        try:
            child = eventually(prover)
            parent.send_signal(getattr(signal, sign))
            assert parent.wait(60) == status
        finally:
            parent.kill()
    eventually(lambda: not proc_file(child, "maps"))
    assert not any(tmp_path.iterdir())
