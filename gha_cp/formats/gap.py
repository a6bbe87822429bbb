"""The GAP format: the array, its group, and a program with which GAP checks it on loading."""

import json
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gha_cp.base.escaping import gap_string
from gha_cp.core.array import Array, Side
from gha_cp.core.definitions.lines import given_sum_property, simple_property, sum_property
from gha_cp.core.options import Simple, Sum
from gha_cp.core.problem import Problem
from gha_cp.core.properties import Scope
from gha_cp.formats.content import FileContent, written_rows
from gha_cp.formats.text.cells import Label
from gha_cp.formats.text.statements import PROGRAM, note_lines
from gha_cp.formats.text.written import WrittenArray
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
# GAP prints the name of each check that it made. Skeleton, frame and strictness get none.
GAP_SCOPE = Scope(
    "the gap format",
    "signed sum integer simple alternating compatible period cycles skeleton frame "
    "shiftable row_sums column_sums arrays weak strictly_weak",
)
_OPENING = "# Read this file in GAP. A is the array, with 0 in its empty cells."
_TOOLS = """\
rows := List([1..Length(A)], i -> List(rowOrders[i], j -> A[i][j]));;
columns := List([1..Length(A[1])], j -> List(columnOrders[j], i -> byColumns[i][j]));;
lines := Concatenation(rows, columns);; orders := Concatenation(rowOrders, columnOrders);;
total := line -> Iterated(List(line, element), plus);;
partialSums := function(line) local sums, x; sums := [zero];
  for x in line do Add(sums, plus(sums[Length(sums)], element(x))); od; return sums; end;;
checked := [];;
check := function(name, holds)
  if not holds then Error("the array fails: ", name); fi; Add(checked, name); end;;"""
_MULTIPLES = """\
multiples := function(g) local all, x; all := [zero]; x := g;
  while x <> zero do Add(all, x); x := plus(x, g); od; return all; end;;"""
_TOUR = """\
tourLength := function() local after, turn, i, j, way, steps;
  after := {order, x} -> order[(Position(order, x) - 1 + way) mod Length(order) + 1];
  turn := function() if element(A[i][j]) <> element(byColumns[i][j]) then way := -way; fi; end;
  i := 1; j := rowOrders[1][1]; way := 1; steps := 0;
  repeat j := after(rowOrders[i], j); turn(); i := after(columnOrders[j], i); turn();
    steps := steps + 1;
  until i = 1 and j = rowOrders[1][1] and way = 1; return steps; end;;"""
_WEIGHTS = """List(rowOrders, SortedList) = filled(A) and List(rows, Length) = rowWeights
  and List(columnOrders, SortedList) = filled(TransposedMat(A))
  and List(columns, Length) = columnWeights"""

_UP_TO_SIGN = """filled(byColumns) = filled(A) and ForAll([1..Length(A)], i -> ForAll(rowOrders[i],
  j -> element(byColumns[i][j]) in [element(A[i][j]), minus(element(A[i][j]))]))"""
_SHIFTABLE = "ForAll(lines, line -> 2 * Number(line, x -> x > 0) = Length(line))"


def as_gap(content: FileContent) -> str:
    """Only a verified array comes with its group and checks. Otherwise its words are strings."""
    before, after = [], []
    if content.grid is None:
        matrix = "fail"
    elif content.verified and content.array is not None and content.problem is not None:
        matrix = _matrix(written_rows(_in_gap(content.grid, content.array), "0"))
        before = _gap_letters(content.array.group)
        after = [*_gap_group(content.array.group), *_checks(content.array, content.problem)]
    else:
        matrix = _matrix(written_rows(content.grid, "0", gap_string))
    lines = [
        _OPENING,
        *([f"# {PROGRAM}", *before] if before else []),
        *note_lines(content.note(with_flips=True), "#"),
        f"A := {matrix};;",
        f"# {PROGRAM}",
        f"title := {gap_string(content.heading)};;",
        f"remarks := [{', '.join(map(gap_string, content.remarks))}];;",
        *after,
    ]
    return "\n".join(lines) + "\n"


def _matrix(rows: Iterator[list[str]]) -> str:
    return "[\n" + ",\n".join(f"  [{', '.join(fields)}]" for fields in rows) + "\n]"


def _in_gap(grid: WrittenArray, array: Array) -> WrittenArray:
    if not isinstance(grid.labels, list):
        return grid
    return replace(grid, labels=[_gap_entry(array.group, x) for x in array.entries.tolist()])


def _checks(array: Array, problem: Problem) -> Iterator[str]:
    yield f"rowWeights := {list(problem.rows)};; columnWeights := {list(problem.columns)};;"
    yield f"S := {_support(problem)};;"
    yield "filled := M -> List(M, line -> Filtered([1..Length(line)], k -> line[k] <> 0));;"
    if problem.needs_orderings:
        for side in Side:
            orders = json.dumps(getattr(array, f"{side}_orders"))
            yield f"{side}Orders := List({orders}, order -> order + 1);;"
    else:
        yield "rowOrders := filled(A);; columnOrders := filled(TransposedMat(A));;"
    yield f"byColumns := {_as_columns_read(array) if problem.weak else 'A'};;"
    if problem.arrays > 1:
        m, n = problem.member_shape
        block = f"A{{[1..{m}] + k * {m}}}{{[1..{n}] + k * {n}}}"
        yield f"arrays := List([0..{problem.arrays - 1}], k -> {block});;"
    yield _TOOLS
    if problem.period or problem.cycles:
        yield _MULTIPLES
    if problem.compatible:
        yield _TOUR
    for name, condition in _conditions(array, problem):
        yield f"check({gap_string(name)}, {condition});;"
    yield 'Print("GAP checked: ", JoinStringsWithSeparator(checked, ", "), "\\n");'


