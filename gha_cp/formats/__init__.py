"""Arrays and answers as files."""

from gha_cp.formats.graphs import render_graph
from gha_cp.formats.reading import LoadedArray, read_array
from gha_cp.formats.writing import render, write

__all__ = ["LoadedArray", "read_array", "render", "render_graph", "write"]
