"""The sheets of an xlsx workbook. A formula counts as the value that was saved with it."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from gha_cp import limits
from gha_cp.errors import InputError, quoted
from gha_cp.text.accounting import lines_in_words
from gha_cp.text.cells import typewritten
from gha_cp.text.forms.blocks import tables_among
from gha_cp.text.tables import Request, Row, Table


def workbook_tables(content: bytes, request: Request) -> list[Table]:
    tables = []
    for title, rows in _sheets(content, request.name):
        for table in tables_among(rows, request.shape):
            table.padded = True
            table.place = f"{lines_in_words(table.lines, 'row')} in sheet {quoted(title)}"
            tables.append(table)
    return tables


def _sheets(content: bytes, name: str) -> list[tuple[str, list[Row]]]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            size = sum(member.file_size for member in archive.infolist())
            limits.require_within(size, limits.FILE_BYTES, f"the unpacked size of {name}")
            return list(_read_sheets(content, name))
    except (InputError, MemoryError):
        raise
    except Exception:
        # A damaged workbook fails in many ways, deep in the library.
        raise InputError(
            f"{name} is a zip archive but no readable xlsx workbook; save the sheet as CSV or xlsx"
        ) from None


def _read_sheets(content: bytes, name: str) -> Iterator[tuple[str, list[Row]]]:
    import openpyxl

    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=saved).worksheets
        for saved in (True, False)
    )
    size = 0
    for sheet, with_formulas in zip(values, formulas, strict=True):
        rows = []
        for number, (saved, typed) in enumerate(
            zip(*map(_cells, (sheet, with_formulas)), strict=True), 1
        ):
            size += len(saved) + 1
            limits.require_within(size, limits.GRID_CELLS, f"the number of cells in {name}")
            rows.append(Row(number, [_field(*pair) for pair in zip_longest(saved, typed)]))
        width = max((len(row.fields) for row in rows), default=0)
        limits.require_within(
            len(rows) * width, limits.GRID_CELLS, f"the size of a sheet in {name}"
        )
        yield sheet.title, [Row(n, fields + [""] * (width - len(fields))) for n, fields in rows]


def _cells(sheet: Any) -> Any:
    # Some programs state a sheet's size wrongly, which would cut it short.
    sheet.reset_dimensions()
    return sheet.iter_rows()


def _field(saved: Any, typed: Any) -> str:
    # A formula whose saved value is the empty text has the type "str".
    value = typed.value if saved.value is None and saved.data_type != "str" else saved.value
    return "" if value is None else " ".join(typewritten(str(value)).split())
