"""Pickles: a version, and compressed JSON whose checksum and content are checked on loading.

Stored pickles name `vcsn._pickles.load`: it must keep this name and read every released version.
"""

from __future__ import annotations

import zlib
from typing import TYPE_CHECKING, Any

from vcsn import _core
from vcsn._assembly import expansion_of, polynomial_of
from vcsn._config import check, limit
from vcsn._errors import Error
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn

VERSION = 1

Reduced = tuple[Any, tuple[Any, ...]]


def reduced(kind: str, document: str) -> Reduced:
    # Piece by piece, so that Ctrl-C gets through.
    deflater, step = zlib.compressobj(1), 1 << 20
    pieces = [deflater.compress(document[start : start + step].encode()) for start in range(0, len(document), step)]
    return load, (VERSION, kind, b"".join([*pieces, deflater.flush()]))


def reduced_text(kind: str, context: _core.Context, text: str) -> Reduced:
    """For the values that their text and their context determine."""
    import json  # Here, since it would be a tenth of the time of `import vcsn`.

    return reduced(kind, json.dumps([context.dump(), text]))


def load(version: int, kind: str, payload: bytes) -> object:
    if version != VERSION:
        raise Error(f"this pickle has version {version}, and this release reads version {VERSION}: upgrade vcsn-rs")
    try:
        inflater = zlib.decompressobj()
        data = inflater.decompress(payload, limit("file_size") + 1)
        check("file_size", len(data))
        if not inflater.eof:
            raise Error("the pickle is damaged: it is cut short")
        return _restore(kind, data.decode())
    except (zlib.error, ValueError, TypeError, KeyError) as error:
        raise Error(f"the pickle is damaged: {error}") from None


def _restore(kind: str, document: str) -> object:
    if kind == "automaton":
        return wrap(_core.Automaton.load(document))
    if kind == "context":
        return wrap(_core.Context.load(document))
    if kind == "expression":
        return wrap(_core.Expression.load(document))
    import json

    stored, text = json.loads(document)
    context = wrap(_core.Context.load(stored))
    return {"weight": context.weight, "word": context.word}[kind](text)


def assemble_polynomial(context: vcsn.context, identities: str | None, terms: Any) -> vcsn.polynomial:
    """Polynomials and expansions are pickled through their parts; these names stay too."""
    return polynomial_of(context._core, identities, terms)


def assemble_expansion(context: vcsn.context, identities: str, constant: Any, derivatives: Any) -> vcsn.expansion:
    return expansion_of(context._core, identities, constant, derivatives)
