namespace Heffter

/-- The filled entries of a line with `length` places, where 0 stands for an empty cell. -/
def filled (length : Nat) (line : Nat → Int) : List Int :=
  ((List.range length).map line).filter (· ≠ 0)

/-- `A` is an integer H(m,n;h,k). -/
def IsIntegerArray (m n h k : Nat) (A : Nat → Nat → Int) : Prop :=
  (∀ i < m, (filled n (A i ·)).length = h ∧ (filled n (A i ·)).sum = 0) ∧
  (∀ j < n, (filled m (A · j)).length = k ∧ (filled m (A · j)).sum = 0) ∧
  (((List.range m).flatMap fun i => filled n (A i ·)).map Int.natAbs).Perm (List.range' 1 (m * h))

/-- An integer H(m,n;h,k) exists exactly when its number of filled cells is 0 or 3 modulo 4. -/
def ArchdeaconsConjecture : Prop :=
  ∀ m n h k : Nat, 3 ≤ h → h ≤ n → 3 ≤ k → k ≤ m → m * h = n * k →
    ((∃ A, IsIntegerArray m n h k A) ↔ m * h % 4 = 0 ∨ m * h % 4 = 3)

/-- The matrix with these rows. -/
def ofRows (rows : List (List Int)) (i j : Nat) : Int := (rows.getD i []).getD j 0

/-- An integer H(3,4;4,3). -/
example : IsIntegerArray 3 4 4 3 (ofRows [[1, 2, 3, -6], [8, -12, -7, 11], [-9, 10, 4, -5]]) := by
  unfold IsIntegerArray; decide

/-- Every line sums to zero here too, but 3, 6 and 10 are used twice. -/
example : ¬ IsIntegerArray 3 4 4 3 (ofRows [[1, 2, 3, -6], [8, -12, -6, 10], [-9, 10, 3, -4]]) := by
  unfold IsIntegerArray; decide

end Heffter
