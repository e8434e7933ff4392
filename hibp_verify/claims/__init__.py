"""Claims and the routes that decide them. The names in ``__all__`` are what a derivation imports."""

from .claim import Erratum, Identity, Item
from .domain import integer

__all__ = ["Erratum", "Identity", "Item", "integer"]
