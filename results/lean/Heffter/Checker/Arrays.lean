import Heffter.Checker.Cancelling

/-!
# The checker of families of arrays

These functions only compute. `Heffter.Soundness.Arrays` proves what follows when they return `true`.
-/

namespace Heffter

/-- One cell in each row of a band. -/
structure Run where
  column : Linear
  entry : Linear

/-- For each i < count, a whole row, with its cells from left to right. Lines count from 0. -/
structure Band where
  count : Affine
  row : Linear
  runs : List Run

/-- The sizes of an H(m,n;h,k). -/
structure Shape where
  m : Affine
  n : Affine
  h : Affine
  k : Affine

namespace Band

/-- Whether the columns of the runs increase from `least` on. -/
def increasing (count : Affine) : List Run → (least : Linear) → Bool
  | [], _ => true
  | run :: rest, least =>
    (run.column.sub least).nonnegative count && increasing count rest (run.column.shift 1)

/-- Whether each row has h cells, in different columns, and sums to zero. -/
def check (h : Affine) (band : Band) : Bool :=
  band.count.nonnegative && h = ⟨band.runs.length, 0⟩ && increasing band.count band.runs ⟨0, 0, 0⟩ &&
    band.runs.foldr (·.entry.add ·) ⟨0, 0, 0⟩ = (⟨0, 0, 0⟩ : Linear)

/-- Whether row i lies in the h columns from ⌊ih/k⌋ on, which may wrap round once. -/
def onDiagonals (shape : Shape) (band : Band) : Bool :=
  let (h, k) := (shape.h.const, shape.k.const)
  band.row.nonnegative band.count && band.runs.all fun run =>
    [run.column, run.column.add (.ofAffine shape.n)].any fun column =>
      let excess := (column.scale k).sub (band.row.scale h)
      (excess.shift (k - 1)).nonnegative band.count &&
        ((excess.scale (-1)).shift (k * h - k)).nonnegative band.count

end Band

/-- One progression for each run. -/
def progressions (bands : List Band) (place weight : Run → Linear) : List Progression :=
  bands.flatMap fun band => band.runs.map fun run => ⟨band.count, place run, weight run⟩

/-- Whether the bands make an integer H(m,n;h,k) for every p, where h is fixed. -/
def isHeffter (shape : Shape) (bands : List Band) : Bool :=
  shape.k.nonnegative && bands.all (Band.check shape.h) &&
  coversEvenly (bands.map fun band => ⟨band.count, band.row, ⟨1, 0, 0⟩⟩) 0 shape.m ⟨1, 0⟩ &&
  coversEvenly (progressions bands (·.column) fun _ => ⟨1, 0, 0⟩) 0 shape.n shape.k &&
  cancels (progressions bands (·.column) (·.entry)) &&
  coversEvenly (progressions bands (·.entry.abs) fun _ => ⟨1, 0, 0⟩) 1
    (shape.m.scale shape.h.const) ⟨1, 0⟩

def isBalanced (bands : List Band) : Bool :=
  bands.all (fun band => (band.runs.map (·.entry.sign)).sum = 0) &&
  cancels (progressions bands (·.column) fun run => ⟨run.entry.sign, 0, 0⟩)

/-- That arrays exist for j = 0, 1, ..., as far as `last` if it is given. The sizes depend on j. -/
structure Claim where
  shape : Shape
  last : Option Nat := none
  shiftable : Bool := false
  diagonal : Bool := false

/--
The arrays for j = first + step * p. With step 0 it is one array. If the rows' weight grows with p,
the bands are those of the transposed array.
-/
structure Family where
  first : Nat
  step : Nat
  bands : List Band

namespace Family

/-- A size in terms of j, rewritten in terms of p. -/
def size (family : Family) (x : Affine) : Affine := ⟨x.eval family.first, x.slope * family.step⟩

def check (claim : Claim) (family : Family) : Bool :=
  let (m, n) := (family.size claim.shape.m, family.size claim.shape.n)
  let (h, k) := (family.size claim.shape.h, family.size claim.shape.k)
  isHeffter (if h.slope = 0 then ⟨m, n, h, k⟩ else ⟨n, m, k, h⟩) family.bands &&
  (!claim.shiftable || isBalanced family.bands) &&
  (!claim.diagonal || h.slope = 0 && k.slope = 0 && 0 < h.const && 0 < k.const && n.nonnegative &&
    family.bands.all (Band.onDiagonals ⟨m, n, h, k⟩))

/-- A family that has passed the check. -/
abbrev Checked (claim : Claim) := { family : Family // family.check claim = true }

end Family

/-- Whether each j of the claim is in a family. Past their first members, the pattern repeats. -/
def Claim.coveredBy (claim : Claim) (families : List Family) : Bool :=
  let start := families.foldr (fun family start => max start (family.first + 1)) 0
  let period := families.foldr (fun family period => period.lcm (max family.step 1)) 1
  0 < period && (List.range (start + period)).all fun j => !claim.last.all (j ≤ ·) ||
    families.any fun family => family.first ≤ j && (j - family.first) % family.step = 0 &&
      (j < start || period % family.step = 0)

end Heffter
