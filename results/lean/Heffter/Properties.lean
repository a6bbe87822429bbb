/-! # Further properties of an array, which an exported theorem may state -/

namespace Heffter

/-- Each row and each column has as many positive entries as negative ones. -/
def IsShiftable (m n : Nat) (A : Nat → Nat → Int) : Prop :=
  (∀ i < m, ((List.range n).map fun j => (A i j).sign).sum = 0) ∧
  (∀ j < n, ((List.range m).map fun i => (A i j).sign).sum = 0)

/-- The filled cells of the n × n array lie on k consecutive cyclic diagonals, from the main one. -/
def IsDiagonal (n k : Nat) (A : Nat → Nat → Int) : Prop :=
  ∀ i < n, ∀ j < n, A i j ≠ 0 → ∃ d < k, j = (i + d) % n

end Heffter
