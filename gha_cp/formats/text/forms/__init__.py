"""One reader for each form in which people and programs write a matrix.

A reader takes a text and a `Request`, and returns its tables, and the text without them.
The next reader gets that rest, so one form never hides another. No reader chooses among tables,
reads a cell or evaluates anything.
"""

from gha_cp.formats.text.forms.compact import compact_tables
from gha_cp.formats.text.forms.delimited import delimited_tables
from gha_cp.formats.text.forms.latex import latex_tables
from gha_cp.formats.text.forms.literals import literal_tables
from gha_cp.formats.text.forms.markup import html_tables, wiki_tables
from gha_cp.formats.text.forms.printed import printed_tables
from gha_cp.formats.text.forms.shaped import r_tables
from gha_cp.formats.text.tables import RawTable, Request

# Forms with marked ends come first. The last reader takes any line that looks like a row.
_READERS = (
    html_tables,
    wiki_tables,
    latex_tables,
    r_tables,
    printed_tables,
    literal_tables,
    compact_tables,
    delimited_tables,
)


def tables_in(text: str, request: Request) -> list[RawTable]:
    """The tables of every form, in the order of their lines."""
    tables = []
    for reader in _READERS:
        found, text = reader(text, request)
        tables += found
    return sorted(tables, key=lambda table: table.rows[0].line)
