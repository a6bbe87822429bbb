namespace Heffter

/-- `A 0`, ..., `A (c - 1)` are an IHS(m,n;c): full m × n arrays on ±1, ..., ±mnc, with zero sums. -/
def IsIntegerSet (m n c : Nat) (A : Nat → Nat → Nat → Int) : Prop :=
  (∀ t < c, ∀ i < m, ((List.range n).map (A t i ·)).sum = 0) ∧
  (∀ t < c, ∀ j < n, ((List.range m).map (A t · j)).sum = 0) ∧
  ((List.range c).flatMap fun t => (List.range m).flatMap fun i => (List.range n).map fun j =>
    (A t i j).natAbs).Perm (List.range' 1 (m * n * c))

/-- Apart from 3 × 3 and 5 × 5, an IHS(m,n;c) exists exactly when mnc is 0 or 3 modulo 4. -/
def IntegerSetsExist : Prop :=
  ∀ m n c : Nat, 3 ≤ m → 3 ≤ n → (m = n → m ≠ 3 ∧ m ≠ 5) →
    ((∃ A, IsIntegerSet m n c A) ↔ m * n * c % 4 = 0 ∨ m * n * c % 4 = 3)

end Heffter
