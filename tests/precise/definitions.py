"""The model's integrals by quadrature of their definitions, with mpmath alone."""

import mpmath as mp


def integral(levy, function):
    """The integral of function(s, 1 - s) against the density, where the function vanishes like s at 0.

    Substitutions cancel the powers at the singular ends, which plain quadrature gets wrong.
    """
    alpha, theta, half = mp.mpf(levy["alpha"]), levy["theta"], mp.mpf(1) / 2

    def from_zero(smooth, shape, end):
        """The integral of s^(shape - 1) smooth(s) over (0, end)."""
        shape, rest = min(shape, 1), max(shape - 1, 0)

        def substituted(t):
            s = end * t ** (1 / shape)
            return s**rest * smooth(s)

        return end**shape / shape * mp.quad(substituted, [0, half, 1])

    if "zeta" in levy:
        zeta = levy["zeta"]
        near = from_zero(lambda s: function(s, None) / s * mp.exp(-zeta * s), 1 - alpha, mp.mpf(1))
        far = mp.quad(lambda s: function(s, None) * s ** (-alpha - 1) * mp.exp(-zeta * s), [1, 8, 50, 400])
        return theta * (near + far) / mp.gamma(1 - alpha)
    b = alpha + levy["beta"]
    left = from_zero(lambda s: function(s, 1 - s) / s * (1 - s) ** (b - 1), 1 - alpha, half)
    right = from_zero(lambda q: function(1 - q, q) * (1 - q) ** (-alpha - 1), b, half)
    return theta * (left + right)


def log_spike(slab, s, q):
    if slab["family"] == "poisson":
        return -slab["rate"] * s
    return slab.get("r", 1) * (mp.log1p(-s) if s < q else mp.log(q))


def entry(slab, a, s, q):
    """The probability, or density, of the entry a given the jump s = 1 - q."""
    family, spike = slab["family"], mp.exp(log_spike(slab, s, q))
    if a == 0:
        return spike
    if family == "poisson":
        return (slab["rate"] * s) ** a / mp.factorial(a) * spike
    if family == "negative_binomial":
        return mp.binomial(a + mp.mpf(slab["r"]) - 1, a) * s**a * spike
    if family == "gamma":
        x = mp.mpf(slab["rate"]) * a
        return s * x ** slab["shape"] * mp.exp(-x) / (a * mp.gamma(slab["shape"]))
    return s * mp.npdf(a, slab["mean"], slab["sd"]) if family == "normal" else s


def laplace_exponent(levy, kappa):
    return integral(levy, lambda s, q: -mp.expm1(-kappa * s))


def psi(group):
    return integral(group["levy"], lambda s, q: -mp.expm1(group["rows"] * log_spike(group["slab"], s, q)))


def intensity(levy, means, counts):
    """The mean number of the base's jumps s whose Poisson(mean × s) counts are these."""

    def chance(s, q):
        pairs = zip(means, counts, strict=True)
        return mp.fprod((mean * s) ** n * mp.exp(-mean * s) / mp.factorial(n) for mean, n in pairs)

    return integral(levy, chance)


def weight(group, vector):
    return integral(group["levy"], lambda s, q: mp.fprod(entry(group["slab"], a, s, q) for a in vector))
