"""Reading files: compression, encodings and names."""

from __future__ import annotations

import codecs
import importlib
import io
import os
import zlib
from pathlib import Path
from typing import IO

from vcsn import _core
from vcsn._config import check
from vcsn._errors import ArgumentError, Error

FileName = str | os.PathLike[str]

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
# A transducer of OpenFst, and its two kinds of archive.
_OPENFST = tuple(magic.to_bytes(4, "little") for magic in (2125659606, 2125656924, 5656924))
# The binary files that only their own tools read, and the command that gives their att text.
_FOREIGN = {
    b"HFST\0": ("HFST", "hfst-fst2txt FILE"),
    b"LTTB": ("lttoolbox", "lt-print -H FILE"),
    b"##foma-net": ("foma", "foma -e 'load FILE' -e 'write att OUT' -s"),
}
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


def _encoding(data: bytearray) -> str:
    """As its mark says; or else as the null bytes of its first character do, which is taken to be ASCII."""
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            return name
    if data.startswith(b"\0"):
        return "utf-32-be" if data.startswith(b"\0\0") else "utf-16-be"
    return "utf-32-le" if data[1:4] == b"\0\0\0" else "utf-16-le" if data[1:2] == b"\0" else "utf-8"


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
    for magic, (tool, command) in _FOREIGN.items():
        if data.startswith(magic):
            raise Error(f"this is a binary file of {tool}, which is not read: convert it to att with {command}")
    encoding = _encoding(data)
    try:
        return clean(data.decode(encoding))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise Error(
            f"line {line}: the byte {data[error.start]:#04x} is not valid {encoding.upper()}; save the file as UTF-8"
        ) from None


def read_bytes(data: bytes | bytearray | memoryview) -> str | bytes:
    """The same for the content of a file. That of OpenFst is not copied."""
    if isinstance(data, bytes) and data.startswith(_OPENFST):
        check("file_size", len(data))
        return data
    return read_stream(io.BytesIO(data))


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
    if suffix == ".txt":
        raise Error(f"{path}: the extension does not tell the format: name one; with a numeration system it is walnut")
    if suffix == ".far":
        raise Error(f"{path}: archives of OpenFst are read, and not written: use .fst")
    if suffix not in _FORMATS:
        raise Error(f"{path}: the extension does not tell the format: name one, or use {', '.join(sorted(_FORMATS))}")
    return _FORMATS[suffix]
