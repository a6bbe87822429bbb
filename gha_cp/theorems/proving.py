"""`prove`: one exit, past the stand-alone checker, for all that is called proved."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NoReturn

from gha_cp.base.budget import Budget, Progress
from gha_cp.base.errors import InputError, InternalError, quoted
from gha_cp.base.files import PathLike, is_file
from gha_cp.base.version import __version__
from gha_cp.core.definitions.violation import Violation
from gha_cp.theorems import checker, lean
from gha_cp.theorems.detection import is_theorem_file
from gha_cp.theorems.formulas.checking import check_formula
from gha_cp.theorems.formulas.reading import Formula
from gha_cp.theorems.printing import contents, markup, sentences
from gha_cp.theorems.records import Conjecture, Theorem, WrongTheoremError, load
from gha_cp.theorems.statement import Statement


@dataclass(frozen=True)
class Proof:
    """What is known of a statement for every value of its parameter.

    >>> proof = prove("H(n;2)")
    >>> print(proof.status, proof.sentence, sep=": ")
    proved: For every n >= 1, no H(n;2) exists.

    `status` is "proved" when the checker has proved the sentence for every value; "settled" when
    it has, but for single values that a solver just ruled out; "fails" when a formula is wrong, or
    a file does not prove its theorem; and "unknown" otherwise. On a failure, `value` is the
    parameter's value and `violation` says what is wrong there. `details` say what the sentence
    rests on.
    """

    subject: str
    status: str
    sentence: str
    details: tuple[str, ...] = ()
    value: int | None = None
    violation: Violation | None = None
    _theorem: Theorem | Conjecture | None = field(default=None, repr=False, compare=False)
    _formula: Formula | None = field(default=None, repr=False, compare=False)

    def __bool__(self) -> NoReturn:
        raise TypeError('a proof may be unknown, so compare its status: proof.status == "proved"')

    def __str__(self) -> str:
        return "\n".join([f"{self.subject}: {self.status}", self.sentence, *self.details])

    @property
    def has_theorem(self) -> bool:
        """Whether there is something to `save`: a checked theorem, perhaps with open values."""
        return self._theorem is not None

    def to_dict(self) -> dict[str, Any]:
        """The verdict, as `--format json` prints it."""
        return {
            "subject": self.subject,
            "status": self.status,
            "sentence": self.sentence,
            "details": list(self.details),
            "value": self.value,
            "violation": self.violation and self.violation.message,
            "version": __version__,
        }

    def to_json(self) -> str:
        """The theorem file, as text."""
        return self._required().to_json()

    def save(self, path: PathLike) -> None:
        """Write the theorem file, gzipped if its name ends in .gz."""
        self._required().save(path)

    def to_latex(self) -> str:
        """A section of a paper: the statement, the arrays, and the reasons for non-existence."""
        if not self._formula:
            self._required()
        statement, pieces = self._printed()
        notes: Sequence[str] = self.details  # the conjecture's proof is in a note of its own
        if statement:
            notes = sentences.setting(statement) if self._theorem else []
        claim = [self.sentence, *(f"{note}." for note in notes)]
        return markup.latex(statement, self.subject, claim, pieces)

    def to_lean(self) -> str:
        """A file that results/lean checks, for a theorem on integer zero-sum H(m,n;h,k)."""
        if isinstance(theorem := self._required(), Theorem):
            return lean.theorem_file(theorem)
        return lean.conjecture_file(theorem)

    def _repr_markdown_(self) -> str:
        statement, pieces = self._printed()
        title = f"{self.subject}: {self.status}"
        return markup.markdown(statement, title, [self.sentence, *self.details], pieces)

    def _printed(self) -> tuple[Statement | None, Iterator[markup.Piece]]:
        theorem = self._theorem if isinstance(self._theorem, Theorem) else None
        if self._formula:
            return self._formula.statement, contents.formula_pieces(self._formula, theorem)
        return (
            (theorem.statement, contents.theorem_pieces(theorem)) if theorem else (None, iter(()))
        )

    def _required(self) -> Theorem | Conjecture:
        if self._theorem is None:
            raise InputError(f"there is no theorem: {self.sentence}")
        return self._theorem


def prove(
    source: PathLike | None = None,
    /,
    *,
    values: str | None = None,
    time_limit: float | None = 600,
    seed: int = 0,
    progress: Progress | None = None,
    **options: Any,
) -> Proof:
    """Settle a notation with one letter, or check a formula's file, for every value.

    >>> prove("H(4c+1;3)", integer=True, shiftable=True).sentence
    'For every c >= 0, no shiftable H(4c+1;3) exists.'

    The options are those of `Problem`. `values`, such as "n = 4, 8, ...", restricts a notation's
    letter. A stored theorem is checked, as by `check_theorem`.
    """
    budget = Budget.start(time_limit, seed, None, progress)
    if not isinstance(source, str | os.PathLike | None):
        raise InputError(f"prove takes a notation or a file, not {quoted(source)}")
    options = {key: value for key, value in options.items() if value is not None}
    if source is None or not names_a_file(source):
        return _found(
            Statement.parse(None if source is None else str(source), values=values, **options),
            budget,
        )
    if values is not None:
        raise InputError("a file states the values of its parameter itself")
    if not names_a_theorem(source):
        return _of_formula(Formula.load(source, **options), budget)
    if options:
        raise InputError(f"a theorem states its own problem, so {min(options)} cannot be given")
    return check_theorem(source)


def check_theorem(path: PathLike) -> Proof:
    """Run the stand-alone checker on a theorem file.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     prove("H(n;2)").save(file := pathlib.Path(folder, "theorem.json"))
    ...     check_theorem(file).status
    'proved'
    """
    theorem = load(path)
    try:
        return _checked(theorem, solver_was_run=False)
    except WrongTheoremError as error:
        failure = error.__cause__
        assert isinstance(failure, checker.Failure)
        wrong, violation = (
            f"The file does not prove its theorem: {error}.",
            Violation(failure.property, str(error)),
        )
        return Proof(_subject(theorem), "fails", wrong, (), failure.value, violation)
    except InputError as error:
        if isinstance(part := error.__cause__, checker.Undecided):
            return Proof(_subject(theorem), "unknown", f"Not decided: {part}.")
        raise


def names_a_file(source: PathLike) -> bool:
    name = os.fspath(source)
    endings = (".toml", ".json", ".gz")
    return name is not source or name == "-" or is_file(name) or name.lower().endswith(endings)


def names_a_theorem(path: PathLike) -> bool:
    return os.fspath(path).lower().endswith((".json", ".gz")) or is_theorem_file(path)


def _found(statement: Statement, budget: Budget) -> Proof:
    if statement.undecided:
        but = ", unless it is `diagonal`" * (statement.declined == "skeleton")
        raise InputError(f"the checker does not handle {statement.declined}{but}")
    from gha_cp.theorems.finding import find

    theorem, left = find(statement, budget)
    proof = _own(theorem, budget)
    reasons = [
        f"Open for {statement.parameter} = "
        f"{sentences.listed_values([values for values, its in left if its == reason])}: {reason}"
        for reason in dict.fromkeys(reason for _, reason in left)
    ]
    return replace(proof, details=(*reasons, *proof.details))


def _of_formula(formula: Formula, budget: Budget) -> Proof:
    statement = formula.statement
    theorem, fault, undecided = check_formula(formula, budget)
    if theorem:
        details = _own(theorem, budget).details
        gives = sentences.of_formula(statement, theorem.exists)
        return Proof(str(statement), "proved", gives, details, None, None, theorem, formula)
    if fault:
        fails = f"The formula fails at {statement.parameter} = {fault.value}: {fault.violation}."
        least = "It holds for each smaller value"
        least += f", as far as can be decided. Not decided: {undecided}." if undecided else "."
        first = fault.value == min(values.first for values in statement.values)
        details = ("That is its first value." if first else least,)
        return Proof(str(statement), "fails", fails, details, *fault, None, formula)
    unproved = ("No failure was found, which is no proof.",)
    return Proof(
        str(statement), "unknown", f"Not decided: {undecided}.", unproved, _formula=formula
    )


def _own(theorem: Theorem, budget: Budget) -> Proof:
    budget.report("checking the theorem")
    try:
        return _checked(theorem, solver_was_run=True)
    except WrongTheoremError as error:
        raise InternalError(
            f"the checker refuses the theorem on {theorem.statement}: {error}"
        ) from None


def _checked(theorem: Theorem | Conjecture, solver_was_run: bool) -> Proof:
    """A file's word that a solver found nothing is no evidence, so it leaves the status unknown."""
    verdicts, unmerged = theorem.check()
    if isinstance(theorem, Conjecture):
        details = [_contents(theorem.parts)] + [
            f"For k = {k}, merging covers c >= {checker.MERGED_FROM[k]}, except for h = "
            + ", ".join(map(str, listed))
            for k, listed in (unmerged or {}).items()
        ]
        if theorem.is_whole:
            details += _supplies(theorem)
        sentence = checker.CONJECTURES[theorem.name]
        return Proof(_subject(theorem), "proved", sentence, tuple(details), _theorem=theorem)
    (verdict,), letter = verdicts, theorem.statement.parameter
    details = [
        f"None for {letter} = {sentences.listed_values(listed)}: {condition.__doc__ or reason}"
        for reason, condition in checker.CONDITIONS.items()
        if (listed := [values for values, its in theorem.impossible if its == reason])
    ]
    settled = not verdict.open and (solver_was_run or not verdict.unchecked)
    return Proof(
        _subject(theorem),
        "proved" if settled and not verdict.unchecked else "settled" if settled else "unknown",
        sentences.sentence(theorem.statement, verdict, solver_was_run),
        (*sentences.setting(theorem.statement), *details, _contents([theorem])),
        _theorem=theorem,
    )


def _subject(theorem: Theorem | Conjecture) -> str:
    if isinstance(theorem, Conjecture):
        part = "" if theorem.is_whole else " for k = 3 and 5 with h prime to k"
        return f"Archdeacon's conjecture{part}"
    return str(theorem.statement)


def _supplies(conjecture: Conjecture) -> list[str]:
    families, sets = (sum(len(x[key]) for x in conjecture.supplies) for key in ("families", "sets"))
    return [
        f"Checked: {len(conjecture.shiftable)} shiftable arrays, and {families} families and "
        f"{sets} sets of blocks, which leave out no size",
        "The lemmas that join these are proved in results/archdeacon.md",
    ]


def _contents(parts: Sequence[Theorem]) -> str:
    def counted(count: int, one: str, many: str) -> str:
        return f"{count:,} {one if count == 1 else many}"

    families = [family for part in parts for family in part.families]
    runs = sum(len(block.runs) for family in families for block in family.blocks)
    arrays = sum(len(part.arrays) for part in parts)
    return (
        f"Checked: {counted(len(families), 'family', 'families')} of {counted(runs, 'run', 'runs')}"
        f" in all, and {counted(arrays, 'stored array', 'stored arrays')}"
    )
