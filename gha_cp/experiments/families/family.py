"""A family of problems: a notation with letters, their ranges, and constraints between them."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from gha_cp.base.errors import InputError, quoted, suggestion
from gha_cp.base.structured import require_known_keys
from gha_cp.base.tokens import positive_integer
from gha_cp.core.problem import Problem
from gha_cp.core.problem.notation import MAGIC, SIZED_NAMES, options_of_size
from gha_cp.core.problem.sources import merged
from gha_cp.core.problem.weights import parse_weights
from gha_cp.core.properties import PROPERTIES, option_names
from gha_cp.experiments.cases import Settings, SweepCase
from gha_cp.experiments.expressions import SweepFormula, Values
from gha_cp.experiments.families import option_steps, shape_steps
from gha_cp.experiments.families.shape_steps import CELLS, MEMBER_CELLS, Template, parse_template
from gha_cp.experiments.families.steps import (
    LetterRange,
    Step,
    constraint,
    points,
    scheduled,
    step_for,
)
from gha_cp.experiments.reordering import SCOPE as REORDERING

SETTINGS = Settings._fields
_WEIGHTS = ("ordered", "sorted", "reordered")
# The options that take ranges, and what each is when it is not given.
_NUMERIC = {"multiplicity": 1, "relative": 1, "arrays": 1, "period": None}
_FIXED_BY_MAGIC = {"support", "row_sums", "column_sums"}
# So many refusals before the first good case point to a mistake in the family itself.
_MOST_EARLY_REFUSALS = 1000


class Family:
    """Problems, listed lazily. The keywords are those of a family in an experiment's file.

    >>> family = Family("H(n;k)", ranges={"n": "3..4"}, where="n*k % 4 == 0", integer=True)
    >>> [str(problem) for problem in family]
    ['integer H(4;3) over Z25', 'integer H(4;4) over Z33']
    """

    def __init__(
        self,
        problem: str | None = None,
        *,
        ranges: Mapping[str, object] | None = None,
        where: str | Sequence[str] = (),
        weights: str | None = None,
        least_weight: int | None = None,
        name: str | None = None,
        **options: Any,
    ) -> None:
        require_known_keys(options, (*option_names(), *SETTINGS), "a family")
        options = {key: value for key, value in options.items() if value is not None}
        self._settings = {key: options.pop(key) for key in SETTINGS if key in options}
        Settings.checked(**self._settings)
        if weights not in (None, *_WEIGHTS):
            raise InputError(
                f"weights cannot be {quoted(weights)}; {suggestion(weights, _WEIGHTS)}"
            )
        self._reorder = weights == "reordered"
        if self._reorder and options.keys() & {"skeleton", "frame"}:
            raise InputError("weights cannot be reordered under a skeleton or a frame")
        ranged = _ranged_letters(ranges)
        template = None if problem is None else parse_template(problem, ranged)
        if template:
            options = merged(template.options, options)
            if options.keys() & {"rows", "columns"}:
                raise InputError("give either a notation or rows and columns, not both")
        elif not options.keys() >= {"rows", "columns"}:
            raise InputError('a family needs a notation such as "H(n;k)", or rows and columns')
        if template and template.name in MAGIC and options.keys() & _FIXED_BY_MAGIC:
            raise InputError(f"{template.name}(...) fixes its support and its sums")
        if weights and (template is None or template.states_weights):
            raise InputError('with weights, the notation gives the sides alone, as in "NASM(m,n)"')
        least = (1 if weights else 3) if least_weight is None else least_weight
        self.name = str(name or problem or "weights")
        self._options = list(dict.fromkeys(["rows", "columns", *options]))
        self._kind = template.name if template else ""
        plan = _Plan(ranged, options, template.letters if template else set())
        plan.add_shape(template, weights, positive_integer(least, "least_weight"))
        self._steps = plan.finished(where)
        self._letters = plan.letters

    def __iter__(self) -> Iterator[Problem]:
        return (case.problem for case in self._cases({}))

    def __repr__(self) -> str:
        return f"<family {self.name}>"

    def _points(self) -> Iterator[Values]:
        return points(self._steps, {})

    def _cases(self, overrides: Mapping[str, Any]) -> Iterator[SweepCase]:
        """Points that state no problem are passed over, and raise InputError at the end."""
        settings = Settings.checked(**{**self._settings, **overrides})
        good, refused, first_refusal = 0, 0, ""
        for point in self._points():
            letters = {letter: point[letter] for letter in self._letters}
            options = {option: point[option] for option in self._options}
            try:
                options |= options_of_size(self._kind, options)
                problem = Problem(**options)
                if self._reorder:
                    REORDERING.require(problem)
            except InputError as error:
                at = ", ".join(f"{letter} = {value}" for letter, value in letters.items())
                first_refusal = first_refusal or (f"at {at}: {error}" if at else str(error))
                refused += 1
                if not good and refused == _MOST_EARLY_REFUSALS:
                    break
                continue
            good += 1
            yield SweepCase.of(problem, settings, self.name, json.dumps(letters), self._reorder)
        if refused:
            some = f"{refused:,} of the cases of {self.name} state no problem, the first "
            raise InputError(some + first_refusal if good else first_refusal)


class _Plan:
    """The steps of a family, gathered in any order."""

    def __init__(
        self, ranges: dict[str, object], options: dict[str, Any], shape_letters: set[str]
    ) -> None:
        self.letters = list(ranges)
        self._known = {*ranges, *shape_letters, "N"}
        self._options = options
        self._steps: list[Step] = []
        self._formulas: list[SweepFormula] = []
        for letter, values in ranges.items():
            self._add_range(letter, LetterRange(values, self._known))
        self._group_is_given = "group" in options and not option_steps.group_follows_shape(
            options["group"]
        )

    def add_shape(self, template: Template | None, weights: str | None, least: int) -> None:
        self._steps.append(step_for(CELLS, [MEMBER_CELLS, "arrays"], _total_of_members))
        if template is None:
            self._steps.append(step_for(MEMBER_CELLS, ["rows"], _total_of_rows))
            return
        self._formulas += template.slots
        if free := shape_steps.free_letters(template, self.letters):
            by_group = self._group_is_given and template.name not in SIZED_NAMES
            by_group = by_group and "support" not in self._options
            source = "N" if "N" in self.letters else "group" if by_group else None
            bound = None if weights else source
            self._steps.append(shape_steps.free_shape_step(template, free, least, bound))
            self.letters += free
        self._steps.append(
            shape_steps.sequences_step(template, weights == "ordered", least)
            if weights
            else shape_steps.uniform_step(template)
        )

    def finished(self, where: object) -> list[Step]:
        self._add_numeric_options()
        if "N" in self.letters:
            agree = frozenset(["N", CELLS])
            self._steps.append(Step((), agree, lambda known: [()] * (known["N"] == known[CELLS])))
        else:
            self._steps.append(step_for("N", [CELLS], lambda known: [known[CELLS]]))
        stated = {"multiplicity", "relative", "arrays", *self._options}
        names = [*self.letters, "N", *(option for option in _in_formulas() if option in stated)]
        for option, value in self._options.items():
            if option == "group":
                self._steps.append(option_steps.group_step(value, names))
            elif option not in _NUMERIC:
                self._steps.append(option_steps.option_step(option, value, names))
        texts = where if isinstance(where, list | tuple) else [where]
        conditions = [SweepFormula(text, [*names, *option_steps.GROUP_FACTS]) for text in texts]
        if "group" in self._options:
            asked = {letter for condition in conditions for letter in condition.letters}
            facts = [fact for fact in option_steps.GROUP_FACTS if fact not in names]
            self._steps += [option_steps.group_fact_step(fact) for fact in facts if fact in asked]
            for condition in conditions:
                condition.require_letters(dict.fromkeys(names + facts))
        else:
            self._formulas += conditions
        for formula in self._formulas:
            formula.require_letters(dict.fromkeys(names))
        # Constraints come first, so that each cuts the loops as soon as it can.
        return scheduled([*map(constraint, conditions), *self._steps])

    def _add_numeric_options(self) -> None:
        for option, default in _NUMERIC.items():
            if (description := self._options.get(option, default)) is None:
                continue
            values = LetterRange(description, self._known)
            letter = shape_steps.bare_letter(values.formulas[0]) if values.formulas else None
            if letter and letter not in (*self.letters, "N", *_in_formulas()):
                if option != "relative":
                    raise InputError(f"{letter} needs a range, as in --range {letter}=1..4")
                self._steps.append(shape_steps.free_relative_step(letter, self._group_is_given))
                self.letters.append(letter)
            self._add_range(option, values)

    def _add_range(self, name: str, values: LetterRange) -> None:
        self._formulas += values.formulas
        needs = [letter for formula in values.formulas for letter in formula.letters]
        self._steps.append(step_for(name, needs, values.values))


def _in_formulas() -> list[str]:
    """The options whose value is a number, a switch or a word."""
    simple = (declared for declared in PROPERTIES if declared.choices or not declared.metavar)
    return [*_NUMERIC, *(declared.name for declared in simple)]


def _ranged_letters(ranges: object) -> dict[str, object]:
    if not isinstance(ranges, Mapping | None):
        raise InputError(f'ranges is a table such as {{n = "3..30"}}, not {quoted(ranges)}')
    for letter in ranges or ():
        if not isinstance(letter, str) or not letter.isidentifier() or letter in option_names():
            raise InputError(f"{quoted(letter)} cannot name a range; use a letter, such as n")
    return {
        "lambda" if letter == "\u03bb" else letter: values
        for letter, values in (ranges or {}).items()
    }


def _total_of_members(known: Values) -> list[int]:
    return [known[MEMBER_CELLS] * known["arrays"]]


def _total_of_rows(known: Values) -> list[int]:
    return [int(parse_weights(known["rows"], "row").sum())]
