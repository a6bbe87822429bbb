import Heffter.Lemmas.Joining

/-! # Stocks of full blocks, and the conversion of wide blocks into narrow ones -/

namespace Heffter

/-- The numbers in `S` make `count` full m × n arrays whose lines sum to zero. -/
def Blocks (m n count : Nat) (S : List Nat) : Prop :=
  ∃ parts : List (List Nat), parts.length = count ∧ (∀ A ∈ parts, Full m n A) ∧ parts.flatten.Perm S

/-- The numbers in `S` make y blocks of width 4 and z blocks of width w, all of height m. -/
def Stock (m w y z : Nat) (S : List Nat) : Prop :=
  ∃ A B, Blocks m 4 y A ∧ Blocks m w z B ∧ (A ++ B).Perm S

/-- The numbers from 1 on make such a stock. -/
def Supply (m w y z : Nat) : Prop := Stock m w y z (interval 0 (m * (y * 4 + z * w)))

/-- There is a supply for all y and z that parity allows. -/
def Supplied (m w : Nat) : Prop := ∀ y z, Admissible (m * w * z) → Supply m w y z

variable {α : Type} {m n w c c' y y' z z' : Nat} {S S' : List Nat}

theorem Blocks.none : Blocks m n 0 [] := ⟨[], rfl, nofun, .nil⟩

theorem Blocks.one (full : Full m n S) : Blocks m n 1 S := ⟨[S], rfl, by simpa, by simp⟩

theorem Blocks.perm : Blocks m n c S → S.Perm S' → Blocks m n c S'
  | ⟨parts, length, full, uses⟩, same => ⟨parts, length, full, uses.trans same⟩

theorem Blocks.add : Blocks m n c S → Blocks m n c' S' → Blocks m n (c + c') (S ++ S')
  | ⟨parts, length, full, uses⟩, ⟨parts', length', full', uses'⟩ =>
    ⟨parts ++ parts', by simp [length, length'], List.forall_mem_append.2 ⟨full, full'⟩,
      by simpa using uses.append uses'⟩

