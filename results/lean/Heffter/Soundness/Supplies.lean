import Heffter.Lemmas.Stocks
import Heffter.Soundness.Chains

/-! # The checker of supplies is sound -/

namespace Heffter

variable {α : Type} {m n w y z : Nat}

theorem ZeroSum.add_mul {A B : Nat → Nat → Int} (first : ZeroSum m n A) (second : ZeroSum m n B)
    (t : Int) : ZeroSum m n fun i j => A i j + B i j * t := by
  simp only [ZeroSum, sum_add, Int.mul_comm _ t, sum_mul]
  exact ⟨fun i hi => by simp [first.1 i hi, second.1 i hi],
    fun j hj => by simp [first.2 j hj, second.2 j hj]⟩

namespace Block

def entry (block : Block α) (default : α) (i j : Nat) : α := (block.getD i []).getD j default

variable {block : Block α} {parts : List (α → Int)}

theorem columnSums_eq (default : α) (part : α → Int) (widths : ∀ row ∈ block, row.length = n) :
    columnSums n part block = (List.range n).map fun j => ∑ row ∈ block, part (row.getD j default) := by
  induction block with
  | nil => simp [columnSums, List.map_const']
  | cons row block ih =>
    obtain ⟨rfl, widths⟩ := List.forall_mem_cons.1 widths
    rw [columnSums, List.foldr_cons, ← columnSums, ih widths]
    exact List.ext_getElem (by simp) fun j inside _ => by simp at inside; simp [inside]

theorem zeroSum (checked : check m n parts block) (default : α) (part : α → Int)
    (among : part ∈ parts) : ZeroSum m n fun i j => part (block.entry default i j) := by
  simp only [check, Bool.and_eq_true, List.all_eq_true, beq_iff_eq] at checked
  obtain ⟨⟨rfl, widths⟩, sums⟩ := checked
  obtain ⟨rows, columns⟩ := sums part among
  refine ⟨fun i inside => ?_, fun j inside => ?_⟩
  · have mem : block.getD i [] ∈ block := by simp [inside]
    simp only [entry]
    rw [← widths _ mem, sum_getD _ _ part, ← rows _ mem]
    simp [sumOver, List.sum, List.foldr_map]
  · rw [columnSums_eq default part widths, List.forall_mem_map] at columns
    exact (sum_getD block [] fun row => part (row.getD j default)).trans
      (columns j (by simpa using inside))

theorem sum_absolutes (checked : check m n parts block) (default : α) (value : α → Int)
    (f : Nat → Int) : sumOver (absolutes m n fun i j => value (block.entry default i j)) f
      = ∑ row ∈ block, ∑ x ∈ row, f (value x).natAbs := by
  simp only [check, Bool.and_eq_true, List.all_eq_true, beq_iff_eq] at checked
  obtain ⟨⟨rfl, widths⟩, -⟩ := checked
  simp only [absolutes, sum_flatMap, sum_map, entry]
  rw [sum_getD block [] fun row => ∑ j < n, f (value (row.getD j default)).natAbs]
  exact sum_congr fun row mem => widths row mem ▸ sum_getD row default fun x => f (value x).natAbs

/-- The support of a block of the core. -/
def inCore (m n p : Nat) (block : Block Affine) : List Nat :=
  absolutes m n fun i j => (block.entry ⟨0, 0⟩ i j).eval p

/-- The support of all p copies of a block of the gadget. -/
def inGadget (m n p : Nat) (block : Block Linear) : List Nat :=
  (List.range p).flatMap fun t => absolutes m n fun i j => (block.entry ⟨0, 0, 0⟩ i j).eval p t

theorem core_full {block : Block Affine} (checked : check m n [Affine.const, Affine.slope] block)
    (p : Nat) : Full m n (inCore m n p block) :=
  ((zeroSum checked _ Affine.const (by simp)).add_mul
    (zeroSum checked _ Affine.slope (by simp)) p).full

theorem gadget_zeroSum {block : Block Linear}
    (checked : check m n [Linear.const, Linear.slope, Linear.step] block) (p t : Nat) :
    ZeroSum m n fun i j => (block.entry ⟨0, 0, 0⟩ i j).eval p t :=
  ((zeroSum checked _ Linear.const (by simp)).add_mul
    (zeroSum checked _ Linear.slope (by simp)) p).add_mul (zeroSum checked _ Linear.step (by simp)) t

theorem convert {block : Block Linear}
    (checked : check m w [Linear.const, Linear.slope, Linear.step] block) {p : Nat} (q : Nat)
    (enough : 4 * q ≤ p) : Stock m w (q * w) (p - 4 * q) (inGadget m w p block) := by
  have := conversion (gadget_zeroSum checked p) (fun _ _ _ => by grind [Linear.eval]) q (p - 4 * q)
  rwa [Nat.sub_add_cancel enough] at this

end Block

namespace SetFamily

variable {family : SetFamily}

/-- Whatever stock the p copies of the gadget make, the core completes it to a supply. -/
theorem complete (checked : family.check m w) (p : Nat)
    (copies : Stock m w y z (family.gadget.flatMap (Block.inGadget m (family.gadgetWidth w) p)))
    (size : y * 4 + z * w = family.gadget.length * family.gadgetWidth w * p) :
    Supply m w (family.narrow.length + y) (family.wide.length + z) := by
  simp only [check, Bool.and_eq_true, List.all_eq_true] at checked
  obtain ⟨⟨⟨gadget, narrow⟩, wide⟩, chain⟩ := checked
  have stock := ((Stock.flatMap _ fun b mem => .narrow (Block.core_full (narrow b mem) p)).add
    (Stock.flatMap _ fun b mem => .wide (Block.core_full (wide b mem) p))).add copies
  simp only [Nat.mul_one, Nat.mul_zero, Nat.add_zero, Nat.zero_add] at stock
  have cells : m * ((family.narrow.length + y) * 4 + (family.wide.length + z) * w)
      = (family.size m w).size p := by
    simp only [SetFamily.size, Affine.size, Affine.eval, ← Int.natCast_mul, ← Int.natCast_add,
      Int.toNat_natCast, Nat.mul_assoc m, ← size]
    grind
  refine stock.perm (perm_of_sums fun f => ?_)
  rw [cells, ← chained_sound chain]
  simp only [sum_append, sum_flatMap, sum_flatten, Block.inGadget]
  congr 1
  · congr 1
    · exact sum_congr fun b mem => Block.sum_absolutes (narrow b mem) _ (·.eval p) f
    · exact sum_congr fun b mem => Block.sum_absolutes (wide b mem) _ (·.eval p) f
  · refine sum_congr fun b mem => ?_
    rw [sum_congr fun t _ => Block.sum_absolutes (gadget b mem) _ (·.eval p t) f, sum_comm]
    exact sum_congr fun _ _ => sum_comm ..

theorem gadget_checked (checked : family.check m w) : ∀ block ∈ family.gadget,
    Block.check m (family.gadgetWidth w) [Linear.const, Linear.slope, Linear.step] block := by
  simp only [check, Bool.and_eq_true, List.all_eq_true] at checked
  exact checked.1.1.1

theorem core_supply (checked : family.check m w) :
    Supply m w family.narrow.length family.wide.length :=
  complete checked 0 (Stock.none.perm (.of_eq (by simp [Block.inGadget]))) (by simp)

theorem narrow_supply (checked : family.check m w) (one : family.gadget.length = 1) (p : Nat) :
    Supply m w (family.narrow.length + p) family.wide.length := by
  have width : family.gadgetWidth w = 4 := if_pos one
  refine complete (z := 0) checked p ?_ (by simp [one, width, Nat.mul_comm])
  have := Stock.flatMap (w := w) _ fun b mem => Stock.flatMap (List.range p) fun t _ =>
    .narrow (Block.gadget_zeroSum (width ▸ gadget_checked checked b mem) p t).full
  simp only [one, List.length_range, Nat.mul_one, Nat.one_mul, Nat.mul_zero] at this
  exact width ▸ this

/-- Take q + r copies, and share q conversions evenly among the gadget's four blocks. -/
theorem wide_supply (checked : family.check m w) (four : family.gadget.length = 4) (q r : Nat)
    (enough : q = 0 ∨ 3 ≤ r) :
    Supply m w (family.narrow.length + w * q) (family.wide.length + 4 * r) := by
  have width : family.gadgetWidth w = w := if_neg (by omega)
  refine complete checked (q + r) ?_ (by rw [four, width]; grind)
  have blocks := gadget_checked checked
  rw [width] at blocks ⊢
  match family.gadget, four, blocks with
  | [a, b, c, d], _, blocks =>
    have share (block) (mem : block ∈ [a, b, c, d]) (j : Nat) (small : j < 4) :=
      Block.convert (blocks block mem) (p := q + r) ((q + j) / 4) (by omega)
    have stock := (share a (by simp) 0 (by omega)).add <| (share b (by simp) 1 (by omega)).add <|
      (share c (by simp) 2 (by omega)).add (share d (by simp) 3 (by omega))
    simp only [Nat.mul_comm _ w, ← Nat.mul_add] at stock
    simp only [List.flatMap_cons, List.flatMap_nil, List.append_nil]
    refine cast ?_ stock
    congr 1
    · congr 1; omega
    · omega

end SetFamily

theorem Reach.has_iff {r : Reach} : r.has w y z ↔ r.z ≤ z ∧ r.y ≤ y ∧
    if r.gadget = 4 then w ∣ y - r.y ∧ (z - r.z) % 4 = 0 ∧ (y = r.y ∨ r.z + 12 ≤ z)
    else z = r.z ∧ (y = r.y ∨ r.gadget = 1) := by
  have mod (a b : Nat) : a.mod b = a % b := rfl
  simp [has, Bool.cond_eq_ite, mod, Nat.dvd_iff_mod_eq_zero, and_assoc]

theorem SetFamily.sound (family : SetFamily.Checked m w) (has : family.1.reach.has w y z) :
    Supply m w y z := by
  obtain ⟨family, checked⟩ := family
  obtain ⟨wide, narrow, has⟩ := Reach.has_iff.1 has
  obtain ⟨y, rfl⟩ := Nat.exists_eq_add_of_le narrow
  obtain ⟨z, rfl⟩ := Nat.exists_eq_add_of_le wide
  simp only [Nat.add_sub_cancel_left, Nat.add_eq_left] at has
  split at has
  next four =>
    obtain ⟨⟨q, rfl⟩, multiple, enough⟩ := has
    obtain ⟨r, rfl⟩ := Nat.dvd_of_mod_eq_zero multiple
    rcases enough with none | many
    · exact none ▸ wide_supply checked four 0 r (.inl rfl)
    · exact wide_supply checked four q r (by omega)
  next =>
    obtain ⟨rfl, rfl | one⟩ := has
    · exact core_supply checked
    · exact narrow_supply checked one y

theorem coversPlane_sound {y z Y Z : Nat} {reaches : List Reach} (covers : coversPlane m w Y Z reaches)
    (admissible : Admissible (m * w * z)) (some : ¬ (y = 0 ∧ z = 0)) :
    ∃ r ∈ reaches, r.has w y z := by
  have facts := covers
  simp only [coversPlane, Bool.and_eq_true, Bool.or_eq_true, List.all_eq_true, List.any_eq_true,
    decide_eq_true_eq, beq_iff_eq, List.mem_range] at facts
  obtain ⟨⟨⟨⟨_, _⟩, _⟩, bounds⟩, rectangle⟩ := facts
  by_cases far : Z + 4 ≤ z
  · have : m * w * z = m * w * (z - 4) + m * w * 4 := by rw [← Nat.mul_add]; congr 1; omega
    obtain ⟨r, mem, has⟩ :=
      coversPlane_sound (y := y) (z := z - 4) covers (by omega) (by omega)
    have := bounds r mem
    exact ⟨r, mem, by rw [Reach.has_iff] at has ⊢; grind⟩
  by_cases far : Y + w ≤ y
  · obtain ⟨r, mem, has⟩ := coversPlane_sound (y := y - w) covers admissible (by omega)
    have := bounds r mem
    have step : w ∣ y - w - r.y → w ∣ y - r.y := fun multiple =>
      (show y - w - r.y + w = y - r.y by omega) ▸ Nat.dvd_add multiple (Nat.dvd_refl w)
    refine ⟨r, mem, ?_⟩
    rw [Reach.has_iff] at has ⊢
    split <;> simp only [*, if_true, if_false] at has
    · exact ⟨has.1, by omega, step has.2.2.1, by omega⟩
    · omega
  exact (((rectangle z (by omega)).resolve_left (by omega)) y (by omega)).resolve_left some
termination_by y + z

/-- Checked families that cover the plane give every supply. -/
theorem supply (families : List (SetFamily.Checked m w)) (Y Z : Nat)
    (covers : coversPlane m w Y Z (families.map (·.1.reach))) : Supplied m w := by
  intro y z admissible
  by_cases empty : y = 0 ∧ z = 0
  · simpa [Supply, empty, interval] using Stock.none
  obtain ⟨_, mem, has⟩ := coversPlane_sound covers admissible empty
  obtain ⟨family, -, rfl⟩ := List.mem_map.1 mem
  exact SetFamily.sound family has

end Heffter
