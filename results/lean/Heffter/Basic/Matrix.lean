import Heffter.Statement
import Heffter.Properties
import Heffter.Basic.Layout

/-! # From a list of cells to the matrix of the statement -/

namespace Heffter

def matrix (cells : List Cell) (i j : Nat) : Int :=
  ∑ c ∈ cells, if c.row = i ∧ c.column = j then c.entry else 0

theorem sum_filled (n : Nat) (line : Nat → Int) (g : Int → Int) :
    sumOver (filled n line) g = ∑ j < n, if line j = 0 then 0 else g (line j) := by
  simp [filled, sum_filter]

theorem sum_id (l : List Int) : l.sum = ∑ x ∈ l, x := by simp [sumOver]

variable {m n h k : Nat} {cells : List Cell}

/-- At most one cell adds to each entry of the matrix. -/
theorem apply_matrix (apart : cells.Pairwise Cell.Apart) (g : Int → Int) (zero : g 0 = 0)
    (i j : Nat) :
    g (matrix cells i j) = ∑ c ∈ cells, if c.row = i ∧ c.column = j then g c.entry else 0 := by
  induction apart with
  | nil => exact zero
  | @cons c cells alone _ ih =>
    by_cases here : c.row = i ∧ c.column = j
    · have others (g : Cell → Int) :
          ∑ c ∈ cells, (if c.row = i ∧ c.column = j then g c else 0) = 0 :=
        sum_eq_zero fun c' mem => if_neg (by have := alone c' mem; grind [Cell.Apart])
      simp [matrix, here, others]
    · simpa [matrix, here] using ih

theorem Layout.sum_row (layout : Layout m n h k cells) (g : Int → Int) (zero : g 0 = 0) (i : Nat) :
    ∑ j < n, g (matrix cells i j) = ∑ c ∈ cells, (if i = c.row then 1 else 0) * g c.entry := by
  simp only [apply_matrix layout.apart g zero]
  rw [sum_comm]
  refine sum_congr fun c mem => ?_
  by_cases here : i = c.row
  · simp [here, sum_range_single, layout.columns.inside c mem]
  · simp [here, Ne.symm here]

theorem Layout.sum_column (layout : Layout m n h k cells) (g : Int → Int) (zero : g 0 = 0)
    (j : Nat) :
    ∑ i < m, g (matrix cells i j) = ∑ c ∈ cells, (if j = c.column then 1 else 0) * g c.entry := by
  simp only [apply_matrix layout.apart g zero]
  rw [sum_comm]
  refine sum_congr fun c mem => ?_
  by_cases here : j = c.column
  · simp [here, sum_range_single, layout.rows.inside c mem]
  · simp [here, Ne.symm here]

/-- A list that holds the entries of line i has that line's weight and sum. -/
theorem Lines.line {side : Cell → Nat} (lines : Lines side m h cells) {i : Nat} (inside : i < m)
    {l : List Int}
    (holds : ∀ g, sumOver l g = ∑ c ∈ cells, (if i = side c then 1 else 0) * g c.entry) :
    l.length = h ∧ l.sum = 0 := by
  constructor
  · have := holds fun _ => 1
    simp [lines.weights fun x => if i = x then 1 else 0, sum_range_single, inside] at this
    omega
  · rw [sum_id, holds, lines.sums fun x => if i = x then 1 else 0]

theorem IsHeffter.isIntegerArray (array : IsHeffter m n h k cells) :
    IsIntegerArray m n h k (matrix cells) := by
  have row (i : Nat) (g : Int → Int) : sumOver (filled n (matrix cells i ·)) g
      = ∑ c ∈ cells, (if i = c.row then 1 else 0) * g c.entry := by
    rw [sum_filled, array.sum_row (fun x => if x = 0 then 0 else g x) rfl]
    exact sum_congr fun c mem => by rw [if_neg (array.entry_ne_zero c mem)]
  have column (j : Nat) (g : Int → Int) : sumOver (filled m (matrix cells · j)) g
      = ∑ c ∈ cells, (if j = c.column then 1 else 0) * g c.entry := by
    rw [sum_filled, array.sum_column (fun x => if x = 0 then 0 else g x) rfl]
    exact sum_congr fun c mem => by rw [if_neg (array.entry_ne_zero c mem)]
  refine ⟨fun i inside => array.rows.line inside (row i),
    fun j inside => array.columns.line inside (column j),
    .trans (perm_of_sums fun f => ?_) array.support⟩
  simp only [sum_map, sum_flatMap, row, Heffter.support]
  rw [sum_comm]
  refine sum_congr fun c mem => ?_
  have := sum_range_single m c.row (f c.entry.natAbs)
  rw [if_pos (array.rows.inside c mem)] at this
  exact .trans (sum_congr (by grind)) this

theorem Solvable.isIntegerArray (solvable : Solvable m n h k) : ∃ A, IsIntegerArray m n h k A :=
  let ⟨_, layout, support⟩ := solvable
  ⟨_, IsHeffter.isIntegerArray ⟨layout, support⟩⟩

theorem Layout.isShiftable (layout : Layout m n h k cells) (rows : Balanced Cell.row cells)
    (columns : Balanced Cell.column cells) : IsShiftable m n (matrix cells) :=
  ⟨fun i _ => (layout.sum_row Int.sign rfl i).trans (rows fun x => if i = x then 1 else 0),
   fun j _ => (layout.sum_column Int.sign rfl j).trans (columns fun x => if j = x then 1 else 0)⟩

theorem Banded.isDiagonal (banded : Banded m n h cells) : IsDiagonal m n h (matrix cells) := by
  intro i _ j _ filled
  refine Classical.byContradiction fun off => filled (sum_eq_zero fun c mem => if_neg ?_)
  rintro ⟨rfl, rfl⟩
  exact off (banded c mem)

end Heffter
