"""A verifier and reference implementation for hierarchical spike and slab Indian buffet processes.

The names in ``__all__`` here and in ``hibp_verify.claims`` are the public interface. All else is private.
"""
