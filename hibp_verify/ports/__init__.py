"""The port protocol, its test vectors, and the conformance run."""
