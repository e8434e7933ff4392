"""The paper's statements about distributions, tested by simulation and by Hypothesis.

The modules without an underscore hold the claims. ``_simulator`` draws from definition (2.9), ``_laws`` has
the paper's probabilities by quadrature, and ``_reference`` is the bridge to the NumPy implementation.
"""
