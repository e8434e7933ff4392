"""The numeric route: both sides of an identity in ball arithmetic, at points across its domain."""

from ...arithmetic.failures import Undecided, Undefined
from .comparison import compare, comparisons, differs
from .evaluation import evaluate

__all__ = ["Undecided", "Undefined", "compare", "comparisons", "differs", "evaluate"]
