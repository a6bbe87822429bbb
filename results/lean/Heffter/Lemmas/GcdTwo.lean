import Heffter.Lemmas.Shifting

/-! # Weights whose greatest common divisor is 2 -/

namespace Heffter

/-- The five stored shiftable arrays. -/
structure ShiftableBlocks : Prop where
  full44 : Shiftable 4 4 4 4
  full46 : Shiftable 4 6 6 4
  full66 : Shiftable 6 6 6 6
  sparse66 : Shiftable 6 6 4 4
  sparse69 : Shiftable 6 9 6 4

/-- Tiles of widths 2 and 3 make every width from 2 on, and the first alone every even one. -/
theorem Shiftable.widen {m k s : Nat} (two : Shiftable m (s * 2) 4 k) :
    ∀ a, 2 ≤ a → (a % 2 = 1 → Shiftable m (s * 3) 6 k) → Shiftable m (s * a) (2 * a) k
  | 2, _, _ => two
  | 3, _, three => three rfl
  | a + 4, _, three => by
    have := (widen two (a + 2) (by omega) fun _ => three (by omega)).beside two
    rwa [← Nat.mul_add] at this

variable (blocks : ShiftableBlocks) {a b : Nat}
include blocks

/-- A full shiftable array exists if both sides are even and at least 4. -/
theorem shiftable_full {m n : Nat} (rows : 4 ≤ m ∧ m % 2 = 0) (columns : 4 ≤ n ∧ n % 2 = 0) :
    Shiftable m n n m := by
  obtain ⟨b, rfl⟩ : ∃ b, m = 2 * b := ⟨m / 2, by omega⟩
  obtain ⟨a, rfl⟩ : ∃ a, n = 2 * a := ⟨n / 2, by omega⟩
  have four := Shiftable.widen (s := 2) blocks.full44 b (by omega) fun _ => blocks.full46
  have six := Shiftable.widen (s := 2) blocks.full46.transpose b (by omega) fun _ => blocks.full66
  exact Shiftable.widen four.transpose a (by omega) fun _ => six.transpose

theorem shiftable_sparse (ha : 2 ≤ a) (hb : 2 ≤ b) (even : a % 2 = 0) :
    Shiftable (3 * b) (3 * a) (2 * a) (2 * b) :=
  have two := Shiftable.widen (s := 3) blocks.sparse66 b hb fun _ => blocks.sparse69
  Shiftable.widen two.transpose a ha (by omega)

/-- Full arrays down the diagonal, after one that is two thirds full if c is odd. -/
theorem gcd_two (ha : 2 ≤ a) (hb : 2 ≤ b) :
    ∀ c, 2 ≤ c → Admissible (c * b * (2 * a)) → Shiftable (c * b) (c * a) (2 * a) (2 * b)
  | 2, _, _ => shiftable_full blocks (by omega) (by omega)
  | 3, _, admissible => by
    by_cases even : a % 2 = 0
    · exact shiftable_sparse blocks ha hb even
    · refine (shiftable_sparse blocks hb ha ?_).transpose
      have size : 3 * b * (2 * a) = 6 * (b * a) := by grind
      have := Nat.mul_mod b a 2
      rw [show a % 2 = 1 by omega] at this
      omega
  | c + 4, _, admissible => by
    have size : (c + 4) * b * (2 * a) = (c + 2) * b * (2 * a) + 4 * (a * b) := by grind
    have := (gcd_two ha hb (c + 2) (by omega) (by omega)).diagonal
      (shiftable_full blocks (m := 2 * b) (n := 2 * a) (by omega) (by omega))
    rwa [← Nat.add_mul, ← Nat.add_mul] at this

end Heffter
