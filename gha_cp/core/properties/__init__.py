"""The properties that a problem may ask for, each declared by one class.

Options, equality, store ids, headings, JSON and the verifier all follow from `PROPERTIES`.
docs/architecture.md shows how to add one.
"""

from gha_cp.core.properties.base import Property, Symmetry
from gha_cp.core.properties.listing import PROPERTIES, option_names
from gha_cp.core.properties.scope import Scope

__all__ = ["PROPERTIES", "Property", "Scope", "Symmetry", "option_names"]
