"""Numbered requests to a port, and the findings that checks report."""

from dataclasses import dataclass
from typing import Any, Protocol

from .protocol import Json, Request, read_reply


class Port(Protocol):
    @property
    def stderr(self) -> str: ...

    def exchange(self, line: str) -> bytes: ...

    def finish(self) -> None: ...


@dataclass(frozen=True)
class Failure:
    """A well-formed answer that is wrong."""

    message: str
    requests: tuple[Request, ...]
    mistakes: tuple[str, ...] = ()


class Session:
    def __init__(self, port: Port) -> None:
        self.port = port
        self.last = Request(0, "", {})

    def ask(self, op: str, args: Json) -> Any:
        self.last = Request(self.last.id + 1, op, args)
        return read_reply(self.port.exchange(self.last.line), self.last)
