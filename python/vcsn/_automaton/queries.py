"""Questions about an automaton and its series."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

from vcsn import _core
from vcsn._automaton.base import Base, source
from vcsn._automaton.properties import Properties
from vcsn._automaton.readings import Answer, answer_to
from vcsn._config import limits
from vcsn._errors import (
    ArgumentError,
    Error,
    LimitError,
    MissingStructureError,
    UnknownLetterError,
    aliases,
    choice,
    listed,
    natural,
    text,
    warn,
)
from vcsn._fast_paths import takes
from vcsn._values import wrap, wraps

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
    Properties.is_eps_acyclic,
    Properties.is_normalized,
    Properties.is_proper,
    Properties.is_standard,
    Properties.is_trim,
    Properties.is_useless,
    Properties.is_valid,
)


_SIZES = ("states", "initial states", "final states", "useful states", "transitions")
_ANY_NUMBER = ("auto", "breadth-first", "eppstein", "yen")
_ONLY_ONE = ("a-star", "bellman-ford", "dijkstra")


def _if_defined(holds: Callable[[], bool], is_bounded: bool) -> bool | str:
    """Among the other facts, one that has no meaning or would cost too much is left open."""
    try:
        with limits(**({"states": 10**6, "matrix_entries": 10**7} if is_bounded else {})):
            return holds()
    except MissingStructureError:
        return "N/A"
    except LimitError:
        if is_bounded:
            return "N/A"
        raise


def _count(num: int, algo: str) -> int:
    if choice("algorithm", algo, _ANY_NUMBER + _ONLY_ONE) in _ONLY_ONE and natural("num", num) != 1:
        raise Error(f"the algorithm {algo!r} finds one path: for more, use one of {', '.join(_ANY_NUMBER)}")
    return natural("num", num)


class Queries(Properties):
    __slots__ = ()

    @aliases(w="word")
    def evaluate(self, word: object) -> vcsn.weight:
        """The weight of a word: a text, a label or a sequence of letters; also `a(word)`.

        For a polynomial, it is the sum of each weight times that of its word.

        Requires letters of the alphabet, and a valid automaton. Cost: O(m) for each letter.

        >>> vcsn.Z.expression("(a+b)*b(<2>a+<2>b)*").standard().evaluate("bab")
        5
        """
        if not wraps(word, _core.Polynomial):
            known = self._recognizer().weights([word])
            if known is not None and not known[1]:
                return known[0][0]
            return self._answer(word, lambda read: wrap(self._weights([read])[0]))
        terms = listed("the polynomial", word)
        values = self.evaluate_many(term for term, _ in terms)
        return sum(
            (weight * value for (_, weight), value in zip(terms, values, strict=True)), self.context().weight_zero()
        )

    def _answer(self, word: object, ask: Callable[[object], Answer]) -> Answer:
        context = source(self).context()
        return answer_to(word, context, ask) if len(context.numerations()) == 1 else ask(word)

    def __contains__(self, word: object) -> bool:
        """Whether the weight of `word` is not zero. A text is in the syntax of words; `list(text)` is literal."""
        recognizer = self._recognizer()
        if recognizer.table is None:
            recognizer.pay([word])
        table = recognizer.table
        verdict = table.accepts(word) if table is not None and takes("successor_table") else None
        return self._has_word(word) if verdict is None else verdict

    def _has_word(self, word: object) -> bool:
        context = source(self).context()
        is_checked = isinstance(word, str) and not context.has_other()
        compact = context.without_stray_blanks(text("the word", word)) if is_checked else None
        if compact is not None:
            context.warn_of_ascii_classes(str(word))
            if compact in self:
                warn("this word has a blank that is no letter here, so it is not in the automaton; without it, it is")
            return False
        try:
            return bool(self.evaluate(word)) if wraps(word, _core.Polynomial) else self._answer(word, self._accepts)
        except UnknownLetterError:
            return False

    def __call__(self, word: object) -> vcsn.weight:
        """The same as `evaluate`."""
        return self.evaluate(word)

    def evaluate_many(self, words: Iterable[object]) -> list[vcsn.weight]:
        """The weight of each word, on all threads. Preconditions and Cost: those of `evaluate`.

        >>> vcsn.Z.expression("(<2>a)*").standard().evaluate_many(["", "a", "aa"])
        [1, 2, 4]
        """
        if isinstance(words, str):
            raise ArgumentError("expected several words, not one text: use evaluate(), or put it in a list")
        words = listed("the words", words)
        known = self._recognizer().weights(words)
        if known is None:
            return [wrap(weight) for weight in self._weights(self._as_evaluated(words))]
        weights, places = known
        others = self._as_evaluated([words[place] for place in places])
        for place, weight in zip(places, self._weights(others), strict=True):
            weights[place] = wrap(weight)
        return weights

    def shortest(self, num: int | None = None, len: int | None = None) -> vcsn.polynomial:
        """The first `num` words of weight other than zero, among those up to the length `len`.

        Words are ordered by length, then alphabetically. With no argument, only the first is
        given. Requires a valid automaton. Cost: O(m) for each letter of the result.

        >>> vcsn.Z.expression("a(<2>a+b)*").standard().shortest(3)
        a + <2>aa + ab
        """
        count = natural("num", num) if num is not None else 1 if len is None else sys.maxsize
        return wrap(_core.shortest(self._core, count, sys.maxsize if len is None else natural("len", len)))

    def lightest(self, num: int = 1, algo: str = "auto") -> vcsn.polynomial:
        """The `num` words of best weight: the least, or over `zmax` and `viterbi` the greatest.

        As in any polynomial, they are listed in the order of the words, and not of their weights.
        Doubles that differ by a rounding may come in either order.
        Ties go to the fewest letters, then alphabetically. Over tropical weights, `yen` gives instead the
        words of the lightest paths that repeat no state. `breadth-first`, `eppstein`, and for one word `dijkstra`,
        `bellman-ford` and `a-star`, run the same search as `auto`. Requires no cycle that lightens;
        over `z`, `q` and `r` no negative weight, and over `log` no ambiguity, unless the words are
        finitely many. Cost: O(m log m), or O(n m) with lightening transitions, then O(num m log m) at worst.

        >>> vcsn.context("lal, zmin").expression("<3>a+<1>bb").standard().lightest()
        <1>bb
        """
        return wrap(_core.lightest(self._core, _count(num, algo), algo == "yen"))

    def lightest_automaton(self, num: int = 1, algo: str = "auto") -> vcsn.automaton:
        """The `num` lightest paths that repeat no state, side by side. Every `algo` runs Yen's.

        Requires ordered weights and no cycle that lightens; with negative numbers, no cycle at all.
        Cost: a search for each path, and with cycles at worst one for each state of each path.

        >>> vcsn.context("lal, zmin").expression("<3>a+<1>bb").standard().lightest_automaton().state_number()
        3
        """
        return wrap(_core.lightest_automaton(self._core, _count(num, algo)))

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
        return self._seen()[0].state_names()

    def states(self) -> list[str]:
        """The names of the states in alphabetical order, or nothing if they only have numbers.

        Cost: their length, times a logarithm.

        >>> vcsn.B.expression("ba").derived_term().states()
        ['\\\\e', 'a', 'ba']
        """
        return sorted(self.state_names()) if self._seen()[0].has_names() else []

    def compare(self, other: vcsn.automaton) -> int:
        """-1, 0 or 1: the order of the first `(source, label, weight, target)` that differ; also `<`.

        Cost: linear.

        >>> vcsn.B.expression("a").standard().compare(vcsn.B.expression("b").standard())
        -1
        """
        left, right = self._joined_as_graphs(other)
        return _core.compare(left, right)

    def less_than(self, other: vcsn.automaton) -> bool:
        """Whether this automaton comes first in the order of `compare`.

        Cost: linear.

        >>> vcsn.B.expression("a").standard().less_than(vcsn.B.expression("b").standard())
        True
        """
        return self.compare(other) < 0

    def __lt__(self, other: vcsn.automaton) -> bool:
        return self.compare(other) < 0 if isinstance(other, Base) else NotImplemented

    def __le__(self, other: vcsn.automaton) -> bool:
        return self.compare(other) <= 0 if isinstance(other, Base) else NotImplemented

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
        return f"automaton<{self.context().format('sname')}>"

    def info(self, key: str | None = None, details: int = 2) -> Any:
        """A dict of counts and properties, or the one named `key`; of a lazy automaton, as far as it is built.

        `details=1` keeps the sizes alone. `details=3` adds components, ambiguity and synchronization.
        Cost: linear, except for `is valid` and for those.

        >>> vcsn.B.expression("a*b").standard().info("number of transitions")
        4
        """
        (core, are_lazy), level = self._seen(), 3 if key is not None else natural("details", details)
        seen = wrap(core)
        facts: dict[str, Callable[[], object]] = {
            f"number of {name}": partial(count, core) for name, count in _COUNTS.items() if level > 1 or name in _SIZES
        }
        if level > 1:
            facts |= {"type": seen.type, "number of lazy states": partial(sum, are_lazy)}
            for holds in _PROPERTIES:
                facts[holds.__name__.replace("eps_", "eps-").replace("_", " ")] = partial(holds, seen)
        if level > 2:
            facts["number of strongly connected components"] = seen.num_components
            facts["is ambiguous"] = partial(_if_defined, seen.is_ambiguous, False)
            facts["is cycle ambiguous"] = partial(_if_defined, seen.is_cycle_ambiguous, key is None)
            facts["is synchronizing"] = partial(_if_defined, seen.is_synchronizing, key is None)
        if key is None:
            return {name: facts[name]() for name in sorted(facts)}
        return facts[choice("key", key, sorted(facts))]()
