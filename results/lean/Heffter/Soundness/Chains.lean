import Heffter.Basic.Layout
import Heffter.Checker.Supplies
import Heffter.Soundness.Affine

/-! # Progressions that form a chain make up an interval -/

namespace Heffter

theorem insertAll_sound {l : List Nat} {seen all : Nat} (inserted : insertAll l seen = some all)
    (x : Nat) : l.count x + (seen.testBit x).toNat = (all.testBit x).toNat := by
  induction l generalizing seen with
  | nil => simp_all [insertAll]
  | cons y l ih =>
    simp only [insertAll, Bool.cond_eq_ite, Nat.beq_eq, Option.ite_none_right_eq_some] at inserted
    have fresh : (seen &&& 1 <<< y).testBit x = Nat.testBit 0 x := congrArg (·.testBit x) inserted.1
    have rest : _ + ((seen ||| 1 <<< y).testBit x).toNat = _ := ih inserted.2
    simp only [Nat.one_shiftLeft, Nat.testBit_and, Nat.testBit_or, Nat.testBit_two_pow] at fresh rest
    by_cases y = x <;> simp_all

theorem sameNumbers_sound {l l' : List Nat} (same : sameNumbers l l') : l.Perm l' := by
  unfold sameNumbers at same
  split at same
  next first second =>
    refine List.perm_iff_count.2 fun x => ?_
    have first := insertAll_sound first x
    have second := insertAll_sound second x
    rw [Nat.eq_of_beq_eq_true same] at first
    omega
  next => contradiction

/-- The number that a code stands for. -/
def decode (p code : Nat) : Nat := code / 128 + code % 128 * p

theorem decode_next (p code : Nat) : decode p (code + 128) = decode p code + 1 := by
  simp [decode]; omega

theorem decode_pair (p b : Nat) {a : Nat} (small : a < 128) : decode p (b * 128 + a) = b + a * p := by
  rw [decode, show (b * 128 + a) / 128 = b by omega, show (b * 128 + a) % 128 = a by omega]

theorem Affine.decode_add {x : Affine} (sign : x.nonnegative) (p s : Nat) (small : x.slope + s < 128) :
    decode p (x.code + s) = x.size p + s * p := by
  obtain ⟨b, a⟩ := x
  simp only [nonnegative, Bool.and_eq_true, decide_eq_true_eq] at sign small
  obtain ⟨b, rfl⟩ := Int.eq_ofNat_of_zero_le sign.1
  obtain ⟨a, rfl⟩ := Int.eq_ofNat_of_zero_le sign.2
  show decode p (b * 128 + a + s) = ((b : Int) + a * p).toNat + s * p
  rw [Nat.add_assoc, decode_pair p b (by omega), Nat.add_mul, ← Int.natCast_mul]
  omega

theorem Affine.decode_code {x : Affine} (faithful : x.hasCode) (p : Nat) :
    decode p x.code = (x.eval p).natAbs := by
  simp only [hasCode, Bool.and_eq_true, Nat.ble_eq, Nat.beq_eq, Int.add_def, Nat.add_eq] at faithful
  show decode p (x.const.natAbs * 128 + x.slope.natAbs) = _
  rw [decode_pair p _ (by omega), eval]
  have product : (x.slope * p).natAbs = x.slope.natAbs * p := Int.natAbs_mul ..
  have := @Int.mul_nonneg x.slope p
  have := @Int.mul_nonpos_of_nonpos_of_nonneg x.slope p
  omega

/-- The sum of f over x - 2, x - 4, and so on. -/
def below (f : Nat → Int) : Nat → Int
  | 0 | 1 => 0
  | x + 2 => below f x + f x

theorem sum_step_two (f : Nat → Int) (x n : Nat) :
    ∑ i < n, f (x + 2 * i) = below f (x + 2 * n) - below f x := by
  induction n with
  | zero => simp
  | succ n ih => rw [sum_range_succ, ih, Nat.mul_succ, ← Nat.add_assoc, below]; omega

theorem sum_step_one (f : Nat → Int) (x n : Nat) :
    ∑ i < n, f (x + i) = below f (x + n) + below f (x + n + 1) - below f x - below f (x + 1) := by
  induction n with
  | zero => simp; omega
  | succ n ih => rw [sum_range_succ, ih, ← Nat.add_assoc, below]; omega

