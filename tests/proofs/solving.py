"""The models of an encoding."""

from pysat.solvers import Cadical195

from tests import oracle


def matrices(problem, encoding):
    """A matrix for each model, where models that differ in a named variable count apart."""
    formula, found = encoding.formula, []
    named = {x for x, meaning in formula.meanings.items() if "has the sign" not in meaning}
    with Cadical195(formula.clauses) as solver:
        while solver.solve():
            model = solver.get_model()
            found.append(oracle.matrix_of(encoding.decode(set(model)), problem))
            solver.add_clause([-x for x in model if abs(x) in named])
    return sorted(found)


def satisfiable(encoding):
    with Cadical195(encoding.formula.clauses) as solver:
        return solver.solve()
