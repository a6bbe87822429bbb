"""The sheets of an xlsx workbook, as they are displayed.

The XML is read here, since the libraries trust a file's declared sizes, and in their fast modes
see neither merged cells nor Strict Open XML.
"""

import io
import posixpath
import re
import zipfile
import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from functools import lru_cache
from xml.parsers import expat

from gha_cp.base import limits
from gha_cp.base.errors import InputError, quoted
from gha_cp.base.structured import too_deep
from gha_cp.base.tokens import typewritten
from gha_cp.formats.text.doubts import lines_in_words
from gha_cp.formats.text.forms.blocks import tables_among
from gha_cp.formats.text.tables import RawTable, Request, Row, Shape, UnsavedFormula

_Attributes = dict[str, str]
# Is given an element's parent, name, attributes and text, once the element has ended.
_Handler = Callable[[str, str, _Attributes, str], None]

_TRUE = ("1", "true")
_DATE_FORMATS = frozenset(map(str, [*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)]))
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*+"?|\[[^\]]*+\]?|[\\_].')
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,7})")
# A note in a far corner must not make the sheet huge.
_WIDEST_GAP = 64
# Short parts may compress better than any long one does.
_LEAST_ALLOWANCE = 1 << 21
_DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, OSError, RuntimeError)


def workbook_tables(content: bytes, request: Request) -> list[RawTable]:
    try:
        sheets = _Workbook(content, request.name).sheets()
        grids = [sheet.rows(request.shape or (0, 0)) for sheet in sheets]
    except InputError:
        raise
    except (*_DAMAGE, LookupError, ValueError, OverflowError):
        raise InputError(
            f"{request.name} is a zip archive but no readable xlsx workbook; "
            "save the sheet as CSV or xlsx"
        ) from None
    tables = []
    for sheet, rows in zip(sheets, grids, strict=True):
        for table in tables_among(rows, request.shape):
            table.padded = True
            table.place = f"{lines_in_words(table.lines, 'row')} in sheet {quoted(sheet.title)}"
            table.remarks += ["Hidden rows and columns are read too."] * sheet.hides_lines
            tables.append(table)
    return tables


