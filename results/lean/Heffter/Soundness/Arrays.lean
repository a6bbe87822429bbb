import Heffter.Basic.Layout
import Heffter.Checker.Arrays
import Heffter.Soundness.Cancelling

/-! # The checker of families of arrays is sound -/

namespace Heffter

def Band.cell (band : Band) (p i : Nat) (run : Run) : Cell :=
  ⟨(band.row.eval p i).toNat, (run.column.eval p i).toNat, run.entry.eval p i⟩

/-- The cells of member p. -/
def cellsOf (bands : List Band) (p : Nat) : List Cell :=
  bands.flatMap fun band => (List.range (band.count.size p)).flatMap fun i =>
    band.runs.map (band.cell p i)

variable {shape : Shape} {bands : List Band} {band : Band} {p i : Nat}

theorem forall_cellsOf {P : Cell → Prop} : (∀ c ∈ cellsOf bands p, P c) ↔
    ∀ band ∈ bands, ∀ i < band.count.size p, ∀ run ∈ band.runs, P (band.cell p i run) := by
  simp only [cellsOf, List.forall_mem_flatMap, List.forall_mem_map, List.mem_range]

theorem sum_cellsOf (f : Cell → Int) : sumOver (cellsOf bands p) f
    = ∑ band ∈ bands, ∑ i < band.count.size p, ∑ run ∈ band.runs, f (band.cell p i run) := by
  simp [cellsOf]

theorem sum_progressions (place weight : Run → Linear) (f : Int → Int) :
    sumOver (progressions bands place weight) (Progression.value p f)
      = ∑ band ∈ bands, ∑ i < band.count.size p, ∑ run ∈ band.runs,
        f ((place run).eval p i) * (weight run).eval p i := by
  simp only [progressions, sum_flatMap, sum_map, Progression.value]
  exact sum_congr fun _ _ => sum_comm ..

@[simp] theorem Linear.eval_const (x : Int) : Linear.eval ⟨x, 0, 0⟩ p i = x := by simp [Linear.eval]

@[simp] theorem Affine.eval_const (x : Int) : Affine.eval ⟨x, 0⟩ p = x := by simp [Affine.eval]

theorem Band.increasing_sound {count : Affine} {runs : List Run} {least : Linear}
    (check : increasing count runs least) (inside : i < count.size p) :
    (∀ run ∈ runs, least.eval p i ≤ run.column.eval p i) ∧
      runs.Pairwise fun a b => a.column.eval p i < b.column.eval p i := by
  induction runs generalizing least with
  | nil => simp
  | cons run runs ih =>
    simp only [increasing, Bool.and_eq_true] at check
    have first := Linear.eval_nonneg check.1 inside
    obtain ⟨later, sorted⟩ := ih check.2
    simp only [Linear.eval_sub, Linear.eval_shift] at first later
    exact ⟨List.forall_mem_cons.2 ⟨by omega, fun r mem => by have := later r mem; omega⟩,
      .cons later sorted⟩

/-- What `isHeffter` has found about member p. -/
structure Found (shape : Shape) (bands : List Band) (p : Nat) : Prop where
  counts (place weight : Run → Linear) : ∀ t ∈ progressions bands place weight, t.count.nonnegative
  lengths : ∀ band ∈ bands, band.runs.length = shape.h.size p
  increasing : ∀ band ∈ bands, Band.increasing band.count band.runs ⟨0, 0, 0⟩
  rowSums : ∀ band ∈ bands, ∀ i, ∑ run ∈ band.runs, run.entry.eval p i = 0
  rows (f : Nat → Int) : ∑ band ∈ bands, ∑ i < band.count.size p, f (band.row.eval p i).toNat
    = ∑ i < shape.m.size p, f i
  columns : Lines Cell.column (shape.n.size p) (shape.k.size p) (cellsOf bands p)
  absolutes (f : Int → Int) :
    ∑ band ∈ bands, ∑ i < band.count.size p, ∑ run ∈ band.runs, f (run.entry.abs.eval p i)
      = ∑ i < (shape.m.scale shape.h.const).size p, f (1 + i)

