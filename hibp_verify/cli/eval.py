"""``hibp-verify eval``."""

from pathlib import Path
from typing import Annotated

import typer

from .._files import MEGABYTE, read_json

_ARGUMENTS_LIMIT = 32 * MEGABYTE
_OPERATIONS = "laplace_exponent, psi, mtp_logpmf, log_ecpf, log_marginal or log_likelihood."


def command(
    op: Annotated[str, typer.Argument(metavar="OP", help=_OPERATIONS)],
    args: Annotated[Path, typer.Argument(metavar="ARGS.json", help="The arguments; - reads standard input.")],
    digits: Annotated[int, typer.Option(help="Significant digits, from 1 to 10,000.")] = 50,
) -> None:
    """Print one value of the model, with every digit right."""
    from ..precise import OPERATIONS, evaluate_text
    from ..precise.fields import Field

    # A mistyped operation is reported before anyone waits on standard input.
    Field(op, "operation").choice(OPERATIONS)
    print(evaluate_text(op, read_json(args, _ARGUMENTS_LIMIT), digits))
