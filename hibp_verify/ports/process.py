"""A port as a child process: bounded in time and output, and gone afterwards with all that it started."""

import ctypes
import os
import selectors
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from .._errors import InputError
from .._files import MEGABYTE
from .protocol import Breakdown, excerpt

_REPLY_LIMIT = 16 * MEGABYTE
_STDERR_KEPT = 3000
_CHUNK = 65536
_POLL_SECONDS = 0.05
_EXIT_SECONDS = 2
_PR_SET_CHILD_SUBREAPER = 36


class PortProcess:
    """No read or write here blocks, so a port that hangs or never reads cannot stall the run."""

    def __init__(self, process: "subprocess.Popen[bytes]", timeout: float) -> None:
        assert process.stdin and process.stdout and process.stderr
        self._process, self._timeout = process, timeout
        self._input, self._output = process.stdin, process.stdout
        self._unsent, self._received, self._errors = b"", bytearray(), b""
        self._open: list[IO[bytes]] = [process.stdout, process.stderr]
        for stream in (self._input, *self._open):
            os.set_blocking(stream.fileno(), False)

    @property
    def stderr(self) -> str:
        """The end of what the port has written to standard error."""
        return self._errors.decode(errors="replace").strip()

    def exchange(self, line: str) -> bytes:
        """Send a line, and return the next one that is not blank."""
        self._unsent += line.encode() + b"\n"
        deadline = time.monotonic() + self._timeout
        while b"\n" not in self._received:
            if len(self._received) > _REPLY_LIMIT:
                raise Breakdown(
                    f"the port flooded its output: over {_REPLY_LIMIT // MEGABYTE} MB with no end of line"
                )
            if time.monotonic() > deadline:
                raise Breakdown(self._silence())
            # A process that the port started may hold the pipes open after the port itself has ended.
            ended = self._process.poll() is not None
            if (not self._transfer() and ended) or self._output not in self._open:
                raise Breakdown(self._departure())
        reply, _, rest = self._received.partition(b"\n")
        self._received = rest.lstrip()
        return bytes(reply)

    def finish(self) -> None:
        """Close the port's input, and give it a moment to end by itself."""
        self._unsent = b""
        self._input.close()
        self._wait_for_exit()
        if self._received:
            text = excerpt(self._received[:1000].decode(errors="replace"))
            raise Breakdown(f"the port printed other text after its last reply: {text}")

    def _transfer(self) -> bool:
        """Move what can be moved through the three pipes; tell whether any output came."""
        with selectors.DefaultSelector() as selector:
            for stream in self._open:
                selector.register(stream, selectors.EVENT_READ, stream)
            if self._unsent:
                selector.register(self._input, selectors.EVENT_WRITE, self._input)
            ready = [key.data for key, _ in selector.select(_POLL_SECONDS)]
        for stream in ready:
            if stream is self._input:
                self._write()
            elif not (chunk := os.read(stream.fileno(), _CHUNK)):
                self._open.remove(stream)
            elif stream is self._output:
                self._received += chunk if self._received else chunk.lstrip()
            else:
                self._errors = (self._errors + chunk)[-_STDERR_KEPT:]
        return self._output in ready

    def _write(self) -> None:
        try:
            self._unsent = self._unsent[os.write(self._input.fileno(), self._unsent[:_CHUNK]) :]
        except BrokenPipeError:
            self._unsent = b""

    def _wait_for_exit(self) -> None:
        deadline = time.monotonic() + _EXIT_SECONDS
        while self._open and time.monotonic() < deadline and len(self._received) <= _REPLY_LIMIT:
            self._transfer()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(max(0, deadline - time.monotonic()))

    def _silence(self) -> str:
        if self._unsent:
            cause = "it is not reading its input"
        elif self._received:
            cause = "it began a reply but did not end the line"
        else:
            cause = "it hangs, waits for the end of its input, or does not flush its output"
        return f"the port timed out after {self._timeout:g} s: {cause} (--timeout allows a slow port more)"

    def _departure(self) -> str:
        self._unsent = b""
        self._wait_for_exit()
        status = self._process.returncode
        if status is None:
            return "the port closed its standard output without replying"
        if status < 0:
            return f"the port crashed without replying: signal {-status} ({signal.strsignal(-status)})"
        return f"the port exited with status {status} without replying"


@contextmanager
def start(command: Sequence[str], timeout: float) -> Iterator[PortProcess]:
    """Run ``command`` once, with no shell, in a session of its own."""
    if os.name != "posix":
        raise InputError("conform needs Linux, macOS or another POSIX system")
    pipe = subprocess.PIPE
    with _ending_strays():
        try:
            process = subprocess.Popen(
                command, 0, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
            )
        except OSError as error:
            hint = " (no shell is used: give each word apart, after --)" if " " in command[0] else ""
            raise InputError(f"cannot start {command[0]!r}: {error.strerror}{hint}") from error
        with process:
            try:
                yield PortProcess(process, timeout)
            finally:
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(process.pid, signal.SIGKILL)


@contextmanager
def _ending_strays() -> Iterator[None]:
    """On Linux, adopt and end the descendants that left the port's process group."""
    if sys.platform != "linux":
        yield
        return
    adopt = ctypes.CDLL(None).prctl
    earlier = _children_in_other_sessions()
    adopt(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    try:
        yield
    finally:
        while strays := _children_in_other_sessions() - earlier:
            for pid in strays:
                try:
                    os.kill(pid, signal.SIGKILL)
                    os.waitpid(pid, 0)
                except OSError:
                    earlier.add(pid)
        adopt(_PR_SET_CHILD_SUBREAPER, 0, 0, 0, 0)


def _children_in_other_sessions() -> set[int]:
    children = set()
    for status in Path("/proc").glob("[0-9]*"):
        with suppress(OSError, ValueError):
            _, parent, _, session = (status / "stat").read_bytes().rpartition(b")")[2].split()[:4]
            if int(parent) == os.getpid() and int(session) != os.getsid(0):
                children.add(int(status.name))
    return children
