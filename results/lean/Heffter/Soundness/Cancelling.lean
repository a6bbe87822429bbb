import Heffter.Checker.Cancelling
import Heffter.Soundness.Affine

/-!
# The check that progressions cancel is sound

A progression's `value` is the sum of its weights, each times f at its place. Weights add up to zero
at every place exactly when their values do for every f. And every f is g(x + D) - g(x) for some g.
-/

namespace Heffter

variable {p : Nat} {f g : Int → Int}

def Progression.value (p : Nat) (f : Int → Int) (t : Progression) : Int :=
  ∑ i < t.count.size p, f (t.place.eval p i) * t.weight.eval p i

def Mass.value (p : Nat) (f : Int → Int) (x : Mass) : Int := f (x.place.eval p) * x.weight.eval p

def difference (D : Nat) (g : Int → Int) (x : Int) : Int := g (x + D) - g x

theorem exists_difference {D : Nat} (positive : 0 < D) (f : Int → Int) :
    ∃ g, f = difference D g := by
  let upTo (term : Int → Int) (n : Int) : Int :=
    ∑ j < n.toNat, term j - ∑ j < (-n).toNat, term (-1 - j)
  have step (term : Int → Int) (n : Int) : upTo term (n + 1) - upTo term n = term n := by
    by_cases 0 ≤ n
    · simp only [upTo, show (n + 1).toNat = n.toNat + 1 by omega, sum_range_succ,
        show (-(n + 1)).toNat = (-n).toNat by omega, show (n.toNat : Int) = n by omega]
      omega
    · simp only [upTo, show (-n).toNat = (-(n + 1)).toNat + 1 by omega, sum_range_succ,
        show (n + 1).toNat = n.toNat by omega, show -1 - ((-(n + 1)).toNat : Int) = n by omega]
      omega
  refine ⟨fun x => upTo (fun j => f (x % D + D * j)) (x / D), funext fun x => ?_⟩
  have next : (x + D) / D = x / D + 1 := by
    simpa using Int.add_mul_ediv_right x 1 (c := D) (by omega)
  simp only [difference, Int.add_emod_right, next, step, Int.emod_add_mul_ediv]

namespace Mass

theorem sum_merge (v : Mass → Int) (fuel : Nat) (xs ys : List Mass) :
    sumOver (merge fuel xs ys) v = sumOver xs v + sumOver ys v := by
  fun_induction merge fuel xs ys <;> simp_all <;> omega

theorem sum_mergePairs (v : Mass → Int) (lists : List (List Mass)) :
    ∑ l ∈ mergePairs lists, sumOver l v = ∑ l ∈ lists, sumOver l v := by
  fun_induction mergePairs lists with
  | case1 xs ys rest ih => simp only [sum_cons, sum_merge, ih, Int.add_assoc]
  | case2 => rfl

theorem sum_mergeAll (v : Mass → Int) (fuel : Nat) (lists : List (List Mass)) :
    sumOver (mergeAll fuel lists) v = ∑ l ∈ lists, sumOver l v := by
  fun_induction mergeAll fuel lists with
  | case1 _ _ _ _ ih => rw [ih, sum_mergePairs]
  | case2 => exact sum_flatten ..

theorem sum_collect (l : List Mass) (x : Mass) :
    sumOver (collect l x) (value p f) = value p f x + sumOver l (value p f) := by
  have zero : Quadratic.eval ⟨0, 0, 0⟩ p = 0 := by simp [Quadratic.eval]
  fun_induction collect l x <;> simp_all [value, Int.mul_add, Int.add_assoc]

theorem sum_simplify (l : List Mass) : sumOver (simplify l) (value p f) = sumOver l (value p f) := by
  have sorted := sum_mergeAll (value p f) 32 (l.map ([·]))
  simp only [sum_map, sum_cons, sum_nil, Int.add_zero] at sorted
  refine .trans ?_ sorted
  unfold simplify
  split <;> simp only [*, sum_collect, sum_cons]

