import Heffter.Lemmas.GcdTwo
import Heffter.Lemmas.Stocks

/-! # Sets of full arrays, and weights that are coprime -/

namespace Heffter

/-- The four stored supplies. -/
structure Supplies : Prop where
  three_five : Supplied 3 5
  three_six : Supplied 3 6
  three_seven : Supplied 3 7
  five_three : Supplied 5 3

/-- A full k × h array is made of blocks from one supply, and a shiftable rest. -/
def Cut (k h : Nat) : Prop :=
  ∃ m w y z rest, Supplied m w ∧ k * h = m * (y * 4 + z * w) + 4 * rest ∧
    ∀ S t, Stock m w y z S → Full k h (S ++ interval t (4 * rest))

variable {m w k h l : Nat}

/-- A strip of height 3 is one block of width 4 + l mod 4, and blocks of width 4. -/
theorem strip_three (supplies : Supplies) (long : 4 ≤ l) :
    ∃ w y z, Supplied 3 w ∧ l = y * 4 + z * w :=
  match residue : l % 4 with
  | 0 => ⟨5, l / 4, 0, supplies.three_five, by omega⟩
  | 1 => ⟨5, l / 4 - 1, 1, supplies.three_five, by omega⟩
  | 2 => ⟨6, l / 4 - 1, 1, supplies.three_six, by omega⟩
  | _ + 3 => ⟨7, l / 4 - 1, 1, supplies.three_seven, by omega⟩

/-- A strip of height 5 is -l mod 4 blocks of width 3, and blocks of width 4. -/
theorem strip_five (long : 3 ≤ l) (other : l ≠ 5) : ∃ y z, l = y * 4 + z * 3 :=
  ⟨(l - 3 * (3 * l % 4)) / 4, 3 * l % 4, by
    have : l % 4 = 0 ∨ l % 4 = 1 ∨ l % 4 = 2 ∨ l % 4 = 3 := by omega
    omega⟩

theorem shiftable_rest (blocks : ShiftableBlocks) (rows : 4 ≤ k ∧ k % 2 = 0)
    (columns : 4 ≤ h ∧ h % 2 = 0) :
    ∃ rest, k * h = 4 * rest ∧ ∀ t, Full k h (interval t (4 * rest)) := by
  have size : k * h = 4 * (k / 2 * (h / 2)) := by
    obtain ⟨a, rfl⟩ : ∃ a, k = 2 * a := ⟨k / 2, by omega⟩
    obtain ⟨b, rfl⟩ : ∃ b, h = 2 * b := ⟨h / 2, by omega⟩
    simp only [Nat.mul_div_cancel_left _ Nat.two_pos]
    grind
  exact ⟨_, size, size ▸ shiftable_full blocks rows columns⟩

variable {y y' z z' : Nat}

theorem Cut.strip (supplied : Supplied m w) (width : h = y * 4 + z * w) : Cut m h :=
  ⟨m, w, y, z, 0, supplied, by simp [width], fun S t stock => by
    simpa [interval, width] using stock.strip⟩

/-- A strip above a shiftable array. -/
theorem Cut.strip_above (blocks : ShiftableBlocks) (supplied : Supplied m w)
    (width : h = y * 4 + z * w) (rows : 4 ≤ k ∧ k % 2 = 0) (columns : 4 ≤ h ∧ h % 2 = 0) :
    Cut (m + k) h := by
  obtain ⟨rest, size, shiftable⟩ := shiftable_rest blocks rows columns
  exact ⟨m, w, y, z, rest, supplied, by rw [Nat.add_mul, size, width], fun S t stock =>
    Fills.above (width ▸ stock.strip) (shiftable t)⟩

/-- A strip along the top, a transposed strip down the left side, and a shiftable corner. -/
theorem Cut.two_strips (blocks : ShiftableBlocks) (supplied : Supplied m w)
    (width : m + h = y * 4 + z * w) (height : k = y' * 4 + z' * w) (rows : 4 ≤ k ∧ k % 2 = 0)
    (columns : 4 ≤ h ∧ h % 2 = 0) : Cut (m + k) (m + h) := by
  obtain ⟨rest, size, shiftable⟩ := shiftable_rest blocks rows columns
  refine ⟨m, w, y + y', z + z', rest, supplied, ?_, fun S t stock => ?_⟩
  · rw [show (y + y') * 4 + (z + z') * w = m + h + k by grind, ← size]
    grind
  · obtain ⟨A, B, top, left, uses⟩ := stock.split
    have top : Full m (m + h) A := width ▸ top.strip
    have left : Full m k B := height ▸ left.strip
    refine (top.above (left.transpose.beside (shiftable t))).perm ?_
    simpa using uses.append_right _

