"""Writing a file so that a reader sees the old content or the new, never a part."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path

from model.errors import InputError
from model.messages import Message

PARTIAL_PREFIX = ".partial-"


@contextmanager
def replacing(path: Path, *, durable: bool = True) -> Iterator[Path]:
    """Yield a name beside `path` to write to; it becomes `path` if the block ends well."""
    partial = path.with_name(f"{PARTIAL_PREFIX}{uuid.uuid4().hex}{path.suffix}")
    try:
        yield partial
        if durable:
            with partial.open("rb+") as written:
                os.fsync(written.fileno())
        partial.replace(path)
    finally:
        with suppress(OSError):
            partial.unlink()


def save_bytes(path: str | PathLike[str], content: bytes) -> None:
    """Write a user's file whole, or leave what was there and say why."""
    try:
        with replacing(Path(path).resolve()) as partial:
            partial.write_bytes(content)
    except OSError as error:
        reason = error.strerror or str(error)
        raise InputError(Message("setup.cannot_write", path=str(path), reason=reason)) from error
