"""The problem record."""

import json
import math
import os
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.files import PathLike, is_file
from gha_cp.base.indexing import Ints
from gha_cp.base.loaders import loader
from gha_cp.base.structured import require_known_keys
from gha_cp.base.tokens import positive_integer
from gha_cp.core.array import SIDES, Side
from gha_cp.core.options import Simple, Sum, bounded, choice
from gha_cp.core.problem.notation import nasm_options
from gha_cp.core.problem.sources import merged, options_from, options_in_table
from gha_cp.core.problem.weights import constant_run, format_weights, is_constant, parse_weights
from gha_cp.core.properties import PROPERTIES, Property, Symmetry, option_names
from gha_cp.core.properties.base import shortened
from gha_cp.core.specification.record import Specification
from gha_cp.core.specification.support import Support, parse_elements, parse_support
from gha_cp.groups import CyclicGroup, Group, parse_group
from gha_cp.groups.subgroups import generated_subgroup, subgroup_of_order

_MOST_GENERATORS = 100_000


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Problem(Specification):
    """A generalized Heffter array (Definition 1.1) with the properties asked of it.

    >>> Problem.parse("H(15,25;5,3)", integer=True).group.name
    'Z151'
    >>> Problem(rows="2,3", columns="2,1,2", sum="nonzero").cells
    5

    The further keywords are the properties: signed, sum, integer, simple, alternating, compatible,
    period, cycles, skeleton, frame, shiftable, row_sums, column_sums, arrays, weak and
    strictly_weak. Each is an attribute too, and `properties` names those that are asked.

    Malformed options raise InputError. A problem that merely has no solution is accepted.
    `period=1` is stored as a zero sum, and a larger period as a nonzero sum with that period.
    For a set of arrays, the shape and the weights are those of one block-diagonal matrix.
    """

    def __init__(
        self,
        rows: object,
        columns: object,
        *,
        group: object = None,
        support: object = None,
        relative: int | None = None,
        subgroup: object = None,
        multiplicity: int = 1,
        **properties: object,
    ) -> None:
        store = vars(self).update
        try:
            weights = parse_weights(rows, "row"), parse_weights(columns, "column")
            options = _settled(*weights, properties)
        except InputError as error:
            usual = group is None and support is None and subgroup is None
            if usual and (
                theorem := _theorem_on(rows, columns, relative, multiplicity, properties)
            ):
                raise InputError(f"{error}; but such an array exists, by {theorem}") from None
            raise
        store({declared.name: declared.default for declared in PROPERTIES})
        store(row_weights=options["rows"], column_weights=options["columns"])
        store(multiplicity=bounded(multiplicity, "the multiplicity", 2 * limits.CELLS))
        store(self._group_and_subgroup(group, relative, subgroup))
        given = [declared for declared in PROPERTIES if options.get(declared.name) is not None]
        # The support depends on some switches, and the skeleton on the support.
        self._read([declared for declared in given if not declared.metavar], options)
        store(_listed_support=self._checked_support(support))
        self._read([declared for declared in given if declared.metavar], options)
        self._name_zero_sums()
        asked = [declared for declared in given if declared.is_asked(self)]
        store(properties=tuple(declared.name for declared in asked))
        for declared in asked:
            declared.refuse_misfits(self)

    @classmethod
    def parse(cls, source: PathLike | None = None, /, **options: Any) -> Self:
        """A problem from its notation or its TOML or JSON file, and further options.

        Options override a file's, and must agree with a notation. None stands for "not given".
        """
        require_known_keys(options, option_names(), "the problem's options")
        options = {key: value for key, value in options.items() if value is not None}
        if source is not None:
            options = combined_options(source, options)
        if "rows" not in options or "columns" not in options:
            # A notation may have been taken for an option's value, as after a bare --simple.
            if "simple" in options:
                choice(Simple, options["simple"], "simple")
            raise InputError('a problem needs a notation such as "H(5;3)", or rows and columns')
        return cls(**options)

    @classmethod
    def nasm(
        cls, rows: object, columns: object, *, frame: object = None, skeleton: object = None
    ) -> Self:
        """A near alternating sign matrix (Definition 3.1), as an array of 1 and -1 over Z_3."""
        weights = parse_weights(rows, "row")
        fold = int(weights.sum())
        return cls(
            weights, columns, multiplicity=fold, frame=frame, skeleton=skeleton, **nasm_options()
        )

    @classmethod
    def from_dict(cls, document: object) -> Self:
        """The inverse of `to_dict`."""
        if not isinstance(document, dict):
            raise InputError(f"a problem in JSON is an object of options, not {quoted(document)}")
        return cls.parse(**options_in_table(document, "the problem", None))

    def to_dict(self, *, compact: bool = False) -> dict[str, Any]:
        """The options, as JSON that needs no other file. `compact` writes weights as `4^8`."""
        document = self._options()
        for key in ("rows", "columns"):
            document[key] = format_weights(document[key]) if compact else document[key].tolist()
        return document | {"group": self.group.spec()}

    def replace(self, **options: Any) -> Self:
        """The problem with some options changed. The group stays, unless `group=None` is given."""
        require_known_keys(options, option_names(), "the problem's options")
        changed = overridden(self._options() | {"sum": self.sum.value}, options)
        return type(self).parse(**changed)

    @cached_property
    def declarations(self) -> list[Property]:
        """The declaration of each property that is asked, and that of the sums."""
        return [d for d in PROPERTIES if d.name in self.properties or d.name == "sum"]

    def keeps(self, symmetry: Symmetry) -> bool:
        """Whether the operation keeps every property, leaving aside weights and support."""
        if not all(symmetry in declared.symmetries(self) for declared in self.declarations):
            return False
        kinds = (kind for side in SIDES for kind in self._line_kinds(side))
        return Symmetry.LINES not in symmetry or all(map(is_constant, kinds))

    def interchangeable_lines(self, side: Side) -> list[list[int]]:
        """The classes of lines that may be permuted in every solution."""
        weights = self.weights(side)
        if not all(Symmetry.LINES in declared.symmetries(self) for declared in self.declarations):
            return [[line] for line in range(len(weights))]
        classes: dict[tuple[int, ...], list[int]] = {}
        kinds = [kind.tolist() for kind in (weights, *self._line_kinds(side))]
        for line, kind in enumerate(zip(*kinds, strict=True)):
            classes.setdefault(kind, []).append(line)
        return list(classes.values())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Problem) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        return f"<problem {self}>"

    def __str__(self) -> str:
        return _heading(self)

    @cached_property
    def _key(self) -> str:
        return json.dumps(self.to_dict(compact=True), sort_keys=True)

    def _options(self) -> dict[str, Any]:
        options = {
            "rows": self.row_weights,
            "columns": self.column_weights,
            "group": self.group,
            "support": self.support_text,
            "relative": self.relative,
            "subgroup": self.subgroup_text,
            "multiplicity": self.multiplicity,
        }
        for declared in PROPERTIES:
            if declared.stored_when_off or declared.name in (*self.properties, "sum"):
                options |= declared.stored(self)
        return {key: value for key, value in options.items() if value is not None}

    def _read(self, given: list[Property], options: dict[str, Any]) -> None:
        for declared in given:
            vars(self)[declared.name] = declared.read(options[declared.name], self)

    def _name_zero_sums(self) -> None:
        """Given sums that are all zero are the plain zero sums, and the same problem."""
        given = self.row_sums, self.column_sums
        if self.sum is Sum.ANY and all(sums is not None and not sums.any() for sums in given):
            vars(self).update(sum=Sum.ZERO, row_sums=None, column_sums=None)

    def _line_kinds(self, side: Side) -> list[Ints]:
        kinds = (declared.line_kinds(self, side) for declared in self.declarations)
        return [kind for kind in kinds if kind is not None]

    def _group_and_subgroup(
        self, description: object, relative: object, generators: object
    ) -> dict[str, Any]:
        t = 1 if relative is None else bounded(relative, "relative", 2 * limits.CELLS)
        if description is None:
            group: Group = CyclicGroup(2 * self.cells // self.multiplicity + t)
        else:
            group = parse_group(description)
        named = None
        if generators is not None:
            elements = parse_elements(generators, group)
            limits.require_within(len(elements), _MOST_GENERATORS, "the number of generators")
            subgroup = generated_subgroup(group, elements)
            if relative is not None and subgroup.order != t:
                raise InputError(f"the subgroup has order {subgroup.order}, but relative is {t}")
            t, named = subgroup.order, ", ".join(str(group.label(x)) for x in elements.tolist())
        elif isinstance(group, CyclicGroup):
            # That t divides v is a necessary condition, for `conditions` to report.
            subgroup = subgroup_of_order(group, math.gcd(t, group.order))
        else:
            subgroup = subgroup_of_order(group, t)
        return {"group": group, "relative": t, "_subgroup": subgroup, "subgroup_text": named}

    def _checked_support(self, description: object) -> Support | None:
        group, t = self.group, self.relative
        if description is None:
            limits.require_within((group.order - t) // 2, limits.CELLS, "the size of the support")
        # Without the subgroup, only a support that is sure to miss the count is safe to keep.
        whole = self.multiplicity * (group.order - self._subgroup.order)
        may_fit = (
            2 * self.cells % self.multiplicity == 0 if self.signed else whole == 2 * self.cells
        )
        if group.order % t and (description is not None or may_fit):
            raise InputError(f"{group.name} has no subgroup of order {t}")
        if description is None:
            return None
        support = parse_support(description, group, self.multiplicity, self.signed, self.integer)
        if t > 1 and len(inside := support.elements[self._subgroup.holds(support.elements)]):
            raise InputError(
                f"the support holds {group.label(int(inside[0]))}, "
                f"which is in the subgroup of order {t} that is left out"
            )
        return support


def _settled(rows: Ints, columns: Ints, properties: dict[str, object]) -> dict[str, Any]:
    if unknown := properties.keys() - option_names():
        raise TypeError(f"Problem() got an unexpected keyword argument {min(unknown)!r}")
    options = {key: value for key, value in properties.items() if value is not None}
    options.update(rows=rows, columns=columns)
    for declared in PROPERTIES:
        if declared.name in options:
            declared.settle(options)
    return options


def _theorem_on(
    rows: object, columns: object, relative: object, multiplicity: object, asked: dict[str, Any]
) -> str | None:
    """An installed theorem that gives the array, if that has too many cells to be a `Problem`."""
    arrays, skeleton = asked.get("arrays"), asked.get("skeleton")
    if skeleton is not None and not (isinstance(skeleton, str) and skeleton == "diagonal"):
        return None
    counts = (1 if count is None else count for count in (relative, multiplicity, arrays))
    try:
        row_run, column_run = constant_run(rows), constant_run(columns)
        if row_run is None or column_run is None:
            return None
        (h, m), (k, n) = row_run, column_run
        sizes = m, n, h, k, *(positive_integer(count, "a size") for count in counts)
        if m * h * sizes[-1] <= limits.CELLS:
            return None
        # The properties mean the same for any size.
        sample = Problem(1, 1, **asked | {"arrays": min(sizes[-1], 2)})
    except (InputError, TypeError):
        return None
    theorem: str | None = loader("theorem")(sizes, sample)
    return theorem


def _heading(problem: Problem) -> str:
    """A problem in one line, as the literature would name it."""
    m, n = problem.member_shape
    name = _parameters(problem.row_weights[:m], problem.column_weights[:n], problem.is_nasm)
    details = []
    if problem.is_nasm:
        name = f"NASM{name}"
    else:
        words = [declared.adjective(problem) for declared in problem.declarations]
        name = " ".join([*filter(None, words), f"{_symbol(problem)}{name}"])
        # A default order that had to be rounded down only stands in for one that does not exist.
        rounded, left = divmod(2 * problem.cells, problem.multiplicity)
        stands_in = left and problem.group.name == f"Z{rounded + problem.relative}"
        if not stands_in or problem.support_text is not None:
            name += f" over {problem.group.name}"
        if problem.support_text is not None:
            kind = "signed support" if problem.signed else "support"
            details.append(f"{kind} {{{shortened(problem.support_text)}}}")
        elif problem.signed:
            details.append("signed support")
    if problem.subgroup_text is not None:
        details.append(f"subgroup <{shortened(problem.subgroup_text)}> left out")
    details += filter(None, (declared.detail(problem) for declared in problem.declarations))
    return f"{name} with {', '.join(details)}" if details else name


def _symbol(problem: Problem) -> str:
    """As a notation, a bare GHA has zero sums, so a heading always says what it asks of them."""
    fold = f"^{problem.multiplicity}" if problem.multiplicity > 1 else ""
    relative = f"_{problem.relative}" if problem.relative > 1 else ""
    if problem.sum is Sum.ZERO and problem.support_text is None and problem.is_uniform:
        return f"{fold}H{relative}"
    all_given = problem.row_sums is not None and problem.column_sums is not None
    told_later = problem.period or (all_given and problem.sum is Sum.ANY)
    return f"{'' if told_later else f'{problem.sum}-sum '}GHA{fold}{relative}"


def _parameters(rows: Ints, columns: Ints, in_full: bool) -> str:
    h, k = (
        str(weights[0]) if is_constant(weights) else f"({shortened(format_weights(weights))})"
        for weights in (rows, columns)
    )
    if len(rows) == len(columns) and h == k and is_constant(rows) and not in_full:
        return f"({len(rows)};{h})"
    return f"({len(rows)},{len(columns)};{h},{k})"


def longest_line(problem: Problem) -> int:
    """The greatest weight of a row or column."""
    return max(problem.weight_range(side)[1] for side in SIDES)


def require_problem(problem: object, caller: str) -> Problem:
    if not isinstance(problem, Problem):
        raise InputError(
            f"{caller} takes a Problem, such as Problem.parse(...), not {quoted(problem)}"
        )
    return problem


def combined_options(source: PathLike, options: dict[str, Any]) -> dict[str, Any]:
    """Options override a file's, and must agree with a notation."""
    stated = options_from(source)
    from_file = isinstance(source, os.PathLike) or source == "-" or is_file(source)
    return overridden(stated, options) if from_file else merged(stated, options)


def overridden(stated: dict[str, Any], options: dict[str, Any]) -> dict[str, Any]:
    """`sum` and `period` replace each other, and so do `relative` and `subgroup`."""
    for pair in (("sum", "period"), ("relative", "subgroup")):
        if any(options.get(key) is not None for key in pair):
            stated = {key: value for key, value in stated.items() if key not in pair}
    # A sum that is stated anew replaces the given sums, and switching a property off does the
    # same to those that imply it.
    dropped = {"row_sums", "column_sums"} if options.get("sum") is not None else set()
    for declared in PROPERTIES:
        if any(options.get(name) is False for name in declared.implies):
            dropped.add(declared.name)
    return {key: value for key, value in stated.items() if key not in dropped} | options
