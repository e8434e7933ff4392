"""Verdicts on the corpus of identities from neighbouring models, beside bare SymPy's.

Bare SymPy gets the assumptions that its symbols can carry. It proves when simplify((lhs - rhs).doit())
is 0, refutes when Expr.equals says False, and has SECONDS of processor time for each identity.
An argument names another folder with a true.toml and a false.toml.
"""

import contextlib
import os
import signal
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

import sympy as sp

from hibp_verify.claims import Identity
from hibp_verify.claims.evidence import Effort
from hibp_verify.formulas import read_claims
from hibp_verify.routes.clock import dismiss_child
from hibp_verify.routes.decide import decide

CORPUS = Path(__file__).parents[1] / "tests" / "formulas" / "corpus"
SECONDS = 3


class OutOfTime(BaseException):
    """Not an Exception, which SymPy would catch."""


@contextlib.contextmanager
def time_limit() -> Iterator[None]:
    def strike(*_: object) -> None:
        raise OutOfTime

    signal.signal(signal.SIGVTALRM, strike)
    signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def assuming(claim: Identity) -> dict[sp.Symbol, sp.Symbol]:
    domain, symbols = claim.domain, {}
    for symbol in domain.symbols:
        own = [condition for condition in domain.conditions if condition.free_symbols == {symbol}]
        allowed = sp.Intersection(sp.S.Reals, *(condition.as_set() for condition in own))
        facts = {
            "integer": symbol in domain.integers,
            "positive": allowed.is_subset(sp.Interval.open(0, sp.oo)),
            "nonnegative": allowed.is_subset(sp.Interval(0, sp.oo)),
        }
        symbols[symbol] = sp.Symbol(symbol.name, real=True, **{fact: True for fact in facts if facts[fact]})
    return symbols


def bare_sympy(claim: Identity) -> str:
    difference = (claim.defined - claim.printed).xreplace(assuming(claim))
    with contextlib.suppress(Exception, OutOfTime), time_limit():
        simplified = sp.simplify(difference.doit())
        if simplified == 0:
            return "proved"
        return {True: "supported", False: "refuted", None: "inconclusive"}[simplified.equals(0)]
    return "inconclusive"


def ours(claim: Identity) -> str:
    return decide(claim, Effort()).verdict


def processor_seconds() -> float:
    """With those of the child in which our routes run, which count only once it has ended."""
    dismiss_child()
    return sum(os.times()[:4])


def score(judge: Callable[[Identity], str], claims: dict[str, list[Identity]]) -> str:
    started = processor_seconds()
    true, false = (Counter(map(judge, claims[label])) for label in ("true", "false"))
    total = true.total() + false.total()
    wrong = true["refuted"] + false["proved"] + false["supported"]
    right = total - wrong - true["inconclusive"] - false["inconclusive"]
    cells = (
        wrong,
        f"{right}/{total}",
        f"{true['proved']}/{true.total()}",
        f"{false['refuted']}/{false.total()}",
    )
    return "".join(f"{cell:>15}" for cell in (*cells, f"{processor_seconds() - started:.0f}"))


def main(folder: Path) -> None:
    files = {label: folder / f"{label}.toml" for label in ("true", "false")}
    claims = {label: read_claims(path.read_text("utf-8"), path.name) for label, path in files.items()}
    header = "wrong verdicts", "right verdicts", "true, proved", "false, refuted", "CPU seconds"
    print(" " * 12 + "".join(f"{name:>15}" for name in header))
    for name, judge in (("hibp-verify", ours), ("bare SymPy", bare_sympy)):
        print(f"{name:<12}{score(judge, claims)}", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else CORPUS)
