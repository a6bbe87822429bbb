import Heffter.Basic.Matrix

/-! # The necessary conditions -/

namespace Heffter

variable {m n h k : Nat} {A : Nat → Nat → Int}

theorem sum_natAbs_parity (l : List Int) : (∑ x ∈ l, (x.natAbs : Int)) % 2 = (∑ x ∈ l, x) % 2 := by
  induction l with
  | nil => rfl
  | cons a l ih => simp only [sum_cons]; omega

theorem sum_interval_parity (size : Nat) :
    (∑ i < size, ((0 + 1 + i : Nat) : Int)) % 2 = 0 ↔ Admissible size := by
  induction size with
  | zero => decide
  | succ size ih => rw [sum_range_succ]; omega

/-- The entries add up to zero, and signs do not change parity. So 1 + ... + mh is even. -/
theorem necessity (array : IsIntegerArray m n h k A) : Admissible (m * h) := by
  obtain ⟨rows, -, support⟩ := array
  rw [← sum_interval_parity, ← sum_interval 0 _ fun x => x, interval, ← sum_perm support, sum_map,
    sum_natAbs_parity, sum_flatMap, sum_eq_zero]
  · rfl
  · exact fun i mem => (sum_id _).symm.trans (rows i (by simpa using mem)).2

theorem filled_length_le (n : Nat) (line : Nat → Int) : (filled n line).length ≤ n :=
  Nat.le_trans (List.length_filter_le ..) (by simp)

theorem ne_zero_of_mem_filled {line : Nat → Int} {x : Int} (mem : x ∈ filled n line) : x ≠ 0 := by
  simpa using (List.mem_filter.1 mem).2

/-- The rows hold the same entries as the columns. -/
theorem rows_perm_columns (m n : Nat) (A : Nat → Nat → Int) :
    ((List.range m).flatMap fun i => filled n (A i ·)).Perm
      ((List.range n).flatMap fun j => filled m (A · j)) :=
  perm_of_sums fun f => by simp only [sum_flatMap, sum_filled]; exact sum_comm ..

theorem IsIntegerArray.size (array : IsIntegerArray m n h k A) : m * h = n * k := by
  have same := sum_perm (rows_perm_columns m n A) fun _ => 1
  rw [sum_flatMap, sum_flatMap,
    sum_congr (g := fun _ => h) fun i mem => by simp [(array.1 i (by simpa using mem)).1],
    sum_congr (l := List.range n) (g := fun _ => k) fun j mem => by
      simp [(array.2.1 j (by simpa using mem)).1]] at same
  simp at same
  omega

theorem IsIntegerArray.transpose (array : IsIntegerArray m n h k A) :
    IsIntegerArray n m k h fun j i => A i j :=
  ⟨array.2.1, array.1, array.size ▸ ((rows_perm_columns m n A).map _).symm.trans array.2.2⟩

/-- One or two entries with different absolute values do not sum to zero. -/
theorem IsIntegerArray.row_weight (array : IsIntegerArray m n h k A) (rows : 0 < m) (cells : 0 < h) :
    3 ≤ h ∧ h ≤ n := by
  obtain ⟨length, sum⟩ := array.1 0 rows
  refine ⟨?_, length ▸ filled_length_le ..⟩
  have distinct := array.2.2.nodup_iff.2 (List.nodup_range' ..)
  rw [List.Nodup, List.pairwise_map, List.pairwise_flatMap] at distinct
  have distinct := distinct.1 0 (by simpa)
  have nonzero := @ne_zero_of_mem_filled n (A 0 ·)
  generalize filled n (A 0 ·) = row at *
  match row with
  | [] | [_] | [_, _] | _ :: _ :: _ :: _ => simp at length sum distinct nonzero <;> omega

/-- All that the conjecture assumes of the sizes is necessary too. -/
theorem IsIntegerArray.conditions (array : IsIntegerArray m n h k A)
    (positive : 0 < m ∧ 0 < n ∧ 0 < h ∧ 0 < k) :
    (3 ≤ h ∧ h ≤ n) ∧ (3 ≤ k ∧ k ≤ m) ∧ m * h = n * k ∧ (m * h % 4 = 0 ∨ m * h % 4 = 3) :=
  ⟨array.row_weight (by omega) (by omega), array.transpose.row_weight (by omega) (by omega),
    array.size, necessity array⟩

theorem even_of_balanced {line : Nat → Int} (balanced : ∑ j < n, (line j).sign = 0) :
    (filled n line).length % 2 = 0 := by
  have parity := sum_natAbs_parity ((List.range n).map fun j => (line j).sign)
  have length := sum_filled n line fun _ => 1
  simp only [sum_map, balanced, Int.natAbs_sign] at parity
  rw [sum_congr (g := fun j => if line j = 0 then 0 else 1) (by grind), ← length] at parity
  simp at parity
  omega

/-- A shiftable array has even weights. -/
theorem IsShiftable.even (shiftable : IsShiftable m n A) (array : IsIntegerArray m n h k A)
    (positive : 0 < m ∧ 0 < n) : h % 2 = 0 ∧ k % 2 = 0 :=
  ⟨(array.1 0 positive.1).1 ▸ even_of_balanced (shiftable.1 0 positive.1),
   (array.2.1 0 positive.2).1 ▸ even_of_balanced (shiftable.2 0 positive.2)⟩

end Heffter
