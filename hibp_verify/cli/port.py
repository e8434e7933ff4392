"""``hibp-verify port``."""

import sys


def command() -> None:
    """Answer the port protocol: JSON lines on standard input and output."""
    from ..ports.server import serve

    serve(sys.stdin.buffer, sys.stdout.buffer)
