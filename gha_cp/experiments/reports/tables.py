"""Records as tables: a row for each case, or counts for each group of cases."""

import csv
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from io import StringIO
from pathlib import Path
from typing import Any

from gha_cp.base.errors import InputError, quoted, suggestion
from gha_cp.base.escaping import csv_text, latex_text, markdown_text, one_line
from gha_cp.experiments.reports.selection import Formulas, checked, listed, sorting_key, values_of
from gha_cp.experiments.storage.records import Record
from gha_cp.experiments.storage.store import Store

_FOR_READERS = "problem, m, n, h, k, status, method, evidence"
_FOR_PROGRAMS = (
    "m, n, h, k, status, method, evidence, problem, family, N, group, t, lambda, integer, reason, "
    "fault, seed, seconds, id"
)
_ENDINGS = {".csv": "csv", ".md": "markdown", ".tex": "latex"}
_OUTCOMES = (
    *("exists: construction", "exists: search", "exists: cp-sat"),
    *("exists: cadical", "exists: enumeration"),
    *("impossible: theorem", "impossible: certificate", "impossible: solver"),
    *("unknown", "overran", "crashed"),
)


@dataclass(frozen=True)
class Table:
    """A header and rows of values. It prints as text, and shows as a table in Jupyter.

    >>> print(Table(["n", "status"], [(3, "exists")]).render("csv"), end="")
    n,status
    3,exists
    """

    header: list[str]
    rows: list[tuple[Any, ...]]

    def render(self, format: str = "text") -> str:
        """As text, csv, markdown or latex (a `tabular`, which needs no package)."""
        return _RENDERERS[table_format(None, format)](self)

    def __str__(self) -> str:
        return self.render()

    def _repr_markdown_(self) -> str:
        return self.render("markdown")

    def _cells(self, escape: Callable[[object], str]) -> list[list[str]]:
        return [[escape(_shown(value)) for value in row] for row in [self.header, *self.rows]]

    def _numeric(self) -> list[bool]:
        return [
            not any(isinstance(row[i], str | bool) for row in self.rows)
            for i in range(len(self.header))
        ]


def case_table(
    store: Store, records: Iterable[Record] | None = None, columns: Formulas = _FOR_READERS
) -> Table:
    """A row for each record. A column is a field or a formula in the fields.

    >>> from gha_cp.experiments import Family, sweep
    >>> _ = sweep(Family("NH(n;3)", ranges={"n": "3..4"}), "runs.db")
    >>> with Store("runs.db") as store:
    ...     case_table(store, columns="n, N % 4, status").rows
    [(3, 1, 'exists'), (4, 0, 'exists')]
    """
    formulas = checked(store, listed(columns))
    if not formulas:
        raise InputError("a table needs at least one column")
    rows = map(values_of(formulas), store if records is None else records)
    return Table([formula.text for formula in formulas], list(rows))


def summary_table(
    store: Store, records: Iterable[Record] | None = None, by: Formulas = "family"
) -> Table:
    """For each value of `by`, the number of cases with each outcome.

    >>> from gha_cp.experiments import Family, sweep
    >>> _ = sweep(Family("NH(n;3)", ranges={"n": "3..4"}), "runs.db")
    >>> with Store("runs.db") as store:
    ...     print(summary_table(store, by="k"), end="")
    k  cases  exists: construction  unknown
    3      2                     2        0
    """
    formulas = checked(store, listed(by))
    group_of = values_of(formulas)
    counts: dict[tuple[Any, ...], Counter[str]] = defaultdict(Counter)
    for record in store if records is None else records:
        counts[group_of(record)][record.outcome] += 1
    present = {"unknown"}.union(*counts.values())
    outcomes = [name for name in _OUTCOMES if name in present] + sorted(present - set(_OUTCOMES))
    rows = [
        (*group, counts[group].total(), *(counts[group][outcome] for outcome in outcomes))
        for group in sorted(counts, key=sorting_key)
    ]
    return Table([*(formula.text for formula in formulas), "cases", *outcomes], rows)


def table_format(path: str | None, asked: str | None) -> str:
    """The format that was asked for, or else the one that the file's ending implies."""
    if asked is None:
        return _ENDINGS.get(Path(path or "").suffix.lower(), "text")
    if (name := asked.lower()) not in _RENDERERS:
        raise InputError(f"a table has no format {quoted(asked)}; {suggestion(asked, _RENDERERS)}")
    return name


def usual_columns(format: str) -> str:
    return _FOR_PROGRAMS if format == "csv" else _FOR_READERS


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    return "" if value is None else str(value)


def _text(table: Table) -> str:
    cells = table._cells(one_line)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    aligns = [str.rjust if numeric else str.ljust for numeric in table._numeric()]
    lines = (
        "  ".join(
            align(cell, width) for align, cell, width in zip(aligns, row, widths, strict=True)
        )
        for row in cells
    )
    return "".join(f"{line.rstrip()}\n" for line in lines)


def _csv(table: Table) -> str:
    text = StringIO()
    csv.writer(text, lineterminator="\n").writerows(table._cells(csv_text))
    return text.getvalue()


def _markdown(table: Table) -> str:
    header, *rows = table._cells(markdown_text)
    rule = ["---:" if numeric else "---" for numeric in table._numeric()]
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *rows))


def _latex(table: Table) -> str:
    header, *rows = (f"{' & '.join(row)} \\\\" for row in table._cells(latex_text))
    columns = "".join("r" if numeric else "l" for numeric in table._numeric())
    lines = f"\\begin{{tabular}}{{{columns}}}", r"\hline", header, r"\hline", *rows, r"\hline"
    return "\n".join((*lines, "\\end{tabular}\n"))


_RENDERERS = {"text": _text, "csv": _csv, "markdown": _markdown, "latex": _latex}
