import Heffter.Basic.Sums
import Heffter.Checker.Affine

/-! # Arithmetic on coefficients is arithmetic on values -/

namespace Heffter

variable {p i : Nat} {t : Int}

namespace Affine

variable {x y : Affine}

@[simp] theorem eval_add : (x.add y).eval p = x.eval p + y.eval p := by grind [eval, add]
@[simp] theorem eval_shift : (x.shift t).eval p = x.eval p + t := by grind [eval, shift]
@[simp] theorem eval_scale : (x.scale t).eval p = t * x.eval p := by grind [eval, scale]

theorem eval_nonneg (sign : x.nonnegative) (p : Nat) : 0 ≤ x.eval p := by
  simp only [nonnegative, Bool.and_eq_true, decide_eq_true_eq] at sign
  exact Int.add_nonneg sign.1 (Int.mul_nonneg sign.2 (Int.natCast_nonneg p))

theorem size_eq (sign : x.nonnegative) (p : Nat) : (x.size p : Int) = x.eval p :=
  Int.toNat_of_nonneg (eval_nonneg sign p)

end Affine

namespace Linear

variable {x y : Linear}

theorem eval_eq : x.eval p i = x.first.eval p + x.step * i := rfl

@[simp] theorem eval_nth {j : Affine} : (x.nth j).eval p = x.first.eval p + x.step * j.eval p := by
  simp [nth]

@[simp] theorem eval_ofAffine {x : Affine} : (ofAffine x).eval p i = x.eval p := by
  simp [eval, ofAffine, Affine.eval]

@[simp] theorem eval_add : (x.add y).eval p i = x.eval p i + y.eval p i := by grind [eval, add]
@[simp] theorem eval_shift : (x.shift t).eval p i = x.eval p i + t := by grind [eval, shift]
@[simp] theorem eval_scale : (x.scale t).eval p i = t * x.eval p i := by grind [eval, scale]
@[simp] theorem eval_sub : (x.sub y).eval p i = x.eval p i - y.eval p i := by simp [sub]; omega

theorem eval_nonneg {count : Affine} (sign : x.nonnegative count) (inside : i < count.size p) :
    0 ≤ x.eval p i := by
  simp only [nonnegative, Bool.and_eq_true] at sign
  have first := Affine.eval_nonneg sign.1 p
  have last := Affine.eval_nonneg sign.2 p
  rw [eval_nth, Affine.eval_shift] at last
  rw [Affine.size] at inside
  rw [eval_eq]
  rcases Int.le_total 0 x.step with rising | falling
  · exact Int.add_nonneg first (Int.mul_nonneg rising (Int.natCast_nonneg i))
  · have := Int.mul_le_mul_of_nonpos_left falling (show (i : Int) ≤ count.eval p + -1 by omega)
    omega

theorem sign_cases (x : Linear) : x.sign = 1 ∨ x.sign = 0 ∨ x.sign = -1 := by
  unfold sign
  split <;> exact Int.sign_trichotomy _

end Linear

namespace Quadratic

variable {x y : Quadratic}

@[simp] theorem eval_add : (x.add y).eval p = x.eval p + y.eval p := by grind [eval, add]
@[simp] theorem eval_neg : x.neg.eval p = -x.eval p := by grind [eval, neg]

@[simp] theorem eval_product {x y : Affine} : (product x y).eval p = x.eval p * y.eval p := by
  grind [eval, product, Affine.eval]

end Quadratic

end Heffter
