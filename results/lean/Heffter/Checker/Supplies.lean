import Heffter.Checker.Affine

/-!
# The checker of supplies

A family of sets has a core of full blocks, and p copies of a gadget. These functions only compute.
`Heffter.Soundness.Supplies` proves what follows when they return `true`.
-/

namespace Heffter

/-- A full block, as a list of rows. -/
abbrev Block (α : Type) := List (List α)

/--
The gadget is one block of width 4, four blocks of width w, or nothing. The core has the `narrow`
blocks, of width 4, and the `wide` ones, of width w.
-/
structure SetFamily where
  gadget : List (Block Linear)
  narrow : List (Block Affine)
  wide : List (Block Affine)

namespace Block

variable {α : Type}

def columnSums (n : Nat) (part : α → Int) (block : Block α) : List Int :=
  block.foldr (List.zipWith fun x sum => (part x).add sum) (List.replicate n 0)

/-- Whether the block is m × n, and each of these parts of the entries sums to zero in each line. -/
def check (m n : Nat) (parts : List (α → Int)) (block : Block α) : Bool :=
  block.length == m && block.all (·.length == n) && parts.all fun part =>
    block.all (fun row => row.foldr (fun x sum => (part x).add sum) 0 == 0) &&
    (columnSums n part block).all (· == 0)

end Block

/-- Add the numbers to a set held as bits. The result is `none` if one is there already. -/
def insertAll : List Nat → Nat → Option Nat
  | [], seen => some seen
  | x :: rest, seen =>
    bif (seen.land (Nat.shiftLeft 1 x)).beq 0 then insertAll rest (seen.lor (Nat.shiftLeft 1 x))
    else none

/-- Whether the lists hold the same numbers, each once. -/
def sameNumbers (first second : List Nat) : Bool :=
  match insertAll first 0, insertAll second 0 with
  | some x, some y => x.beq y
  | _, _ => false

/-- The absolute value b + ap as one number, 128b + a. -/
def Affine.code (x : Affine) : Nat := (x.const.natAbs.mul 128).add x.slope.natAbs

/-- Whether the code is faithful: the sign is the same for all p, and a is small. -/
def Affine.hasCode (x : Affine) : Bool :=
  x.slope.natAbs.ble 127 && (x.const.add x.slope).natAbs.beq (x.const.natAbs.add x.slope.natAbs)

/-- The least absolute value that an entry of the gadget takes in its p copies. -/
def Linear.lowest (x : Linear) : Affine := if 0 < x.abs.step then x.abs.first else x.abs.nth ⟨-1, 1⟩

/-- Its absolute values are one progression of step 2, or two. These are their first terms. -/
def Linear.starts (x : Linear) : List Nat :=
  if x.abs.step.natAbs = 1 then [x.lowest.code, x.lowest.code + 128] else [x.lowest.code]

/-- The terms that would come after their last ones. -/
def Linear.ends (x : Linear) : List Nat := x.starts.map (· + x.abs.step.natAbs)

def Linear.hasCode (x : Linear) : Bool :=
  x.sign.natAbs = 1 && (x.abs.step.natAbs = 1 || x.abs.step.natAbs = 2) && x.lowest.nonnegative &&
    x.lowest.slope < 126

/--
Whether the absolute values are 1, ..., size for every p. Read them as progressions of step 2. Then
each must begin where another ends, but for two that begin at 1 and 2, and two that end past `size`.
-/
def chained (core : List Affine) (gadget : List Linear) (size : Affine) : Bool :=
  let codes := core.map Affine.code
  core.all Affine.hasCode && gadget.all Linear.hasCode && size.nonnegative && size.slope < 128 &&
    sameNumbers ((size.code + 128) :: (size.code + 256) :: (gadget.flatMap Linear.starts ++ codes))
      (128 :: 256 :: (gadget.flatMap Linear.ends ++ codes.map (·.add 256)))

namespace SetFamily

def gadgetWidth (w : Nat) (family : SetFamily) : Nat := if family.gadget.length = 1 then 4 else w

/-- The number of cells. -/
def size (m w : Nat) (family : SetFamily) : Affine :=
  ⟨(m * (family.narrow.length * 4 + family.wide.length * w) : Nat),
   (m * (family.gadget.length * family.gadgetWidth w) : Nat)⟩

def check (m w : Nat) (family : SetFamily) : Bool :=
  family.gadget.all (Block.check m (family.gadgetWidth w) [Linear.const, Linear.slope, Linear.step]) &&
  family.narrow.all (Block.check m 4 [Affine.const, Affine.slope]) &&
  family.wide.all (Block.check m w [Affine.const, Affine.slope]) &&
  chained (family.narrow ++ family.wide).flatten.flatten family.gadget.flatten.flatten
    (family.size m w)

/-- A family of sets of height m, with blocks of widths 4 and w, that has passed the check. -/
abbrev Checked (m w : Nat) := { family : SetFamily // family.check m w = true }

end SetFamily

/-- The numbers of blocks in a family's gadget, and of narrow and of wide ones in its core. -/
structure Reach where
  gadget : Nat
  y : Nat
  z : Nat

def SetFamily.reach (family : SetFamily) : Reach :=
  ⟨family.gadget.length, family.narrow.length, family.wide.length⟩

/-- Whether the family gives y narrow blocks and z wide ones, perhaps after conversions. -/
def Reach.has (w y z : Nat) (r : Reach) : Bool :=
  r.z.ble z && r.y.ble y &&
    bif r.gadget.beq 4 then
      ((y.sub r.y).mod w).beq 0 && ((z.sub r.z).mod 4).beq 0 && (y.beq r.y || (r.z.add 12).ble z)
    else z.beq r.z && (y.beq r.y || r.gadget.beq 1)

/--
Whether the families give every admissible (y, z). From `Y` on, what gives y gives y + w too, and
from `Z` on, what gives z gives z + 4. So a finite rectangle decides.
-/
def coversPlane (m w Y Z : Nat) (reaches : List Reach) : Bool :=
  0 < w && 0 < Y && 0 < Z && reaches.all (fun r => r.y < Y && r.z + 12 ≤ Z) &&
    (List.range (Z + 4)).all fun z => (m * w * z % 4 == 1 || m * w * z % 4 == 2) ||
      (List.range (Y + w)).all fun y => (y == 0 && z == 0) || reaches.any (Reach.has w y z)

end Heffter
