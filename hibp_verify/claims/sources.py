"""Where claims come from. A source is small and plain, so a worker is sent it and loads the claims itself."""

import contextlib
import functools
import hashlib
import importlib
import pkgutil
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from .._errors import InputError
from .catalogue import Catalogue, build_catalogue
from .claim import Claim, Erratum, Item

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
class Sources:
    title: str
    parts: tuple[Package | File, ...]


@functools.lru_cache(maxsize=8)
def load(sources: Sources) -> Catalogue:
    # A claim that one module imports from another is bound in both.
    entries = {id(entry): entry for part in sources.parts for entry in part.entries()}
    catalogue = build_catalogue(sources.title, list(entries.values()))
    if not catalogue.claims:
        raise InputError(f"no claims were found in {', '.join(part.name for part in sources.parts)}")
    return catalogue


def run_derivation(text: str, name: str) -> list[Entry]:
    """Run a user's Python derivation, as a member of its folder so that relative imports work."""
    path = Path(name).resolve()
    folder = ModuleType(f"_derivations_{hashlib.sha256(bytes(path.parent)).hexdigest()[:12]}")
    folder.__path__ = [str(path.parent)]
    module = ModuleType(f"{folder.__name__}.{path.stem}")
    module.__package__, module.__file__ = folder.__name__, str(path)
    sys.modules.setdefault(folder.__name__, folder)
    sys.modules[module.__name__] = module
    try:
        with contextlib.redirect_stdout(sys.stderr):
            exec(compile(text, name, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == name
        ]
        where = f"{name}, line {lines[-1]}" if lines else name
        raise InputError(f"{where}: {type(error).__name__}: {error}") from error
    return list(_bound_in(module))


def _bound_in(module: ModuleType) -> Iterator[Entry]:
    for value in vars(module).values():
        members: Sequence[object] = value if isinstance(value, list | tuple) else [value]
        yield from (member for member in members if isinstance(member, Entry))
