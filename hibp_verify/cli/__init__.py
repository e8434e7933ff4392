"""The command line: arguments and exit status, one module a command."""
