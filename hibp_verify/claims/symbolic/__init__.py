"""The symbolic route: exact proofs, by rules that check their own side conditions."""

from .prover import prove
from .trusted import TRUSTED

__all__ = ["TRUSTED", "prove"]
