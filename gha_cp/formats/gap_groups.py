"""Groups and their elements in GAP's language."""

from gha_cp.groups import (
    CyclicGroup,
    DihedralGroup,
    DirectProduct,
    Group,
    PermutationGroup,
    TableGroup,
)
from gha_cp.groups.dihedral import InvertingExtension

_LETTERS = (
    'letters := FreeGroup(IsSyllableWordsFamily, "a", "b");; a := letters.1;; b := letters.2;;'
)


def gap_entry(group: Group, element: int) -> str:
    """The label as a GAP expression: an integer, a word, a permutation, or a list of these."""
    if not isinstance(group, DirectProduct):
        return str(group.label(element))
    parts = (gap_entry(part, element // stride % part.order) for part, stride in group.strides())
    return f"[{','.join(parts)}]"


def gap_letters(group: Group) -> list[str]:
    """What must be defined before the entries can be written."""
    factors = group.factors if isinstance(group, DirectProduct) else [group]
    return [_LETTERS] if any(isinstance(part, InvertingExtension) for part in factors) else []


def gap_group(group: Group) -> list[str]:
    """Define G, `element` from entries to G, and `plus`, `minus` and `zero` on G."""
    if isinstance(group, CyclicGroup):
        return [
            f"v := {group.order};; G := Integers mod v;; element := x -> x mod v;;",
            "plus := {x, y} -> (x + y) mod v;; minus := x -> -x mod v;; zero := 0;;",
        ]
    if isinstance(group, DirectProduct):
        numbers = range(1, len(group.factors) + 1)
        lines = [line for i in numbers for line in _factor(group.factors[i - 1], str(i))]
        parts = (f"Image(Embedding(G, {i}), element{i}(x[{i}]))" for i in numbers)
        lines += [
            f"G := DirectProduct({', '.join(f'G{i}' for i in numbers)});;",
            f"element := x -> {' * '.join(parts)};;",
        ]
    else:
        lines = _factor(group, "")
    return [*lines, "plus := \\*;; minus := Inverse;; zero := One(G);;"]


def _factor(group: Group, suffix: str) -> list[str]:
    name, element = f"G{suffix}", f"element{suffix}"
    if isinstance(group, CyclicGroup):
        generator = f"{name}.1" if group.order > 1 else f"One({name})"
        return [f"{name} := CyclicGroup({group.order});; {element} := x -> {generator}^x;;"]
    if isinstance(group, InvertingExtension):
        family = "DihedralGroup" if isinstance(group, DihedralGroup) else "DicyclicGroup"
        rotation = f"{name}.2" if group.rotations > 1 else f"One({name})"
        return [
            f"{name} := {family}({group.order});;",
            f"{element} := function(x) if x = 1 then return One({name}); fi;",
            f"  return MappedWord(x, [a, b], [{rotation}, {name}.1]); end;;",
        ]
    if isinstance(group, PermutationGroup):
        families = {"S": "SymmetricGroup", "A": "AlternatingGroup"}
        if group.name[0] in families:
            made = f"{families[group.name[0]]}({int(group.name[1:])})"
        else:
            made = f"Group([{group.name[1:-1]}], ())"
        return [f"{name} := {made};; {element} := x -> x;;"]
    assert isinstance(group, TableGroup)
    rows = ",\n  ".join(map(str, group.spec()["table"]))
    return [
        f"regular{suffix} := List(TransposedMat([\n  {rows}]), PermList);;",
        f"{name} := Group(regular{suffix});; {element} := x -> regular{suffix}[x];;",
    ]
