"""Audits built by hand, with every kind of verdict, evidence and erratum."""

import sympy as sp

from hibp_verify.claims.claim import Claim, Erratum, Identity, Item
from hibp_verify.claims.domain import integer
from hibp_verify.claims.evidence import Evidence
from hibp_verify.claims.results import Audit, ClaimResult, ItemResult, Mutant, MutationScore

MARKUP = '<img src=x onerror=alert(1)> <b>bold</b> **x** [a](http://example.invalid) $x^$ `y` | & "q"'
alpha, x, kappa = sp.symbols("alpha x kappa")
k, r, m = sp.symbols("k r m")
n = sp.IndexedBase("n")

FACT = "gamma-integral"
STEPS = ["Use the gamma integral.", "So `Integral(exp(-alpha*x), (x, 0, oo))` = `1/alpha`."]
PROOF = Evidence("symbolic", "pass", "Exact.", {"steps": STEPS, "trusted": [FACT]})
SAMPLES = [{"at": {"alpha": value, "n": "[1, 2]"}, "digits": 52} for value in ("1/100", "1/2", "99/100")]
AGREES = Evidence(
    "numeric", "pass", "They agree to 52 digits.", {"digits": 52, "points": 3, "samples": SAMPLES}
)
WITNESS = {
    "at": {"alpha": "1/2"},
    "lhs": "1.7724538509055160273",
    "rhs": "0.88622692545275801365",
    "certified": True,
}
DIFFERS = Evidence("numeric", "fail", "The sides differ.", witness=WITNESS)
SIMULATED = Evidence(
    "monte-carlo",
    "pass",
    "20,000 samples fit.",
    {
        "samples": 20000,
        "p_value": 0.4,
        "power": "Would catch a shift of 0.01.",
        "pmf": {"label": "$x^$", "outcomes": [1, 2], "exact": [0.7, 0.3], "simulated": [0.69, 0.31]},
        "calibration": [index / 20 for index in range(1, 20)],
    },
)
SCORE = MutationScore(
    (
        Mutant("gamma", "formula", "flip a sign", "refuted"),
        Mutant("gamma", "formula", "swap a and b", "equivalent", "proved equal"),
        Mutant("draws", "sampler", "cut the tail", "survived", "supported"),
    ),
    available=10,
)


def gamma_claim(name, shift=0, **fields):
    integral = sp.Integral(x ** (alpha - 1) * sp.exp(-x), (x, 0, sp.oo))
    return Identity(id=name, defined=integral, printed=sp.gamma(alpha + shift), given=[alpha > 0], **fields)


def audit_of(*claims, **fields):
    settings = {"title": "An audit", "files": (), "seed": 7, "thorough": False, "items": (), "errata": ()}
    return Audit(versions={"sympy": "1.14"}, false_alarm_rate=1e-7, claims=claims, **settings | fields)


def paper_audit():
    fixed = ClaimResult(gamma_claim("fixed", corrects="wrong"), "proved", (PROOF, AGREES))
    wide = sp.Product(sp.gamma(n[k] - alpha), (k, 1, r)) / sp.Add(
        *(sp.gamma(m + j * kappa) for j in range(1, 15))
    )
    long = Identity(id="long", defined=wide, printed=sp.Add(*(x**j for j in range(40))), given=[integer(m)])
    struck = Evidence("symbolic", "inconclusive", "Out of time.", {"clock_struck": True})
    return audit_of(
        ClaimResult(gamma_claim("gamma", covers=["eq-1.1"], scope="J = 2 groups"), "proved", (PROOF, AGREES)),
        ClaimResult(gamma_claim("wrong", 1, covers=["eq-2.6"]), "refuted", (DIFFERS,), fixed),
        fixed,
        ClaimResult(gamma_claim("naive", 2), "refuted", (DIFFERS,)),
        ClaimResult(Claim(id="draws", title="Exact draws", covers=["thm-3.1"]), "supported", (SIMULATED,)),
        ClaimResult(long, "inconclusive", (struck,)),
        items=(
            ItemResult(Item(id="eq-1.1", title="Gamma integral"), "proved", ("gamma",)),
            ItemResult(Item(id="eq-2.5", title="A density", definition=True), "definition", ()),
            ItemResult(Item(id="eq-2.6", title="Laplace exponent"), "refuted", ("wrong",)),
            ItemResult(Item(id="thm-3.1", title="The sampler"), "supported", ("draws",)),
            ItemResult(Item(id="cor-3.2", title="A consequence"), "inconclusive", ()),
        ),
        errata=(
            Erratum(
                where="eq-2.6", kind="error", text="Shifted by one.", claims=["wrong"], affects=["cor-3.2"]
            ),
            Erratum(where="eq-2.5", kind="misprint", text="A bracket is missing."),
            Erratum(where="eq-1.1", kind="convention", text="It is a rate.", claims=["naive"]),
        ),
        mutation=SCORE,
    )


def user_audit():
    odd = Identity(id=MARKUP, title=MARKUP, defined=sp.Symbol("<script>alert(1)</script>"), printed=x)
    return audit_of(
        ClaimResult(gamma_claim("gamma"), "proved", (PROOF, AGREES)),
        ClaimResult(odd, "refuted", (DIFFERS,)),
        title=MARKUP,
        files=("my claims.toml",),
    )