class _Workbook:
    def __init__(self, content: bytes, name: str) -> None:
        self.name = name
        self.strings: list[str] = []
        self.date_styles: set[str] = set()
        # A program that cannot calculate stores 0 for each formula, and asks for a calculation.
        self.uncalculated = False
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        allowance = max(limits.WORKBOOK_EXPANSION * len(content), _LEAST_ALLOWANCE)
        self._allowance = min(allowance, limits.WORKBOOK_BYTES)
        self._unpacked = self._characters = self._cells = 0

    def sheets(self) -> list["_Worksheet"]:
        main = dict(self._links("").values())["officeDocument"]
        links, listed = self._links(main), []
        for _, tag, attributes in self._elements(main, "sheet", "calcPr"):
            self.uncalculated |= attributes.get("fullCalcOnLoad") in _TRUE
            if tag == "sheet":
                kind, part = links[next(x for key, x in attributes.items() if key.endswith(" id"))]
                listed += [(_Worksheet(self, attributes["name"]), part)] * (kind == "worksheet")
        parts = dict(links.values())
        strings = [parts["sharedStrings"]] if "sharedStrings" in parts else []
        self._reserve([*strings, *(part for _, part in listed)])
        for part in strings:
            self._read_strings(part)
        if "styles" in parts:
            self._read_styles(parts["styles"])
        for sheet, part in listed:
            self._parse(part, sheet.add)
        return [sheet for sheet, _ in listed]

    def count_text(self, text: str) -> None:
        """Any number of cells may refer to one long string."""
        self._characters += len(text)
        if self._characters > self._allowance:
            raise InputError(
                f"the text in the cells of {self.name} is past the limit of "
                f"{self._allowance:,} characters for a workbook of its size"
            )

    def count_cells(self, count: int) -> None:
        self._cells += count
        limits.require_within(self._cells, limits.GRID_CELLS, f"the size of {self.name} in cells")

    def _reserve(self, parts: Iterable[str]) -> None:
        """`_parse` unpacks no more than the declared size, and a false one fails the checksum."""
        for member in map(self._archive.getinfo, parts):
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError(
                    f"{self.name} is compressed by a method that xlsx does not allow; "
                    "save the sheet as CSV or xlsx"
                )
            self._unpacked += member.file_size
        limits.require_within(self._unpacked, self._allowance, f"the unpacked size of {self.name}")

    def _parse(self, part: str, handle: _Handler) -> None:
        """Namespaces are dropped from elements, so both dialects of Open XML read alike."""
        opened: list[tuple[str, _Attributes]] = [("", {})]
        text: list[str] = []

        def start(name: str, attributes: _Attributes) -> None:
            opened.append((name.rpartition(" ")[2], attributes))
            text.clear()
            if len(opened) > limits.NESTING:
                raise too_deep(self.name)

        def end(_: str) -> None:
            tag, attributes = opened.pop()
            handle(opened[-1][0], tag, attributes, "".join(text))
            text.clear()

        def refuse(*_: object) -> None:
            raise InputError(f"{self.name} has an XML document type, which xlsx does not allow")

        parser = expat.ParserCreate(namespace_separator=" ")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text.append, refuse
        with self._archive.open(part) as stream:
            parser.Parse(stream.read(self._archive.getinfo(part).file_size), True)

    def _elements(self, part: str, *tags: str) -> list[tuple[str, str, _Attributes]]:
        found = []

        def keep(parent: str, tag: str, attributes: _Attributes, _: str) -> None:
            if tag in tags:
                found.append((parent, tag, attributes))

        self._reserve([part])
        self._parse(part, keep)
        return found

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that this one refers to, by its identifier."""
        folder, name = posixpath.split(part)
        links = self._elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        return {
            link["Id"]: (
                posixpath.basename(link["Type"]),
                posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
            )
            for _, _, link in links
        }

    def _read_strings(self, part: str) -> None:
        pieces = []

        def add(parent: str, tag: str, _: _Attributes, text: str) -> None:
            if tag == "t" and parent != "rPh":
                pieces.append(text)
            elif tag == "si":
                self.strings.append(_tidied("".join(pieces)))
                pieces.clear()

        self._parse(part, add)

    def _read_styles(self, part: str) -> None:
        dates, formats = set(_DATE_FORMATS), []
        for parent, _, style in self._elements(part, "numFmt", "xf"):
            if parent == "cellXfs":
                formats.append(style.get("numFmtId"))
            elif parent == "numFmts":
                is_date = re.search("(?i)[dmhys]", _LITERAL_IN_FORMAT.sub("", style["formatCode"]))
                (dates.add if is_date else dates.discard)(style["numFmtId"])
        self.date_styles = {str(k) for k, format in enumerate(formats) if format in dates}


class _Worksheet:
    """The cells that hold something, by row and column from 1."""

    def __init__(self, book: _Workbook, title: str) -> None:
        self.book, self.title = book, title
        self.hides_lines = False
        self._rows: dict[int, dict[int, str]] = {}
        self._merged: list[str] = []
        self._row: dict[int, str] = {}
        self._line = self._column = self._widest = 0
        self._value: list[str] = []
        self._formula: str | None = None

    def add(self, parent: str, tag: str, attributes: _Attributes, text: str) -> None:
        if tag == "v" or (tag == "t" and parent != "rPh"):
            self._value.append(text)
        elif tag == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            self._column = _column_number(letters) if letters else self._column + 1
            self._widest = max(self._widest, self._column)
            if field := self._field(attributes):
                self.book.count_text(field)
                self._row[self._column] = field
            self._value, self._formula = [], None
        elif tag == "f" and parent == "c":
            self._formula = text
        elif tag == "row" and parent == "sheetData":
            self._line = int(attributes.get("r", self._line + 1))
            if self._row:
                self._rows.setdefault(self._line, {}).update(self._row)
            self._row, self._column = {}, 0
        elif tag == "mergeCell":
            self._merged.append(attributes["ref"])
        if tag in ("row", "col") and attributes.get("hidden") in _TRUE:
            self.hides_lines = True

    def rows(self, shape: Shape) -> list[Row]:
        """Cells that are only formatted count as far as the expected shape needs them."""
        lines = _kept(self._rows, self._line, shape[0], 1)
        used = {j for row in self._rows.values() for j in row}
        columns = _kept(used, self._widest, shape[1], _WIDEST_GAP)
        self.book.count_cells(len(lines) * len(columns))
        grid = [[self._rows.get(i, {}).get(j, "") for j in columns] for i in lines]
        uncovered = len(lines) * len(columns)
        for span in self._merged:
            corners = [(int(i), _column_number(j)) for j, i in _REFERENCE.findall(span)]
            (top, left), (bottom, right) = corners[0], corners[-1]
            start, stop = bisect_left(columns, left), bisect_right(columns, right)
            for i in range(bisect_left(lines, top), bisect_right(lines, bottom) * (start < stop)):
                first = start + ((lines[i], columns[start]) == (top, left))
                grid[i][first:stop] = [""] * (stop - first)
                if (uncovered := uncovered - (stop - start)) < 0:
                    raise InputError(f"the merged cells of {self.book.name} overlap")
        return list(map(Row, lines, grid))

    def _field(self, cell: _Attributes) -> str:
        kind, value = cell.get("t", "n"), "".join(self._value)
        # A formula whose saved value is the empty text has the kind "str".
        unsaved = (not value and kind != "str") or (value == "0" and self.book.uncalculated)
        if self._formula is not None and unsaved:
            return UnsavedFormula(f"={self._formula or '...'}", cell.get("r", "a cell")[:12])
        if not value or kind not in ("n", "s", "b"):
            return _tidied(value)
        if kind != "n":
            return self.book.strings[int(value)] if kind == "s" else str(value in _TRUE)
        if cell.get("s", "0") in self.book.date_styles:
            # A spreadsheet makes a date of what is typed as 1-2, and stores it as a number.
            return str(datetime(1899, 12, 30) + timedelta(min(abs(float(value)), 2e6)))
        return value if value.lstrip("-").isdecimal() else str(float(value))


def _tidied(text: str) -> str:
    """A spreadsheet's cell holds 32,767 characters at most."""
    return " ".join(typewritten(text[:32_767]).split())


@lru_cache(maxsize=1 << 14)
def _column_number(letters: str) -> int:
    return sum((int(x, 36) - 9) * 26**k for k, x in enumerate(letters.strip("$")[:-4:-1]))


def _kept(used: Iterable[int], formatted: int, expected: int, gap: int) -> list[int]:
    """The numbers of the lines up to the last used one. Past the expected size, gaps are cut."""
    kept = list(range(1, min(formatted, expected) + 1))
    for number in sorted(used):
        last = kept[-1] if kept else 0
        if number > last:
            kept += [*range(last + 1, min(number, max(last, expected) + 1 + gap)), number]
    return kept
