"""Claims and the routes that decide them. The names in ``__all__`` are what a derivation imports."""

from .claim import Erratum, Identity, Item
from .domain import integer
from .statistical import Experiment, Property

__all__ = ["Erratum", "Experiment", "Identity", "Item", "Property", "integer"]
