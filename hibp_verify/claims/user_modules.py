"""The modules that a user's derivations import, read afresh for each audit as a new process would."""

import importlib.util
import os
import re
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib.machinery import ModuleSpec, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType

# Their classes pass between a derivation and the verifier, so even a checkout of one is loaded only once.
_SHARED = {"__main__", "__mp_main__", "hibp_verify", "sympy", "mpmath", "numpy", "scipy", "hypothesis"}
_INSTALLED = re.compile(rf"^{re.escape(str(Path(os.__file__).parent))}([/\\]|$)|[/\\](site|dist)-packages\b")
_ONE_AUDIT_AT_A_TIME = threading.RLock()


def search_path() -> tuple[str, ...]:
    """Where this process finds the user's modules. A reused worker may have been started elsewhere."""
    folders = (str(Path(entry).absolute()) for entry in sys.path)
    return tuple(folder for folder in folders if not _INSTALLED.search(folder))


@dataclass
class UserModules:
    """One audit's own ``sys.path``, and its part of ``sys.modules``."""

    path: list[str]
    modules: dict[str, ModuleType] = field(default_factory=dict)

    @contextmanager
    def in_place(self) -> Iterator[None]:
        """Put them in place of the caller's, which come back afterwards."""
        with _ONE_AUDIT_AT_A_TIME:
            callers, callers_path = _take_out(), sys.path
            finder = _Finder(callers)
            sys.modules.update(self.modules)
            sys.path = self.path
            sys.meta_path.insert(0, finder)
            importlib.invalidate_caches()
            try:
                yield
            finally:
                sys.meta_path.remove(finder)
                self.modules, self.path = _take_out(), sys.path
                sys.modules.update(callers)
                sys.path = callers_path


def _take_out() -> dict[str, ModuleType]:
    names = [name for name, module in sys.modules.copy().items() if _is_users(name, _place(module))]
    return {name: sys.modules.pop(name) for name in names}


def _place(module: object) -> str | None:
    """A module's source file, or the folder of a package that has none."""
    if not issubclass(type(module), ModuleType):
        return None
    # Asking a lazy module for an attribute would load it.
    attributes = object.__getattribute__(module, "__dict__")
    if isinstance(file := attributes.get("__file__"), str):
        return file if file.endswith(".py") else None
    try:
        return next(iter(attributes.get("__path__", ())), None)
    except (KeyError, TypeError):  # Its parent package is gone, or it only poses as a package.
        return None


def _is_users(name: str, place: str | None) -> bool:
    return isinstance(place, str) and name.partition(".")[0] not in _SHARED and not _INSTALLED.search(place)


class _SourceLoader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        """A .pyc file passes for current after an edit that keeps the size, within the same second."""
        return self.source_to_code(self.get_data(self.path), self.path)


@dataclass(eq=False)
class _Finder:
    callers: Mapping[str, ModuleType]

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        others = [finder for finder in sys.meta_path if finder is not self and hasattr(finder, "find_spec")]
        spec = next(filter(None, (finder.find_spec(name, path, target) for finder in others)), None)
        if spec is None and (file := _place(self.callers.get(name))) and Path(file).is_file():
            # The caller loaded it from a place that is not on the path.
            spec = importlib.util.spec_from_file_location(name, file)
        if spec and type(spec.loader) is SourceFileLoader and _is_users(name, spec.origin):
            spec.loader = _SourceLoader(name, spec.loader.path)
        return spec
