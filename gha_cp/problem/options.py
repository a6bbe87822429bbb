"""The names of a problem's options."""

from gha_cp.options import Simple, Sum, choice, switch
from gha_cp.properties import option_names

OPTIONS = option_names()

__all__ = ["OPTIONS", "Simple", "Sum", "choice", "switch"]
