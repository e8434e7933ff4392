"""The model's values to any number of digits, from Arb balls. It shares no formula with ``model``."""

from .operations import DIGITS_LIMIT, OPERATIONS, evaluate, evaluate_text

__all__ = ["DIGITS_LIMIT", "OPERATIONS", "evaluate", "evaluate_text"]