theorem isHeffter_found (check : isHeffter shape bands) (p : Nat) : Found shape bands p := by
  simp only [isHeffter, Band.check, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at check
  obtain ⟨⟨⟨⟨⟨k, each⟩, rows⟩, weights⟩, sums⟩, support⟩ := check
  have counts (place weight : Run → Linear) :
      ∀ t ∈ progressions bands place weight, t.count.nonnegative := by
    simp only [progressions, List.forall_mem_flatMap, List.forall_mem_map]
    exact fun band mem _ _ => (each band mem).1.1.1
  refine ⟨counts, fun band mem => ?_, fun band mem => (each band mem).1.2, fun band mem i => ?_,
    fun f => ?_, ⟨fun f => ?_, fun f => ?_⟩, fun f => ?_⟩
  · simp [(each band mem).1.1.2, Affine.size]
  · refine .trans ?_ ((congrArg (·.eval p i) (each band mem).2).trans (Linear.eval_const 0))
    induction band.runs <;> simp [*]
  · simpa [Progression.value] using coversEvenly_sound rows
      (List.forall_mem_map.2 fun band mem => (each band mem).1.1.1) p (f ·.toNat)
  · simpa [sum_progressions, sum_cellsOf, Band.cell, Affine.size_eq k] using
      coversEvenly_sound weights (counts _ _) p (f ·.toNat)
  · simpa [sum_progressions, sum_cellsOf, Band.cell] using
      cancels_sound sums (counts _ _) p (f ·.toNat)
  · simpa [sum_progressions] using coversEvenly_sound support (counts _ _) p f

namespace Found

variable (found : Found shape bands p)
include found

/-- The signs were guessed from the coefficients. The support shows that they are right. -/
theorem signs : ∀ band ∈ bands, ∀ i < band.count.size p, ∀ run ∈ band.runs,
    (run.entry.eval p i).sign = run.entry.sign ∧
      (run.entry.abs.eval p i).toNat = (run.entry.eval p i).natAbs := by
  have positive : ∀ x ∈ bands.flatMap fun band => (List.range (band.count.size p)).flatMap fun i =>
      band.runs.map (·.entry.abs.eval p i), 0 < x := by
    apply forall_of_sum
    simp only [sum_flatMap, sum_map]
    exact (found.absolutes fun x => if ¬ 0 < x then 1 else 0).trans
      (sum_eq_zero fun i _ => if_neg (by omega))
  simp only [List.forall_mem_flatMap, List.forall_mem_map, List.mem_range] at positive
  intro band mem i inside run among
  have positive := positive band mem i inside run among
  simp only [Linear.abs, Linear.eval_scale] at positive ⊢
  rcases run.entry.sign_cases with sign | sign | sign <;> rw [sign] at positive ⊢
  · exact ⟨Int.sign_eq_one_of_pos (by omega), by omega⟩
  · omega
  · exact ⟨Int.sign_eq_neg_one_of_neg (by omega), by omega⟩

theorem rowLines : Lines Cell.row (shape.m.size p) (shape.h.size p) (cellsOf bands p) where
  weights f := by
    rw [← found.rows, sum_cellsOf, ← sum_mul]
    exact sum_congr fun band mem => by simp [Band.cell, found.lengths band mem, sum_mul]
  sums f := by
    rw [sum_cellsOf]
    exact sum_eq_zero fun band mem => by simp [Band.cell, sum_mul, found.rowSums band mem]

theorem apart : (cellsOf bands p).Pairwise Cell.Apart := by
  have rows : (bands.flatMap fun band => (List.range (band.count.size p)).map fun i =>
      (band.row.eval p i).toNat).Perm (List.range (shape.m.size p)) :=
    perm_of_sums fun f => by simpa using found.rows f
  have distinct := rows.nodup_iff.2 List.nodup_range
  simp only [List.Nodup, cellsOf, List.pairwise_flatMap, List.pairwise_map, List.forall_mem_map,
    List.forall_mem_flatMap] at distinct ⊢
  refine ⟨fun band mem => ⟨fun i inside => ?_, ?_⟩, ?_⟩
  · obtain ⟨nonneg, sorted⟩ :=
      Band.increasing_sound (found.increasing band mem) (List.mem_range.1 inside)
    refine sorted.imp_of_mem fun among _ less same => ?_
    have := nonneg _ among
    simp only [Band.cell, Linear.eval_const] at same this
    omega
  · exact (distinct.1 band mem).imp fun other _ _ _ _ same => other same.1
  · exact distinct.2.imp fun other i hi _ _ j hj _ _ same => other i hi j hj same.1

theorem isHeffter :
    IsHeffter (shape.m.size p) (shape.n.size p) (shape.h.size p) (shape.k.size p) (cellsOf bands p) := by
  refine ⟨⟨found.rowLines, found.columns, found.apart⟩, ?_⟩
  have same : (support (cellsOf bands p)).Perm (interval 0 ((shape.m.scale shape.h.const).size p)) := by
    refine perm_of_sums fun f => ?_
    rw [support, sum_map, sum_cellsOf, sum_interval]
    refine .trans ?_ ((found.absolutes (f ·.toNat)).trans (sum_congr fun i _ => congrArg f (by omega)))
    exact sum_congr fun band mem => sum_congr fun i inside => sum_congr fun run among =>
      congrArg f (found.signs band mem i (List.mem_range.1 inside) run among).2.symm
  have size := same.length_eq
  rw [support, List.length_map, found.rowLines.length, interval, List.length_range'] at size
  exact size ▸ same

theorem balanced (check : isBalanced bands) :
    Balanced Cell.row (cellsOf bands p) ∧ Balanced Cell.column (cellsOf bands p) := by
  simp only [isBalanced, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at check
  have signs (f : Cell → Int) : ∑ c ∈ cellsOf bands p, f c * c.entry.sign = ∑ band ∈ bands,
      ∑ i < band.count.size p, ∑ run ∈ band.runs, f (band.cell p i run) * run.entry.sign := by
    rw [sum_cellsOf]
    exact sum_congr fun band mem => sum_congr fun i inside => sum_congr fun run among =>
      congrArg _ (found.signs band mem i (List.mem_range.1 inside) run among).1
  refine ⟨fun f => (signs (f ·.row)).trans ?_, fun f => (signs (f ·.column)).trans ?_⟩
  · refine sum_eq_zero fun band mem => ?_
    have zero : ∑ run ∈ band.runs, run.entry.sign = 0 := check.1 band mem
    simp [Band.cell, sum_mul, zero]
  · simpa [sum_progressions, Band.cell] using
      cancels_sound check.2 (found.counts _ _) p (f ·.toNat)

omit found in
/-- The two inequalities of `Band.onDiagonals` put a column within h of ⌊row * h / k⌋. -/
theorem near_diagonal {row column h k : Nat} (positive : 0 < k)
    (low : 0 ≤ (k : Int) * column - h * row + (k - 1))
    (high : 0 ≤ -1 * ((k : Int) * column - h * row) + (k * h - k)) :
    ∃ j < h, column = row * h / k + j := by
  have above : row * h / k < column + 1 := (Nat.div_lt_iff_lt_mul positive).2 (by grind)
  have below : column + 1 ≤ (row * h + h * k) / k := (Nat.le_div_iff_mul_le positive).2 (by grind)
  rw [Nat.add_mul_div_right _ _ positive] at below
  exact ⟨column - row * h / k, by omega, by omega⟩

theorem banded {h k : Nat} (fixed : shape.h = ⟨h, 0⟩ ∧ shape.k = ⟨k, 0⟩) (positive : 0 < k)
    (sign : shape.n.nonnegative) (check : ∀ band ∈ bands, band.onDiagonals shape) :
    Banded (shape.m.size p) (shape.n.size p) (shape.h.size p) (cellsOf bands p) := by
  have size := found.isHeffter.solvable.size
  have weights : shape.h.size p = h ∧ shape.k.size p = k := by simp [fixed, Affine.size]
  rw [weights.1, weights.2] at size
  refine forall_cellsOf.2 fun band mem i inside run among => ?_
  have row_lt := forall_cellsOf.1 found.rowLines.inside band mem i inside run among
  have column_lt := forall_cellsOf.1 found.columns.inside band mem i inside run among
  have slope (row : Nat) : row * shape.n.size p / shape.m.size p = row * h / k := by
    rw [← Nat.mul_div_mul_right _ _ positive, Nat.mul_assoc, ← size, Nat.mul_left_comm,
      Nat.mul_div_mul_left _ _ (by omega)]
  have check := check band mem
  simp only [Band.onDiagonals, fixed, Bool.and_eq_true, List.all_eq_true, List.any_eq_true] at check
  obtain ⟨row, row_eq⟩ := Int.eq_ofNat_of_zero_le (Linear.eval_nonneg check.1 inside)
  obtain ⟨column, column_eq⟩ := Int.eq_ofNat_of_zero_le <| Linear.eval_const (p := p) (i := i) 0 ▸
    (Band.increasing_sound (found.increasing band mem) inside).1 run among
  simp only [Band.cell, row_eq, column_eq, Int.toNat_natCast, slope, weights.1] at column_lt ⊢
  obtain ⟨unwrapped, choice, low, high⟩ := check.2 run among
  obtain ⟨t, t_eq, wraps⟩ : ∃ t : Nat, unwrapped.eval p i = t ∧ column = t % shape.n.size p := by
    simp only [List.mem_cons, List.not_mem_nil, or_false] at choice
    rcases choice with rfl | rfl
    · exact ⟨column, column_eq, (Nat.mod_eq_of_lt column_lt).symm⟩
    · exact ⟨column + shape.n.size p, by simp [column_eq, Affine.size_eq sign],
        by simp [Nat.mod_eq_of_lt column_lt]⟩
  have low := Linear.eval_nonneg low inside
  have high := Linear.eval_nonneg high inside
  simp only [Linear.eval_shift, Linear.eval_sub, Linear.eval_scale, t_eq, row_eq] at low high
  obtain ⟨j, small, rfl⟩ := near_diagonal positive low high
  exact ⟨j, small, wraps⟩

end Found

end Heffter
