"""Decompositions and biembeddings of Cayley graphs (Sections 6 and 7 of the paper).

>>> from gha_cp import Array
>>> array = Array.from_rows([[-8, 1, 7], [2, -5, 3], [6, 4, 9]])
>>> decompose(array).rows.count, embed(array).genus
(57, 20)

Only base walks are kept. Whatever lists the whole graph refuses more than LISTED_EDGES edges.
"""

from gha_cp.graphs import checker
from gha_cp.graphs.admission import ViolationError
from gha_cp.graphs.cayley import LISTED_EDGES, CayleyGraph
from gha_cp.graphs.decomposition import DecompositionPair, decompose
from gha_cp.graphs.embedding import Embedding, embed
from gha_cp.graphs.tours import Tour, tour
from gha_cp.graphs.walks import Decomposition, Kind, Tally

__all__ = [
    "LISTED_EDGES",
    "CayleyGraph",
    "Decomposition",
    "DecompositionPair",
    "Embedding",
    "Kind",
    "Tally",
    "Tour",
    "ViolationError",
    "checker",
    "decompose",
    "embed",
    "tour",
]