theorem sum_difference (D : Nat) (x : Mass) :
    sumOver (x.difference D) (value p g) = x.value p (Heffter.difference D g) := by
  simp [difference, value, Heffter.difference]
  grind

end Mass

namespace Progression

variable {t : Progression}

theorem value_total (sign : t.count.nonnegative) (still : t.place.step = 0) :
    t.total.value p f = 2 * t.value p f := by
  have series (n : Nat) : 2 * ∑ i < n, t.weight.eval p i
      = n * (2 * t.weight.first.eval p + t.weight.step * (n - 1)) := by
    induction n with
    | zero => simp
    | succ n ih => rw [sum_range_succ, Int.mul_add, ih, Linear.eval_eq]; grind
  have place (i : Nat) : t.place.eval p i = t.place.first.eval p := by simp [Linear.eval_eq, still]
  simp only [value, Mass.value, total, place, sum_mul]
  rw [Int.mul_left_comm, series, Affine.size_eq sign]
  congr 1
  split
  · simp [*, Quadratic.eval, Affine.eval, Linear.first]; grind
  · simp; grind

theorem value_rising (sign : t.count.nonnegative) : t.rising.value p f = t.value p f := by
  simp only [rising]
  split
  · rfl
  · simp only [value]
    rw [← sum_reflect]
    refine sum_congr fun i mem => ?_
    have place : ((t.count.size p - 1 - i : Nat) : Int) = t.count.eval p - 1 - i := by
      have := List.mem_range.1 mem
      have := Affine.size_eq sign p
      omega
    simp only [Linear.eval, place, Linear.nth, Affine.eval, Affine.add, Affine.scale, Affine.shift,
      Linear.first]
    congr 1
    · congr 1; grind
    · grind

theorem count_rising : t.rising.count = t.count := by
  simp only [rising]; split <;> rfl

/-- Summation by parts. -/
theorem by_parts (G : Nat → Int) (w u : Int) (q n : Nat) :
    ∑ i < n, (G (i + q) - G i) * (w + u * i) =
      ∑ j < q, G (n + j) * (w + u * (n + j - q)) - ∑ j < q, G j * (w + u * (j - q))
        - u * q * sumOver (List.range n) G := by
  let term (i : Nat) := G i * (w + u * (i - q))
  have both := (sum_range_add n q term).symm.trans (Nat.add_comm q n ▸ sum_range_add q n term)
  have moved : ∑ i < n, (G (i + q) - G i) * (w + u * i)
      = ∑ i < n, (term (q + i) + (-term i + -(u * q * G i))) :=
    sum_congr fun i _ => by simp only [term, Nat.add_comm q]; grind
  rw [moved, sum_add, sum_add, sum_neg, sum_neg, sum_mul]
  simp only [term, Int.natCast_add] at both ⊢
  omega

theorem sum_ends {q D : Nat} (sign : t.count.nonnegative) (steps : t.place.step * q = D) :
    sumOver (t.ends q) (Mass.value p g) + 2 * (t.inside q).value p g
      = 2 * t.value p (difference D g) := by
  have parts := by_parts (fun i => g (t.place.eval p i)) (t.weight.first.eval p) t.weight.step q
    (t.count.size p)
  have whole : t.value p (difference D g) = _ := .trans (sum_congr fun i _ => by
    simp [difference, Linear.eval_eq, Int.mul_add, steps, Int.add_assoc]) parts
  have inner : (t.inside q).value p g
      = -(t.weight.step * q * ∑ i < t.count.size p, g (t.place.eval p i)) := by
    rw [← sum_mul, ← sum_neg]
    exact sum_congr fun i _ => by simp only [inside, Linear.eval]; grind
  rw [whole, inner, Int.sub_eq_add_neg, Int.sub_eq_add_neg, ← sum_neg (List.range q), ← sum_add,
    Int.mul_add, ← sum_mul (List.range q), ends, sum_flatMap]
  congr 1
  refine sum_congr fun j _ => ?_
  have constant (x : Int) : Affine.eval ⟨x, 0⟩ p = x := by simp [Affine.eval]
  simp [Mass.value, massAt, constant, Linear.eval_eq, Affine.size_eq sign]
  grind

