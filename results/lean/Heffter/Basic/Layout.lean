import Heffter.Basic.Sums

/-!
# Arrays as lists of cells

The whole proof works with lists of filled cells. `Heffter.Basic.Matrix` turns one into a matrix.
-/

namespace Heffter

/-- A filled cell. Rows and columns count from 0. -/
structure Cell where
  row : Nat
  column : Nat
  entry : Int

def Cell.Apart (a b : Cell) : Prop := ¬ (a.row = b.row ∧ a.column = b.column)

/--
The cells lie in `count` lines, each of which has `weight` cells and sums to zero. `side` gives a
cell's line: its row, or its column. To speak of one line, take for `f` its indicator.
-/
structure Lines (side : Cell → Nat) (count weight : Nat) (cells : List Cell) : Prop where
  weights (f : Nat → Int) : ∑ c ∈ cells, f (side c) = weight * ∑ i < count, f i
  sums (f : Nat → Int) : ∑ c ∈ cells, f (side c) * c.entry = 0

/-- An m × n array with h cells in each row and k in each column, whose lines sum to zero. -/
structure Layout (m n h k : Nat) (cells : List Cell) : Prop where
  rows : Lines Cell.row m h cells
  columns : Lines Cell.column n k cells
  apart : cells.Pairwise Cell.Apart

/-- The absolute values of the entries. -/
def support (cells : List Cell) : List Nat := cells.map (·.entry.natAbs)

/-- The numbers t + 1, ..., t + size. -/
def interval (t size : Nat) : List Nat := List.range' (t + 1) size

/-- An integer H(m,n;h,k). -/
structure IsHeffter (m n h k : Nat) (cells : List Cell) : Prop extends Layout m n h k cells where
  support : (support cells).Perm (interval 0 (m * h))

/-- Each line has as many positive entries as negative ones. -/
def Balanced (side : Cell → Nat) (cells : List Cell) : Prop :=
  ∀ f : Nat → Int, ∑ c ∈ cells, f (side c) * c.entry.sign = 0

/-- Row i lies in the h columns from ⌊in/m⌋ on, cyclically. -/
def Banded (m n h : Nat) (cells : List Cell) : Prop :=
  ∀ c ∈ cells, ∃ j < h, c.column = (c.row * n / m + j) % n

/-- The numbers in `S` can be signed and laid out as such an array. -/
def Fills (m n h k : Nat) (S : List Nat) : Prop :=
  ∃ cells, Layout m n h k cells ∧ (support cells).Perm S

/-- The numbers in `S` make a zero-sum array with no empty cell. -/
abbrev Full (m n : Nat) (S : List Nat) : Prop := Fills m n n m S

/-- An integer H(m,n;h,k) exists. -/
abbrev Solvable (m n h k : Nat) : Prop := Fills m n h k (interval 0 (m * h))

/-- The number of cells is 0 or 3 modulo 4. -/
abbrev Admissible (size : Nat) : Prop := size % 4 = 0 ∨ size % 4 = 3

theorem interval_add (t a b : Nat) : interval t (a + b) = interval t a ++ interval (t + a) b := by
  simp [interval, Nat.add_right_comm t a 1]

