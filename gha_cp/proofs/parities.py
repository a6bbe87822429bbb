"""The parity encoding: a zero-sum array seen through a homomorphism onto Z_2."""

from functools import reduce

from gha_cp.core.array import Side
from gha_cp.core.problem import Problem
from gha_cp.core.properties import Scope
from gha_cp.proofs.formula import FALSE, Cnf, Encoding, require_room

_SCOPE = Scope("the parity encoding", "signed integer weak", refutes_only=True)
_STATEMENT = """\
Call these elements of the support odd, and the others even: {odd}.
That is their image under a homomorphism from {where} onto Z_2, which ignores signs. So each {side}
of a solution holds an even number of odd entries, and the array holds {count} of them. The formula
has a variable for each filled cell of each {side}, and its clauses say just that. It leaves out
everything else that the problem asks: the parities alone are impossible."""


def parity_count(problem: Problem) -> int:
    """How many homomorphisms `encode_parities` numbers. Together they generate all."""
    return 1 if problem.integer else problem.group.parity_bits


def encode_parities(side: Side, bit: int, problem: Problem) -> Encoding:
    _SCOPE.require(problem)
    require_room(problem.doubled_support_size + int(problem.weights(side).sum()))
    group, support, formula = problem.group, problem.support, Cnf()
    labels = [group.label(element) for element in support.elements.tolist()]
    if problem.integer:
        odd = [int(label) % 2 == 1 for label in labels]
    else:
        odd = (group.parities(support.elements) >> bit & 1 == 1).tolist()
    doubled = int(support.doubled_counts[odd].sum()) if odd else 0
    cells = []
    for line, weight in enumerate(problem.weights(side).tolist(), 1):
        is_odd = [formula.new(f"entry {c + 1} of {side} {line} is odd") for c in range(weight)]
        formula.add(-reduce(formula.differ, is_odd, FALSE))
        cells += is_odd
    formula.count_between(cells, (doubled + 1) // 2, doubled // 2)
    statement = _STATEMENT.format(
        odd=", ".join(str(label) for label, is_so in zip(labels, odd, strict=True) if is_so)
        or "none",
        where="Z" if problem.integer else group.name,
        side=side,
        count=f"{doubled}/2" if doubled % 2 else doubled // 2,
    )
    return Encoding(formula, statement, "None.")
