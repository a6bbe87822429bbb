"""The traps of OR-Tools, one test each."""

import signal
import subprocess
import sys
import threading
from itertools import combinations

import pytest
from ortools.sat.python import cp_model

from gha_cp import InputError, Problem, Side, count, solve
from gha_cp.base import extras
from gha_cp.base.budget import Budget
from gha_cp.core.properties import Symmetry
from gha_cp.cpsat import solver
from gha_cp.cpsat.arithmetic import add_congruence
from gha_cp.cpsat.cells import CellModel
from gha_cp.cpsat.draft import MEMORY, Draft, GaveUp, ModelTooLarge


def pigeons(holes):
    """Hopeless for clause learning."""
    draft = Draft(Budget.start())
    places = [draft.booleans(holes) for _ in range(holes + 1)]
    for pigeon in places:
        draft.model.add_bool_or(pigeon)
    for hole in zip(*places, strict=True):
        for first, second in combinations(hole, 2):
            draft.model.add_bool_or(~first, ~second)
    return draft


def solver_threads():
    for thread in threading.enumerate():
        if thread.name == "cp-sat":
            thread.join(10)
    return [thread for thread in threading.enumerate() if thread.name == "cp-sat"]


def test_enumeration_misses_nothing_when_many_workers_are_asked_for():
    budget = Budget.start(workers=8)
    cells = CellModel.for_listing(Problem.parse("H(3;3)"), budget, symmetry_breaking=False)
    matrices = [cells.matrix(values) for values in solver.solutions(cells.draft, budget)]
    assert len(matrices) == len(set(matrices)) == 432


def test_congruences_hold_for_negative_totals():
    draft = Draft(Budget.start())
    total = draft.integer(-20, 20)
    add_congruence(draft, total - 2, 22, 7)
    found = sorted(values[total.index] for values in solver.solutions(draft, draft.budget))
    assert found == [-19, -12, -5, 2, 9, 16]


def test_overflow_is_an_error_and_not_unknown():
    draft = Draft(Budget.start())
    draft.model.add(sum(2**30 * draft.integer(0, 2**40) for _ in range(3)) == 1)
    with pytest.raises(solver.InvalidModel, match="overflow"):
        solver.run(draft, draft.budget)


def test_a_false_refutation_is_overruled(monkeypatch):
    draft, honest = Draft(Budget.start()), cp_model.CpSolver.solve
    draft.model.add(draft.integer(0, 5) == 3)

    def wrong_with_presolve(self, *arguments):
        status = honest(self, *arguments)
        return cp_model.INFEASIBLE if self.parameters.cp_model_presolve else status

    monkeypatch.setattr(cp_model.CpSolver, "solve", wrong_with_presolve)
    assert solver.run(draft, draft.budget).refuted
    assert not solver.run_twice(draft, draft.budget).refuted


def test_running_out_of_effort_is_no_refutation():
    outcome = solver.run(pigeons(15), Budget.start(), 0.001, **solver.PLAIN)
    assert (outcome.values, outcome.refuted) == (None, False)


def test_the_deadline_does_not_rely_on_the_solvers_own():
    with pytest.raises(GaveUp, match=r"time limit of 0\.2 s"):
        solver.run(pigeons(15), Budget.start(0.2), **solver.PLAIN)
    assert not solver_threads()


def test_a_model_that_cannot_be_loaded_in_time_is_not_started():
    draft = pigeons(2)
    draft.pieces, draft.seconds = 10**6, 40
    with pytest.raises(GaveUp, match="too large to load"):
        solver.run(draft, Budget.start(60))


def test_a_solve_that_outgrows_its_memory_is_stopped(monkeypatch):
    readings = iter([0, 0])
    monkeypatch.setattr(solver, "_resident_bytes", lambda: next(readings, MEMORY))
    with pytest.raises(ModelTooLarge):
        solver.run(pigeons(15), Budget.start(), **solver.PLAIN)
    assert not solver_threads()


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_is_an_interrupt_during_a_solve_and_after_it():
    main = threading.main_thread().ident
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        draft = pigeons(15)
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.2, signal.pthread_kill, (main, signal.SIGINT)).start()
            solver.run(draft, Budget.start(), **solver.PLAIN)
        assert not solver_threads()
        assert solver.run(pigeons(2), Budget.start()).refuted
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    finally:
        signal.signal(signal.SIGINT, previous)


def test_python_exits_cleanly_with_a_listing_left_open():
    script = (
        "from gha_cp import Problem\n"
        "from gha_cp.solving.counting import arrays\n"
        "listing = arrays(Problem.nasm('4^10', '4^10'))\n"
        "print(len(next(listing)))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    assert (done.returncode, done.stdout.strip(), done.stderr) == (0, b"40", b"")


def test_few_cores_still_get_the_full_portfolio(monkeypatch):
    monkeypatch.setattr(solver, "available_cores", lambda: 2)
    draft = Draft(Budget.start())
    assert solver._workers(draft, Budget.start()) == 8
    assert solver._workers(draft, Budget.start(workers=1)) == 1


@pytest.mark.parametrize(
    ("options", "allowed"),
    [
        ({"simple": "any", "compatible": True}, True),
        ({"simple": "natural"}, False),
        ({"simple": "global"}, False),
        ({"alternating": True}, False),
        ({"skeleton": "diagonal"}, False),
    ],
)
def test_lines_are_sorted_only_where_their_order_is_free(options, allowed):
    problem = Problem.parse("H(4;3)", **options)
    assert problem.keeps(Symmetry.LINES) == allowed
    cells = CellModel.for_listing(problem, Budget.start(), symmetry_breaking=True)
    assert {side for side, _ in cells.symmetries.interchangeable} == set(Side if allowed else ())


def test_memory_that_the_caller_takes_during_a_listing_is_not_the_solvers(monkeypatch):
    held = []
    monkeypatch.setattr(solver, "_resident_bytes", lambda: MEMORY * len(held))
    budget = Budget.start()
    cells = CellModel.for_listing(Problem.parse("H(3;3)"), budget, symmetry_breaking=False)
    for values in solver.solutions(cells.draft, budget):
        held.append(values)
    assert len(held) == 432


def test_a_false_count_of_zero_is_overruled(monkeypatch):
    honest = cp_model.CpSolver.solve

    def empty_with_presolve(self, model, *arguments):
        if self.parameters.cp_model_presolve:
            model = model.clone()
            model.add_bool_or([])
        return honest(self, model, *arguments)

    monkeypatch.setattr(cp_model.CpSolver, "solve", empty_with_presolve)
    counted = count(Problem.parse("H(3;3)"), "cp-sat")
    assert (counted.count, counted.complete, counted.evidence) == (432, True, "solver")


def test_it_works_without_the_private_hook_of_or_tools(monkeypatch):
    base = cp_model.CpModel.__base__
    monkeypatch.setattr(cp_model.CpModel, "__init__", lambda self: base.__init__(self, None))
    monkeypatch.delattr(cp_model.CpModel, "_add_pre_pep8_methods", raising=False)
    assert solve(Problem.parse("H(3;3)"), "cp-sat").status == "exists"


def test_a_clash_with_highspy_is_named(monkeypatch):
    def fail(_):
        raise ImportError("libortools.so.9: undefined symbol: setLocalOptionValue")

    monkeypatch.setattr(extras, "import_module", fail)
    monkeypatch.setitem(sys.modules, "highspy", object())
    with pytest.raises(InputError, match="cannot be loaded after highspy"):
        extras.require_or_tools()
