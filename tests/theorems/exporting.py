"""Theorems that take each path of the export to Lean."""

from dataclasses import replace

from gha_cp import prove
from gha_cp.theorems.checker import Values
from gha_cp.theorems.records import ArrayFamily, Impossible, RunBlock, Stored, Theorem
from gha_cp.theorems.statement import Statement
from tests.theorems.building import STORED


def ladder(folder, n="n", values="n >= 4", shift="0", options='skeleton = "diagonal"'):
    """A shiftable H(n;4) on four diagonals, from column 1 + shift on."""
    cells = [
        ("i+1", "i+1", "2i+1"),
        ("i+1", "i+2", "-2i-2"),
        ("i-1", "i+1", f"-2({n})-2i-1"),
        ("i-1", "i+2", f"2({n})+2i+2"),
    ]
    runs = "".join(
        f'{{ i = "0..{n}-1", row = "{row}", column = "{column}+{shift}", entry = "{entry}" }},'
        for row, column, entry in cells
    )
    (file := folder / "ladder.toml").write_text(
        f'problem = "SH({n};4)"\nfor = "{values}"\ncyclic = true\n{options}\nruns = [{runs}]'
    )
    return prove(file)._theorem


def with_an_open_value(_):
    theorem = Theorem.load(STORED / "diagonal.json")
    return replace(theorem, arrays=[], open=[Values(1, 1, 1)])


def failing_later(_):
    """The runs are right for the family's two members, and would put a zero in the next."""
    theorem = Theorem.load(STORED / "shiftable.json")
    (values, blocks, _), extra = theorem.families[0], ((-1, 1), [[1, 0, 0, 1, 0, 0, 0, 0, 0]])
    two = values._replace(last=values.first + 1)
    statement = replace(theorem.statement, values=(two,))
    return Theorem(statement, [ArrayFamily(two, [*blocks, RunBlock(*extra)])])


def small_squares(_):
    return Theorem(
        Statement.parse("H(n,n)", integer=True, values="n = 2, 3, 4"),
        arrays=[Stored.of(4, Theorem.load(STORED / "shiftable.json").member(4))],
        impossible=[
            Impossible(Values(2, 1, 2), "short-line"),
            Impossible(Values(3, 1, 3), "parity"),
        ],
    )


# For each: how to make it, and its statement in Lean.
CASES = {
    "old stored file": (
        lambda _: Theorem.load(STORED / "diagonal.json"),
        "∀ c : Nat, 1 ≤ c → ∃ A, IsIntegerArray (3 * c) (4 * c) 4 3 A",
    ),
    "growing rows": (
        lambda _: prove(STORED / "formula-tight.toml")._theorem,
        "∀ p : Nat, 0 ≤ p → ∃ A, IsIntegerArray 3 (8 * p + 8) (8 * p + 8) 3 A",
    ),
    "an open value": (
        with_an_open_value,
        "∀ c : Nat, 2 ≤ c → ∃ A, IsIntegerArray (3 * c) (4 * c) 4 3 A",
    ),
    "other diagonals": (
        lambda folder: ladder(folder, shift="n-2"),
        "∀ n : Nat, 4 ≤ n → ∃ A, IsIntegerArray n n 4 4 A ∧ IsShiftable n n A ∧ IsDiagonal n n 4 A",
    ),
    "negative values and fractions": (
        lambda folder: ladder(folder, "(A+11)/2", "A = -3, -1, ...", options=""),
        "∀ A : Int, -3 ≤ A ∧ A % 2 = 1 → ∃ B, IsIntegerArray ((A + 11) / 2).toNat "
        "((A + 11) / 2).toNat 4 4 B ∧ IsShiftable ((A + 11) / 2).toNat ((A + 11) / 2).toNat B",
    ),
    "a long finite range": (
        lambda folder: ladder(folder, values="n = 4, 7, ..., 1000000", options=""),
        "∀ n : Nat, 4 ≤ n ∧ n ≤ 1000000 ∧ n % 3 = 1 → "
        "∃ A, IsIntegerArray n n 4 4 A ∧ IsShiftable n n A",
    ),
    "a family that must stop": (
        failing_later,
        "∀ n : Nat, 4 ≤ n ∧ n ≤ 5 → ∃ A, IsIntegerArray n n 4 4 A ∧ IsShiftable n n A",
    ),
    "no array at all": (
        lambda _: prove("H(n;5)", shiftable=True)._theorem,
        "∀ n : Nat, 1 ≤ n → ¬ ∃ A, IsIntegerArray n n 5 5 A ∧ IsShiftable n n A",
    ),
    "both weights grow": (
        small_squares,
        "∀ n : Nat, n = 2 ∨ n = 3 ∨ n = 4 → ((∃ A, IsIntegerArray n n n n A) ↔ n = 4)",
    ),
}
