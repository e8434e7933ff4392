"""The Monte Carlo and Hypothesis routes. Each loads its libraries on first use."""

from collections.abc import Iterable
from dataclasses import replace

from ..._errors import InputError
from ...claims.claim import Claim
from ...claims.evidence import Effort, Evidence
from ...claims.trials import FALSE_ALARM, Experiment, Property

__all__ = ["Experiment", "Property", "false_alarm_rate", "fault_names", "run"]


def run(claim: Claim, effort: Effort, fault: str | None = None) -> Evidence:
    """Test the claim, or the version of it with the named fault planted."""
    if not isinstance(claim, Experiment | Property):
        raise InputError(f"{claim.id} cannot be tested by trial: it is not an Experiment or a Property")
    if fault is not None and fault not in claim.faults:
        raise InputError(f"{claim.id} has no fault named {fault!r}; it has {fault_names(claim)}")
    if isinstance(claim, Property):
        from .properties import search

        return search(claim if fault is None else replace(claim, sides=claim.faults[fault]), effort)
    from .monte_carlo import simulate

    if fault is not None:
        claim = replace(claim, sample=claim.faults[fault], calibration=0)
    return simulate(claim, effort)


def fault_names(claim: Claim) -> list[str]:
    return list(claim.faults) if isinstance(claim, Experiment | Property) else []


def false_alarm_rate(claims: Iterable[Claim]) -> float:
    """A bound on the chance that a run refutes any of these claims though all are true."""
    experiments = sum(isinstance(claim, Experiment) for claim in claims)
    return min(1.0, float(f"{experiments * FALSE_ALARM:.12g}"))
