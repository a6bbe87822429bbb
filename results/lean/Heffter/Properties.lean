/-! # Further properties of an array, which an exported theorem may state -/

namespace Heffter

/-- Each row and each column has as many positive entries as negative ones. -/
def IsShiftable (m n : Nat) (A : Nat → Nat → Int) : Prop :=
  (∀ i < m, ((List.range n).map fun j => (A i j).sign).sum = 0) ∧
  (∀ j < n, ((List.range m).map fun i => (A i j).sign).sum = 0)

/-- Row i is filled in the h columns from ⌊in/m⌋ on, cyclically. In a square these are h diagonals. -/
def IsDiagonal (m n h : Nat) (A : Nat → Nat → Int) : Prop :=
  ∀ i < m, ∀ j < n, A i j ≠ 0 → ∃ d < h, j = (i * n / m + d) % n

end Heffter
