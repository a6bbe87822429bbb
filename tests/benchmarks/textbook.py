"""The baseline of the benchmarks: the CP-SAT model that one would write first."""

import time

from ortools.sat.python import cp_model

from gha_cp import Side


def solve_textbook(problem, seconds, seed=0):
    """Whether it finds a zero-sum H_t(m,n;h,k) within `seconds`, model building included.

    An integer for each cell of the diagonal skeleton, all-different absolute values, a linear sum
    for each line, and 8 workers.
    """
    started = time.monotonic()
    skeleton = problem.replace(skeleton="diagonal").skeleton
    support, v = problem.support.elements.tolist(), problem.group.order
    unsigned = cp_model.Domain.from_values(support)
    signed = unsigned.union_with(unsigned.negation())
    model, sizes, lines = cp_model.CpModel(), [], {}
    for i, j in zip(skeleton.rows.tolist(), skeleton.columns.tolist(), strict=True):
        entry = model.new_int_var_from_domain(signed, "")
        sizes.append(model.new_int_var_from_domain(unsigned, ""))
        model.add_abs_equality(sizes[-1], entry)
        lines.setdefault((Side.ROW, i), []).append(entry)
        lines.setdefault((Side.COLUMN, j), []).append(entry)
    model.add_all_different(sizes)
    for entries in lines.values():
        turns = 0 if problem.integer else len(entries) // 2
        model.add(sum(entries) == v * model.new_int_var(-turns, turns, ""))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 8
    solver.parameters.random_seed = seed
    solver.parameters.catch_sigint_signal = False
    solver.parameters.max_time_in_seconds = max(0.0, seconds - (time.monotonic() - started))
    return solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
