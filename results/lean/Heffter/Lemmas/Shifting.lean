import Heffter.Lemmas.Joining

/-! # Shiftable arrays, which fit on top of any support -/

namespace Heffter

variable {m m' n n' h h' k k' : Nat} {cells : List Cell}

/-- Add t to the absolute value. -/
def Cell.shift (t : Nat) (c : Cell) : Cell := { c with entry := c.entry + t * c.entry.sign }

theorem Lines.shift {side : Cell → Nat} (lines : Lines side m h cells)
    (balanced : Balanced side cells) (t : Nat) (stays : ∀ c, side (Cell.shift t c) = side c) :
    Lines side m h (cells.map (Cell.shift t)) where
  weights f := by simpa [stays] using lines.weights f
  sums f := by
    simp only [sum_map, stays]
    simp [Cell.shift, Int.mul_add, sum_add, lines.sums, Int.mul_left_comm _ (t : Int), sum_mul,
      balanced f]

/-- If each line has balanced signs, the array stays zero-sum when its support is moved up by t. -/
theorem shifting (array : IsHeffter m n h k cells) (rows : Balanced Cell.row cells)
    (columns : Balanced Cell.column cells) (t : Nat) :
    Layout m n h k (cells.map (Cell.shift t)) ∧
      (support (cells.map (Cell.shift t))).Perm (interval t (m * h)) := by
  refine ⟨⟨array.rows.shift rows t fun _ => rfl, array.columns.shift columns t fun _ => rfl,
    array.apart.map _ fun _ _ => id⟩, ?_⟩
  have shifted : support (cells.map (Cell.shift t)) = (support cells).map (t + ·) := by
    simp only [support, List.map_map]
    refine List.map_congr_left fun c mem => ?_
    rcases Int.lt_or_gt_of_ne (array.entry_ne_zero c mem) with negative | positive
    · simp [Cell.shift, Int.sign_eq_neg_one_of_neg negative]; omega
    · simp [Cell.shift, Int.sign_eq_one_of_pos positive]; omega
  simpa [shifted, interval, List.map_add_range'] using array.support.map (t + ·)

/-- Any mh consecutive numbers fill such an array. -/
def Shiftable (m n h k : Nat) : Prop := ∀ t, Fills m n h k (interval t (m * h))

theorem Shiftable.transpose (array : Shiftable m n h k) : Shiftable n m k h :=
  fun t => (array t).size ▸ (array t).transpose

theorem Shiftable.beside (left : Shiftable m n h k) (right : Shiftable m n' h' k) :
    Shiftable m (n + n') (h + h') k := fun t => by
  rw [Nat.mul_add, interval_add]
  exact (left _).beside (right _)

theorem Shiftable.diagonal (first : Shiftable m n h k) (second : Shiftable m' n' h k) :
    Shiftable (m + m') (n + n') h k := fun t => by
  rw [Nat.add_mul, interval_add]
  exact (first _).diagonal (second _)

end Heffter
