"""Claims as text and LaTeX."""

import sympy as sp

from .claim import Claim, Identity


def formula_text(expression: sp.Basic) -> str:
    return str(sp.sstr(expression))


def formula_latex(expression: sp.Basic) -> str:
    return str(sp.latex(expression))


def claim_latex(claim: Claim) -> str:
    if isinstance(claim, Identity):
        return f"{formula_latex(claim.defined)} = {formula_latex(claim.printed)}"
    return getattr(claim, "latex", "")


def assumption_texts(claim: Claim) -> list[str]:
    if not isinstance(claim, Identity):
        return []
    domain = claim.domain
    return [formula_text(condition) for condition in domain.conditions] + [
        f"{variable} integer" for variable in sorted(domain.integers, key=str)
    ]
