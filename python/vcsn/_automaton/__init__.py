"""Automata. The class gathers one mixin for each family of methods."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

from vcsn import _core, _pickles
from vcsn._automaton.counting import Counting
from vcsn._automaton.formats import Formats, read
from vcsn._automaton.forms import Forms
from vcsn._automaton.growth import Growth
from vcsn._automaton.likelihoods import Likelihoods
from vcsn._automaton.matrices import Matrices
from vcsn._automaton.minimizing import Minimizing
from vcsn._automaton.operations import Operations
from vcsn._automaton.reducing import Reducing
from vcsn._automaton.sequences import Sequences
from vcsn._automaton.synchronizing import Synchronizing
from vcsn._automaton.texts import Texts
from vcsn._automaton.transducing import Transducing
from vcsn._automaton.transforming import Transforming
from vcsn._numeration import system_of
from vcsn._values import shorten

if TYPE_CHECKING:
    import vcsn


class automaton(
    Reducing,
    Minimizing,
    Operations,
    Transforming,
    Transducing,
    Texts,
    Synchronizing,
    Counting,
    Likelihoods,
    Matrices,
    Sequences,
    Forms,
    Growth,
    Formats,
    core=_core.Automaton,
):
    r"""An immutable weighted automaton, read from a text or from a file (also `.gz` or `.xz`).

    `format` is `auto`, or one of `daut`, `dot`, `json`, `att`, `efsm`, `openfst`, `fado`, `mata`,
    `timbuk`, `ba`, `jflap`, `pautomac`, `walnut`, `maple`, `sage`, `matlab` and `mathematica`; a dialect may
    follow, as in `att,hfst`.
    States keep their names unless these are all numerals; `strip=True` drops any, `strip=False` none.
    For OpenFst's files, `symbols` and `output_symbols` are tables (a text, a path object, `byte` or `utf8`),
    `acceptor` says whether lines have one label, and `weightset` what the weights are. `index` picks
    one of the automata of a file, by its number or in an archive by its key. `digits` lists those of a numeration
    system of Walnut, and `numeration` gives every tape that system.

    Operators: `a(word)`, `word in a`, `+`, `-`, `*` (by an automaton or a weight), `**`, `&`, `%`, `~`,
    `//`, `/`, `|`, `@`, `<`.
    `==` compares transitions under the same numbering. In the costs, n counts the states,
    m the transitions and k the letters.

    >>> a = vcsn.automaton('context = "lal_char(a), z"\n$ -> 0\n0 -> 0 <2>a\n0 -> $')
    >>> a("aaa")
    8
    """

    __slots__ = ()

    def __init__(
        self,
        data: str | bytes | os.PathLike[str] = "",
        format: str = "auto",
        filename: str | os.PathLike[str] = "",
        strip: bool | None = None,
        *,
        symbols: str | os.PathLike[str] | None = None,
        output_symbols: str | os.PathLike[str] | None = None,
        acceptor: bool | None = None,
        weightset: str | None = None,
        index: int | str | None = None,
        digits: Iterable[int] | None = None,
        numeration: str | vcsn.numeration | vcsn.automaton | None = None,
    ) -> None:
        tables, system = [symbols, output_symbols], system_of(numeration)
        if digits is None and system is not None:
            digits = system._digits()
        self._core = read(data, format, filename, strip, tables, acceptor, weightset, index, digits, system)

    def __eq__(self, other: object) -> bool:
        return self._core.equals(other._core) if isinstance(other, automaton) else NotImplemented

    def __hash__(self) -> int:
        return self._core.fingerprint()

    def __repr__(self) -> str:
        return f"<vcsn.automaton: {self._summary()}, {shorten(str(self.context()), 80)}>"

    def __str__(self) -> str:
        return str(self.format())

    def __reduce__(self) -> _pickles.Reduced:
        return _pickles.reduced("automaton", self.format("json"))