theorem Blocks.split : Blocks m n (c + c') S →
    ∃ A B, Blocks m n c A ∧ Blocks m n c' B ∧ (A ++ B).Perm S
  | ⟨parts, length, full, uses⟩ =>
    ⟨_, _, ⟨parts.take c, by simp [length], fun A mem => full A (List.mem_of_mem_take mem), .rfl⟩,
      ⟨parts.drop c, by simp [length], fun A mem => full A (List.mem_of_mem_drop mem), .rfl⟩,
      by rwa [← List.flatten_append, List.take_append_drop]⟩

theorem Blocks.transpose : Blocks m n c S → Blocks n m c S
  | ⟨parts, length, full, uses⟩ => ⟨parts, length, fun A mem => (full A mem).transpose, uses⟩

theorem Blocks.beside (blocks : Blocks m n c S) : Full m (c * n) S := by
  obtain ⟨parts, rfl, full, uses⟩ := blocks
  refine .perm ?_ uses
  clear uses
  induction parts with
  | nil => exact .empty (by simp) (by simp)
  | cons A parts ih =>
    rw [List.length_cons, Nat.succ_mul, Nat.add_comm]
    exact (full A (by simp)).beside (ih fun B mem => full B (by simp [mem]))

theorem Blocks.diagonal (blocks : Blocks m n c S) : Fills (c * m) (c * n) n m S := by
  obtain ⟨parts, rfl, full, uses⟩ := blocks
  refine .perm ?_ uses
  clear uses
  induction parts with
  | nil => exact .empty (by simp) (by simp)
  | cons A parts ih =>
    rw [List.length_cons, Nat.succ_mul, Nat.succ_mul, Nat.add_comm _ m, Nat.add_comm _ n]
    exact (full A (by simp)).diagonal (ih fun B mem => full B (by simp [mem]))

theorem Stock.none : Stock m w 0 0 [] := ⟨[], [], .none, .none, .nil⟩

theorem Stock.narrow (full : Full m 4 S) : Stock m w 1 0 S := ⟨S, [], .one full, .none, by simp⟩

theorem Stock.wide (full : Full m w S) : Stock m w 0 1 S := ⟨[], S, .none, .one full, .rfl⟩

theorem Stock.perm : Stock m w y z S → S.Perm S' → Stock m w y z S'
  | ⟨A, B, narrow, wide, uses⟩, same => ⟨A, B, narrow, wide, uses.trans same⟩

theorem Stock.add : Stock m w y z S → Stock m w y' z' S' → Stock m w (y + y') (z + z') (S ++ S')
  | ⟨_, _, narrow, wide, uses⟩, ⟨_, _, narrow', wide', uses'⟩ =>
    ⟨_, _, narrow.add narrow', wide.add wide', .trans (perm_of_sums fun f => by simp; omega)
      (uses.append uses')⟩

theorem Stock.split (stock : Stock m w (y + y') (z + z') S) :
    ∃ A B, Stock m w y z A ∧ Stock m w y' z' B ∧ (A ++ B).Perm S := by
  obtain ⟨_, _, narrow, wide, uses⟩ := stock
  obtain ⟨_, _, narrow, narrow', first⟩ := narrow.split
  obtain ⟨_, _, wide, wide', second⟩ := wide.split
  exact ⟨_, _, ⟨_, _, narrow, wide, .rfl⟩, ⟨_, _, narrow', wide', .rfl⟩,
    .trans (perm_of_sums fun f => by simp; omega) ((first.append second).trans uses)⟩

theorem Stock.flatMap (l : List α) {S : α → List Nat} (each : ∀ x ∈ l, Stock m w y z (S x)) :
    Stock m w (l.length * y) (l.length * z) (l.flatMap S) := by
  induction l with
  | nil => simpa using .none
  | cons x l ih =>
    simpa [Nat.succ_mul, Nat.add_comm] using
      (each x (by simp)).add (ih fun x mem => each x (by simp [mem]))

/-- A strip: all the blocks of a stock, side by side. -/
theorem Stock.strip : Stock m w y z S → Full m (y * 4 + z * w) S
  | ⟨_, _, narrow, wide, uses⟩ => (narrow.beside.beside wide.beside).perm uses

/-- The lines of the m × n matrix sum to zero. -/
def ZeroSum (m n : Nat) (A : Nat → Nat → Int) : Prop :=
  (∀ i < m, ∑ j < n, A i j = 0) ∧ ∀ j < n, ∑ i < m, A i j = 0

def absolutes (m n : Nat) (A : Nat → Nat → Int) : List Nat :=
  (List.range m).flatMap fun i => (List.range n).map fun j => (A i j).natAbs

theorem ZeroSum.full {A : Nat → Nat → Int} (zero : ZeroSum m n A) : Full m n (absolutes m n A) :=
  .of_matrix A zero.1 zero.2 fun f => by simp [absolutes]

/--
Take q times four consecutive copies of a block whose entries are affine in the copy's number. Each
column of the four, with the signs + - - +, is a block of width 4. The other r copies stay.
-/
theorem conversion {A : Nat → Nat → Nat → Int} (zero : ∀ t, ZeroSum m w (A t))
    (affine : ∀ t i j, A t i j - A (t + 1) i j - A (t + 2) i j + A (t + 3) i j = 0) (q r : Nat) :
    Stock m w (q * w) r ((List.range (r + 4 * q)).flatMap fun t => absolutes m w (A t)) := by
  induction q with
  | zero => simpa using Stock.flatMap (List.range r) fun t _ => .wide (zero t).full
  | succ q ih =>
    rw [Nat.mul_succ, ← Nat.add_assoc, Nat.succ_mul]
    generalize r + 4 * q = t at ih
    let narrow (j i s : Nat) : Int := if s = 1 ∨ s = 2 then -A (t + s) i j else A (t + s) i j
    have sums : ∀ j ∈ List.range w, ZeroSum m 4 (narrow j) := by
      refine fun j mem => ⟨fun i _ => ?_, fun s _ => ?_⟩
      · have := affine t i j
        simp [narrow, sum_range_succ]
        omega
      · have := (zero (t + s)).2 j (by simpa using mem)
        by_cases negated : s = 1 ∨ s = 2 <;> simp [narrow, negated, sum_neg, this]
    have converted := ih.add (Stock.flatMap _ fun j mem => .narrow (sums j mem).full)
    simp only [List.length_range, Nat.mul_one, Nat.mul_zero, Nat.add_zero] at converted
    refine converted.perm (perm_of_sums fun f => ?_)
    simp only [sum_append, sum_flatMap, absolutes, sum_map]
    rw [sum_comm (List.range w)]
    simp [narrow, sum_range_succ, sum_add, Int.add_assoc]

end Heffter
