"""The files that are saved beside an att file: its symbol tables, and its context.

The last line of the context is a digest of all the others, so that it shows when one was changed alone. Earlier
releases wrote no such line.
"""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from vcsn import _core, _files
from vcsn._errors import warn

_SUFFIXES = (".syms", ".osyms", ".context")
_DIGEST_LINE = "\n// sha256 "
# The table only lets other programs read the text: in a binary file, a character has its code point again.
_NO_NUMBERS_LINE = "\n// the letters had no label numbers"


class Companions(NamedTuple):
    symbols: str | None = None
    output_symbols: str | None = None
    context: str | None = None
    dialect: str | None = None


def _paths(path: Path) -> list[Path]:
    """They are beside the file itself. Earlier releases put them beside a link to it."""
    if not os.path.isfile(f"{path}.syms"):
        path = path.resolve()
    return [path.with_name(path.name + suffix) for suffix in _SUFFIXES]


def _digest(texts: Iterable[str | None]) -> str:
    """What editors do to the ends of lines and of files does not change it."""
    digest = hashlib.sha256()
    for text in texts:
        digest.update("\n".join(filter(None, map(str.strip, (text or "").split("\n")))).encode() + b"\0")
    return digest.hexdigest()


def to_save(path: Path, core: _core.Automaton, text: str) -> dict[Path, str]:
    """The content of each file that goes beside `path`, which gets `text`."""
    context = core.context()
    names = ["symbols,input", "symbols,output"] if context.has_two_tables() else ["symbols"]
    tables = [core.write(name) for name in names]
    *table_paths, context_path = _paths(path)
    stated = context.sname() + ("" if context.has_label_numbers() else _NO_NUMBERS_LINE)
    stated += _DIGEST_LINE + _digest([text, *tables])
    return dict(zip(table_paths, tables, strict=False)) | {context_path: stated}


def found_beside(path: Path, text: str, given: str | None) -> Companions:
    """What was saved with the file at `path`, which holds `text`; nothing if the user has `given` another table."""
    if not path.name or not os.path.isfile(_paths(path)[0]):
        return Companions()
    symbols, output_symbols, stated = (_files.read_text(x) if os.path.isfile(x) else None for x in _paths(path))
    if given is not None and given != symbols:
        return Companions()
    context, has_digest, digest = (stated or "").rpartition(_DIGEST_LINE)
    if not has_digest:
        return Companions(symbols, output_symbols, stated)
    context, had_no_numbers, _ = context.partition(_NO_NUMBERS_LINE)
    for tables in ([symbols, output_symbols], [symbols]):
        if digest.strip() == _digest([text, *tables]):
            if had_no_numbers:
                return Companions(context=context, dialect="att,names")
            return Companions(*tables)._replace(context=context)
    if given is not None:
        warn(f"{path} has changed since it was saved, so its .context file is not used: pass weightset= if need be")
        return Companions()
    warn(
        f"{path} or its symbol table has changed since they were saved, so the .syms and .context files beside it "
        f"are not used. If they still hold, pass symbols= and weightset=; the context was {context[:200]}"
    )
    return Companions()
