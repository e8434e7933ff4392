"""``hibp-verify vectors``."""

from .._files import prepare_directory
from .console import Out, show


def command(out: Out) -> None:
    """Write test vectors for ports, and their JSON Schema."""
    from ..ports.vectors import write_vectors

    prepare_directory(out)
    show(*map(str, write_vectors(out)))
