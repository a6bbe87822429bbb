/-! # Numbers that depend on the member p of a family, and on the place i in a run -/

namespace Heffter

/-- The number `const + slope * p`. -/
structure Affine where
  const : Int
  slope : Int
  deriving DecidableEq

namespace Affine

def eval (x : Affine) (p : Nat) : Int := x.const + x.slope * p

/-- The value as a size or a count. -/
def size (x : Affine) (p : Nat) : Nat := (x.eval p).toNat

def add (x y : Affine) : Affine := ⟨x.const + y.const, x.slope + y.slope⟩

def shift (x : Affine) (t : Int) : Affine := ⟨x.const + t, x.slope⟩

def scale (t : Int) (x : Affine) : Affine := ⟨t * x.const, t * x.slope⟩

/-- Whether the number is at least 0 for every p. -/
def nonnegative (x : Affine) : Bool := 0 ≤ x.const && 0 ≤ x.slope

end Affine

/-- The number `const + slope * p + step * i`. -/
structure Linear where
  const : Int
  slope : Int
  step : Int
  deriving DecidableEq

namespace Linear

def eval (x : Linear) (p i : Nat) : Int := x.const + x.slope * p + x.step * i

def ofAffine (x : Affine) : Linear := ⟨x.const, x.slope, 0⟩

/-- The value at i = 0. -/
def first (x : Linear) : Affine := ⟨x.const, x.slope⟩

/-- The value at an i that depends on p. -/
def nth (x : Linear) (i : Affine) : Affine := x.first.add (i.scale x.step)

def add (x y : Linear) : Linear := ⟨x.const + y.const, x.slope + y.slope, x.step + y.step⟩

def shift (x : Linear) (t : Int) : Linear := ⟨x.const + t, x.slope, x.step⟩

def scale (t : Int) (x : Linear) : Linear := ⟨t * x.const, t * x.slope, t * x.step⟩

def sub (x y : Linear) : Linear := x.add (y.scale (-1))

/-- Whether the number is at least 0 for every p and every i < count. The two ends decide. -/
def nonnegative (x : Linear) (count : Affine) : Bool :=
  x.first.nonnegative && (x.nth (count.shift (-1))).nonnegative

/-- The sign at i = 0, for large p. -/
def sign (x : Linear) : Int := if x.slope = 0 then x.const.sign else x.slope.sign

/-- The absolute value, if the sign is the same throughout. -/
def abs (x : Linear) : Linear := x.scale x.sign

end Linear

/-- The number `const + slope * p + square * p²`. -/
structure Quadratic where
  const : Int
  slope : Int
  square : Int
  deriving DecidableEq

namespace Quadratic

def eval (x : Quadratic) (p : Nat) : Int := x.const + x.slope * p + x.square * p * p

def add (x y : Quadratic) : Quadratic := ⟨x.const + y.const, x.slope + y.slope, x.square + y.square⟩

def neg (x : Quadratic) : Quadratic := ⟨-x.const, -x.slope, -x.square⟩

def product (x y : Affine) : Quadratic :=
  ⟨x.const * y.const, x.const * y.slope + x.slope * y.const, x.slope * y.slope⟩

end Quadratic

end Heffter
