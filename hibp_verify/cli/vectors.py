"""``hibp-verify vectors``."""

from .._files import prepare_directory
from .console import Out, results


def command(out: Out) -> None:
    """Write test vectors for ports, and their JSON Schema."""
    from ..ports.vectors import write_vectors

    prepare_directory(out)
    for path in write_vectors(out):
        results.print(str(path))
