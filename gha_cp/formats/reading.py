"""An array from a file, with the problem that it is meant to solve."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.files import PathLike, name_of, read_content
from gha_cp.base.indexing import Ints, offsets
from gha_cp.base.structured import require_known_keys
from gha_cp.base.tokens import integer, positive_integer
from gha_cp.core.array import Array, OrderingError, Side
from gha_cp.core.definitions.violation import Violation, listed
from gha_cp.core.orderings.find import ordered_properties
from gha_cp.core.problem import Problem
from gha_cp.core.problem.record import combined_options, overridden
from gha_cp.core.problem.sources import options_in_table
from gha_cp.core.problem.weights import parse_weights
from gha_cp.core.properties import option_names
from gha_cp.core.verification import Report, verify
from gha_cp.formats.documents import grid_in_json
from gha_cp.formats.headings import HeadingOptions, read_heading, speaks_of_sums
from gha_cp.formats.inference import Options, elements_of, group_of_words, infer
from gha_cp.formats.text.grids import Choice, grid_in, split_choice
from gha_cp.formats.text.outline import is_own_document
from gha_cp.formats.text.tables import Shape
from gha_cp.formats.text.written import Lists, WrittenArray, as_lists, lost_cells, with_listed_flips
from gha_cp.groups import CyclicGroup, DirectProduct, Group, PermutationGroup, parse_group


@dataclass(frozen=True)
class LoadedArray:
    """An array as a file has it, not yet verified.

    `assumed` says in sentences what was inferred, since neither the file nor the options state it,
    and names any numbers in the file that are no part of an array.

    >>> from gha_cp import Array, Problem
    >>> array = Array.from_rows([[-8, 1, 7], [2, -5, 3], [6, 4, 9]])
    >>> LoadedArray(array, Problem.parse("H(3;3)")).verify().valid
    True
    """

    array: Array
    problem: Problem
    assumed: tuple[str, ...] = ()
    _grid: WrittenArray | None = field(default=None, repr=False, compare=False)
    _options: Options = field(default_factory=dict, repr=False, compare=False)
    _faults: tuple[Violation, ...] = field(default=(), repr=False)
    # The file states this very problem, or else nothing at all was stated.
    _is_own: bool = field(default=False, repr=False)
    _is_guess: bool = field(default=False, repr=False)
    _orderings_are_claims: bool = field(default=False, repr=False)
    _alternatives: tuple[Options, ...] = field(default=(), repr=False, compare=False)

    @property
    def source(self) -> str:
        """What was read, such as "lines 3-6 of paper.tex". It is empty if no file was."""
        return "" if self._grid is None else self._grid.source

    def verify(self, time_limit: float | None = 60, *, cross_check: bool = False) -> Report:
        """The verifier's report, with any fault of the file that the array cannot hold.

        The file's orderings are checked as they stand when its own problem rests on them and no
        more is asked of them. Otherwise the verifier may look for others. `cross_check` is
        as for `gha_cp.verify`.
        """
        if self._faults and self.array.group != self.problem.group:
            shape = verify(self.array, self.problem).violations[:-1]
            return Report(self.array, (), shape or list(self._faults))
        reorder = not self._orderings_are_claims
        report = verify(
            self.array,
            self.problem,
            reorder=reorder,
            time_limit=time_limit,
            cross_check=cross_check,
        )
        failed = {fault.property for fault in self._faults}
        holds = tuple(name for name in report.holds if name not in failed)
        return Report(report.array, holds, [*report.violations, *self._faults], report.caveat)


def read_array(
    path: PathLike,
    choice: int | range | None = None,
    *,
    problem: Problem | PathLike | None = None,
    **options: Any,
) -> LoadedArray:
    """Read an array from a file in any form that `gha verify` takes, or from `-`.

    `choice` picks one of several arrays, counting from 1, and a range of them makes a set. So do
    `paper.tex#2` and `paper.tex#2-3`. The problem is `problem` (a notation or a file will do), or
    else the one that the file states, or else inferred. The problem options override each of
    these. None stands for "not given".

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "array.txt")
    ...     _ = path.write_text("A = [-8 1 7; 2 -5 3; 6 4 9]")
    ...     loaded = read_array(path)
    >>> loaded.problem, loaded.verify().valid
    (<problem H(3;3) over Z19>, True)
    """
    return interpret(*grid_and_problem(path, choice, problem, options), options)


def grid_and_problem(
    path: PathLike, choice: Choice | None, source: Problem | PathLike | None, options: Options
) -> tuple[WrittenArray, Problem | Options | None]:
    """The cells of a file, and the problem that the user names, with the options in force."""
    require_known_keys(options, option_names(), "the problem's options")
    options = _given(options)
    if isinstance(source, Problem):
        problem = _with_options(source, options)
        return _load_grid(path, choice, problem.shape, problem.group, problem.arrays), problem
    if source is not None:
        options = combined_options(source, options)
    shape, arrays = None, positive_integer(options.get("arrays", 1), "the number of arrays")
    if options.keys() >= {"rows", "columns"}:
        m, n = (len(parse_weights(options[f"{side}s"], side)) for side in Side)
        shape = arrays * m, arrays * n
    group = parse_group(options["group"]) if "group" in options else None
    return _load_grid(path, choice, shape, group, arrays), None if source is None else options


def _load_grid(
    path: PathLike, choice: Choice | None, shape: Shape | None, group: Group | None, arrays: int
) -> WrittenArray:
    """The cells of a file, with its problem, if any, as options in `stated["problem"]`."""
    path, choice = split_choice(path, choice)
    content, name = read_content(path), name_of(path)
    if is_own_document(content):
        grid = grid_in_json(content, name, choice)
    else:
        tuples = isinstance(group, DirectProduct | PermutationGroup)
        grid = grid_in(content, name, choice, shape, tuples=tuples, arrays=arrays)
    grid = with_listed_flips(grid, grid.stated.get("flipped"))
    table = grid.stated.get("problem")
    if isinstance(table, str):
        table = {"problem": table}
    if table is None:
        verified = grid.stated.get("verified")
        names = list(map(str, verified)) if isinstance(verified, list) else None
        heading = read_heading(str(grid.stated.get("heading")), names)
        options, grid = heading.options, replace(grid, stated=grid.stated | {"heading": heading})
    elif isinstance(table, dict):
        options = options_in_table(table, f"the problem in {name}", Path(path).parent)
    else:
        raise InputError(f"the problem in {name} is an object of options, not {quoted(table)}")
    return replace(grid, stated=grid.stated | {"problem": _given(options)})


def interpret(grid: WrittenArray, named: Problem | Options | None, options: Options) -> LoadedArray:
    """The grid as an array over the group of its problem."""
    options, stored = _given(options), grid.stated.get("problem", {})
    own = _own_problem(stored, options)
    assumed, alternatives = list(grid.remarks), []
    if isinstance(named, Problem):
        problem, fixed = named, True
    elif named is not None:
        problem, fixed = _named_problem(grid, named, own, assumed)
    elif own is not None:
        problem, fixed = _with_options(own, options), True
    else:
        given = overridden(stored, options)
        if grid.modulus:
            given = {"group": CyclicGroup(grid.modulus)} | given
        inferred = infer(grid, given)
        problem, fixed = Problem.parse(**inferred.options), "group" in given
        assumed += inferred.assumed
        alternatives = inferred.alternatives
    if grid.modulus and problem.group != CyclicGroup(grid.modulus):
        raise InputError(
            f"the entries are in Z{grid.modulus}, but the problem is over {problem.group.name}"
        )
    if named is None and isinstance(heading := grid.stated.get("heading"), HeadingOptions):
        assumed += filter(None, [heading.unread, "" if speaks_of_sums(options) else heading.sums])
    if grid.spaced and _has_lost_cells(grid, problem):
        raise lost_cells(grid, f"the problem has {problem.shape[1]} columns")
    array, faults = _array_of(grid, problem, fixed, assumed)
    try:
        array = _with_stated_orderings(array, grid.stated)
    except OrderingError as error:
        faults.append(Violation("orderings", str(error)))
    return LoadedArray(
        array,
        problem,
        tuple(assumed),
        grid,
        options,
        tuple(faults),
        _is_own=problem is own,
        _is_guess=named is None and not (stored or options),
        _orderings_are_claims=own is not None and _asks_no_more(problem, own),
        _alternatives=tuple(alternatives),
    )


def _given(options: Options) -> Options:
    return {key: value for key, value in options.items() if value is not None}


def _own_problem(stored: Options, options: Options) -> Problem | None:
    if not stored.keys() >= {"rows", "columns"}:
        return None
    if isinstance(group := stored.get("group"), str) and "table(" in group:
        if "group" not in options:
            raise InputError(f"the file does not hold the group {quoted(group)}; give --group")
        stored = stored | {"group": options["group"]}
    return Problem.parse(**stored)


def _named_problem(
    grid: WrittenArray, named: Options, own: Problem | None, assumed: list[str]
) -> tuple[Problem, bool]:
    """The problem that the user names, and whether its group was stated or is the default."""
    group = named.get("group")
    if group is None and own is not None and not isinstance(own.group, CyclicGroup):
        group = own.group
        assumed.append(f"The group is the file's, {group.name}.")
    elif group is None and isinstance(grid.labels, list):
        group = group_of_words(grid)
        assumed.append(f"The words in a and b are elements of {group.name}.")
    return Problem.parse(**named | {"group": group}), group is not None


def _with_options(problem: Problem, options: Options) -> Problem:
    if not options:
        return problem
    default = CyclicGroup(2 * problem.cells // problem.multiplicity + problem.relative)
    if options.keys() & {"relative", "multiplicity"} and problem.group == default:
        options = {"group": None} | options
    return problem.replace(**options)


def _asks_no_more(problem: Problem, own: Problem) -> bool:
    # Compatible natural orderings may run backward, which is natural for no other problem.
    stricter = problem.needs_natural_orderings and own.compatible and not problem.compatible
    asked, claimed = ordered_properties(problem), ordered_properties(own)
    implied = problem.group == own.group and set(asked) <= set(claimed)
    return own.needs_orderings and implied and not stricter


def _has_lost_cells(grid: WrittenArray, problem: Problem) -> bool:
    m, n = grid.shape
    return m == problem.shape[0] and n < problem.shape[1] and bool((problem.row_weights == n).all())


def _array_of(
    grid: WrittenArray, problem: Problem, group_is_stated: bool, assumed: list[str]
) -> tuple[Array, list[Violation]]:
    group, entries = problem.group, elements_of(grid, problem.group)
    rows, columns, flipped, faults = grid.rows, grid.columns, grid.flipped, []
    if isinstance(group, CyclicGroup):
        sizes = np.abs(entries)
        if len(outside := np.flatnonzero(sizes >= group.order)):
            faults = list(_wrong_entries(grid, outside, f"no element of {group.name}"))
            if group_is_stated or 2 * int(sizes.max()) >= limits.GROUP_ORDER:
                raise InputError(faults[0].message)
            group = CyclicGroup(2 * int(sizes.max()) + 1)
        elif len(large := np.flatnonzero(2 * sizes > group.order)):
            half = group.order // 2
            if problem.is_nasm or (problem.integer and entries.min() < 0):
                faults = list(_wrong_entries(grid, large, f"outside {-half}..{half}"))
            else:
                assumed.append(f"Entries beyond {half} are residues modulo {group.order}.")
    elif not entries.all():
        assumed.append(f"A cell that holds the identity, {group.label(0)}, is empty.")
        flipped = np.flatnonzero(np.isin(np.flatnonzero(entries), flipped))
        rows, columns, entries = (part[entries != 0] for part in (rows, columns, entries))
    return Array(group, grid.shape, rows, columns, entries, flipped=flipped), faults


def _wrong_entries(grid: WrittenArray, cells: Ints, why: str) -> Iterator[Violation]:
    return listed("support", cells, lambda c: f"{grid.place(c)} holds {grid.labels[c]}, {why}")


def _with_stated_orderings(array: Array, stated: dict[str, Any]) -> Array:
    given = [stated.get(f"{side}_orders") for side in Side]
    if given[0] is None and given[1] is None:
        return array
    return array.with_orders(*map(_flat_order, (array, array), Side, given))


def _flat_order(array: Array, side: Side, orders: object) -> Ints | None:
    """The cells in their orderings, from a list for each line or for just the unnatural ones."""
    if orders is None:
        return None
    if isinstance(orders, dict):
        crossing = array.lines(side.other)[array.natural_order(side)]
        orders = _completed(orders, Lists(crossing, array.weights(side)), side)
    return array.order_from_lists(side, *as_lists(orders, f'"{side}_orders"'))


def _completed(orders: dict[str, Any], natural: Lists, side: Side) -> Lists:
    values, starts = natural.values.copy(), offsets(natural.lengths)
    given = as_lists(list(orders.values()), f'"{side}_orders"')
    for key, order in zip(orders, np.split(given.values, offsets(given.lengths)[1:]), strict=False):
        line = integer(key, f"a {side}")
        if not 0 <= line < len(natural.lengths) or len(order) != natural.lengths[line]:
            raise OrderingError(
                f"the ordering of {side} {line + 1} does not list each of its filled cells once"
            )
        values[starts[line] : starts[line + 1]] = order
    return Lists(values, natural.lengths)