def _as_columns_read(array: Array) -> str:
    entries = array.read(Side.COLUMN).tolist()
    labels: list[Label] = [_element(array.group, x) for x in entries]
    return _matrix(written_rows(WrittenArray(array.shape, array.rows, array.columns, labels), "0"))


def _element(group: Group, entry: int) -> str:
    """Over Z_v the integer stays as it is, since it may stand for itself."""
    return str(entry) if isinstance(group, CyclicGroup) else _gap_entry(group, entry)


def _support(problem: Problem) -> str:
    """Each element as often as it is used."""
    group, support = problem.group, problem.support
    if not isinstance(group, CyclicGroup):
        return f"[{', '.join(_gap_entry(group, x) for x in support.multiset().tolist())}]"
    elements, counts = support.elements, support.counts
    ends = np.flatnonzero(np.append((np.diff(elements) != 1) | (np.diff(counts) != 0), True))
    runs = zip(elements[np.append(0, ends[:-1] + 1)], elements[ends], counts[ends], strict=True)
    parts = (
        f"[{first}..{last}]" if count == 1 else f"List([1..{count}], i -> [{first}..{last}])"
        for first, last, count in runs
    )
    return f"Flat([{', '.join(parts)}])"


def _conditions(array: Array, problem: Problem) -> Iterator[tuple[str, str]]:
    yield "weights", _WEIGHTS
    key = "element" if problem.signed else "x -> Minimum(element(x), minus(element(x)))"
    yield "support", f"SortedList(List(Concatenation(rows), {key}))\n  = SortedList(List(S, {key}))"
    if problem.weak:
        yield "the columns read the same entries up to sign", _UP_TO_SIGN
    if problem.arrays > 1:
        m, n = problem.member_shape
        inside = f"j -> QuoInt(i - 1, {m}) = QuoInt(j - 1, {n})"
        name = f"set of {problem.arrays} arrays"
        yield name, f"ForAll([1..Length(A)], i -> ForAll(rowOrders[i], {inside}))"
    if problem.shiftable:
        yield "shiftable", _SHIFTABLE
    for side in Side:
        if (sums := problem.line_sums(side)) is not None:
            given = f"[{', '.join(_element(array.group, x) for x in sums.tolist())}]"
            found, wanted = (
                ("Sum", given) if problem.integer else ("total", f"List({given}, element)")
            )
            yield given_sum_property(problem, side), f"List({side}s, {found}) = {wanted}"
    if problem.alternating and (positive := _positive(array, problem)):
        yield (
            "alternating",
            "ForAll(List(Concatenation(A, TransposedMat(byColumns)),\n"
            f"  line -> List(Filtered(line, x -> x <> 0), x -> {positive})),\n"
            "  signs -> ForAll([2..Length(signs)], k -> signs[k] <> signs[k - 1]))",
        )
    if problem.sum is not Sum.ANY:
        yield sum_property(problem), f"ForAll(lines, line -> {_sum_condition(problem)})"
    if problem.simple:
        yield simple_property(problem), _simple_condition(problem)
    if problem.cycles:
        yield (
            "cycles",
            "ForAll(lines, line -> IsDuplicateFree(ListX(multiples(total(line)),\n"
            "  partialSums(line){[1..Length(line)]}, plus)))",
        )
    if problem.compatible:
        yield "compatible", "tourLength() = Sum(rowWeights)"


def _positive(array: Array, problem: Problem) -> str | None:
    """The test for a plus sign, or None where an involution or a signed support blurs it."""
    if not problem.integer and (array.group.negate(array.elements) == array.elements).any():
        return None
    if isinstance(array.group, CyclicGroup):
        return "x > 0"
    return None if problem.signed else "x in S"


def _sum_condition(problem: Problem) -> str:
    if problem.period:
        return f"Length(multiples(total(line))) = {problem.period}"
    relation = "=" if problem.sum is Sum.ZERO else "<>"
    return f"Sum(line) {relation} 0" if problem.integer else f"total(line) {relation} zero"


def _simple_condition(problem: Problem) -> str:
    """No proper run sums to zero, so only the first and last partial sums may be equal."""
    simple = (
        "ForAll(List(lines, partialSums), sums -> IsDuplicateFree(sums{[2..Length(sums)]})\n"
        "  and IsDuplicateFree(sums{[1..Length(sums) - 1]}))"
    )
    if not problem.needs_natural_orderings:
        return simple
    if problem.simple is Simple.GLOBAL:
        natural = "IsSSortedList(o)"
    else:
        natural = "Number([1..Length(o)], k -> o[k] > o[k mod Length(o) + 1]) <= 1"
    ways = "[order, Reversed(order)]" if problem.compatible else "[order]"
    return f"{simple}\n  and ForAll(orders, order -> ForAny({ways}, o -> {natural}))"


def _gap_entry(group: Group, element: int) -> str:
    """The label as a GAP expression: an integer, a word, a permutation, or a list of these."""
    if not isinstance(group, DirectProduct):
        return str(group.label(element))
    parts = (_gap_entry(part, element // stride % part.order) for part, stride in group.strides())
    return f"[{','.join(parts)}]"


def _gap_letters(group: Group) -> list[str]:
    """What must be defined before the entries can be written."""
    factors = group.factors if isinstance(group, DirectProduct) else [group]
    return [_LETTERS] if any(isinstance(part, InvertingExtension) for part in factors) else []


def _gap_group(group: Group) -> list[str]:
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
