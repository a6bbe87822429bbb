import Heffter.Generated.Archdeacon
import Heffter.Lemmas.Sets

/-!
# The two theorems

`Heffter/Statement.lean` and `Heffter/SetStatement.lean` state them. The guards fail the build if a
proof rests on anything but Lean's three standard axioms, such as an unfinished step or the compiler.
-/

namespace Heffter

theorem archdeacon : ArchdeaconsConjecture := Stored.proof

/-- info: 'Heffter.archdeacon' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in
#print axioms archdeacon

theorem integer_sets : IntegerSetsExist := sets_of Stored.blocks Stored.supplies

/-- info: 'Heffter.integer_sets' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in
#print axioms integer_sets

end Heffter
