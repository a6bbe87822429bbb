"""The rows of a table in markup, whose cells may be headings or span several lines."""

from collections.abc import Mapping

from gha_cp import limits
from gha_cp.text.margins import are_names, is_numbering
from gha_cp.text.tables import Row, Table

_WIDEST_SPAN = 1000


class SpannedRows:
    """A cell that spans stands in its first place, and leaves the others empty."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._rows: list[Row] = []
        self._headings: list[list[bool]] = []
        self._covered_until: dict[int, int] = {}
        self._new_row = True
        self._place = self._spanned = self._last_line = 0

    def start_row(self) -> None:
        self._new_row = True

    def start_cell(self, line: int, attributes: Mapping[str, str], is_heading: bool) -> None:
        if self._new_row:
            self._rows.append(Row(line, []))
            self._headings.append([])
            self._new_row = False
        fields, before = self._rows[-1].fields, len(self._rows[-1].fields)
        while self._covered_until.get(len(fields), 0) >= len(self._rows):
            fields.append("")
        self._place, self._last_line = len(fields), line
        down = _span(attributes.get("rowspan", ""))
        for _ in range(_span(attributes.get("colspan", ""))):
            self._covered_until[len(fields)] = len(self._rows) + down - 1
            fields.append("")
        self._headings[-1].append(is_heading)
        self._spanned += len(fields) - before - 1
        what = f"the number of cells under spans in {self._name}"
        limits.require_within(self._spanned, limits.SPANNED_CELLS, what)

    def end_cell(self, text: str) -> None:
        self._rows[-1].fields[self._place] = text

    def tables(self) -> list[Table]:
        """The table, if it has cells. Headings are dropped where they only number or name lines."""
        rows, headings, remarks = self._rows, self._headings, []
        if not rows:
            return []
        extent = rows[0].line, self._last_line
        labelled = len(rows) > 1 and all(row[0] and not all(row) for row in headings[1:])
        labelled = labelled and _are_labels([row.fields[0] for row in rows[1:]])
        if len(rows) > 1 and all(headings[0]) and _are_labels(rows[0].fields[labelled:]):
            remarks.append(f"Line {rows[0].line} is a heading.")
            rows = rows[1:]
        if labelled:
            remarks.append("The first column labels the rows.")
            rows = [Row(row.line, row.fields[1:]) for row in rows]
        return [Table(rows, padded=True, extent=extent, remarks=remarks)]


def _span(text: str) -> int:
    digits = text.strip(" \"'")
    return min(max(int(digits), 1), _WIDEST_SPAN) if digits.isdecimal() and not digits[9:] else 1


def _are_labels(fields: list[str]) -> bool:
    return is_numbering(fields) or are_names(fields)
