import Heffter.Checker.Literal
import Heffter.Lemmas.Sufficiency
import Heffter.Soundness.Claims
import Heffter.Soundness.Supplies

/-! # What an exported theorem imports -/

namespace Heffter

variable {shiftable : Bool} {L d : Nat}

theorem Realised.square : Realised shiftable true L L d d → 0 < L → DiagonalSquare L d
  | ⟨cells, array, _, banded⟩, positive => ⟨cells, array, (banded rfl).diagonal positive⟩

theorem Realised.shiftableSquare : Realised true true L L d d → 0 < L →
    ∃ cells, IsHeffter L L d d cells ∧ Diagonal L d cells ∧
      Balanced Cell.row cells ∧ Balanced Cell.column cells
  | ⟨cells, array, balanced, banded⟩, positive =>
    ⟨cells, array, (banded rfl).diagonal positive, balanced rfl⟩

end Heffter
