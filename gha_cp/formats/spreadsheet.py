"""The CSV format: the cells and nothing else, so that any program reads it."""

import csv
import io

from gha_cp.formats.sheets import Sheet, with_two_signs, written_rows
from gha_cp.text.escaping import csv_text


def sheet_csv(sheet: Sheet) -> str:
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    if sheet.grid is None:
        writer.writerows([csv_text(line)] for line in (sheet.heading, *sheet.remarks))
    else:
        writer.writerows(written_rows(with_two_signs(sheet.grid), "", csv_text))
    return stream.getvalue()
