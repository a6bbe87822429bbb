"""The problem that a grid was meant to solve, where nobody states it.

The support is always the whole group less a subgroup, and the sums are zero, unless the options
say otherwise. Reading either off the entries would make any damaged array valid.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from gha_cp.base.errors import InputError, quoted
from gha_cp.base.indexing import Ints
from gha_cp.base.tokens import positive_integer
from gha_cp.core.options import Sum
from gha_cp.core.problem import Problem
from gha_cp.core.problem.notation import nasm_options
from gha_cp.core.problem.weights import format_weights, is_constant, parse_weights
from gha_cp.formats.kinds import EntryCounts, Parameters, kinds_for, likeliest
from gha_cp.formats.text.cells import MARK, is_word
from gha_cp.formats.text.written import WrittenArray, lost_cells
from gha_cp.groups import CyclicGroup, DihedralGroup, Group, parse_group

Options = dict[str, Any]
_NASM_OPTIONS = {"rows", "columns", "skeleton", "frame", "alternating"}
_EXPONENT = re.compile(r"a\^-?([0-9]+)")
_LARGEST_SEARCHED_GROUP = 1_000_000


class NoGroupError(InputError):
    """The cells are readable, but are not known to be elements of a group."""


@dataclass
class Inference:
    """`alternatives` are further options under which the grid may be valid after all."""

    options: Options
    assumed: list[str] = field(default_factory=list)
    alternatives: list[Options] = field(default_factory=list)


def infer(grid: WrittenArray, given: Options) -> Inference:
    """The options that were given, completed from the grid."""
    found = Inference(dict(given))
    entries = grid.labels
    if not len(grid) and not given.keys() >= {"rows", "columns"}:
        raise NoGroupError("the array has no filled cell")
    if "group" in given:
        found.options["group"] = parse_group(given["group"])
    elif isinstance(entries, list):
        found.options["group"] = group = group_of_words(grid)
        found.assumed.append(f"The words in a and b are elements of {group.name}.")
    if len(grid.flipped) and not given.keys() & {"weak", "strictly_weak"}:
        found.options["weak"] = True
        found.assumed.append("It is meant as a weak array, since some cells have two signs.")
    cyclic = isinstance(found.options.get("group", CyclicGroup(1)), CyclicGroup)
    counts = EntryCounts(grid, entries) if cyclic and not isinstance(entries, list) else None
    is_nasm = counts is not None and given.keys() <= _NASM_OPTIONS and _holds_signs(counts.entries)
    is_nasm &= not len(grid.flipped)
    zero_sum = Problem(1, 1, sum=given.get("sum"), period=given.get("period")).sum is Sum.ZERO
    zero_sum &= not (is_nasm or given.keys() & {"row_sums", "column_sums"})
    if is_nasm:
        vouched = partial(_alternates, grid)
    elif zero_sum:
        vouched = partial(_fits_as_counted, grid, counts)
    else:
        vouched = partial(bool, given.keys() & {"row_sums", "column_sums"})
    cells = _infer_weights(grid, found, vouched)
    if is_nasm:
        found.options |= nasm_options() | {"multiplicity": cells}
        found.assumed.append("A matrix of 1 and -1 is meant as a NASM.")
        (least, most) = sorted(grid.shape)
        if most > least > 2 and most % least == 0 and "rows" not in given:
            found.assumed.append(f"It is one matrix, though it could be {most // least} squares.")
        return found
    if "support" in given or "subgroup" in given:
        _infer_multiplicity(found, cells)
    elif counts is not None:
        _infer_cyclic_kind(grid, found, counts, cells, zero_sum)
    else:
        _infer_subgroup(grid, found, cells)
    if "support" not in given:
        found.assumed.append("The support is the whole group, less the subgroup of order t.")
    if not given.keys() & {"sum", "period", "row_sums", "column_sums"}:
        found.assumed.append("The lines are to sum to zero.")
        found.alternatives.append({"sum": "nonzero"})
    return found


def group_of_words(grid: WrittenArray) -> Group:
    """The dihedral group that the words would fill, or else the least that keeps them apart."""
    labels = grid.label_list()
    for cell, label in enumerate(labels):
        if label == MARK:
            raise NoGroupError(f"{grid.place(cell)} is marked but not filled; use it as --skeleton")
        if isinstance(label, str) and not is_word(label.removeprefix("-")):
            raise NoGroupError(f"{grid.place(cell)} holds {quoted(label)}; name its --group")
    top = max(map(int, _EXPONENT.findall(" ".join(map(str, labels)))), default=1)
    filled = (n for n in (top + 1, 2 * top, 2 * top + 1) if 2 * len(grid) % (2 * n - 1) == 0)
    return DihedralGroup(next(filled, 2 * top + 1))


def _holds_signs(entries: Ints) -> bool:
    """One stray entry makes a damaged NASM, not an array of another kind."""
    strays = int(np.count_nonzero(np.abs(entries) != 1))
    return len(entries) > 0 and strays <= (len(entries) > 3)


def _infer_weights(grid: WrittenArray, found: Inference, vouched: Callable[[], bool]) -> int:
    """Set the weights that were not given, and return the number of cells.

    Weights one cell from uniform have two readings, and the one that is taken is named. They
    stand if the array is `vouched` for as it is, by its sums or by its alternating signs.
    """
    arrays = positive_integer(found.options.get("arrays", 1), "the number of arrays")
    if grid.shape[0] % arrays or grid.shape[1] % arrays:
        raise InputError(
            f"a {grid.shape[0]} x {grid.shape[1]} matrix is no set of {arrays} arrays; the file "
            f"must hold just {arrays} arrays, or one matrix with them down its diagonal"
        )
    counted = {
        key: np.bincount(lines, minlength=length)[: length // arrays]
        for key, lines, length in zip(
            ("rows", "columns"), (grid.rows, grid.columns), grid.shape, strict=True
        )
    }
    missing = [key for key in counted if key not in found.options]
    even = _evened(counted) if len(missing) == 2 else None
    counted = {key: np.maximum(weights, 1) for key, weights in counted.items()}
    if even and not vouched():
        found.alternatives.append({key: format_weights(counted[key]) for key in counted})
        found.assumed.append(
            "The weights are uniform, but one cell was lost or added. "
            "If they are meant as counted, give --rows and --columns."
        )
        counted = even
    elif missing:
        doubt = ", though they are one cell from uniform: check that none was lost or added"
        found.assumed.append(
            f"The weights of the {' and '.join(missing)} are as counted{doubt * bool(even)}."
        )
    found.options = counted | found.options
    return arrays * int(parse_weights(found.options["rows"], "row").sum())


def _fits_as_counted(grid: WrittenArray, counts: EntryCounts | None) -> bool:
    """Zero sums expose a lost entry by themselves. Outside Z_v that is left to the verifier."""
    if counts is None:
        return True
    # An integer array that lost its largest entry x is zero-sum over Z_x, and may fill it twice
    # over. But its signed entries then pass x/2, as nobody would write them.
    least = 2 * int(np.abs(counts.entries).max()) if counts.entries.min(initial=0) < 0 else 0
    orders = {
        kind.order for kind in kinds_for(max(len(grid), 1), {}) if kind.order >= max(least, 4)
    }
    return any(not counts.failures(v, 24) and not counts.failures(v) for v in orders)


def _alternates(grid: WrittenArray) -> bool:
    signs, down = np.asarray(grid.labels), np.argsort(grid.columns, kind="stable")
    return not any(
        ((np.diff(lines) == 0) & (entries[1:] != -entries[:-1])).any()
        for lines, entries in ((grid.rows, signs), (grid.columns[down], signs[down]))
    )


def _evened(weights: dict[str, Ints]) -> dict[str, Ints] | None:
    """Uniform weights, if just one row and one column are both a cell short, or both over."""
    for change in (1, -1):
        cells = int(weights["rows"].sum()) + change
        even = {key: np.full_like(each, cells // len(each)) for key, each in weights.items()}
        gaps = [(even[key] - each)[even[key] != each].tolist() for key, each in weights.items()]
        if (
            cells > 0
            and gaps == [[change], [change]]
            and not all(map(is_constant, weights.values()))
        ):
            return even
    return None


def _infer_multiplicity(found: Inference, cells: int) -> None:
    if "multiplicity" in found.options:
        return
    single = Problem.parse(**found.options | {"skeleton": None}).doubled_support_size
    if 0 < single < 2 * cells and 2 * cells % single == 0:
        found.options["multiplicity"] = fold = 2 * cells // single
        found.assumed.append(f"lambda = {fold}, since the support then fills the array.")


def _given_kind(options: Options) -> Options:
    given = {
        key: positive_integer(options[key], key)
        for key in ("multiplicity", "relative")
        if key in options
    }
    return given | ({"order": options["group"].order} if "group" in options else {})


def _infer_cyclic_kind(
    grid: WrittenArray, found: Inference, counts: EntryCounts, cells: int, zero_sum: bool
) -> None:
    given = _given_kind(found.options)
    if not (kinds := kinds_for(cells, given)):
        return
    kind, passed_over = likeliest(counts, kinds, zero_sum)
    if zero_sum and grid.spaced:
        _require_no_lost_cells(grid, counts, kind)
    found.options |= {"multiplicity": kind.multiplicity, "relative": kind.relative}
    if len(given) < 3:
        found.assumed.append(
            f"The group is Z{kind.order}, with t = {kind.relative} and "
            f"lambda = {kind.multiplicity}."
        )
    if kind.multiplicity > 1 and (layout := _several_in_one(grid, counts, kind.multiplicity)):
        found.assumed.append(f"It is one array, though it could be {kind.multiplicity} {layout}.")
    if passed_over:
        changed = zip(("multiplicity", "relative"), passed_over, strict=False)
        found.alternatives.append({k: x for k, x in changed if k == "relative" or x > 1})


def _several_in_one(grid: WrittenArray, counts: EntryCounts, fold: int) -> str | None:
    """Arrays that were pasted together make one of a larger lambda."""
    layouts = "one above another", "side by side"
    sizes = np.abs(counts.entries)
    for lines, length, layout in zip(counts.lines, grid.shape, layouts, strict=True):
        if length % fold == 0 and length > 2 * fold:
            strips = np.column_stack([lines // (length // fold), sizes])
            # A few repeats are allowed, since one of the arrays may be damaged.
            if len(sizes) - len(np.unique(strips, axis=0)) <= len(sizes) // 12:
                return layout
    return None


def _require_no_lost_cells(grid: WrittenArray, counts: EntryCounts, kind: Parameters) -> None:
    """Rows that are right above columns that are wrong have been pushed together."""
    rows, columns = counts.failing_lines(kind.order)
    if len(rows) or not len(columns) or counts.misfit(kind):
        return
    if not counts.is_one_slip_from(kind):
        raise lost_cells(grid, "every row sums to zero but the columns do not")


def _infer_subgroup(grid: WrittenArray, found: Inference, cells: int) -> None:
    """Over another group, t > 1 only if the unused elements are exactly a subgroup."""
    group: Group = found.options["group"]
    kinds = {kind.relative: kind for kind in kinds_for(cells, _given_kind(found.options))}
    kind = kinds.get(1)
    if kinds.keys() - {1} and group.order <= _LARGEST_SEARCHED_GROUP:
        used = elements_of(grid, group)
        unused = np.setdiff1d(np.arange(1, group.order), [used, group.negate(used)])
        if (
            len(unused)
            and len(unused) + 1 in kinds
            and len(group.generated(unused)) == len(unused) + 1
        ):
            kind = kinds[len(unused) + 1]
            found.options["subgroup"] = [str(group.label(x)) for x in _generators(group, unused)]
    if kind is None and len(kinds) == 1 and "relative" in found.options:
        (kind,) = kinds.values()
    if kind is not None:
        found.options |= {"multiplicity": kind.multiplicity, "relative": kind.relative}
        found.assumed.append(f"t = {kind.relative} and lambda = {kind.multiplicity}.")
    elif not _given_kind(found.options):
        found.assumed.append("t = 1 and lambda = 1, though no values fit; give the --support.")


def _generators(group: Group, members: Ints) -> list[int]:
    chosen: list[int] = []
    while len(members):
        chosen.append(int(members[0]))
        members = np.setdiff1d(members, group.generated(np.array(chosen)))
    return chosen


def elements_of(grid: WrittenArray, group: Group) -> Ints:
    """Each cell's element, with 0 for the identity. Over Z_v it is the integer as written."""
    if isinstance(group, CyclicGroup) and not isinstance(grid.labels, list):
        return grid.labels
    labels = grid.label_list()
    elements = {}
    for label in dict.fromkeys(labels):
        try:
            # The row of a flipped cell may read the negative of a word or a tuple.
            negated = isinstance(label, str) and label.startswith("-")
            element = group.element(str(label)[1:] if negated else label)
            elements[label] = group.minus(element) if negated else element
        except InputError as error:
            raise InputError(f"{grid.place(labels.index(label))}: {error}") from None
    return np.fromiter(map(elements.__getitem__, labels), np.int64, len(labels))
