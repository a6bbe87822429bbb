"""Pictures, as Matplotlib figures. They need the extra gha-cp[plot].

>>> from gha_cp.constructions import uniform_nasm
>>> figure = draw_nasm(uniform_nasm(6, 9, 6, 4), title="NASM(6,9;6,4)")

`save(figure, "nasm.pdf")` then writes SVG, PDF or PNG.
"""

from gha_cp.drawing.entries import draw_array
from gha_cp.drawing.figure import save
from gha_cp.drawing.forest import draw_forest
from gha_cp.drawing.nasm import draw_nasm
from gha_cp.drawing.tours import draw_tour
from gha_cp.drawing.walks import draw_walks

__all__ = ["draw_array", "draw_forest", "draw_nasm", "draw_tour", "draw_walks", "save"]
