"""Reading users' files within a limit, and writing files atomically."""

import json
import os
import sys
import uuid
from pathlib import Path
from typing import Any

from ._errors import InputError

MEGABYTE = 2**20


def read_bytes(path: Path, limit: int) -> bytes:
    """Read a file, or standard input for ``-``, refusing more than ``limit`` bytes."""
    try:
        if str(path) == "-":
            content = sys.stdin.buffer.read(limit + 1)
        else:
            with path.open("rb") as file:
                content = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    if len(content) > limit:
        raise InputError(f"{path} is larger than the limit of {limit / MEGABYTE:g} MB")
    return content


def read_text(path: Path, limit: int) -> str:
    """Read UTF-8, or UTF-16 with a byte-order mark."""
    content = read_bytes(path, limit)
    encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(f"{path} is not UTF-8 text (byte {error.start})") from error


def read_json(path: Path, limit: int) -> Any:
    text = read_text(path, limit)
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}") from error


def prepare_directory(path: Path) -> None:
    """Fail before a long computation, not after it, if its results cannot be written."""
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot use {path} as the output folder: {error.strerror}") from error
    if not os.access(path, os.W_OK):
        raise InputError(f"cannot use {path} as the output folder: it is not writable")


def write_file(path: Path, content: str | bytes) -> None:
    """Replace ``path`` in one step, so that an interrupt leaves the old file or the new one."""
    prepare_directory(path.parent)
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex}.partial")
    try:
        partial.write_bytes(content.encode() if isinstance(content, str) else content)
        partial.replace(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error
    finally:
        partial.unlink(missing_ok=True)


def write_json(path: Path, data: Any) -> None:
    write_file(path, json.dumps(data, indent=1, ensure_ascii=False, allow_nan=False) + "\n")