theorem value_inside {q : Nat} (flat : t.weight.step = 0) : (t.inside q).value p f = 0 := by
  simp [value, inside, flat, Linear.eval]

end Progression

open Progression in
theorem cancels_sound {terms : List Progression} (check : cancels terms)
    (signs : ∀ t ∈ terms, t.count.nonnegative) (p : Nat) (f : Int → Int) :
    sumOver terms (value p f) = 0 := by
  unfold cancels at check
  extract_lets points runs D once twice at check
  simp only [Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true, List.isEmpty_iff] at check
  obtain ⟨⟨positive, steps⟩, nothing⟩ := check
  have counts : ∀ t ∈ runs, t.count.nonnegative :=
    List.forall_mem_map.2 fun t mem => by
      rw [count_rising]
      exact signs t (List.mem_filter.1 mem).1
  have sorted : sumOver points (Mass.value p f) + 2 * sumOver runs (value p f)
      = 2 * sumOver terms (value p f) := by
    simp only [points, runs, Mass.sum_simplify, sum_map, sum_filter, ← sum_mul, ← sum_add]
    refine sum_congr fun t mem => ?_
    by_cases still : t.place.step = 0
    · simp [still, value_total (signs t mem) still]
    · simp [still, value_rising (signs t mem), ← Bool.not_eq_true]
  obtain ⟨g, rfl⟩ := exists_difference positive f
  have first : sumOver once (Mass.value p g) + 2 * ∑ t ∈ runs, (t.inside (t.steps D)).value p g
      = sumOver points (Mass.value p (difference D g))
        + 2 * sumOver runs (value p (difference D g)) := by
    simp only [once, Mass.sum_simplify, sum_append, sum_flatMap, Mass.sum_difference, ← sum_mul,
      Int.add_assoc, ← sum_add]
    rw [sum_congr fun t mem => sum_ends (counts t mem) (steps t mem)]
  obtain ⟨G, rfl⟩ := exists_difference positive g
  have second : sumOver twice (Mass.value p G) = sumOver once (Mass.value p (difference D G))
      + 2 * ∑ t ∈ runs, (t.inside (t.steps D)).value p (difference D G) := by
    simp only [twice, Mass.sum_simplify, sum_append, sum_flatMap, Mass.sum_difference, ← sum_mul,
      sum_filter]
    congr 1
    refine sum_congr fun t mem => ?_
    by_cases flat : t.weight.step = 0
    · simp [flat, value_inside flat]
    · rw [← sum_ends (t := t.inside _) (counts t mem) (steps t mem), value_inside rfl]
      simp [flat]
  rw [nothing, sum_nil] at second
  omega

theorem coversEvenly_sound {terms : List Progression} {first : Int} {count weight : Affine}
    (check : coversEvenly terms first count weight) (signs : ∀ t ∈ terms, t.count.nonnegative)
    (p : Nat) (f : Int → Int) :
    sumOver terms (Progression.value p f) = weight.eval p * ∑ i < count.size p, f (first + i) := by
  simp only [coversEvenly, Bool.and_eq_true] at check
  have zero := cancels_sound check.2 (List.forall_mem_cons.2 ⟨check.1, signs⟩) p f
  rw [sum_cons, Progression.value,
    sum_congr (g := fun (i : Nat) => -(weight.eval p * f (first + i))), sum_neg, sum_mul] at zero
  · simp only at zero; omega
  · intro i _
    simp only [Linear.eval_scale, Linear.eval_ofAffine]
    simp [Linear.eval, Int.mul_comm, Int.mul_neg]

end Heffter
