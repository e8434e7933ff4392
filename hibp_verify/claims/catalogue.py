"""The items, claims and errata of one audit, and selections from them."""

import difflib
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from .._errors import InputError
from .claim import Claim, Erratum, Item, Unread


@dataclass(frozen=True)
class Catalogue:
    title: str
    items: tuple[Item, ...]
    claims: tuple[Claim, ...]
    errata: tuple[Erratum, ...]

    @property
    def unread(self) -> list[Unread]:
        return [claim for claim in self.claims if isinstance(claim, Unread)]

    def claim(self, name: str) -> Claim:
        return next(claim for claim in self.claims if claim.id == name)

    def expected_to_fail(self, claim: Claim) -> bool:
        return any(claim.id in erratum.claims for erratum in self.errata)

    def select(self, names: Collection[str]) -> "Catalogue":
        """The named items and claims, with their corrections and errata. No names select everything."""
        if not names:
            return self
        known = [entry.id for entries in (self.items, self.claims) for entry in entries]
        for name in names:
            if name not in known:
                raise InputError(f"no item or claim is named {name!r}{_nearest(name, known)}")
        chosen = {claim.id for claim in self.claims if claim.id in names or set(claim.covers) & set(names)}
        claims = tuple(claim for claim in self.claims if claim.id in chosen or claim.corrects in chosen)
        # An item that was not named is left out: only some of its claims would count towards its verdict.
        items = tuple(item for item in self.items if item.id in names)
        errata = tuple(e for e in self.errata if {e.where, *e.affects} & set(names) or chosen & set(e.claims))
        return Catalogue(self.title, items, claims, errata)


def build_catalogue(title: str, entries: Sequence[Item | Claim | Erratum]) -> Catalogue:
    """Check that the entries refer to each other properly, and put them in the order of the items."""
    items = [entry for entry in entries if isinstance(entry, Item)]
    claims = [entry for entry in entries if isinstance(entry, Claim)]
    errata = [entry for entry in entries if isinstance(entry, Erratum)]
    declared = {item.id for item in items}
    covered = dict.fromkeys(name for claim in claims for name in claim.covers)
    items += [Item(id=name, title="") for name in covered if name not in declared]
    _check_references(items, claims, errata)

    place = {item.id: index for index, item in enumerate(items)}
    noted_at = {name: erratum.where for erratum in errata for name in erratum.claims}

    def first_place(claim: Claim) -> int:
        item = claim.covers[0] if claim.covers else noted_at.get(claim.corrects or claim.id, "")
        return place.get(item, len(items))

    def gravest_first(erratum: Erratum) -> tuple[int, int]:
        return -len(erratum.claims) if erratum.kind == "error" else 1, place.get(erratum.where, len(items))

    errata.sort(key=gravest_first)
    return Catalogue(title, tuple(items), tuple(sorted(claims, key=first_place)), tuple(errata))


def _check_references(items: Iterable[Item], claims: Sequence[Claim], errata: Iterable[Erratum]) -> None:
    claim_ids = [claim.id for claim in claims]
    for name, count in Counter([*claim_ids, *(item.id for item in items)]).items():
        if count > 1:
            raise InputError(f"the id {name!r} is used {count} times; each item and claim needs its own")
    references = [(f"the claim {claim.id!r} corrects", claim.corrects) for claim in claims if claim.corrects]
    references += [(f"the erratum at {note.where!r} lists", name) for note in errata for name in note.claims]
    for referrer, name in references:
        if name not in claim_ids:
            raise InputError(f"{referrer} {name!r}, which is not a claim{_nearest(name, claim_ids)}")


def _nearest(name: str, known: Sequence[str]) -> str:
    containing = [candidate for candidate in known if name and candidate.endswith(name.lower())]
    nearest = list(dict.fromkeys(containing + difflib.get_close_matches(name.lower(), known, 4, 0.3)))
    return f"; the nearest are {', '.join(nearest[:4])}" if nearest else ""
