"""The error that the command line reports as bad input."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause."""
