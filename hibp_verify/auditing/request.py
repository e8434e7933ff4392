"""The audit of the paper or of users' files, as the command line and ``hibp_verify.audit`` run it."""

import os
from collections.abc import Sequence
from pathlib import Path

from .._errors import InputError
from .._files import MEGABYTE, read_text
from .._parallel import Workers
from ..claims.evidence import Effort
from ..claims.results import Audit
from ..claims.sources import Derivation, File, Package, Sources, load
from ..formulas import read_claims
from ..routes.clock import dismiss_child
from .runner import run_audit

PAPER = Sources(
    "Posterior distributions for Hierarchical Spike and Slab Indian Buffet processes (arXiv 2103.11407)",
    (Package("hibp_verify.derivations"),),
)


def sources_of(files: Sequence[Path]) -> Sources:
    """The users' files, or the paper if there are none."""
    if not files:
        return PAPER
    return Sources(f"Claims in {', '.join(path.name for path in files)}", tuple(map(_claims_file, files)))


def _claims_file(path: Path) -> File | Derivation:
    suffix = path.suffix.lower()
    if suffix not in (".toml", ".py"):
        raise InputError(f"{path}: a file of claims ends in .toml or .py")
    text = read_text(path, MEGABYTE)
    if suffix == ".py":
        return Derivation(str(path), text, path.resolve())
    return File(str(path), text, read_claims)


def audit(
    files: Sequence[str | os.PathLike[str]] = (),
    *,
    only: Sequence[str] = (),
    seed: int = 0,
    jobs: int | None = None,
    thorough: bool = False,
    scheduler: str | None = None,
) -> Audit:
    """Check the paper, or the claims in ``files``. ``to_dict()`` of the result is ``report.json``."""
    if seed < 0:
        raise InputError(f"seed must be at least 0, not {seed}")
    paths = [Path(files)] if isinstance(files, str | os.PathLike) else [Path(name) for name in files]
    names = [only] if isinstance(only, str) else list(only or ())
    sources = sources_of(paths)
    if unread := load(sources).select(names).unread:
        raise InputError("\n".join(claim.message for claim in unread))
    try:
        return run_audit(sources, names, Effort(seed, thorough), Workers(jobs, scheduler))
    finally:
        dismiss_child()