/-- The p copies of an entry, from the least absolute value up. -/
theorem Linear.sum_rising {x : Linear} (unit : x.sign.natAbs = 1) (sign : x.lowest.nonnegative)
    (p : Nat) (f : Nat → Int) :
    ∑ i < p, f (x.eval p i).natAbs = ∑ i < p, f (x.lowest.size p + x.abs.step.natAbs * i) := by
  have absolute (i : Nat) : (x.eval p i).natAbs = (x.abs.eval p i).natAbs := by
    simp [abs, Int.natAbs_mul, unit]
  have lowest := Affine.size_eq sign p
  generalize x.lowest.size p = low at lowest
  simp only [absolute, Linear.lowest] at lowest ⊢
  generalize x.abs = y at *
  split at lowest
  · refine sum_congr fun i _ => congrArg f ?_
    have : y.eval p i = (low + y.step.natAbs * i : Nat) := by
      simp [eval_eq, lowest, Int.natAbs_of_nonneg (Int.le_of_lt ‹0 < y.step›)]
    rw [this, Int.natAbs_natCast]
  · rw [← sum_reflect]
    refine sum_congr fun i mem => congrArg f ?_
    have place : ((p - 1 - i : Nat) : Int) = p - 1 - i := by have := List.mem_range.1 mem; omega
    have step : (y.step.natAbs : Int) = -y.step := by omega
    have : y.eval p (p - 1 - i) = (low + y.step.natAbs * i : Nat) := by
      rw [Int.natCast_add, Int.natCast_mul, eval_eq, lowest, place, step, eval_nth]
      simp only [Affine.eval]
      grind
    rw [this, Int.natAbs_natCast]

theorem Linear.sum_copies {x : Linear} (faithful : x.hasCode) (p : Nat) (f : Nat → Int) :
    ∑ i < p, f (x.eval p i).natAbs + ∑ code ∈ x.starts, below f (decode p code)
      = ∑ code ∈ x.ends, below f (decode p code) := by
  simp only [hasCode, Bool.and_eq_true, Bool.or_eq_true, decide_eq_true_eq] at faithful
  obtain ⟨⟨⟨unit, step⟩, sign⟩, small⟩ := faithful
  have start : decode p x.lowest.code = x.lowest.size p := by
    simpa using Affine.decode_add sign p 0 (by omega)
  rw [sum_rising unit sign]
  rcases step with step | step
  · simp only [ends, starts, step, if_true, sum_map, sum_cons, sum_nil, Nat.one_mul, sum_step_one,
      Nat.add_right_comm _ 128 1, decode_next, start, Affine.decode_add sign p 1 (by omega)]
    omega
  · simp [ends, starts, step, sum_step_two, start, Affine.decode_add sign p 2 (by omega)]

theorem chained_sound {core : List Affine} {gadget : List Linear} {size : Affine}
    (chain : chained core gadget size) (p : Nat) (f : Nat → Int) :
    ∑ x ∈ core, f (x.eval p).natAbs + ∑ x ∈ gadget, ∑ i < p, f (x.eval p i).natAbs
      = sumOver (interval 0 (size.size p)) f := by
  simp only [chained, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at chain
  obtain ⟨⟨⟨⟨cores, gadgets⟩, sign⟩, small⟩, same⟩ := chain
  have skip (code : Nat) : decode p (code + 256) = decode p code + 2 := by
    rw [← Nat.add_assoc code 128 128, decode_next, decode_next]
  have last : decode p size.code = size.size p := by
    simpa using Affine.decode_add sign p 0 (by omega)
  have one : decode p 128 = 1 := by simp [decode]
  have two : decode p 256 = 2 := by simp [decode]
  have points : ∑ x ∈ core, f (x.eval p).natAbs = ∑ x ∈ core, f (decode p x.code) :=
    sum_congr fun x mem => by rw [Affine.decode_code (cores x mem)]
  have runs := sum_congr fun x mem => Linear.sum_copies (gadgets x mem) p f
  have same := sum_perm (sameNumbers_sound same) fun code => below f (decode p code)
  have step (x : Affine) :
      below f (decode p (x.code.add 256)) = below f (decode p x.code) + f (decode p x.code) := by
    rw [Nat.add_eq, skip, below]
  simp only [sum_cons, sum_append, sum_flatMap, sum_map, step, sum_add] at same runs
  rw [one, two, decode_next, last] at same
  rw [sum_interval, sum_step_one, points, Nat.zero_add, Nat.add_comm 1 (size.size p)]
  simp only [below] at same ⊢
  omega

end Heffter
