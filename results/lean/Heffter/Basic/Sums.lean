/-!
# Finite sums

Two lists hold the same items exactly when every function has the same sum over both
(`perm_of_sums`). So most of the counting in this project is the rearranging of sums.
-/

namespace Heffter

variable {α β : Type}

def sumOver (l : List α) (f : α → Int) : Int := (l.map f).sum

notation:max "∑ " x:max " ∈ " l ", " term:67 => sumOver l fun x => term
notation:max "∑ " i:max " < " n ", " term:67 => sumOver (List.range n) fun i => term

@[simp] theorem sum_nil (f : α → Int) : sumOver [] f = 0 := rfl

@[simp] theorem sum_cons (a : α) (l : List α) (f : α → Int) :
    sumOver (a :: l) f = f a + sumOver l f := rfl

@[simp] theorem sum_append (l l' : List α) (f : α → Int) :
    sumOver (l ++ l') f = sumOver l f + sumOver l' f := by
  simp [sumOver]

@[simp] theorem sum_map (l : List α) (g : α → β) (f : β → Int) :
    sumOver (l.map g) f = ∑ x ∈ l, f (g x) := by
  simp [sumOver, Function.comp_def]

@[simp] theorem sum_flatMap (l : List α) (g : α → List β) (f : β → Int) :
    sumOver (l.flatMap g) f = ∑ x ∈ l, sumOver (g x) f := by
  induction l <;> simp [*]

theorem sum_flatten (l : List (List α)) (f : α → Int) :
    sumOver l.flatten f = ∑ x ∈ l, sumOver x f := by
  induction l <;> simp [*]

theorem sum_filter (l : List α) (keep : α → Bool) (f : α → Int) :
    sumOver (l.filter keep) f = ∑ x ∈ l, if keep x then f x else 0 := by
  induction l with
  | nil => rfl
  | cons a l ih => by_cases h : keep a <;> simp [h, ih]

theorem sum_congr {l : List α} {f g : α → Int} (h : ∀ x ∈ l, f x = g x) :
    sumOver l f = sumOver l g :=
  congrArg List.sum (List.map_congr_left h)

@[simp] theorem sum_const (l : List α) (c : Int) : ∑ _ ∈ l, c = l.length * c := by
  induction l <;> simp [*] <;> grind

theorem sum_eq_zero {l : List α} {f : α → Int} (h : ∀ x ∈ l, f x = 0) : sumOver l f = 0 := by
  simp [sum_congr h]

theorem sum_add (l : List α) (f g : α → Int) :
    ∑ x ∈ l, (f x + g x) = sumOver l f + sumOver l g := by
  induction l <;> simp [*] <;> omega

theorem sum_mul (l : List α) (c : Int) (f : α → Int) : ∑ x ∈ l, c * f x = c * sumOver l f := by
  induction l <;> simp [*, Int.mul_add]

theorem sum_neg (l : List α) (f : α → Int) : ∑ x ∈ l, -f x = -sumOver l f := by
  simpa using sum_mul l (-1) f

theorem sum_comm (l : List α) (l' : List β) (f : α → β → Int) :
    ∑ x ∈ l, ∑ y ∈ l', f x y = ∑ y ∈ l', ∑ x ∈ l, f x y := by
  induction l <;> simp [*, sum_add]

theorem sum_perm {l l' : List α} (h : l.Perm l') (f : α → Int) : sumOver l f = sumOver l' f := by
  induction h <;> simp [*] <;> omega

theorem sum_range_succ (n : Nat) (f : Nat → Int) : ∑ i < n + 1, f i = ∑ i < n, f i + f n := by
  simp [List.range_succ]

theorem sum_range_add (n n' : Nat) (f : Nat → Int) :
    ∑ i < n + n', f i = ∑ i < n, f i + ∑ i < n', f (n + i) := by
  simp [List.range_add]

theorem sum_reflect (n : Nat) (f : Nat → Int) : ∑ i < n, f (n - 1 - i) = ∑ i < n, f i := by
  induction n with
  | zero => rfl
  | succ n ih =>
    rw [sum_range_succ n f, ← ih]
    simp [List.range_succ_eq_map, Nat.sub_sub, Nat.add_comm 1, Int.add_comm]

theorem sum_range_single (n a : Nat) (c : Int) :
    ∑ i < n, (if a = i then c else 0) = if a < n then c else 0 := by
  induction n with
  | zero => rfl
  | succ n ih => rw [sum_range_succ, ih]; grind

/-- A sum over a list, as a sum over its places. -/
theorem sum_getD (l : List α) (default : α) (f : α → Int) :
    ∑ i < l.length, f (l.getD i default) = sumOver l f := by
  induction l with
  | nil => rfl
  | cons a l ih => simp [List.range_succ_eq_map, ← ih]

theorem sum_count (l : List α) (P : α → Prop) [DecidablePred P] :
    ∑ x ∈ l, (if P x then 1 else 0) = l.countP P := by
  induction l with
  | nil => rfl
  | cons a l ih => by_cases h : P a <;> simp [h, ih] <;> omega

theorem perm_of_sums [DecidableEq α] {l l' : List α} (h : ∀ f, sumOver l f = sumOver l' f) :
    l.Perm l' := by
  refine List.perm_iff_count.2 fun a => ?_
  have := h fun x => if x = a then 1 else 0
  rw [sum_count, sum_count] at this
  exact Int.ofNat_inj.1 this

/-- If the items that lack a property count for nothing, there are none. -/
theorem forall_of_sum {l : List α} (P : α → Prop) [DecidablePred P]
    (h : ∑ x ∈ l, (if ¬ P x then 1 else 0) = 0) : ∀ x ∈ l, P x := by
  rw [sum_count] at h
  simpa using h

end Heffter
