"""``HIBP.log_likelihood`` of one table, arranged to be evaluated thousands of times.

Given a feature's jump λ the groups are independent, so the feature contributes one integral over λ of a
product of polynomials (see ``coefficients``). Groups with the same parameters and rows are of one *kind*;
a *term* is a kind with a non-zero total; a *pattern* is the terms of a feature. Each is computed once.
"""

import math
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._errors import InputError
from .coefficients import LOG_ZERO, bernoulli_coefficients, poisson_coefficients
from .parameters import ALPHA_REACH, Layout, unit_exponent
from .quadrature import BLOCK, Rule, node_count

# Values computed in one evaluation; this many take about a tenth of a second.
MOST_WORK = 12_000_000
# Steps of the recurrences behind the coefficients.
MOST_RECURRENCE = 1_000_000_000
_CHUNK = 256


class _Chunk(NamedTuple):
    """Patterns of similar size, so that small ones skip the far nodes."""

    terms: sparse.csr_array
    features: np.ndarray
    degree: int


class Likelihood:
    def __init__(self, layout: Layout, totals: sparse.csr_array) -> None:
        self.layout = layout
        self.features = int(totals.shape[1])
        kinds, kind_of_group = np.unique([layout.set_of_group, layout.rows], axis=1, return_inverse=True)
        self._set_of_kind, self._rows_of_kind = kinds
        columns = totals.tocsc()
        pairs = [kind_of_group.ravel()[columns.indices], columns.data]
        (kind, total), term_of_entry = np.unique(pairs, axis=1, return_inverse=True)
        self._total_of_kind = np.bincount(pairs[0], pairs[1], minlength=kinds.shape[1])
        self._chunks = _chunks(term_of_entry.ravel(), columns.indptr, total)
        self._degree = self._chunks[-1].degree

        # Coefficients depend on a Poisson group's alpha alone, and on a Bernoulli group's rows alone.
        source = (self._set_of_kind if layout.slab == "poisson" else self._rows_of_kind)[kind]
        tabulated, table_of_term = np.unique([source, total], axis=1, return_inverse=True)
        self._sources = {
            int(key): tuple(tabulated[1, tabulated[0] == key].tolist()) for key in np.unique(source)
        }
        blocks = -(-total // BLOCK)
        self.work = self._checked_work(int(blocks.sum()))
        self._lay_out_blocks(
            blocks, kind, total, (np.cumsum(tabulated[1]) - tabulated[1])[table_of_term.ravel()]
        )
        self._rule = Rule(self._degree + math.exp(ALPHA_REACH))
        if layout.slab == "bernoulli":
            self._constant = self._in_blocks([bernoulli_coefficients(t, m) for m, t in self._sources.items()])

    def __call__(self, values: np.ndarray) -> float:
        alpha, theta = values[:2]
        kappa = float(self.layout.kappa(values))
        log_c, log_x, log_powers_of_p = self._group_factors(self.layout.sets(values))
        # The variable of integration is μ = (1 + κ)λ.
        log_c = log_c + self._power * (log_x - math.log1p(kappa))[self._kind_of_block, None]
        weights = self._rule.log_weights(alpha, self._degree)
        polynomials = self._log_polynomials(log_c, len(weights))
        integrals = sum(_log_integrals(chunk, polynomials, weights, alpha) for chunk in self._chunks)
        each = math.log(theta) + alpha * math.log1p(kappa) - math.lgamma(1 - alpha)
        return float(integrals + log_powers_of_p + self.features * each - theta * unit_exponent(alpha, kappa))

    def _group_factors(self, sets: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
        """log c(t, n) in blocks, log x for each kind, and the sum of all t log p."""
        if self.layout.slab == "bernoulli":
            return self._constant, np.log(sets[self._set_of_kind, 0]), 0.0
        log_c = self._in_blocks([poisson_coefficients(t, sets[key, 1]) for key, t in self._sources.items()])
        theta, alpha, rate = sets[self._set_of_kind].T
        exposure = rate * self._rows_of_kind
        return (
            log_c,
            np.log(theta) + alpha * np.log1p(exposure),
            -self._total_of_kind @ np.log1p(1 / exposure),
        )

    def _log_polynomials(self, log_c: np.ndarray, nodes: int) -> np.ndarray:
        """Each term's polynomial at the first nodes: a matrix product within blocks, logarithms between."""
        scale = log_c.max(axis=1, keepdims=True)
        blocks: np.ndarray = np.log(_exp(log_c - scale) @ self._rule.powers[:, :nodes])
        blocks += scale
        blocks += self._power[:, :1] * self._rule.log_nodes[:nodes]
        polynomials: np.ndarray = blocks[self._first_block]
        for terms, members in self._long_terms:
            parts = blocks[members]
            peak = parts.max(axis=1)
            parts -= peak[:, None]
            polynomials[terms] = peak + np.log(_exp(parts).sum(axis=1))
        return polynomials

    def _lay_out_blocks(
        self, blocks: np.ndarray, kind: np.ndarray, total: np.ndarray, start: np.ndarray
    ) -> None:
        self._first_block = np.cumsum(blocks) - blocks
        term = np.repeat(np.arange(len(blocks)), blocks)
        power = BLOCK * (np.arange(len(term)) - self._first_block[term])[:, None] + np.arange(1, BLOCK + 1)
        self._index = np.where(power <= total[term, None], start[term, None] + power - 1, -1)
        self._power = power.astype(float)
        self._kind_of_block = kind[term]
        alike = {length: np.flatnonzero(blocks == length) for length in np.unique(blocks[blocks > 1])}
        self._long_terms = [
            (terms, self._first_block[terms, None] + np.arange(length)) for length, terms in alike.items()
        ]

    def _in_blocks(self, tables: list[np.ndarray]) -> np.ndarray:
        return np.asarray(np.concatenate([*tables, [LOG_ZERO]])[self._index])

    def _checked_work(self, blocks: int) -> int:
        work = blocks * node_count(self._degree) + sum(
            (chunk.terms.shape[0] + chunk.terms.nnz // 16) * node_count(chunk.degree)
            for chunk in self._chunks
        )
        recurrence = sum(totals[-1] ** 2 for totals in self._sources.values())
        if (excess := max(work / MOST_WORK, recurrence / MOST_RECURRENCE)) > 1:
            raise InputError(
                f"the table has too many different large totals: its likelihood costs {excess:.2f} times the "
                "limit. Fit fewer rows or groups"
            )
        return int(work)


def _exp(logs: np.ndarray) -> np.ndarray:
    """In place. Underflow is slow, and what lies below the floor is lost in every sum here."""
    np.maximum(logs, -700.0, out=logs)
    return np.asarray(np.exp(logs, out=logs))


def _log_integrals(chunk: _Chunk, polynomials: np.ndarray, weights: np.ndarray, alpha: float) -> float:
    nodes = node_count(chunk.degree - alpha)
    integrand = chunk.terms @ polynomials[:, :nodes]
    integrand += weights[:nodes]
    peak = integrand.max(axis=1)
    integrand -= peak[:, None]
    return float(chunk.features @ (peak + np.log(_exp(integrand).sum(axis=1))))


def _chunks(term_of_entry: np.ndarray, bounds: np.ndarray, total: np.ndarray) -> list[_Chunk]:
    entries, totals = term_of_entry.tolist(), total.tolist()
    patterns = Counter(tuple(sorted(entries[start:end])) for start, end in pairwise(bounds.tolist()))
    ordered = sorted((sum(totals[term] for term in pattern), pattern) for pattern in patterns)
    chunks = []
    for start in range(0, len(ordered), _CHUNK):
        degrees, members = zip(*ordered[start : start + _CHUNK], strict=True)
        owner = np.repeat(np.arange(len(members)), [len(pattern) for pattern in members])
        terms = sparse.csr_array(
            (np.ones(len(owner)), (owner, np.concatenate(members))), (len(members), len(total))
        )
        chunks.append(_Chunk(terms, np.array([patterns[pattern] for pattern in members], float), degrees[-1]))
    return chunks
