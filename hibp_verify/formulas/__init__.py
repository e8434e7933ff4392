"""Users' formulas, as SymPy-style text or LaTeX, read into SymPy objects. No text is ever evaluated."""

from .claims_file import read_claims
from .identities import Reading, read_expression, read_identity, read_number
from .parser import Syntax

__all__ = ["Reading", "Syntax", "read_claims", "read_expression", "read_identity", "read_number"]
