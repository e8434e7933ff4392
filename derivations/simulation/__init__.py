"""The paper's statements about distributions, tested by simulation and by Hypothesis.

The modules without an underscore hold the claims. ``_simulator`` draws from definition (2.9), ``_laws`` gives
the paper's probabilities by quadrature, and only ``_reference`` and the claims touch the NumPy implementation.
"""
