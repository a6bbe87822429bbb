"""Arrays and biembeddings up to equivalence.

>>> from gha_cp import Problem
>>> count_classes(Problem.parse("H(5;3)"), "lines,automorphisms,transposition").count
20
"""

from gha_cp.classification.counting import canonical_array, classes, count_classes
from gha_cp.classification.embeddings import biembeddings, count_biembeddings
from gha_cp.classification.maps import ArrayMap, equivalent
from gha_cp.classification.records import BiembeddingCount, ClassCount, Representative

__all__ = [
    "ArrayMap",
    "BiembeddingCount",
    "ClassCount",
    "Representative",
    "biembeddings",
    "canonical_array",
    "classes",
    "count_biembeddings",
    "count_classes",
    "equivalent",
]
