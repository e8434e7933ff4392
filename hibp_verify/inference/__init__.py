"""Fitting the model to tables, forecasts, and the study of Section 4."""

from .fitting import fit
from .result import Fit

__all__ = ["Fit", "fit"]
