import Heffter.Lemmas.Cutting
import Heffter.Lemmas.Necessity
import Heffter.SetStatement

/-! # Sets of full arrays, as matrices -/

namespace Heffter

variable {m n c : Nat} {S : List Nat}

theorem Full.to_matrix : Full m n S → ∃ A, ZeroSum m n A ∧ (absolutes m n A).Perm S
  | ⟨cells, layout, uses⟩ => by
    refine ⟨matrix cells, ⟨fun i _ => ?_, fun j _ => ?_⟩, .trans (perm_of_sums fun f => ?_) uses⟩
    · exact (layout.sum_row id rfl i).trans (layout.rows.sums fun x => if i = x then 1 else 0)
    · exact (layout.sum_column id rfl j).trans (layout.columns.sums fun x => if j = x then 1 else 0)
    -- Empty places would count for f 0. There are as many cells as places, so that term cancels.
    let g (x : Int) := f x.natAbs + -f 0
    have same : ∑ i < m, ∑ j < n, g (matrix cells i j) = ∑ c ∈ cells, g c.entry := by
      simp only [layout.sum_row g (Int.add_right_neg _)]
      rw [sum_comm]
      refine sum_congr fun c mem => ?_
      simp [Int.mul_comm _ (g _), sum_mul, eq_comm (b := c.row), sum_range_single,
        layout.rows.inside c mem]
    simpa [g, sum_add, absolutes, support, layout.rows.length, Int.mul_assoc] using same

theorem Blocks.to_matrices : Blocks m n c S → ∃ A : Nat → Nat → Nat → Int,
    (∀ t < c, ZeroSum m n (A t)) ∧ ((List.range c).flatMap fun t => absolutes m n (A t)).Perm S
  | ⟨parts, length, full, uses⟩ => by
    subst length
    have each (t : Nat) : ∃ A, t < parts.length →
        ZeroSum m n A ∧ (absolutes m n A).Perm (parts.getD t []) :=
      if inside : t < parts.length then
        (full (parts.getD t []) (by simp [inside])).to_matrix.imp fun _ found _ => found
      else ⟨fun _ _ => 0, fun small => absurd small inside⟩
    obtain ⟨A, found⟩ := Classical.axiomOfChoice each
    refine ⟨A, fun t inside => (found t inside).1, .trans (perm_of_sums fun f => ?_) uses⟩
    rw [sum_flatMap, sum_flatten, ← sum_getD parts []]
    exact sum_congr fun t mem => sum_perm (found t (List.mem_range.1 mem)).2 f

theorem IsIntegerSet.necessity {A : Nat → Nat → Nat → Int} (set : IsIntegerSet m n c A) :
    Admissible (m * n * c) := by
  have parity := sum_natAbs_parity <| (List.range c).flatMap fun t =>
    (List.range m).flatMap fun i => (List.range n).map (A t i ·)
  rw [← sum_interval_parity, ← sum_interval 0 _ fun x => x, interval, ← sum_perm set.2.2]
  simp only [sum_flatMap, sum_map] at parity ⊢
  have zero : ∑ t < c, ∑ i < m, ∑ j < n, A t i j = 0 :=
    sum_eq_zero fun t among => sum_eq_zero fun i mem =>
      set.1 t (List.mem_range.1 among) i (List.mem_range.1 mem)
  rw [parity, zero]
  rfl

theorem sets_of (blocks : ShiftableBlocks) (supplies : Supplies) : IntegerSetsExist := by
  refine fun m n c rows columns other => ⟨fun ⟨_, set⟩ => set.necessity, fun admissible => ?_⟩
  obtain ⟨A, zero, uses⟩ :=
    (sets blocks supplies rows columns other (Nat.mul_comm .. ▸ admissible)).to_matrices
  exact ⟨A, fun t inside => (zero t inside).1, fun t inside => (zero t inside).2,
    Nat.mul_comm c _ ▸ uses⟩

end Heffter
