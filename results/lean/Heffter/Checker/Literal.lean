import Lean.Elab.Term
import Lean.Meta.AppBuilder

/-!
# Reading large data

`literal% x` is the value `x`, made of numerals, lists and `⟨...⟩`. It is read many times faster
than the same term without the prefix. Nothing rests on this file: the kernel checks its result.
-/

namespace Heffter

open Lean Elab Meta

partial def readLiteral (type : Expr) (term : Syntax) : TermElabM Expr :=
  match term with
  | `($n:num) =>
    let n := mkRawNatLit n.getNat
    pure (if type.isConstOf ``Int then mkApp (mkConst ``Int.ofNat) n else n)
  | `(-$n:num) =>
    pure <| match n.getNat with
      | 0 => mkApp (mkConst ``Int.ofNat) (mkRawNatLit 0)
      | n + 1 => mkApp (mkConst ``Int.negSucc) (mkRawNatLit n)
  | `([$items,*]) => do
    let_expr List item := ← whnfR type | throwErrorAt term "expected {type}, not a list"
    items.getElems.foldrM (init := mkApp (mkConst ``List.nil [0]) item) fun x rest =>
      return mkApp3 (mkConst ``List.cons [0]) item (← readLiteral item x) rest
  | `(⟨$fields,*⟩) => do
    let make ← getConstInfo (type.constName ++ `mk)
    let types := make.type.getForallBinderNames.length
    unless fields.getElems.size = types do throwErrorAt term "{type} has {types} fields"
    let (value, _) ← fields.getElems.foldlM (init := (mkConst make.name, make.type))
      fun (value, rest) x => return (mkApp value (← readLiteral rest.bindingDomain! x), rest.bindingBody!)
    pure value
  | _ => throwErrorAt term "expected a numeral, a list or ⟨...⟩"

elab "literal% " term:term:max : term <= type => do readLiteral (← whnfR type) term

end Heffter