theorem sum_interval (t size : Nat) (f : Nat → Int) :
    sumOver (interval t size) f = ∑ i < size, f (t + 1 + i) := by
  simp [interval, List.range'_eq_map_range]

variable {side side' : Cell → Nat} {m m' n h h' k : Nat} {cells cells' : List Cell}
  {S S' : List Nat}

theorem Lines.inside (lines : Lines side m h cells) : ∀ c ∈ cells, side c < m := by
  apply forall_of_sum
  rw [lines.weights fun i => if ¬ i < m then 1 else 0, sum_eq_zero (by simp), Int.mul_zero]

theorem Lines.length (lines : Lines side m h cells) : cells.length = m * h := by
  have := lines.weights fun _ => 1
  simp at this
  grind

/-- Move the cells of each line i to line `target i`. -/
theorem Lines.move (lines : Lines side m h cells) (move : Cell → Cell) (target : Nat → Nat)
    (moves : ∀ c, side' (move c) = target (side c) ∧ (move c).entry = c.entry)
    (evenly : ∀ f : Nat → Int, h * ∑ i < m, f (target i) = h' * ∑ i < m', f i) :
    Lines side' m' h' (cells.map move) where
  weights f := by simpa [moves, evenly] using lines.weights fun i => f (target i)
  sums f := by simpa [moves] using lines.sums fun i => f (target i)

/-- Move cells within their lines. -/
theorem Lines.slide (lines : Lines side m h cells) (move : Cell → Cell)
    (moves : ∀ c, side' (move c) = side c ∧ (move c).entry = c.entry) :
    Lines side' m h (cells.map move) :=
  lines.move move id moves fun _ => rfl

/-- Put two sets of cells in the same lines. -/
theorem Lines.overlay (lines : Lines side m h cells) (lines' : Lines side m h' cells') :
    Lines side m (h + h') (cells ++ cells') where
  weights f := by simp [lines.weights, lines'.weights, Int.add_mul]
  sums f := by simp [lines.sums, lines'.sums]

/-- Put a second set of cells in the lines after the first. -/
theorem Lines.follow (lines : Lines side m h cells) (lines' : Lines side m' h cells')
    (move : Cell → Cell) (moves : ∀ c, side (move c) = m + side c ∧ (move c).entry = c.entry) :
    Lines side (m + m') h (cells ++ cells'.map move) where
  weights f := by
    simp [moves, lines.weights, lines'.weights fun i => f (m + i), sum_range_add, Int.mul_add]
  sums f := by simp [moves, lines.sums, lines'.sums fun i => f (m + i)]

theorem IsHeffter.entry_ne_zero (array : IsHeffter m n h k cells) : ∀ c ∈ cells, c.entry ≠ 0 := by
  intro c mem
  have := array.support.subset (List.mem_map_of_mem mem)
  simp only [interval, List.mem_range'_1] at this
  omega

theorem IsHeffter.solvable (array : IsHeffter m n h k cells) : Solvable m n h k :=
  ⟨cells, array.toLayout, array.support⟩

theorem Fills.perm (fills : Fills m n h k S) (same : S.Perm S') : Fills m n h k S' :=
  let ⟨cells, layout, support⟩ := fills
  ⟨cells, layout, support.trans same⟩

theorem Fills.size (fills : Fills m n h k S) : m * h = n * k :=
  let ⟨_, layout, _⟩ := fills
  layout.rows.length.symm.trans layout.columns.length

theorem Fills.empty (rows : m = 0 ∨ h = 0) (columns : n = 0 ∨ k = 0) : Fills m n h k [] := by
  refine ⟨[], ⟨⟨?_, fun _ => rfl⟩, ⟨?_, fun _ => rfl⟩, .nil⟩, .nil⟩
  · rcases rows with rfl | rfl <;> simp
  · rcases columns with rfl | rfl <;> simp

/-- A full matrix whose lines sum to zero. -/
theorem Full.of_matrix (A : Nat → Nat → Int) (rows : ∀ i < m, ∑ j < n, A i j = 0)
    (columns : ∀ j < n, ∑ i < m, A i j = 0)
    (uses : ∀ f : Nat → Int, ∑ i < m, ∑ j < n, f (A i j).natAbs = sumOver S f) : Full m n S := by
  refine ⟨(List.range m).flatMap fun i => (List.range n).map fun j => ⟨i, j, A i j⟩,
    ⟨⟨fun f => ?_, fun f => ?_⟩, ⟨fun f => ?_, fun f => ?_⟩, ?_⟩, perm_of_sums fun f => ?_⟩
  · simp [sum_mul]
  · simp only [sum_flatMap, sum_map]
    exact sum_eq_zero fun i mem => by rw [sum_mul, rows i (by simpa using mem), Int.mul_zero]
  · simp
  · simp only [sum_flatMap, sum_map]
    rw [sum_comm]
    exact sum_eq_zero fun j mem => by rw [sum_mul, columns j (by simpa using mem), Int.mul_zero]
  · simp only [List.pairwise_flatMap, List.pairwise_map, Cell.Apart]
    exact ⟨fun _ _ => List.pairwise_lt_range.imp (by omega), List.pairwise_lt_range.imp (by grind)⟩
  · simpa [support] using uses f

end Heffter
