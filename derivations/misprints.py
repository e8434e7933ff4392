"""Slips, wrong cross-references and loose wording, found by reading. The claims test what is meant."""

from hibp_verify.claims import Erratum


def _misprint(where: str, text: str, *affects: str) -> Erratum:
    return Erratum(where=where, kind="misprint", text=text, affects=affects)


misprints = [
    _misprint("display-1.1", "Below it, ρ(s) = θ/s has an indicator in p. Both should use one variable."),
    _misprint("remark-1.1", "The mean measure ρ(s) B(dω) lacks its ds, and its brackets do not match."),
    _misprint("eq-2.1", "The Bernoulli process is BeP here and BerP in Section 1.2."),
    _misprint("eq-2.9", "The mean measure lacks its ds_j."),
    _misprint("eq-2.11", "The summand γ_{i,j} should be γ_{j,i}, as (2.10) defines it."),
    _misprint(
        "eq-2.13",
        "The equals sign is missing. Above it, tPoisson has one s too many; below it, PoiP(r, μ_j) "
        "should have μ_2.",
    ),
    _misprint(
        "prop-2.2", "Above it, [M_{j]} should be [M_j]. Both sides of item (i) open a bracket too many."
    ),
    _misprint("eq-2.22", "Below it, the exponent n_{j,j,k} should be n_{j,i,k}.", "prop-2.3"),
    _misprint(
        "display-2.1",
        "Above it, the gamma processes lack their base measures: GG(0, ζ_j; θ_j B_0) and GG(0, ζ; θ_0 G_0) "
        "are meant. The bracket of [M_j] is not closed.",
    ),
    _misprint("eq-2.25", "The indicator should say that the vector is not 0: ≠ in place of ∉."),
    _misprint(
        "prop-2.4",
        "The counts across groups are referred to (2.19), which splits one group across its rows. "
        "(2.20) is meant.",
    ),
    _misprint("cor-2.2", "Below (2.29), the superscript (M_j) of the last entry is not closed."),
    _misprint(
        "prop-3.1",
        "The proof refers the counts to (2.23), the mixed Poisson law of the Poisson case. (2.20) is meant.",
    ),
    _misprint(
        "eq-3.3",
        "The sum over j in the denominator lacks its upper limit J, as does the first sum of item (ii).",
        "prop-3.1",
    ),
    _misprint(
        "thm-3.1",
        "The brackets of the opening list do not match, nor do those of Corollary 3.2 (ii).",
        "cor-3.2",
    ),
    _misprint("eq-3.8", "Below it, j ∈ J should be j ∈ [J]."),
    _misprint("eq-3.12", "ψ_{α,ζ} lacks its tilde. The function of (2.6) is meant."),
    _misprint(
        "eq-3.16",
        "Above it, sBP(α, θ_0, G_0) lacks β, and ρ_{α,β} of (1.1) carries θ where the base has θ_0.",
    ),
    _misprint(
        "prop-3.4",
        "In the proof, ω_{j,ℓ} lacks the tilde that marks a picked atom, as it does in the proof of "
        "Proposition 3.5. The last conditioning names group j alone, where all groups are meant.",
        "prop-3.5",
    ),
    _misprint(
        "prop-3.5",
        "The data conditioned on are written with i ∈ [M_j] for group l, where [M_l] is meant. The same slip "
        "is in Corollaries 3.3 and 3.6.",
        "cor-3.3",
        "cor-3.6",
    ),
    _misprint("prop-3.5", "In the proof, the Poisson mean γ_{j,M_j+1} B_0 should end in B_0(Ω)."),
    _misprint(
        "display-3.3",
        "Below it, ψ_{0,J} lacks its tilde. Above it, the bracket of p_α(m | …) is not closed.",
    ),
    _misprint(
        "cor-3.4",
        "The mixed Poisson representation is referred to (3.25), where (2.21) is meant. The source gives "
        "one label to (2.21), (3.23), (3.24) and (3.25), and the last one wins.",
    ),
    _misprint(
        "cor-3.5",
        "Below it, ξ(ϕ) should be the ξ(φ) of Proposition 3.1, and the entries X^{(i)}_{j,k,l} have a tilde "
        "that belongs to their sum. The tilde recurs in Section 3.6.1.",
    ),
    _misprint("cor-3.6", "For a new group, the index j of the summands and of their number should be J + 1."),
]

loose_wording = [
    Erratum(
        where="display-1.1",
        kind="convention",
        text="Above it, the Poisson means θ and θ/(M + 1) take B_0 to have mass 1. For another finite B_0, "
        "multiply them by B_0(Ω).",
    ),
    Erratum(
        where="cor-2.1",
        kind="convention",
        text="The density f_j exists only if ρ_j has infinite mass. Otherwise σ_j(λ) is 0 with positive "
        "probability, so f_j and ρ_0 must be read as measures, with mass where some v_j is 0.",
    ),
]
