import Heffter.Basic.Layout

/-! # Joining arrays: side by side, stacked, down the diagonal, and transposed -/

namespace Heffter

variable {m m' n n' h h' k k' : Nat} {S S' : List Nat}

def Cell.transpose (c : Cell) : Cell := ⟨c.column, c.row, c.entry⟩

def Cell.offset (down right : Nat) (c : Cell) : Cell := ⟨down + c.row, right + c.column, c.entry⟩

theorem Layout.transpose {cells : List Cell} (layout : Layout m n h k cells) :
    Layout n m k h (cells.map Cell.transpose) :=
  ⟨layout.columns.slide _ fun _ => ⟨rfl, rfl⟩, layout.rows.slide _ fun _ => ⟨rfl, rfl⟩,
    layout.apart.map _ fun _ _ apart same => apart same.symm⟩

theorem support_transpose (cells : List Cell) :
    support (cells.map Cell.transpose) = support cells := by
  simp [support, Cell.transpose]

theorem Fills.transpose (fills : Fills m n h k S) : Fills n m k h S :=
  let ⟨cells, layout, support⟩ := fills
  ⟨_, layout.transpose, support_transpose cells ▸ support⟩

/-- Put the second array to the right of the first, and `down` rows lower. -/
theorem joining {cells cells' : List Cell} {m'' h'' : Nat} (down : Nat)
    (left : Layout m n h k cells) (right : Layout m' n' h' k cells')
    (uses : (support cells).Perm S) (uses' : (support cells').Perm S')
    (rows : Lines Cell.row m'' h'' (cells ++ cells'.map (Cell.offset down n))) :
    Fills m'' (n + n') h'' k (S ++ S') := by
  refine ⟨_, ⟨rows, left.columns.follow right.columns _ fun _ => ⟨rfl, rfl⟩, ?_⟩, ?_⟩
  · refine List.pairwise_append.2 ⟨left.apart, right.apart.map _ ?_, fun a mem => ?_⟩
    · simp [Cell.Apart, Cell.offset]
    · have := left.columns.inside a mem
      simp only [List.forall_mem_map, Cell.Apart, Cell.offset]
      omega
  · simpa [support, Cell.offset, Function.comp_def] using uses.append uses'

theorem Fills.beside : Fills m n h k S → Fills m n' h' k S' → Fills m (n + n') (h + h') k (S ++ S')
  | ⟨_, left, uses⟩, ⟨_, right, uses'⟩ => joining 0 left right uses uses' <|
    left.rows.overlay (right.rows.slide _ fun _ => ⟨Nat.zero_add _, rfl⟩)

theorem Fills.above (top : Fills m n h k S) (bottom : Fills m' n h k' S') :
    Fills (m + m') n h (k + k') (S ++ S') :=
  (top.transpose.beside bottom.transpose).transpose

theorem Fills.diagonal : Fills m n h k S → Fills m' n' h k S' → Fills (m + m') (n + n') h k (S ++ S')
  | ⟨_, left, uses⟩, ⟨_, right, uses'⟩ => joining m left right uses uses' <|
    left.rows.follow right.rows _ fun _ => ⟨rfl, rfl⟩

end Heffter
