"""Questions about an automaton and its series."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

from vcsn import _core
from vcsn._automaton.properties import Properties
from vcsn._errors import ArgumentError, Error, listed, natural, text
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn

_COUNTS: dict[str, Callable[[_core.Automaton], int]] = {
    "states": lambda core: core.size()[0],
    "initial states": _core.initial_count,
    "final states": _core.final_count,
    "accessible states": _core.accessible_count,
    "coaccessible states": _core.coaccessible_count,
    "useful states": _core.useful_count,
    "codeterministic states": lambda core: _core.deterministic_count(_core.transpose(core)),
    "deterministic states": _core.deterministic_count,
    "transitions": lambda core: core.size()[1],
    "spontaneous transitions": _core.spontaneous_count,
}
_PROPERTIES = (
    Properties.is_codeterministic,
    Properties.is_complete,
    Properties.is_deterministic,
    Properties.is_empty,
    Properties.is_normalized,
    Properties.is_proper,
    Properties.is_standard,
    Properties.is_trim,
    Properties.is_useless,
    Properties.is_valid,
)


class Queries(Properties):
    __slots__ = ()

    def evaluate(self, word: object) -> vcsn.weight:
        """The weight of a word: a text, a label or a sequence of letters; also `a(word)`.

        Requires letters of the alphabet, and a valid automaton. Cost: O(m) for each letter.

        >>> vcsn.Z.expression("(a+b)*b(<2>a+<2>b)*").standard().evaluate("bab")
        5
        """
        return wrap(_core.evaluate(self._core, [word])[0])

    def __call__(self, word: object) -> vcsn.weight:
        return self.evaluate(word)

    def evaluate_many(self, words: Iterable[object]) -> list[vcsn.weight]:
        """The weight of each word, on all threads. Preconditions and Cost: those of `evaluate`.

        >>> vcsn.Z.expression("(<2>a)*").standard().evaluate_many(["", "a", "aa"])
        [1, 2, 4]
        """
        if isinstance(words, str):
            raise ArgumentError("expected several words, not one text: use evaluate(), or put it in a list")
        return [wrap(weight) for weight in _core.evaluate(self._core, listed("the words", words))]

    def shortest(self, num: int | None = None, len: int | None = None) -> vcsn.polynomial:
        """The first `num` words of weight other than zero, among those up to the length `len`.

        Words are ordered by length, then alphabetically. With no argument, only the first is
        given. Requires a valid automaton. Cost: O(m) for each letter of the result.

        >>> vcsn.Z.expression("a(<2>a+b)*").standard().shortest(3)
        a + <2>aa + ab
        """
        count = natural("num", num) if num is not None else 1 if len is None else sys.maxsize
        return wrap(_core.shortest(self._core, count, sys.maxsize if len is None else natural("len", len)))

    def lightest(self, num: int = 1) -> vcsn.polynomial:
        """The `num` words of best weight: the least, or over `zmax` the greatest.

        Requires tropical or Boolean weights, and no cycle that improves a weight.
        Cost: that of `weight_series`, then O(num m log m).

        >>> vcsn.context("lal, zmin").expression("<3>a+<1>bb").standard().lightest()
        <1>bb
        """
        return wrap(_core.lightest(self._core, natural("num", num)))

    def weight_series(self) -> vcsn.weight:
        """The sum of the weights of all words. Over `z`, `q`, `r` and `c`, it is the limit of the
        sums over the words of length at most n, so equivalent automata have the same.

        Requires that the limit exists; over other weights, that the sum over all paths does.
        Cost: O(n m) at worst over tropical weights; else linear without cycles, and at worst cubic.

        >>> vcsn.Q.expression("(<1/3>a+<1/3>b)*").standard().weight_series()
        3
        """
        return wrap(_core.weight_series(self._core))

    def ambiguous_word(self) -> vcsn.label:
        """A shortest word with two accepting paths.

        Requires an ambiguous automaton without empty transitions. Cost: O(m^2).

        >>> vcsn.B.expression("a*b+ab*").standard().ambiguous_word()
        ab
        """
        word = _core.ambiguous_word(self._core)
        if word is None:
            raise Error("the automaton is not ambiguous: no word has two accepting paths")
        return wrap(word)

    def state_names(self) -> list[str]:
        """The name of each state, which tells where it came from; by default its number.

        Cost: their length.

        >>> a = vcsn.B.expression("a*").automaton()
        >>> (a & a).state_names()
        ['0, 0']
        """
        return self._core.state_names()

    def components(self) -> list[list[int]]:
        """The strongly connected components; each comes after those that it reaches.

        Cost: linear.

        >>> vcsn.B.expression("a(bc)*").automaton().components()
        [[1, 2], [0]]
        """
        return _core.components(self._core)

    def num_components(self) -> int:
        """The number of strongly connected components.

        Cost: linear.

        >>> vcsn.B.expression("a(bc)*").automaton().scc().num_components()
        2
        """
        return _core.component_count(self._core)

    def type(self) -> str:
        """A description of the type of this automaton.

        Cost: the size of the alphabet.

        >>> vcsn.context("lal(a), z").expression("a").standard().type()
        'automaton<letterset<char_letters(a)>, z>'
        """
        return f"automaton<{self._core.context().sname()}>"

    def info(self, key: str | None = None, details: int = 2) -> Any:
        """A dict of counts and properties, or the one named `key`.

        `details=3` adds the number of components and ambiguity. Cost: linear, except for
        `is valid` and `is ambiguous`.

        >>> vcsn.B.expression("a*b").standard().info("number of transitions")
        4
        """
        facts: dict[str, Callable[[], object]] = {"type": self.type}
        facts |= {f"number of {name}": partial(count, self._core) for name, count in _COUNTS.items()}
        facts |= {holds.__name__.replace("_", " "): partial(holds, self) for holds in _PROPERTIES}
        if key is not None or natural("details", details) >= 3:
            facts["number of strongly connected components"] = self.num_components
            if key is not None or self.is_proper():
                facts["is ambiguous"] = self.is_ambiguous
        if key is None:
            return {name: fact() for name, fact in facts.items()}
        if text("the key", key) not in facts:
            raise Error(f"unknown key {key!r}: expected one of {', '.join(facts)}")
        return facts[key]()