/-- Every full array with an odd side can be cut, but for 3 × 3 and 5 × 5. -/
theorem cutting (blocks : ShiftableBlocks) (supplies : Supplies) (odd : k % 2 = 1) (rows : 3 ≤ k)
    (columns : 3 ≤ h) (shorter : h % 2 = 1 → k ≤ h) (other : k = h → 7 ≤ k) : Cut k h := by
  obtain ⟨w, y, z, supplied, three⟩ := strip_three (l := h) supplies (by omega)
  by_cases k = 3
  · exact ‹k = 3› ▸ .strip supplied three
  by_cases k = 5
  · obtain ⟨y, z, five⟩ := strip_five columns (by omega)
    exact ‹k = 5› ▸ .strip supplies.five_three five
  by_cases h % 2 = 0
  · obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le rows
    exact .strip_above blocks supplied three (by omega) (by omega)
  by_cases k = 7
  · obtain ⟨h, rfl⟩ := Nat.exists_eq_add_of_le columns
    exact ‹k = 7› ▸ .two_strips (k := 4) (y' := 1) (z' := 0) blocks supplied three (by omega)
      (by omega) (by omega)
  obtain ⟨y, z, width⟩ := strip_five columns (by omega)
  obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le (show 5 ≤ k by omega)
  obtain ⟨h, rfl⟩ := Nat.exists_eq_add_of_le (show 5 ≤ h by omega)
  obtain ⟨y', z', height⟩ := strip_five (l := k) (by omega) (by omega)
  exact .two_strips blocks supplies.five_three width height (by omega) (by omega)

/-- An integer Heffter array set IHS(k,h;c) exists. -/
def IntegerSet (k h c : Nat) : Prop := Blocks k h c (interval 0 (c * (k * h)))

/-- The c arrays take their blocks from one supply, and their shiftable parts go on top. -/
theorem Cut.set (cut : Cut k h) {c : Nat} (admissible : Admissible (c * (k * h))) :
    IntegerSet k h c := by
  obtain ⟨m, w, y, z, rest, supplied, size, build⟩ := cut
  have copies (c : Nat) : ∀ S t, Stock m w (c * y) (c * z) S →
      Blocks k h c (S ++ interval t (c * (4 * rest))) := by
    induction c with
    | zero =>
      rintro S t ⟨_, _, ⟨narrow, _, _, first⟩, ⟨wide, _, _, second⟩, uses⟩
      simp_all [interval, Blocks.none]
    | succ c ih =>
      intro S t stock
      simp only [Nat.succ_mul c, interval_add] at stock ⊢
      obtain ⟨A, B, others, last, uses⟩ := stock.split
      refine ((ih A t others).add (.one (build B (t + c * (4 * rest)) last))).perm ?_
      exact perm_of_sums fun f => by simp [← sum_perm uses]; omega
  have total : c * (k * h) = m * (c * y * 4 + c * z * w) + c * (4 * rest) := by rw [size]; grind
  have parity : c * (k * h) = m * w * (c * z) + 4 * (m * c * y + c * rest) := by rw [size]; grind
  rw [IntegerSet, total, interval_add]
  exact copies c _ _ (supplied _ _ (by omega))

/-- An IHS(k,h;c) exists whenever parity allows, for all sides from 3 but 3 × 3 and 5 × 5. -/
theorem sets (blocks : ShiftableBlocks) (supplies : Supplies) {c : Nat} (rows : 3 ≤ k)
    (columns : 3 ≤ h) (other : k = h → k ≠ 3 ∧ k ≠ 5) (admissible : Admissible (c * (k * h))) :
    IntegerSet k h c := by
  by_cases k % 2 = 1 ∧ (h % 2 = 1 → k ≤ h)
  · exact (cutting blocks supplies (by omega) rows columns (by omega) (by omega)).set admissible
  by_cases h % 2 = 1
  · rw [IntegerSet, Nat.mul_comm k h] at *
    exact Blocks.transpose <|
      (cutting blocks supplies (by omega) columns rows (by omega) (by omega)).set admissible
  clear admissible
  induction c with
  | zero => simpa [IntegerSet, interval] using Blocks.none
  | succ c ih =>
    rw [IntegerSet, Nat.succ_mul, interval_add]
    exact ih.add (.one (shiftable_full blocks (by omega) (by omega) _))

/-- For coprime weights, put an IHS(k,h;c) down the diagonal. -/
theorem coprime (blocks : ShiftableBlocks) (supplies : Supplies) {c : Nat} (rows : 3 ≤ k)
    (columns : 3 ≤ h) (prime : Nat.gcd h k = 1) (admissible : Admissible (c * k * h)) :
    Solvable (c * k) (c * h) h k := by
  rw [Solvable, Nat.mul_assoc] at *
  exact Blocks.diagonal <|
    sets blocks supplies rows columns (by rintro rfl; simp at prime; omega) admissible

end Heffter
