"""One theorem on integer H(m,n;h,k), as a statement and a proof in Lean."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from gha_cp.base.errors import InputError
from gha_cp.theorems.checker import Values
from gha_cp.theorems.expressions import Linear
from gha_cp.theorems.lean.classes import merged, selected
from gha_cp.theorems.lean.terms import Parameter, checked, literal, source_file
from gha_cp.theorems.lean.witnesses import witnesses
from gha_cp.theorems.records import Theorem
from gha_cp.theorems.statement import Statement


def require_expressible(statement: Statement) -> None:
    """Refuse a theorem that says more, or something else, than Lean's definitions can."""
    kinds = {
        "sets of arrays": statement.is_set,
        "unequal weights": len(statement.rows) > 1 or len(statement.columns) > 1,
        "relative arrays": statement.relative != Linear(Fraction(1)),
        "multiplicities": statement.multiplicity > 1,
        "periods": statement.period,
        "sums that may be nonzero": statement.sum != "zero" and not statement.period,
        "modular sums": statement.sum == "zero" and not statement.integer,
        "simple orderings": statement.simple,
        "compatible orderings": statement.compatible,
        "alternating signs": statement.alternating,
        "circuits that are cycles": statement.cycles,
        f"the option {statement.declined}": statement.undecided,
    }
    if found := [kind for kind, present in kinds.items() if present]:
        raise InputError(
            "Lean checks theorems on integer zero-sum H(m,n;h,k), which may be shiftable or "
            f"diagonal, but not on {' or '.join(found)}"
        )


def theorem_file(theorem: Theorem) -> str:
    """The theorem has been checked. Values that are open, or rest on a solver, are left out."""
    require_expressible(statement := theorem.statement)
    ruled_out = [values for values, reason in theorem.impossible if reason != "solver"]
    present = merged(selected(statement.values, theorem.exists, inside=True))
    absent = selected(statement.values, ruled_out, inside=True)
    m, n, h, k = _sizes(statement)
    if not ((m.slope and h.slope) or (n.slope and k.slope)):  # `omega` cannot multiply those
        absent = merged(absent)
    if not (present or absent):
        raise InputError("the theorem settles no value, so there is nothing for Lean to check")

    parameter = _parameter(statement)
    letter, every, exists = parameter.letter, f"∀ {parameter.binder}", _existence(statement)
    halves = {
        "existence": present and f"{every}, {parameter.among(present)} →\n    {exists}",
        "nonexistence": absent and f"{every}, {parameter.among(absent)} →\n    ¬ {exists}",
    }
    if not (present and absent):
        claim, proof = next((text, name) for name, text in halves.items() if text)
    elif selected(statement.values, present + absent, inside=False):
        claim, proof = " ∧\n  ".join(f"({x})" for x in halves.values()), "⟨existence, nonexistence⟩"
    else:
        claim = (
            f"{every}, {parameter.among(statement.values)} →\n"
            f"    (({exists}) ↔\n      {parameter.among(present)})"
        )
        proof = (
            f"fun {letter} _ => ⟨fun array => Decidable.byContradiction fun _ =>\n"
            f"  nonexistence {letter} (by omega) array, existence {letter}⟩"
        )
    declarations = [f"def Statement : Prop :=\n  {claim}"]
    if present:
        declarations += realised(theorem, present)
        declarations.append(
            f"theorem existence : {halves['existence']} :=\n"
            f"  fun {letter} values => by simpa using (realised {letter} values).matrix"
        )
    if absent:
        declarations.append(_nonexistence(statement, f"{halves['nonexistence']}", absent))
    declarations.append(f"theorem proof : Statement := {proof}")
    return source_file(f"A theorem on {statement}", "Heffter.Exported", declarations)


def realised(theorem: Theorem, classes: Sequence[Values]) -> Iterator[str]:
    """A claim and its families for each class, and then the lemma `realised` for them all."""
    statement, cases = theorem.statement, []
    parameter, sizes = _parameter(statement), _sizes(statement)
    asked = [str(bool(x)).lower() for x in (statement.shiftable, statement.skeleton)]
    for number, values in enumerate(classes, 1):
        (first, step, last), claim = values, f"claim{number}"
        shape = tuple((x.at(first), x.slope * step * (first != last)) for x in sizes)
        end = "none" if last is None else f"some {(last - first) // step}"
        yield (
            f"/-- For {parameter.among([values])}. -/\n"
            f"def {claim} : Claim := ⟨{literal(shape)}, {end}, {', '.join(asked)}⟩"
        )
        families = {f"family{number}_{x}": y for x, y in enumerate(witnesses(theorem, values), 1)}
        yield from (checked(x, f"Family.Checked {claim}", y) for x, y in families.items())
        place = parameter.size(Linear(Fraction(-first, step), Fraction(1, step)))
        cases.append(
            f"  · exact Claim.sound [{', '.join(families)}] (by decide +kernel)\n"
            f"      {place} (by sizes_of {claim})"
        )
    yield (
        f"theorem realised ({parameter.binder}) (_values : {parameter.among(classes)}) :\n"
        f"    Realised {' '.join([*asked, *map(parameter.size, sizes)])} := by\n"
        f"  rcases _values with {' | '.join('_values' for _ in classes)}\n" + "\n".join(cases)
    )


def _nonexistence(statement: Statement, claim: str, classes: Sequence[Values]) -> str:
    """Each condition that the checker knows is, for these arrays, a case of `conditions`."""
    cases = " | ".join("rfl" if values.first == values.last else "_" for values in classes)
    pattern = "_, array" + ", shiftable" * statement.shiftable + ", _" * bool(statement.skeleton)
    even = "    have := shiftable.even array (by omega)\n" * statement.shiftable
    return (
        f"theorem nonexistence : {claim} := by\n"
        f"  rintro {statement.parameter} ({cases}) ⟨{pattern}⟩\n"
        f"  all_goals\n    have := array.conditions (by omega)\n{even}    omega"
    )


def _parameter(statement: Statement) -> Parameter:
    return Parameter(statement.parameter, any(values.first < 0 for values in statement.values))


def _sizes(statement: Statement) -> tuple[Linear, Linear, Linear, Linear]:
    ((h, m),), ((k, n),) = statement.rows, statement.columns
    return m, n, h, k


def _existence(statement: Statement) -> str:
    m, n, h, k = map(_parameter(statement).size, _sizes(statement))
    array = "B" if statement.parameter == "A" else "A"
    properties = [f"IsIntegerArray {m} {n} {h} {k}"]
    properties += [f"IsShiftable {m} {n}"] * statement.shiftable
    properties += [f"IsDiagonal {m} {n} {h}"] * bool(statement.skeleton)
    return f"∃ {array}, " + " ∧ ".join(f"{x} {array}" for x in properties)
