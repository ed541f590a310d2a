"""Automata as text and files."""

from __future__ import annotations

import os
from collections.abc import Iterable
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from vcsn import _core, _drawing
from vcsn._automaton.pictures import Pictures
from vcsn._automaton.queries import Queries
from vcsn._errors import ArgumentError, Error, InternalError, aliases, choice, integer, listed, natural, text
from vcsn._numeration import for_walnut, with_systems
from vcsn._values import formatted_by_letter, wrap

if TYPE_CHECKING:
    import vcsn

Source = str | os.PathLike[str]


_LETTERS = {
    "d": "daut",
    "g": "dot",
    "e": "efsm",
    "f": "fado",
    "r": "grail",
    "x": "tikz",
    "i": "info",
    "I": "info,detailed",
}


def _table(given: Source | None) -> str | None:
    from vcsn import _files

    if isinstance(given, os.PathLike):
        return _files.read_text(given)
    return None if given is None else _files.clean(text("a table", given)) or None


def read(
    data: Source | bytes,
    format: str,
    filename: Source,
    strip: bool | None,
    tables: list[Source | None],
    acceptor: bool | None,
    weightset: str | None,
    index: int | str | None,
    digits: Iterable[int] | None,
    system: vcsn.numeration | None,
) -> _core.Automaton:
    from vcsn import _companions, _files

    if not isinstance(data, str | bytes | bytearray | memoryview | os.PathLike):
        raise ArgumentError(f"the automaton must be a text, bytes or a path, not {type(data).__name__}")
    if isinstance(data, os.PathLike):
        data, filename = (data if filename else ""), data
    if data and filename:
        raise Error("give either a text or a file name, not both")
    format, context = text("the format", format).replace("default", "auto"), None
    symbols = [_table(given) for given in tables]
    if filename:
        content = _files.read_file(filename)
        if isinstance(content, str):
            saved = _companions.found_beside(_files.path_of(filename), content, symbols[0])
            symbols, context = [symbols[0] or saved.symbols, symbols[1] or saved.output_symbols], saved.context
            if saved.dialect and format in ("auto", "att"):
                format = saved.dialect
    elif isinstance(data, bytes | bytearray | memoryview):
        content = _files.read_bytes(data)
    else:
        content = _files.clean(text("the automaton", data))
    options = SimpleNamespace(
        keep_numerals=strip is False,
        symbols=symbols,
        acceptor=None if acceptor is None else bool(acceptor),
        weightset=None if weightset is None else text("the weightset", weightset),
        context=context,
        number=None if index is None or isinstance(index, str) else natural("index", index),
        key=text("index", index) if isinstance(index, str) else None,
        digits=None if digits is None else [integer("a digit", digit) for digit in listed("digits", digits)],
        is_lsd=None if system is None else system.name.startswith("lsd"),
    )
    try:
        if isinstance(content, bytes) and format not in ("auto", "openfst"):
            raise Error(f"this is a binary file of OpenFst, not the format {format}")
        core = _core.Automaton.read(content, format, options)
    except InternalError:
        raise
    except Error as error:
        if filename:
            raise type(error)(f"{filename}: {error}") from None
        if len(content) < 1000 and os.path.isfile(content):
            raise Error(f"{content!r} is the name of a file: write vcsn.automaton(filename=...)") from None
        raise
    if system is not None:
        core = with_systems(core, [system])
    return _core.strip(core) if strip else core


class Formats(Queries, Pictures):
    __slots__ = ()

    @aliases(fmt="format")
    def format(
        self, format: str = "daut", *, symbols: Source | None = None, output_symbols: Source | None = None
    ) -> Any:
        """This automaton as text, or for `openfst`, `png` and `pdf` as bytes.

        `format` is `daut`, `dot`, `json`, `efsm`, `att`, `att,hfst`, `att,foma`, `symbols` (the table for `att`),
        `openfst`, `fado`, `grail`, `mata`, `timbuk`, `ba`, `jflap`, `walnut`, `maple`, `tikz`, `svg`, `png`,
        `pdf`; `dot,utf8`, `dot,latex`, `dot,mathjax`; or `info`, `info,size`, `info,detailed`.
        For `openfst`, `symbols` and `output_symbols` number the letters: a table, `byte` or `utf8`.
        Requires a format that can hold it; the error says what would be lost.
        Cost: linear, but O(k n^2) for `maple`.

        >>> print(vcsn.Z.expression("<2>a").standard().format("daut"))
        context = letterset<char_letters(a)>, z
        $ -> 0
        0 -> 1 <2>a
        1 -> $
        """
        name, _, variant = text("the format", format).partition(",")
        if name == "openfst":
            return self._core.write_bytes(variant, [_table(symbols), _table(output_symbols)])
        if symbols is not None or output_symbols is not None:
            raise Error(f"only the format openfst takes symbols: {name} holds the names of the letters")
        if name in ("dot", "default"):
            return self.dot(variant or "text")
        if name == "info":
            details = {"size": 1, "": 2, "detailed": 3}[choice("kind of info", variant, ("", "size", "detailed"))]
            return "\n".join(f"{key}: {value}" for key, value in self.info(None, details).items())
        if format in _drawing.FORMATS:
            is_empty = format != "svg" and not self.state_number()
            return (_drawing.drawn(self.dot()) if is_empty else self._whole())._content(format)
        if format == "tikz":
            core = self._seen()[0]
            is_small = _drawing.is_drawn_unasked(*core.size())
            return core.write_tikz(_drawing.places(self.dot(), core.size()[0]) if is_small else [])
        if format == "walnut":
            core, format = for_walnut(self._core)
            return core.write(format)
        return (self._seen()[0] if format == "daut" else self._core).write(format)

    def __format__(self, spec: str) -> str:
        return formatted_by_letter(self, spec, _LETTERS)

    def save(
        self,
        path: Source,
        format: str | None = None,
        *,
        symbols: Source | None = None,
        output_symbols: Source | None = None,
    ) -> None:
        """Writes a file, in the format that its extension names unless one is given.

        `.gz` and `.xz` compress. The file is replaced in one step, so a failure loses nothing.
        `att` also writes its symbol table and its context, to the same name with `.syms` and `.context` added.
        The symbols, Preconditions and Cost: those of `format`.

        >>> a = vcsn.Q.expression("<1/2>a*").standard()
        >>> a.save("half.json.gz")
        >>> vcsn.automaton(filename="half.json.gz") == a
        True
        """
        from vcsn import _companions, _files, _saving

        target = _files.path_of(path)
        format = format or _files.format_of(target, any(self.context()._core.numerations()))
        if format in ("daut", "json", "walnut") and symbols is output_symbols is None:
            core, dialect = for_walnut(self._core) if format == "walnut" else (self._core, format)
            _saving.write(target, lambda sink: core.write_to(dialect, sink))
            return
        # A file holds the whole of a lazy automaton; a picture, what is built.
        saved = self if format in _drawing.FORMATS else wrap(self._core)
        content = saved.format(format, symbols=symbols, output_symbols=output_symbols)
        has_companions = format == "att" and not _saving.is_stream(target)
        _saving.write(target, content, _companions.to_save(target, self._core, content) if has_companions else None)
