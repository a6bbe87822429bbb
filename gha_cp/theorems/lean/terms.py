"""Numbers, sizes and conditions, as Lean writes them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from gha_cp.theorems.checker import Values
from gha_cp.theorems.expressions import Linear


class Parameter(NamedTuple):
    """A theorem's letter. It is a natural number, unless it takes a negative value."""

    letter: str
    signed: bool

    @property
    def binder(self) -> str:
        return f"{self.letter} : {'Int' if self.signed else 'Nat'}"

    def size(self, size: Linear) -> str:
        """As an argument of type Nat, at those values where it is one."""
        a, b, d = size.over_denominator
        if not b:
            return str(a // d)
        text = self.letter if b == 1 else f"{b} * {self.letter}"
        text += f" {'+' if a > 0 else '-'} {abs(a)}" * (a != 0)
        if d > 1:
            text = f"({text}) / {d}" if a else f"{text} / {d}"
        return (f"({text})" if " " in text else text) + ".toNat" * self.signed

    def among(self, listed: Sequence[Values]) -> str:
        conditions = [self._conditions(values) for values in listed]
        return " ∨ ".join(
            f"({' ∧ '.join(x)})" if len(x) > 1 and len(listed) > 1 else " ∧ ".join(x)
            for x in conditions
        )

    def _conditions(self, values: Values) -> list[str]:
        (first, step, last), n = values, self.letter
        if first == last:
            return [f"{n} = {first}"]
        bounds = [f"{first} ≤ {n}"] + [f"{n} ≤ {last}"] * (last is not None)
        return bounds + [f"{n} % {step} = {first % step}"] * (step > 1)


def literal(value: Any) -> str:
    """A tuple is a structure."""
    if isinstance(value, list | tuple):
        opening, closing = "[]" if isinstance(value, list) else "⟨⟩"
        return opening + ", ".join(map(literal, value)) + closing
    return str(int(value))


def checked(name: str, kind: str, fields: Sequence[Any]) -> str:
    """Data, with the kernel's word that it passes its check. Each item of a list has a line."""
    written = ", ".join(
        "[" + ",".join(f"\n  {literal(item)}" for item in field) + "]"
        if isinstance(field, list)
        else literal(field)
        for field in fields
    )
    return f"noncomputable def {name} : {kind} := ⟨literal% ⟨{written}⟩,\n  by decide +kernel⟩"


def source_file(title: str, namespace: str, declarations: Sequence[str]) -> str:
    """The last declaration is `proof`. The file fails if that uses a further axiom, or `sorry`."""
    sections = [
        "import Heffter.Checking",
        f"/-!\n# {title}\n\nWritten by `gha prove`. `proof` proves `Statement`.\n-/",
        f"namespace {namespace}",
        *declarations,
        f"/-- info: '{namespace}.proof' depends on axioms: "
        "[propext, Classical.choice, Quot.sound] -/\n#guard_msgs in\n#print axioms proof",
        f"end {namespace}",
    ]
    return "\n\n".join(sections) + "\n"
