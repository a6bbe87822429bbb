"""What the verifier found in a file, for people and as JSON."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gha_cp.base.errors import InputError
from gha_cp.base.escaping import one_line
from gha_cp.base.version import FORMAT, __version__
from gha_cp.core.array import Array, Side
from gha_cp.core.options import Sum
from gha_cp.core.problem import Problem
from gha_cp.core.verification import Report, verify
from gha_cp.formats.content import FileContent, grid_of_array, ordering_lines, unnatural_orderings
from gha_cp.formats.inference import Options
from gha_cp.formats.reading import LoadedArray, interpret
from gha_cp.formats.text.written import WrittenArray
from gha_cp.groups import CyclicGroup

_MOST_FAULTS_SHOWN = 8
_MOST_ORDERINGS_SHOWN = 200
# Remarks that nobody asked for must not cost much.
_MOST_CELLS_FOR_EXTRAS = 200_000
_MOST_CELLS_FOR_STRICTNESS = 200
_SECONDS_FOR_A_HINT = 0.5


@dataclass(frozen=True)
class FileVerdict:
    loaded: LoadedArray
    report: Report

    @property
    def status(self) -> str:
        return "valid" if self.report.valid else "unknown" if self.report.undecided else "invalid"

    @property
    def heading(self) -> str:
        return one_line(f"{self.loaded.problem}: {self.status}")

    def to_text(self) -> str:
        lines = [self.heading]
        if self.report.holds:
            lines.append(f"Holds: {', '.join(self.report.holds)}")
        lines += self._fault_lines()
        if self.report.caveat:
            lines.append(f"Note: {self.report.caveat}")
        if extras := self._extras():
            lines.append(f"Also holds, though not asked: {', '.join(extras)}")
        if self.report.valid and self.report.array is not self.loaded.array:
            orderings = ordering_lines(unnatural_orderings(self.report.array))
            if len(orderings) > _MOST_ORDERINGS_SHOWN:
                orderings = ["Orderings were found; --format json lists them."]
            lines += orderings
        if self.loaded.source:
            lines.append(f"Read: {self.loaded.source}")
        if self.loaded.assumed:
            lines += ["Assumed:", *(f"  {sentence}" for sentence in self.loaded.assumed)]
        return "".join(f"{one_line(line)}\n" for line in [*lines, *self._hints()])

    def to_dict(self) -> dict[str, Any]:
        ordered = self.report.valid and self.loaded.problem.needs_orderings
        return {
            "format": FORMAT,
            "status": self.status,
            "holds": list(self.report.holds),
            "violations": self._violations(),
            "caveat": self.report.caveat or None,
            "also_holds": self._extras(),
            "read": self.loaded.source,
            "lines": None if self.loaded._grid is None else self.loaded._grid.extent,
            "assumed": list(self.loaded.assumed),
            "hints": self._hints(),
            "version": __version__,
            "problem": self.loaded.problem.to_dict(),
            "row_orders": self.report.array.row_orders if ordered else None,
            "column_orders": self.report.array.column_orders if ordered else None,
        }

    def content(self) -> FileContent:
        """A valid array in its normal form. Any other stays as the file has it, with no claim."""
        loaded, report = self.loaded, self.report
        problem, grid = loaded.problem, loaded._grid
        if report.valid:
            return FileContent(
                self.heading,
                [f"Verified: {', '.join(report.holds)}"],
                self._witness_document,
                self.status,
                grid_of_array(report.array),
                problem,
                report.array,
                report.holds,
            )
        grid = grid_of_array(loaded.array) if grid is None else grid
        if loaded._is_guess:
            return bare_content(grid)
        return FileContent(
            self.heading,
            self._fault_lines(),
            lambda: {
                "format": FORMAT,
                "violations": self._violations(),
                "problem": problem.to_dict(),
            },
            self.status,
            grid,
            problem,
            loaded.array if len(loaded.array) == len(grid) else None,
        )

    def _witness_document(self) -> dict[str, Any]:
        stated = {} if self.loaded._grid is None else self.loaded._grid.stated
        origin = stated if self.loaded._is_own else {}
        return {
            "format": FORMAT,
            "status": "exists",
            "method": origin.get("method"),
            "evidence": "witness",
            "reason": origin.get("reason", "read from a file and verified"),
            "verified": list(self.report.holds),
            "seed": origin.get("seed"),
            "version": __version__,
            **({"added_constraints": True} if origin.get("added_constraints") else {}),
            "problem": self.loaded.problem.to_dict(),
        }

    def _violations(self) -> list[dict[str, Any]]:
        return [vars(violation).copy() for violation in self.report.violations]

    def _fault_lines(self) -> list[str]:
        lines = []
        for name in dict.fromkeys(fault.property for fault in self.report.violations):
            faults = [fault for fault in self.report.violations if fault.property == name]
            lines.append(f"{'Fails' if faults[0].decided else 'Not decided'}: {name}")
            lines += [f"  {fault}" for fault in faults[:_MOST_FAULTS_SHOWN]]
            if len(faults) > _MOST_FAULTS_SHOWN:
                lines.append("  ... and more, which --format json lists")
        return lines

    def _extras(self) -> list[str]:
        """Properties that hold as the array stands, with no search for orderings."""
        array, problem = self.report.array, self.loaded.problem
        if not self.report.valid or problem.is_nasm or len(array) > _MOST_CELLS_FOR_EXTRAS:
            return []
        natural = array.with_orders(*(array.natural_order(side) for side in Side))
        tried: dict[str, Options] = {"alternating": {"alternating": True}}
        if isinstance(problem.group, CyclicGroup) and self._is_as_written():
            if problem.sum is Sum.ZERO:
                tried["zero sum in Z"] = {"integer": True}
            if problem.sum is Sum.ZERO or problem.integer:
                tried["shiftable"] = {"shiftable": True}
        if len(array.flipped) and len(array) <= _MOST_CELLS_FOR_STRICTNESS:
            tried["strictly weak"] = {"strictly_weak": True}
        tried["globally simple"] = {"simple": "global", "compatible": False, "cycles": False}
        return [
            name
            for name, options in tried.items()
            if name not in self.report.holds
            and _holds(natural if "simple" in options else array, problem, options)
        ]

    def _is_as_written(self) -> bool:
        """An entry that was reduced modulo v is another integer than the file's."""
        grid = self.loaded._grid
        return grid is None or (
            not grid.modulus and np.array_equal(grid.labels, self.loaded.array.entries)
        )

    def _hints(self) -> list[str]:
        """Options under which an invalid array is valid. They are offered, never assumed."""
        grid = self.loaded._grid
        if self.status != "invalid" or grid is None or len(grid) > _MOST_CELLS_FOR_EXTRAS:
            return []
        for further in self.loaded._alternatives:
            try:
                other = interpret(grid, None, self.loaded._options | further)
            except InputError:
                continue
            if other.verify(_SECONDS_FOR_A_HINT).valid:
                options = " ".join(f"--{key} {value}" for key, value in further.items())
                return [f"It is valid with {options}, if that is what it was meant to be."]
        if self.loaded._alternatives and "support" not in self.report.holds:
            return ["If it was meant to be another kind of array, state that: see --help."]
        return []


def bare_content(grid: WrittenArray) -> FileContent:
    """Cells of which nothing is claimed."""
    m, n = grid.shape
    heading = f"A {m} x {n} array with {len(grid):,} filled cells, not verified"
    return FileContent(heading, [], lambda: {"format": FORMAT}, "unknown", grid)


def _holds(array: Array, problem: Problem, options: Options) -> bool:
    try:
        return verify(array, problem.replace(**options), time_limit=_SECONDS_FOR_A_HINT).valid
    except InputError:
        return False
