"""Reading and saving files: compression, encodings and safe replacement."""

from __future__ import annotations

import codecs
import importlib
import io
import os
import secrets
import shutil
import zlib
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import IO, Any

from vcsn import _core
from vcsn._config import check
from vcsn._errors import ArgumentError, Error

FileName = str | os.PathLike[str]
# Gives the start of a text to its argument, piece by piece, and returns the end.
Streamed = Callable[[Callable[[bytes], object]], str]

_COMPRESSIONS = {".gz": (b"\x1f\x8b", "gzip"), ".xz": (b"\xfd7zXZ", "lzma")}
# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Graphviz draws the pictures, and the core writes the rest.
_FORMATS = {f".{name}": name for name in ("pdf", "png", "svg")} | {
    f".{suffix}": name for suffix, name in _core.extensions()
}
_OPENFST = b"\xd6\xfd\xb2\x7e"
_CHUNK = 1 << 20


def path_of(name: FileName) -> Path:
    if not isinstance(name, str | os.PathLike):
        raise ArgumentError(f"a file name must be a text or a path, not {type(name).__name__}")
    try:
        if b"\0" in os.fsencode(name):
            raise Error("a file name cannot hold a null character")
    except UnicodeError:
        raise Error("the file name is not valid Unicode") from None
    return Path(os.path.expanduser(os.fsdecode(name)))


def clean(text: str) -> str:
    """`text` with line feeds for line ends, and without the marks that editors add."""
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a\0")


def _drain(stream: IO[bytes]) -> bytearray:
    data = bytearray()
    while chunk := stream.read(_CHUNK):
        data += chunk
        check("file_size", len(data))
    return data


def read_stream(stream: IO[bytes]) -> str | bytes:
    """The text in `stream`, unpacked and decoded as its first bytes say; or OpenFst's bytes."""
    data = _drain(stream)
    for magic, library in _COMPRESSIONS.values():
        if data.startswith(magic):
            module = importlib.import_module(library)
            try:
                data = _drain(module.open(io.BytesIO(data)))
            except (OSError, EOFError, zlib.error, getattr(module, "LZMAError", OSError)) as error:
                raise Error(f"the compressed data is damaged: {error}") from None
    if data.startswith(_OPENFST):
        return bytes(data)
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return clean(data.decode(encoding))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise Error(
            f"line {line}: the byte {data[error.start]:#04x} is not valid {encoding.upper()}; save the file as UTF-8"
        ) from None


def read_text(name: FileName) -> str:
    content = read_file(name)
    if isinstance(content, bytes):
        raise Error(f"{name}: expected a text, not a binary file of OpenFst")
    return content


def read_file(name: FileName) -> str | bytes:
    path = path_of(name)
    try:
        with path.open("rb") as stream:
            return read_stream(stream)
    except OSError as error:
        raise Error(f"{name}: cannot read the file: {error.strerror}") from error
    except Error as error:
        raise type(error)(f"{name}: {error}") from None


def format_of(path: Path, is_walnut: bool) -> str:
    """The format that the extension of `path` stands for."""
    suffix = (path.with_suffix("") if path.suffix.lower() in _COMPRESSIONS else path).suffix.lower()
    if suffix == ".txt" and is_walnut:
        return "walnut"
    if suffix not in _FORMATS:
        raise Error(f"{path}: the extension does not tell the format: name one, or use {', '.join(sorted(_FORMATS))}")
    return _FORMATS[suffix]


def beside(path: Path, suffix: str) -> Path:
    """Where the symbol table or the context of an OpenFst text file is kept."""
    return path.with_name(path.name + suffix) if path.name else path


def encoded(content: str | bytes) -> bytes:
    return content if isinstance(content, bytes) else (content.removesuffix("\n") + "\n").encode()


def write(path: Path, content: str | bytes | Streamed) -> None:
    """Replaces the file in one step, so that a failure leaves what was there."""

    def fill(stream: IO[bytes]) -> None:
        with _compressing(stream, path.suffix.lower()) as out:
            out.write(encoded(content(out.write) if callable(content) else content))

    try:
        if path.exists() and not path.is_file():
            # A device or a pipe must be written to, not replaced.
            with path.open("wb") as stream:
                fill(stream)
        else:
            _replace(path.resolve(), fill)
    except OSError as error:
        raise Error(f"{path}: cannot write the file: {error.strerror}") from error


def _compressing(stream: IO[bytes], suffix: str) -> Any:
    if suffix == ".gz":
        return importlib.import_module("gzip").GzipFile("", "wb", fileobj=stream, mtime=0)
    return importlib.import_module("lzma").LZMAFile(stream, "wb") if suffix == ".xz" else nullcontext(stream)


def _replace(target: Path, fill: Callable[[IO[bytes]], None]) -> None:
    temporary = target.with_name(f".vcsn-{secrets.token_hex(8)}.tmp")
    try:
        with temporary.open("xb") as stream:
            fill(stream)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    finally:
        temporary.unlink(missing_ok=True)
