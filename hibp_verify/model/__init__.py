"""The reference implementation in NumPy and SciPy. Equation numbers are the paper's.

Read it in the paper's order: the Lévy densities, ``slabs``, ``group``, ``mtp``, ``sharing``, ``hibp``
and ``posterior``.
"""

from .draw import Draw
from .generalized_gamma import GeneralizedGamma
from .group import Group
from .hibp import HIBP
from .mtp import MtP, log_ecpf
from .posterior import Posterior, Row
from .slabs import Bernoulli, Gamma, NegativeBinomial, Normal, Poisson
from .stable_beta import StableBeta

__all__ = [
    "HIBP",
    "Bernoulli",
    "Draw",
    "Gamma",
    "GeneralizedGamma",
    "Group",
    "MtP",
    "NegativeBinomial",
    "Normal",
    "Poisson",
    "Posterior",
    "Row",
    "StableBeta",
    "log_ecpf",
]
