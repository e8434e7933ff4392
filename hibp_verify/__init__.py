"""A verifier and reference implementation for hierarchical Indian buffet processes."""
