"""Where claims come from. A source is small and plain, so a worker is sent it and loads the claims itself."""

import contextlib
import functools
import hashlib
import importlib
import pkgutil
import sys
import traceback
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType

from .._errors import InputError
from .catalogue import Catalogue, build_catalogue
from .claim import Claim, Erratum, Identity, Item
from .user_modules import UserModules, search_path

Entry = Item | Claim | Erratum


@dataclass(frozen=True)
class Package:
    """Every module of a package of derivations."""

    name: str

    def entries(self) -> Iterator[Entry]:
        package = importlib.import_module(self.name)
        for module in pkgutil.walk_packages(package.__path__, f"{self.name}."):
            yield from _bound_in(importlib.import_module(module.name))


@dataclass(frozen=True)
class File:
    """A user's file, with the function that reads claims from its text and name."""

    name: str
    text: str
    read: Callable[[str, str], Iterable[Entry]]

    def entries(self) -> Iterator[Entry]:
        yield from self.read(self.text, self.name)


@dataclass(frozen=True)
class Derivation:
    """A user's Python file."""

    name: str
    text: str
    path: Path
    search_path: tuple[str, ...] = field(default_factory=search_path)
    # What it imports may have changed though its text has not, so no two audits share what they load.
    audit: uuid.UUID = field(default_factory=uuid.uuid4)

    def entries(self) -> Iterator[Entry]:
        """Run it as a member of its folder, so that relative imports work."""
        folder = ModuleType(f"_derivations_{hashlib.sha256(bytes(self.path.parent)).hexdigest()[:12]}")
        folder.__path__ = [str(self.path.parent)]
        module = ModuleType(f"{folder.__name__}.{self.path.stem}")
        module.__package__, module.__file__ = folder.__name__, str(self.path)
        sys.modules.setdefault(folder.__name__, folder)
        sys.modules[module.__name__] = module
        try:
            with contextlib.redirect_stdout(sys.stderr):
                exec(compile(self.text, self.name, "exec"), vars(module))
        except (Exception, SystemExit) as error:
            frames = traceback.extract_tb(error.__traceback__)
            lines = [frame.lineno for frame in frames if frame.filename == self.name]
            where = f"{self.name}, line {lines[-1]}" if lines else self.name
            raise InputError(f"{where}: {type(error).__name__}: {error}") from error
        return _bound_in(module)


@dataclass(frozen=True)
class Sources:
    title: str
    parts: tuple[Package | File | Derivation, ...]


def load(sources: Sources) -> Catalogue:
    return _loaded(sources)[0]


def running(sources: Sources, claim: Claim) -> contextlib.AbstractContextManager[None]:
    """Surrounds the check of a claim. A sampler or a property may import a helper only once it is called."""
    modules = _loaded(sources)[1]
    return modules.in_place() if modules and not isinstance(claim, Identity) else contextlib.nullcontext()


@functools.lru_cache(maxsize=8)
def _loaded(sources: Sources) -> tuple[Catalogue, UserModules | None]:
    modules = _user_modules([part for part in sources.parts if isinstance(part, Derivation)])
    with modules.in_place() if modules else contextlib.nullcontext():
        # A claim that one module imports from another is bound in both.
        entries = {id(entry): entry for part in sources.parts for entry in part.entries()}
    catalogue = build_catalogue(sources.title, list(entries.values()))
    if not catalogue.claims:
        raise InputError(f"no claims were found in {', '.join(part.name for part in sources.parts)}")
    return catalogue, modules


def _user_modules(derivations: Sequence[Derivation]) -> UserModules | None:
    if not derivations:
        return None
    callers = derivations[0].search_path
    # A worker's own folders come after the caller's, and a derivation's folder shadows nothing.
    first = () if callers == search_path() else callers
    return UserModules([*first, *sys.path, *(str(derivation.path.parent) for derivation in derivations)])


def _bound_in(module: ModuleType) -> Iterator[Entry]:
    for value in vars(module).values():
        members: Sequence[object] = value if isinstance(value, list | tuple) else [value]
        yield from (member for member in members if isinstance(member, Entry))
