import Heffter.Generated.Archdeacon

/-! # Archdeacon's conjecture, as `Heffter/Statement.lean` states it -/

theorem Heffter.archdeacon : Heffter.ArchdeaconsConjecture := Heffter.Stored.proof

-- The build fails if the proof rests on anything more, such as an unfinished step or the compiler.
/-- info: 'Heffter.archdeacon' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in
#print axioms Heffter.archdeacon
