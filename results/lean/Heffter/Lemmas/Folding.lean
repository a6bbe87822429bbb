import Heffter.Lemmas.Shifting

/-!
# Weights whose greatest common divisor is at least 3

A square array on d diagonals is built in layers, and then folded into a rectangle. Folding is
known from the papers of Morini and Pellegrini.
-/

namespace Heffter

variable {L d a b c : Nat} {cells : List Cell}

/-- The cells lie on the first d cyclic diagonals of a square of side L. -/
def Diagonal (L d : Nat) (cells : List Cell) : Prop :=
  ∀ c ∈ cells, ∃ j < d, c.column = (c.row + j) % L

theorem Banded.diagonal (banded : Banded L L d cells) (positive : 0 < L) : Diagonal L d cells := by
  simpa only [Banded, Diagonal, Nat.mul_div_cancel _ positive] using banded

/-- An integer H(L;d) exists on the first d cyclic diagonals. -/
def DiagonalSquare (L d : Nat) : Prop := ∃ cells, IsHeffter L L d d cells ∧ Diagonal L d cells

/-- The four stored theorems on squares. -/
structure DiagonalSquares : Prop where
  three (L : Nat) : 4 ≤ L → L % 4 = 0 ∨ L % 4 = 1 → DiagonalSquare L 3
  four (L : Nat) : 4 ≤ L → ∃ cells, IsHeffter L L 4 4 cells ∧ Diagonal L 4 cells ∧
    Balanced Cell.row cells ∧ Balanced Cell.column cells
  five (L : Nat) : 7 ≤ L → L % 4 = 0 ∨ L % 4 = 3 → DiagonalSquare L 5
  six (L : Nat) : 6 ≤ L → L % 2 = 0 → DiagonalSquare L 6

theorem mod_cancel {x y z n : Nat} (same : (x + y) % n = (x + z) % n) : y % n = z % n := by
  have : ((x : Int) + y) % n = (x + z) % n := by exact_mod_cast same
  exact_mod_cast Int.emod_add_cancel_left.1 this

theorem eq_of_mod_eq {x y n : Nat} (same : x % n = y % n) (hx : x < n) (hy : y < n) : x = y := by
  rwa [Nat.mod_eq_of_lt hx, Nat.mod_eq_of_lt hy] at same

theorem sum_rotate (L d : Nat) (f : Nat → Int) : ∑ i < L, f ((d + i) % L) = ∑ i < L, f i := by
  have wrapped := sum_range_add L d fun i => f (i % L)
  rw [Nat.add_comm, sum_range_add] at wrapped
  have plain : ∑ i < L, f (i % L) = ∑ i < L, f i :=
    sum_congr fun i mem => by rw [Nat.mod_eq_of_lt (by simpa using mem)]
  simp only [Nat.add_mod_left] at wrapped
  omega

/-- Move a cell d diagonals on. -/
def Cell.rotate (L d : Nat) (c : Cell) : Cell := { c with column := (d + c.column) % L }

theorem Layout.rotate {k : Nat} (layout : Layout L L k k cells) (d : Nat) :
    Layout L L k k (cells.map (Cell.rotate L d)) where
  rows := layout.rows.slide _ fun _ => ⟨rfl, rfl⟩
  columns := layout.columns.move _ (fun j => (d + j) % L) (fun _ => ⟨rfl, rfl⟩) fun f => by
    rw [sum_rotate]
  apart := List.pairwise_map.2 <| layout.apart.imp_of_mem fun hx hy apart same =>
    apart ⟨same.1, eq_of_mod_eq (mod_cancel same.2) (layout.columns.inside _ hx)
      (layout.columns.inside _ hy)⟩

/-- Add a shiftable array on the next four diagonals. -/
theorem DiagonalSquare.add_four (squares : DiagonalSquares) (square : DiagonalSquare L d)
    (room : d + 4 ≤ L) : DiagonalSquare L (d + 4) := by
  obtain ⟨cells, array, diagonal⟩ := square
  obtain ⟨four, array', diagonal', rows, columns⟩ := squares.four L (by omega)
  obtain ⟨shifted, uses⟩ := shifting array' rows columns (L * d)
  have layer := shifted.rotate d
  have beyond : ∀ c ∈ (four.map (Cell.shift (L * d))).map (Cell.rotate L d),
      ∃ j < 4, c.column = (c.row + (d + j)) % L := by
    simp only [List.forall_mem_map]
    intro c mem
    obtain ⟨j, small, column⟩ := diagonal' c mem
    exact ⟨j, small, by simp [Cell.rotate, Cell.shift, column, Nat.add_left_comm]⟩
  refine ⟨_, ⟨⟨array.rows.overlay layer.rows, array.columns.overlay layer.columns, ?_⟩, ?_⟩, ?_⟩
  · refine List.pairwise_append.2 ⟨array.apart, layer.apart, fun x hx y hy same => ?_⟩
    obtain ⟨i, _, first⟩ := diagonal x hx
    obtain ⟨j, _, second⟩ := beyond y hy
    rw [same.1, same.2, second] at first
    have := eq_of_mod_eq (mod_cancel first) (by omega) (by omega)
    omega
  · rw [Nat.mul_add, interval_add]
    simpa [support, Cell.rotate, Function.comp_def] using array.support.append uses
  · refine List.forall_mem_append.2 ⟨fun c mem => ?_, fun c mem => ?_⟩
    · obtain ⟨j, _, column⟩ := diagonal c mem
      exact ⟨j, by omega, column⟩
    · obtain ⟨j, _, column⟩ := beyond c mem
      exact ⟨d + j, by omega, column⟩

