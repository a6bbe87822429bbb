"""The sizes past which input is refused. docs/limits.md states them for users."""

from gha_cp.base.errors import InputError

# The JSON of that many cells is within FILE_BYTES, or close to it.
CELLS = 20_000_000
# Keeps the sum of two elements within 32 bits, and any line's sum within 64.
GROUP_ORDER = 1_000_000_000
PERMUTATION_GROUP_ORDER = 100_000
PERMUTATION_DEGREE = 255
PERMUTATION_GENERATORS = 32
TABLE_ORDER = 2048
FILE_BYTES = 1 << 30
TOML_BYTES = 32 << 20
# Each dot of a key makes a table, which takes a kilobyte to read.
TOML_TABLES = 100_000
# A workbook's XML, unpacked: in all, and as a multiple of the file's size.
WORKBOOK_BYTES = 256 << 20
WORKBOOK_EXPANSION = 100
NESTING = 32
DENSE_CELLS = 100_000_000
# Rows times columns, in a file that spells out the empty cells too.
GRID_CELLS = 25_000_000
# The places in an HTML or MediaWiki table that other cells cover.
SPANNED_CELLS = 1_000_000
# What pdflatex can hold in one table.
LATEX_CELLS = 22_500
LATEX_SIDE = 250
# Characters that a LaTeX file's macros may expand to.
MACRO_CHARACTERS = 4_000_000
# In each of two arrays whose equivalence is decided.
COMPARED_CELLS = 10_000
COMPARED_LINES = 100_000
WORKERS = 256


def require_within(size: int, limit: int, what: str) -> None:
    if size > limit:
        shown = f"{size:,}" if size < 10**30 else "more than 10^30"
        raise InputError(f"{what} is {shown}, past the limit of {limit:,}")
