"""Every equation, display and statement of the paper, in its order. A leading = marks a definition."""

from hibp_verify.claims import Item

_OUTLINE = """
=display-1.1 A customer's features as a Bernoulli process, above (1.1)
eq-1.1 The stable-beta Lévy density
=remark-1.1 Notation for Poisson random measures
=eq-2.1 Documents as Bernoulli processes
=eq-2.2 Beta process priors for the groups
=eq-2.3 A beta process prior for the base
eq-2.4 The Laplace exponent of the base
eq-2.5 The generalized gamma Lévy density
eq-2.6 The generalized gamma Laplace exponent
eq-2.7 A spike and slab law as a mixture
eq-2.8 A spike and slab law as a product
=eq-2.9 The mean measure that defines the model
eq-2.10 The rate γ of first occurrences in a row
eq-2.11 The rate ψ of occurrences in a group
=eq-2.12 The rows of the hierarchical process
eq-2.13 The Poisson slab
eq-2.14 The negative binomial slab
=remark-2.1 The rows as a multivariate process
=remark-2.2 Possible extensions
prop-2.1 Group measures as subordinators at the base's jumps
cor-2.1 The joint Lévy density of the groups
=remark-2.3 Related dependent measures
eq-2.15 The dishes that each customer picks first
eq-2.16 All dishes picked in a group
eq-2.17 The density of the picked dishes
prop-2.2 Poisson sharing across groups in the Bernoulli case
eq-2.18 First picks as Poisson counts
eq-2.19 The split of occurrences across rows
eq-2.20 The split of occurrences across groups
remark-2.4 First picks as thinned buffets
remark-2.5 Poisson sharing for any slab
remark-2.6 The Poisson–multinomial relation
prop-2.3 The Poisson case as mixed Poisson counts
eq-2.21 Poisson entries given the subordinators
eq-2.22 A feature's Poisson entries across rows
eq-2.23 A feature's Poisson totals across groups
=remark-2.7 The reach of Proposition 2.3
display-2.1 Negative binomial totals from gamma groups, in Section 2.5.1
lemma-2.1 A group given the base
eq-2.24 A group as a Poisson number of occurrences
eq-2.25 The law of one occurrence
lemma-2.2 A group's density and jumps given the base
eq-2.26 A group's density given the base
eq-2.27 The jump behind an occurrence
prop-2.4 Compound Poisson columns given the base
eq-2.28 Entries as sums over occurrences
cor-2.2 The groups as customers of one buffet
eq-2.29 The compound Poisson slab of a group
prop-3.1 The marginal law of the occurrence counts
eq-3.1 Occurrence counts given the base
eq-3.2 Occurrence counts with the base integrated out
eq-3.3 A feature's counts given its jump
eq-3.4 The mixed truncated Poisson law
=remark-3.1 Earlier forms of Proposition 3.1
eq-3.5 The generalized gamma case of that law
thm-3.1 Exact sampling of the whole process
display-3.1 The rows as finite sums, above (3.6)
eq-3.6 The column totals as finite sums
eq-3.7 The exchangeable cluster probability function
eq-3.8 The likelihood of the occurrences' entries
prop-3.2 The marginal law and the observed jumps
eq-3.9 The marginal law
eq-3.10 An observed jump of the base
cor-3.1 The marginal law through Δ(a)
eq-3.11 The second form of the marginal law
eq-3.12 The ECPF of a generalized gamma base
cor-3.2 The ECPF for several groups
eq-3.13 The law of the picked atoms
display-3.2 The factor between that law and the counts', below (3.13)
=remark-3.2 Other readings of the ECPF
prop-3.3 The posterior of the base
eq-3.14 The posterior base as two parts
eq-3.15 Total occurrences as a Poisson buffet
eq-3.16 An observed jump of a stable-beta base
prop-3.4 The posterior of the groups' measures
eq-3.17 A posterior group measure as three parts
eq-3.18 Its unobserved parts as subordinators
eq-3.19 The entry of a new occurrence
prop-3.5 The prediction rule
eq-3.20 The next row
eq-3.21 The new occurrences of the next row
cor-3.3 Prediction for a new group
display-3.3 The negative binomial parameter for seen features, in Section 3.5.1
eq-3.22 The rate ψ for a Poisson slab
cor-3.4 The Poisson case as compound Poisson counts
eq-3.23 Mixed and compound Poisson entries agree
eq-3.24 Mixed and compound Poisson totals agree
cor-3.5 Exact sampling in the Poisson case
eq-3.25 Poisson rows as finite sums
eq-3.26 Poisson totals as finite sums
eq-3.27 The jump behind a Poisson occurrence
eq-3.28 The law of a Poisson occurrence
cor-3.6 Prediction in the Poisson case
eq-3.29 The next Poisson row
eq-3.30 Its new occurrences
display-3.4 The rate ψ for generalized gamma groups, in Section 3.6.1
cor-3.7 The explicit Poisson marginal
display-3.5 Δ(a) for Poisson slabs, in Corollary 3.7
eq-3.31 The law of a Bernoulli occurrence
cor-3.8 A Bernoulli occurrence by its number of ones
display-3.6 The law of that number, in Corollary 3.8
display-3.7 The rate ψ for stable-beta groups, above Corollary 3.9
cor-3.9 The explicit Bernoulli marginal
display-3.8 Δ(a) for Bernoulli slabs, in Corollary 3.9
cor-3.10 Prediction in the Bernoulli case
eq-3.32 The next Bernoulli row
=eq-4.1 The model of the simulation study
eq-4.2 The likelihood of the simulation study
remark-4.1 That likelihood as an ECPF
"""

items = [
    Item(id=name.lstrip("="), title=title, definition=name.startswith("="))
    for name, title in (line.split(" ", 1) for line in _OUTLINE.strip().splitlines())
]