/-- Every admissible square exists on diagonals: start from 3, 4, 5 or 6, and add fours. -/
theorem layering (squares : DiagonalSquares) :
    ∀ d, 3 ≤ d → d ≤ L → Admissible (L * d) → DiagonalSquare L d
  | 3, _, _, _ => squares.three L (by omega) (by omega)
  | 4, _, room, _ => (squares.four L room).imp fun _ four => ⟨four.1, four.2.1⟩
  | 5, _, _, _ => squares.five L (by omega) (by omega)
  | 6, _, _, _ => squares.six L (by omega) (by omega)
  | d + 7, _, room, admissible =>
    have : L * (d + 7) = L * (d + 3) + L * 4 := Nat.mul_add L (d + 3) 4
    (layering squares (d + 3) (by omega) (by omega) (by omega)).add_four squares room

theorem sum_fold (m times : Nat) (f : Nat → Int) :
    ∑ i < m * times, f (i % m) = times * ∑ i < m, f i := by
  induction times with
  | zero => simp
  | succ times ih =>
    have last : ∑ i < m, f ((m * times + i) % m) = ∑ i < m, f i :=
      sum_congr fun i mem => by rw [Nat.mul_add_mod, Nat.mod_eq_of_lt (by simpa using mem)]
    rw [Nat.mul_succ, sum_range_add, ih, last]
    grind

/-- The uniqueness in the Chinese remainder theorem. -/
theorem eq_of_residues {x y m n : Nat} (first : x % m = y % m) (second : x % n = y % n)
    (hx : x < Nat.lcm m n) (hy : y < Nat.lcm m n) : x = y := by
  have le {x y : Nat} (first : x % m = y % m) (second : x % n = y % n) (hx : x < Nat.lcm m n) :=
    Nat.eq_zero_of_dvd_of_lt (a := Nat.lcm m n) (b := x - y)
      (Nat.lcm_dvd (Nat.dvd_of_mod_eq_zero (Nat.sub_mod_eq_zero_of_mod_eq first))
        (Nat.dvd_of_mod_eq_zero (Nat.sub_mod_eq_zero_of_mod_eq second))) (by omega)
  have := le first second hx
  have := le first.symm second.symm hy
  omega

def Cell.fold (m n : Nat) (c : Cell) : Cell := ⟨c.row % m, c.column % n, c.entry⟩

/-- Reduce the rows modulo cb and the columns modulo ca. Two cells that met would lie on the same
diagonal, since d ≤ c, and then in the same row. -/
theorem folding (square : DiagonalSquare (c * b * a) d) (coprime : Nat.gcd a b = 1) (few : d ≤ c) :
    Solvable (c * b) (c * a) (d * a) (d * b) := by
  obtain ⟨cells, array, diagonal⟩ := square
  have swap : c * b * a = c * a * b := Nat.mul_right_comm ..
  have lcm : Nat.lcm (c * b) (c * a) = c * b * a := by
    rw [Nat.lcm_mul_left, Nat.lcm, Nat.gcd_comm, coprime, Nat.div_one, Nat.mul_assoc]
  refine ⟨cells.map (Cell.fold (c * b) (c * a)), ⟨?_, ?_, ?_⟩, ?_⟩
  · exact array.rows.move _ (· % (c * b)) (fun _ => ⟨rfl, rfl⟩) fun f => by
      rw [sum_fold, Int.natCast_mul, Int.mul_assoc]
  · exact array.columns.move _ (· % (c * a)) (fun _ => ⟨rfl, rfl⟩) fun f => by
      rw [swap, sum_fold, Int.natCast_mul, Int.mul_assoc]
  · refine List.pairwise_map.2 <| array.apart.imp_of_mem fun {x y} hx hy apart same => ?_
    obtain ⟨i, _, first⟩ := diagonal x hx
    obtain ⟨j, _, second⟩ := diagonal y hy
    obtain ⟨rows, columns⟩ := same
    simp only [Cell.fold, first, second, swap, Nat.mod_mul_right_mod] at rows columns
    obtain rfl : i = j := by
      have rows := congrArg (· % c) rows
      have columns := congrArg (· % c) columns
      simp only [Nat.mod_mul_right_mod] at rows columns
      rw [← Nat.mod_add_mod, rows, Nat.mod_add_mod] at columns
      exact eq_of_mod_eq (mod_cancel columns) (by omega) (by omega)
    rw [Nat.add_comm x.row, Nat.add_comm y.row] at columns
    have row := eq_of_residues rows (mod_cancel columns) (lcm ▸ array.rows.inside x hx)
      (lcm ▸ array.rows.inside y hy)
    exact apart ⟨row, by rw [first, second, row]⟩
  · rw [show c * b * (d * a) = c * b * a * d by grind]
    simpa [support, Cell.fold, Function.comp_def] using array.support

theorem gcd_from_three (squares : DiagonalSquares) (ha : 0 < a) (hb : 0 < b)
    (coprime : Nat.gcd a b = 1) (three : 3 ≤ d) (few : d ≤ c)
    (admissible : Admissible (c * b * (d * a))) : Solvable (c * b) (c * a) (d * a) (d * b) := by
  have room : c ≤ c * b * a :=
    Nat.le_trans (Nat.le_mul_of_pos_right c hb) (Nat.le_mul_of_pos_right _ ha)
  rw [show c * b * (d * a) = c * b * a * d by grind] at admissible
  exact folding (layering squares d three (by omega) admissible) coprime few

end Heffter
