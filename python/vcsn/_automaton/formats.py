"""Automata as text, files and pictures."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from vcsn import _core, _drawing
from vcsn._automaton.base import Base
from vcsn._errors import Error, text

if TYPE_CHECKING:
    import vcsn

Source = str | os.PathLike[str]


def read(
    data: Source | bytes,
    format: str,
    filename: Source,
    keep_numerals: bool,
    tables: tuple[Source | None, Source | None],
    acceptor: bool | None,
    weightset: str | None,
) -> _core.Automaton:
    import io

    from vcsn import _files

    if data and filename:
        raise Error("give either a text or a file name, not both")
    if isinstance(data, os.PathLike):
        filename = data
    symbols, output_symbols = tables
    if filename:
        content = _files.read_text(filename)
        if symbols is None and os.path.isfile(beside := _files.symbols_path(_files.path_of(filename))):
            symbols = beside
    elif isinstance(data, bytes):
        content = _files.read_stream(io.BytesIO(data))
    else:
        content = _files.clean(text("the automaton", data))
    first, second = (
        _files.read_text(table) if isinstance(table, os.PathLike) else table and _files.clean(text("a table", table))
        for table in (symbols, output_symbols)
    )
    try:
        name = text("the format", format).replace("default", "auto")
        return _core.Automaton.read(content, name, keep_numerals, (first, second), acceptor, weightset)
    except Error as error:
        if filename:
            raise type(error)(f"{filename}: {error}") from None
        if len(content) < 1000 and os.path.isfile(content):
            raise Error(f"{content!r} is the name of a file: write vcsn.automaton(filename=...)") from None
        raise


class Formats(Base):
    __slots__ = ()

    def format(self, format: str = "daut") -> str:
        """This automaton as text.

        `format` is `daut`, `dot`, `json`, `efsm`, `att`, `symbols` (the table for `att`), `fado`,
        `grail`, `walnut`, `maple`, `tikz` or `svg`. Requires a format that can hold it; the error
        says what would be lost. Cost: linear, but O(k n^2) for `maple`.

        >>> print(vcsn.Z.expression("<2>a").standard().format("daut"))
        context = letterset<char_letters(a)>, z
        $ -> 0
        0 -> 1 <2>a
        1 -> $
        """
        return self.draw().svg if format == "svg" else self._core.write(text("the format", format))

    def save(self, path: Source, format: str | None = None) -> None:
        """Writes a file, in the format that its extension names unless one is given.

        `.gz` and `.xz` compress. The file is replaced in one step, so a failure loses nothing.
        `att` also writes its symbol table, to the same name with `.syms` added.
        Preconditions and Cost: those of `format`.

        >>> a = vcsn.Q.expression("<1/2>a*").standard()
        >>> a.save("half.json.gz")
        >>> vcsn.automaton(filename="half.json.gz") == a
        True
        """
        from vcsn import _files

        target = _files.path_of(path)
        format = format or _files.format_of(target, any(self._core.context().numerations()))
        content = self.format(format)
        if format == "att":
            _files.write_text(_files.symbols_path(target), self.format("symbols"))
        _files.write_text(target, content)

    def draw(self) -> vcsn.picture:
        """The picture, even past the size where Jupyter shows a summary instead.

        Requires at most 20,000 states and arrows. Cost: Graphviz's, cut off after 45 seconds.

        >>> "⟨2⟩a" in vcsn.Z.expression("<2>a").standard().draw().svg
        True
        """
        _drawing.check_drawable(*self._core.size())
        return _drawing.picture(_drawing.render(self._core.picture([])))

    def _picture(self, classes: Sequence[int]) -> str:
        if _drawing.is_drawn_unasked(*self._core.size()):
            return _drawing.render(self._core.picture(list(classes)))
        return _drawing.notice(f"An automaton of {self._summary()}.", "It is large: call .draw() to force a picture.")

    def _repr_svg_(self) -> str:
        return self._picture([])
