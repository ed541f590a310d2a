"""Writing files so that a failure loses nothing."""

from __future__ import annotations

import errno
import importlib
import os
import re
import secrets
import shutil
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import IO, Any

from vcsn._errors import Error

# Gives the start of a text to its argument, piece by piece, and returns the end.
Streamed = Callable[[Callable[[bytes], object]], str]
Content = str | bytes | Streamed

_MOST_LINKS = 40


def encoded(content: str | bytes) -> bytes:
    return content if isinstance(content, bytes) else (content.removesuffix("\n") + "\n").encode()


def _descriptor(path: Path) -> int | None:
    """The open file of this process that `path` stands for, as /dev/stdout does."""
    for _ in range(_MOST_LINKS):
        if found := re.fullmatch(rf"/(?:dev|proc/{os.getpid()})/fd/(\d+)", str(path.parent.resolve() / path.name)):
            return int(found[1])
        if not path.is_symlink():
            break
        path = path.parent / os.readlink(path)
    return None


def is_stream(path: Path) -> bool:
    """Whether `path` is a device, a pipe or an open stream, which must be written to and not replaced."""
    with _named_failure(path):
        return _descriptor(path) is not None or (path.exists() and not path.is_file())


@contextmanager
def _named_failure(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Error(f"{path}: cannot write the file: {error.strerror}") from error


def _compressing(stream: IO[bytes], suffix: str) -> Any:
    if suffix == ".gz":
        return importlib.import_module("gzip").GzipFile("", "wb", fileobj=stream, mtime=0)
    return importlib.import_module("lzma").LZMAFile(stream, "wb") if suffix == ".xz" else nullcontext(stream)


def _fill(stream: IO[bytes], path: Path, content: Content) -> None:
    with _compressing(stream, path.suffix.lower()) as out:
        out.write(encoded(content(out.write) if callable(content) else content))


def _write_to_stream(path: Path, content: Content) -> None:
    descriptor = _descriptor(path)
    if descriptor == 1 and sys.stdout is not None:
        sys.stdout.flush()
    # Opening an open file again by its name would cut off what it already holds.
    with open(path if descriptor is None else os.dup(descriptor), "wb") as stream:
        _fill(stream, path, content)


def _is_writable(path: Path) -> bool:
    """To `os.access`, root may write anything."""
    has_write_bit = bool(path.stat().st_mode & 0o222)
    return has_write_bit and os.access(path, os.W_OK, effective_ids=os.access in os.supports_effective_ids)


def _write_draft(draft: Path, path: Path, content: Content) -> None:
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
    # A rename would replace a file that its owner made read-only.
    if path.exists() and not _is_writable(path):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    with draft.open("xb") as stream:
        _fill(stream, path, content)
        stream.flush()
        os.fsync(stream.fileno())
    if path.exists():
        shutil.copymode(path, draft)


def write(path: Path, content: Content, companions: Mapping[Path, str] | None = None) -> None:
    """Writes a file and its `companions`. None is replaced until all are written in full."""
    if is_stream(path):
        with _named_failure(path):
            _write_to_stream(path, content)
        return
    drafts: dict[Path, Path] = {}
    try:
        for name, text in {**(companions or {}), path: content}.items():
            with _named_failure(name):
                drafts[name] = name.resolve().with_name(f".vcsn-{secrets.token_hex(8)}.tmp")
                _write_draft(drafts[name], name, text)
        for name, draft in drafts.items():
            with _named_failure(name):
                os.replace(draft, name.resolve())
    finally:
        for draft in filter(os.path.lexists, drafts.values()):
            draft.unlink()
