import Heffter.Checker.Affine

/-!
# Weighted progressions that cancel

That columns have the right weights and sums, and that the support is an interval, all say the same
kind of thing: some weighted progressions add up to zero at every place. Subtract from them their
own translate by D, a common multiple of the steps. Do that twice, and only masses at the ends of
the progressions are left. These must cancel, coefficient by coefficient.
-/

namespace Heffter

/-- For each i < count, a weight at a place. -/
structure Progression where
  count : Affine
  place : Linear
  weight : Linear

/-- A weight at one place. It counts for half, so that no formula needs a division. -/
structure Mass where
  place : Affine
  weight : Quadratic

namespace Mass

/-- What masses are sorted by. A bad order could only make the check fail. -/
def key (x : Affine) : Nat := (x.slope.mul (2 ^ 64 : Nat) |>.add x.const).natAbs

def merge : (fuel : Nat) → List Mass → List Mass → List Mass
  | fuel + 1, x :: xs, y :: ys =>
    bif (key x.place).ble (key y.place) then x :: merge fuel xs (y :: ys)
    else y :: merge fuel (x :: xs) ys
  | _, xs, ys => xs ++ ys

def mergePairs : List (List Mass) → List (List Mass)
  | xs :: ys :: rest => merge (2 ^ 32) xs ys :: mergePairs rest
  | rest => rest

def mergeAll : (fuel : Nat) → List (List Mass) → List Mass
  | fuel + 1, lists@(_ :: _ :: _) => mergeAll fuel (mergePairs lists)
  | _, lists => lists.flatten

/-- Add up neighbours at the same place, and drop what comes to zero. -/
def collect : List Mass → Mass → List Mass
  | [], x => if x.weight = ⟨0, 0, 0⟩ then [] else [x]
  | y :: rest, x =>
    if x.place = y.place then collect rest ⟨y.place, x.weight.add y.weight⟩
    else if x.weight = ⟨0, 0, 0⟩ then collect rest y else x :: collect rest y

def simplify (masses : List Mass) : List Mass :=
  match mergeAll 32 (masses.map ([·])) with
  | [] => []
  | x :: rest => collect rest x

/-- The translate by D, less the mass itself. -/
def difference (D : Nat) (x : Mass) : List Mass :=
  [⟨x.place.shift D, x.weight⟩, ⟨x.place, x.weight.neg⟩]

end Mass

namespace Progression

/-- A progression of step 0 is one mass. -/
def total (t : Progression) : Mass :=
  ⟨t.place.first,
    if t.count = ⟨1, 0⟩ then
      ⟨t.weight.const.add t.weight.const, t.weight.slope.add t.weight.slope, 0⟩
    else .product t.count (t.weight.first.add (t.weight.nth (t.count.shift (-1))))⟩

/-- The mass that would stand at index i if the weights were q places behind. -/
def massAt (t : Progression) (q : Nat) (i : Affine) : Mass :=
  ⟨t.place.nth i, .product ⟨2, 0⟩ (t.weight.nth (i.shift (-q)))⟩

/-- The translate by q steps, less the progression itself, is these masses and `inside`. -/
def ends (t : Progression) (q : Nat) : List Mass :=
  (List.range q).flatMap fun (j : Nat) =>
    [t.massAt q (t.count.shift j), ⟨(t.massAt q ⟨j, 0⟩).place, (t.massAt q ⟨j, 0⟩).weight.neg⟩]

def inside (t : Progression) (q : Nat) : Progression :=
  ⟨t.count, t.place, ⟨-(t.weight.step * q), 0, 0⟩⟩

/-- The same weights at the same places, from the lowest place up. -/
def rising (t : Progression) : Progression :=
  let reverse (x : Linear) : Linear :=
    let last := x.nth (t.count.shift (-1))
    ⟨last.const, last.slope, -x.step⟩
  if 0 < t.place.step then t else ⟨t.count, reverse t.place, reverse t.weight⟩

/-- The number of steps that make D. -/
def steps (t : Progression) (D : Nat) : Nat := D / t.place.step.natAbs

end Progression

/-- Whether the weights add up to zero at every place, for every p. No count may be negative. -/
def cancels (terms : List Progression) : Bool :=
  let points := Mass.simplify ((terms.filter (·.place.step.natAbs.beq 0)).map Progression.total)
  let runs := (terms.filter (!·.place.step.natAbs.beq 0)).map Progression.rising
  let D := runs.foldr (fun t D => D.lcm t.place.step.natAbs) 1
  let once := Mass.simplify
    (points.flatMap (Mass.difference D) ++ runs.flatMap fun t => t.ends (t.steps D))
  let twice := Mass.simplify (once.flatMap (Mass.difference D) ++
    (runs.filter (·.weight.step ≠ 0)).flatMap fun t => (t.inside (t.steps D)).ends (t.steps D))
  0 < D && runs.all (fun t => t.place.step * t.steps D = D) && twice.isEmpty

/-- Whether the progressions put the given weight on each of `count` places from `first` on. -/
def coversEvenly (terms : List Progression) (first : Int) (count weight : Affine) : Bool :=
  count.nonnegative && cancels (⟨count, ⟨first, 0, 1⟩, (Linear.ofAffine weight).scale (-1)⟩ :: terms)

end Heffter
