"""Grammars: literal texts in and out, and rewrite rules."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, overload

from vcsn import _core, _errors
from vcsn._automaton.base import Base, as_transducer, operand, source
from vcsn._errors import ArgumentError, listed, natural, real
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn

_FIRST_BATCH = 256


def _words(core: _core.Automaton, wanted: int, texts: list[str]) -> Iterator[str]:
    """The first `texts`, then the others. Each batch starts over, and is so much longer that this costs little."""
    yield from texts
    are_all = False
    while not are_all:
        given = len(texts)
        texts, are_all = _core.texts(core, wanted, min(8 * given, wanted))
        yield from texts[given:]


class Texts(Base):
    __slots__ = ()

    def _lookup(self) -> _core.Lookup:
        try:
            return self._kept_lookup
        except AttributeError:
            self._kept_lookup = _core.lookup(source(self))
            return self._kept_lookup

    @overload
    def apply(self, text: str, n: None = None) -> str: ...
    @overload
    def apply(self, text: str, n: int) -> list[tuple[str, Any]]: ...
    def apply(self, text: str, n: int | None = None) -> str | list[tuple[str, Any]]:
        r"""The best output of a text; or up to `n` distinct pairs of an output and its weight, best first.

        Texts are literal: no escape, no bar. Letters of several characters are found by longest match. Ties go to
        the shortest output, then alphabetically. Without `n`, a text with no output is an error that says how far it
        can be read. Requires two tapes, or one, which is copied; and what `lightest` does. Cost: linear in the pairs of
        a state and a position that the text reaches, after an index that is built once.

        >>> t = vcsn.context("lat<lan, lan>, zmin").trie([("1", "one", 0), ("1", "first", 2), ("|", "bar", 0)])
        >>> t.apply("|"), t.apply("1", 5)
        ('bar', [('one', 0), ('first', 2)])
        """
        if n is None:
            return self._lookup().best(_errors.text("the text", text))
        return self._lookup().ranked(_errors.text("the text", text), natural("n", n))

    def apply_many(self, texts: Iterable[str]) -> list[str | None]:
        """The best output of each text, or `None`, on all threads. Preconditions and Cost: those of `apply`.

        >>> vcsn.context("lat<lan, lan>, b").trie([("1", "one")]).apply_many(["1", "2"])
        ['one', None]
        """
        if isinstance(texts, str):
            raise ArgumentError("expected several texts, not one: use apply(), or put it in a list")
        texts = listed("the texts", texts)
        try:
            return self._lookup().best_of_each(texts)
        except (TypeError, UnicodeError):
            # Only now is it worth looking for the culprit.
            for number, text in enumerate(texts, 1):
                _errors.text(f"text {number}", text)
            raise

    def words(self, num: int | None = None) -> Iterator[str]:
        """The words of weight other than zero, or the first `num`, as literal texts: by length, then alphabetically.

        Requires one tape. Cost: that of `shortest`.

        >>> list(vcsn.B.regex("a(b|c)*").automaton().words(4))
        ['a', 'ab', 'ac', 'abb']
        """
        wanted = sys.maxsize if num is None else natural("num", num)
        texts, are_all = _core.texts(self._core, wanted, _FIRST_BATCH)
        return iter(texts) if are_all else _words(self._core, wanted, texts)

    def spacing(self) -> tuple[str, ...]:
        """For each tape, `words` if blanks set its letters apart in a literal text, and else `characters`.

        Cost: at most linear in the alphabets.

        >>> vcsn.context("lat<lan, lan>, b").trie([("cat", ["K", "AE1", "T"])]).spacing()
        ('characters', 'words')
        """
        return tuple("words" if has_words else "characters" for has_words in source(self).context().have_words())

    def with_spacing(self, *spacings: str) -> vcsn.automaton:
        """The same automaton, whose texts have `words` between blanks or else `characters`: on all tapes, or on each.

        Cost: linear.

        >>> t = vcsn.context("lat<lan, lan>, b").trie([("cat", ["k", "a", "t"])])
        >>> t.apply("cat"), t.with_spacing("characters", "words").apply("cat")
        ('kat', 'k a t')
        """
        return wrap(_core.convert(self._core, self.context().with_spacing(*spacings)._core))

    def rewrite(
        self,
        left: str | vcsn.expression | vcsn.automaton = "",
        right: str | vcsn.expression | vcsn.automaton = "",
        *,
        direction: str = "ltr",
        optional: bool = False,
    ) -> vcsn.automaton:
        """The rule that applies this transducer wherever `left` precedes and `right` follows, and copies the rest.

        A context is a regex, where `^` and `$` are the ends of the text, an expression or an automaton. `ltr` reads
        `left` on what is already rewritten, `rtl` does so with `right`, and `sim` reads both on the input. Over an
        open alphabet, the rule copies any other letter too. Requires two tapes, and contexts without weights.
        Cost: linear in the result, which may be exponential in the contexts.

        >>> rule = vcsn.context("lat<lan, lan>, b").trie([("n", "m")]).rewrite(right="[pb]")
        >>> rule.apply("an input"), rule.apply("ñandú")
        ('an imput', 'ñandú')
        """
        from vcsn._regex.contexts import rule_contexts
        from vcsn._regex.words import warn_of_spelled_context

        whole = as_transducer(self._core)
        change = _core.with_own_letters(whole)
        patterns = [_errors.text("a context", side) if isinstance(side, str) else "" for side in (left, right)]
        compiled = rule_contexts(change.context(), whole.context(), patterns)
        for side in (left, right):
            if not isinstance(side, str) and any(change.context().have_words()):
                warn_of_spelled_context(operand(side))
        before, after = (
            (language if isinstance(side, str) else operand(side))._core
            for side, language in zip((left, right), compiled, strict=True)
        )
        return wrap(_core.rewrite(change, before, after, _errors.text("the direction", direction), bool(optional)))

    def optimize(self) -> vcsn.automaton:
        """An equivalent automaton that is no larger, in states plus transitions, and often much smaller.

        It tries to remove empty transitions, to determinize with pairs for letters, and to minimize. A step that would
        grow too much, or that the weights do not allow, is left out. Cost: about linear.

        >>> c = vcsn.context("lat<lan, lan>, zmin")
        >>> c.sum([c.trie([("cat", "cats")]), c.trie([("cat", "cats")])]).optimize().state_number()
        8
        """
        return wrap(_core.optimize(self._core))

    def prune(self, beam: float) -> vcsn.automaton:
        """The transitions that lie on a path within `beam` of the best path.

        Requires costs or probabilities, and no cycle that improves a path. Over `viterbi`, `r`, `q` and `z`, the
        beam is on -log of the weight. Cost: two searches for lightest paths.

        >>> vcsn.context("lal, zmin").trie({"a": 1, "b": 2, "c": 5}).prune(2).shortest(9)
        <1>a + <2>b
        """
        return wrap(_core.prune(self._core, real("the beam", beam)))
