import Heffter.Lemmas.Cutting
import Heffter.Lemmas.Folding
import Heffter.Lemmas.Necessity

/-! # The conjecture follows from the stored theorems -/

namespace Heffter

/-- The sizes are m = cb, n = ca, h = da and k = db, where a is prime to b and d ≤ c. -/
theorem factor_sizes {m n h k : Nat} (positive : 0 < h) (positive' : 0 < k) (fits : h ≤ n)
    (size : m * h = n * k) : ∃ a b c d, Nat.gcd a b = 1 ∧ 0 < a ∧ 0 < b ∧ d ≤ c ∧
      m = c * b ∧ n = c * a ∧ h = d * a ∧ k = d * b := by
  obtain ⟨d, a, b, hd, prime, rfl, rfl⟩ := Nat.exists_coprime' (Nat.gcd_pos_of_pos_left k positive)
  have ha := Nat.pos_of_mul_pos_right positive
  have size : m * a = n * b := Nat.eq_of_mul_eq_mul_right hd (by grind)
  obtain ⟨c, rfl⟩ : a ∣ n := prime.dvd_of_dvd_mul_right ⟨m, by grind⟩
  exact ⟨a, b, c, d, prime, ha, Nat.pos_of_mul_pos_right positive',
    Nat.le_of_mul_le_mul_left fits ha, Nat.eq_of_mul_eq_mul_right ha (by grind), Nat.mul_comm ..,
    Nat.mul_comm .., Nat.mul_comm ..⟩

theorem conjecture_of (blocks : ShiftableBlocks) (squares : DiagonalSquares) (supplies : Supplies) :
    ArchdeaconsConjecture := by
  intro m n h k columns fits rows _ size
  refine ⟨fun ⟨_, array⟩ => necessity array, fun admissible => Solvable.isIntegerArray ?_⟩
  obtain ⟨a, b, c, d, prime, ha, hb, few, rfl, rfl, rfl, rfl⟩ :=
    factor_sizes (by omega) (by omega) fits size
  match d with
  | 0 => omega
  | 1 =>
    simp only [Nat.one_mul] at *
    exact coprime blocks supplies rows columns prime admissible
  | 2 => exact gcd_two blocks (by omega) (by omega) c few admissible 0
  | d + 3 => exact gcd_from_three squares ha hb prime (by omega) few admissible

end Heffter
