import Heffter.Basic.Matrix
import Heffter.Lemmas.Shifting
import Heffter.Soundness.Arrays

/-! # Checked families that cover a claim prove it -/

namespace Heffter

/-- An integer H(m,n;h,k) exists, with the properties that are asked for. -/
def Realised (shiftable diagonal : Bool) (m n h k : Nat) : Prop :=
  ∃ cells, IsHeffter m n h k cells ∧
    (shiftable → Balanced Cell.row cells ∧ Balanced Cell.column cells) ∧
    (diagonal → Banded m n h cells)

variable {shiftable diagonal : Bool} {m n h k j : Nat} {claim : Claim}

theorem Realised.matrix : Realised shiftable diagonal m n h k →
    ∃ A, IsIntegerArray m n h k A ∧ (shiftable → IsShiftable m n A) ∧
      (diagonal → IsDiagonal m n h A)
  | ⟨_, array, balanced, banded⟩ => ⟨_, array.isIntegerArray,
    fun asked => array.isShiftable (balanced asked).1 (balanced asked).2,
    fun asked => (banded asked).isDiagonal⟩

theorem Realised.toShiftable : Realised true diagonal m n h k → Shiftable m n h k
  | ⟨_, array, balanced, _⟩, t => ⟨_, shifting array (balanced rfl).1 (balanced rfl).2 t⟩

theorem Realised.transpose : Realised shiftable false m n h k → Realised shiftable false n m k h
  | ⟨cells, array, balanced, _⟩ => by
    refine ⟨_, ⟨array.transpose, ?_⟩, fun asked => ?_, nofun⟩
    · rw [support_transpose, ← array.solvable.size]
      exact array.support
    · simpa [Balanced, Cell.transpose] using (balanced asked).symm

/-- The claim for one value of j. -/
def Claim.Holds (claim : Claim) (j : Nat) : Prop :=
  Realised claim.shiftable claim.diagonal (claim.shape.m.size j) (claim.shape.n.size j)
    (claim.shape.h.size j) (claim.shape.k.size j)

theorem Family.size_eq (family : Family) (x : Affine) (p : Nat) :
    x.size (family.first + family.step * p) = (family.size x).size p := by
  simp only [Affine.size, Affine.eval, size]
  congr 1
  grind

theorem Family.sound (family : Family.Checked claim) (p : Nat) :
    claim.Holds (family.1.first + family.1.step * p) := by
  obtain ⟨family, checked⟩ := family
  simp only [Claim.Holds, size_eq]
  simp only [check, Bool.and_eq_true, Bool.or_eq_true, Bool.not_eq_true', decide_eq_true_eq,
    List.all_eq_true] at checked
  generalize family.size claim.shape.h = h at *
  generalize family.size claim.shape.k = k at *
  obtain ⟨⟨array, shiftable⟩, diagonal⟩ := checked
  have found := isHeffter_found array p
  have balanced (asked : claim.shiftable) := found.balanced (shiftable.resolve_left (by simpa))
  by_cases fixed : h.slope = 0
  · rw [if_pos fixed] at found
    refine ⟨_, found.isHeffter, balanced, fun asked => ?_⟩
    obtain ⟨⟨⟨⟨⟨-, fixed'⟩, _⟩, _⟩, sign⟩, bands⟩ := diagonal.resolve_left (by simpa)
    obtain ⟨h, _⟩ := h
    obtain ⟨k, _⟩ := k
    exact found.banded (h := h.toNat) (k := k.toNat) (by grind) (by grind) sign bands
  · rw [if_neg fixed] at found
    rw [diagonal.resolve_right (by simp [fixed])]
    exact Realised.transpose ⟨_, found.isHeffter, balanced, nofun⟩

theorem Claim.covered {families : List Family} (covered : claim.coveredBy families)
    (claimed : claim.last.all (j ≤ ·)) :
    ∃ family ∈ families, ∃ p, j = family.first + family.step * p := by
  unfold coveredBy at covered
  extract_lets start period at covered
  simp only [Bool.and_eq_true, Bool.or_eq_true, decide_eq_true_eq, List.all_eq_true,
    List.any_eq_true, List.mem_range, ← Nat.dvd_iff_mod_eq_zero] at covered
  obtain ⟨i, t, small, rfl, far⟩ :
      ∃ i t, i < start + period ∧ j = i + period * t ∧ (i < start → t = 0) := by
    by_cases j < start
    · exact ⟨j, 0, by omega, rfl, fun _ => rfl⟩
    · have := Nat.mod_lt (j - start) covered.1
      have := Nat.mod_add_div (j - start) period
      exact ⟨start + (j - start) % period, (j - start) / period, by omega, by omega, by omega⟩
  have claimed : claim.last.all (i ≤ ·) := by
    cases last : claim.last <;> simp [last] at claimed ⊢; omega
  obtain ⟨family, mem, ⟨_, p, place⟩, early | ⟨q, multiple⟩⟩ :=
    (covered.2 i small).resolve_left (by simp [claimed])
  · exact ⟨family, mem, p, by rw [far early]; omega⟩
  · exact ⟨family, mem, p + q * t, by rw [multiple, Nat.mul_add, Nat.mul_assoc]; omega⟩

/-- j is within the claim, and these are its sizes. -/
def Claim.Sizes (claim : Claim) (j m n h k : Nat) : Prop :=
  claim.last.all (j ≤ ·) ∧ claim.shape.m.eval j = m ∧ claim.shape.n.eval j = n ∧
    claim.shape.h.eval j = h ∧ claim.shape.k.eval j = k

theorem Claim.sound (families : List (Family.Checked claim))
    (covered : claim.coveredBy (families.map (·.1))) (j : Nat) (sizes : claim.Sizes j m n h k) :
    Realised claim.shiftable claim.diagonal m n h k := by
  obtain ⟨_, mem, p, place⟩ := claim.covered covered sizes.1
  obtain ⟨family, -, rfl⟩ := List.mem_map.1 mem
  simpa only [← place, Holds, Affine.size, sizes.2, Int.toNat_natCast] using Family.sound family p

/-- Prove `Claim.Sizes` for the named claim, by linear arithmetic. -/
macro "sizes_of " claim:ident : tactic =>
  `(tactic| (simp only [Claim.Sizes, $claim:ident, Affine.eval, Option.all_none, Option.all_some,
      decide_eq_true_eq, true_and]; omega))

end Heffter
