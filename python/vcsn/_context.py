"""Contexts, and everything that is made from one."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

from vcsn import _core, _errors, _pickles
from vcsn._errors import Error, expect, listed, natural
from vcsn._polynomial import polynomial
from vcsn._values import Printed, context_of, wrap

if TYPE_CHECKING:
    import vcsn

Made = TypeVar("Made", _core.Automaton, _core.Expression, _core.Polynomial, _core.Word)


class context(Printed[_core.Context], core=_core.Context):
    """The labels and the weights of automata and expressions, as in `lal_char(abc), q`.

    An alphabet without a list of letters is open: it grows with what this context makes.
    `vcsn.B`, `vcsn.Z` and `vcsn.Q` are new open contexts. `|` joins two contexts.

    >>> vcsn.context("lal_char(a-c), q")
    {abc} -> Q
    """

    __slots__ = ()

    def __init__(self, name: str | vcsn.context) -> None:
        self._core = context_of(name)

    def _adopt(self, made: Made) -> Made:
        """Lets open alphabets keep the letters of `made`."""
        self._core = self._core.grown(made.context())
        return made

    def format(self, format: str = "text") -> str:
        """This context as `sname`, which parses back, `text`, `utf8` or `latex`.

        Cost: linear.

        >>> vcsn.context("lal(ab), z").format("sname")
        'letterset<char_letters(ab)>, z'
        """
        if format not in ("sname", "text", "utf8", "latex"):
            raise Error(f"unknown format {format!r}: expected one of sname, text, utf8, latex")
        return self._core.sname() if format == "sname" else super().format(format)

    def letters(self) -> list[str]:
        """The letters, in order.

        Cost: their number.

        >>> vcsn.context("lat<lal(01), lal(x)>, b").letters()
        ['0|x', '1|x']
        """
        return self._core.letters()

    def num_tapes(self) -> int:
        """The number of tapes of a tuple; 0 if labels are no tuples.

        Cost: constant.

        >>> vcsn.context("lat<lan, lan>, b").num_tapes(), vcsn.B.num_tapes()
        (2, 0)
        """
        count = len(self._core.numerations())
        return count if count > 1 else 0

    def join(self, other: vcsn.context) -> vcsn.context:
        """The least context that includes both; also `|`.

        Requires as many tapes, and one weightset that extends the other. Cost: linear.

        >>> vcsn.context("lal(a), z").join(vcsn.context("lan(b), q"))
        {ab}? -> Q
        """
        return self._wrap(self._core.join(expect("the operand", other, context)._core))

    def expression(self, text: str, identities: str = "default") -> vcsn.expression:
        """Parses an expression.

        `identities` is `none`, `trivial`, `associative`, `linear` (the default) or
        `distributive`. Cost: linear, times a logarithm; exponential at worst for the last.

        >>> vcsn.Z.expression("b+a+b"), vcsn.Z.expression("b+a+b", "associative")
        (a+<2>b, b+a+b)
        """
        written = _errors.text("an expression", text).removeprefix("\ufeff")
        parsed = _core.Expression.parse(self._core, written, _errors.text("identities", identities))
        return wrap(self._adopt(parsed))

    def weight(self, value: object) -> vcsn.weight:
        """A weight, from its text or from a number that it can hold.

        Cost: about linear.

        >>> vcsn.context("lal_char, h").weight("i") * vcsn.context("lal_char, h").weight("j")
        k
        """
        return wrap(_core.Weight.make(self._core, value))

    def weight_one(self) -> vcsn.weight:
        """The unit of multiplication.

        Cost: constant.

        >>> vcsn.context("lal_char, zmin").weight_one()
        0
        """
        return self.weight(None)

    def weight_zero(self) -> vcsn.weight:
        """The unit of addition.

        Cost: constant.

        >>> vcsn.context("lal_char, zmin").weight_zero()
        oo
        """
        return wrap(_core.Weight.zero(self._core))

    def word(self, value: object) -> vcsn.label:
        """A word, from its text or from a sequence of letters.

        Cost: linear.

        >>> vcsn.context("lat<lal(01), lal(01)>, b").word([(0, 1), (1, 1)])
        01|11
        """
        return wrap(self._adopt(self._core.word(value, False)))

    def label(self, value: object) -> vcsn.label:
        """A label. Requires a length that this context allows on a transition.

        Cost: linear.

        >>> vcsn.context("law_char(ab), b").label("ab")
        ab
        """
        return wrap(self._adopt(self._core.word(value, True)))

    def polynomial(self, text: str) -> vcsn.polynomial:
        """Parses a weighted sum of words.

        Cost: linear, times a logarithm.

        >>> vcsn.Z.polynomial("ab + <2>b + ab")
        <2>b + <2>ab
        """
        if not _errors.text("a polynomial", text).strip():
            raise Error("the polynomial is empty: write \\z for zero, or \\e for the empty word")
        return wrap(self._adopt(_core.Polynomial.parse(self._core, text)))

    def cerny(self, n: int) -> vcsn.automaton:
        """Černý's automaton of `n` states. Requires two letters or more.

        Cost: linear.

        >>> vcsn.context("lal(ab), b").cerny(4).is_complete()
        True
        """
        return wrap(_core.cerny(self._core, natural("the size", n)))

    def de_bruijn(self, n: int) -> vcsn.automaton:
        """The automaton of the words whose first letter of the alphabet has `n` letters after it.

        Requires two letters or more. Cost: linear.

        >>> vcsn.context("lal(ab), b").de_bruijn(3).determinize().state_number()
        16
        """
        return wrap(_core.de_bruijn(self._core, natural("the size", n)))

    def ladybird(self, n: int) -> vcsn.automaton:
        """An automaton of `n` states that needs 2^n - 1 to be deterministic.

        Requires three letters or more. Cost: linear.

        >>> vcsn.context("lal(abc), b").ladybird(4).determinize().state_number()
        15
        """
        return wrap(_core.ladybird(self._core, natural("the size", n)))

    def divkbaseb(self, divisor: int, base: int) -> vcsn.automaton:
        """The automaton of the multiples of `divisor` in `base`. Requires `base` letters or more.

        Cost: linear.

        >>> vcsn.context("lal(0-9), b").divkbaseb(7, 10)("1001")
        1
        """
        return wrap(_core.divkbaseb(self._core, natural("the size", divisor), natural("the base", base)))

    def trie(
        self, data: str | Iterable[object] = "", format: str = "default", filename: str | os.PathLike[str] = ""
    ) -> vcsn.automaton:
        r"""The prefix tree of some words: a list, a dict of their weights, or a text or file with
        one on each line.

        With the format `words`, every character of a word is a letter, and an empty line is the
        empty word. With `monomials`, words have their syntax, and each may start with a weight.
        `default` is the latter if some word starts with `<`; else only `\e` alone is not literal.
        Cost: linear, times a logarithm.

        >>> vcsn.Z.trie("<2>ab\nac").shortest(len=2), vcsn.Z.trie({"a b": 3})("a b")
        (<2>ab + ac, 3)
        """
        from vcsn._word_lists import word_list

        if isinstance(data, polynomial):
            return data.trie()
        return wrap(self._adopt(_core.trie(self._core, *word_list(data, format, filename))))

    def random_automaton(
        self,
        num_states: int,
        density: float = 0.1,
        num_initial: int = 1,
        num_final: int = 1,
        max_labels: int | None = None,
        loop_chance: float = 0.0,
        weights: Iterable[object] = (),
        seed: int | None = None,
    ) -> vcsn.automaton:
        """A random accessible automaton; the same `seed` gives the same one.

        Besides a spanning tree, two states are linked with the chance `density`, by up to
        `max_labels` labels, with weights drawn from `weights` (one, if there is none).
        Requires some letters. Cost: linear in the result.

        >>> vcsn.context("lal(ab), z").random_automaton(5, weights=[1, -2], seed=1).is_accessible()
        True
        """
        counts = (
            natural("num_states", num_states),
            natural("num_initial", num_initial),
            natural("num_final", num_final),
        )
        chances = (_errors.real("density", density), _errors.real("loop_chance", loop_chance))
        most = None if max_labels is None else natural("max_labels", max_labels)
        core = _core.random_automaton(self._core, counts, chances, most, _pool(weights), _seed(seed))
        return wrap(core)

    def random_expression(
        self,
        parameters: str = "+,.,*=0.5",
        length: int = 10,
        identities: str = "default",
        weights: Iterable[object] = (),
        seed: int | None = None,
    ) -> vcsn.expression:
        r"""A random valid expression of at most `length` symbols; the same `seed` gives the same.

        `parameters` lists operators with their odds, 1 by default, among `+ . * & : &: {c} {T}`,
        `\e`, `\z`, and `w.` and `.w` for a weight drawn from `weights`.
        Requires some letters. Cost: about linear.

        >>> vcsn.context("lal(ab), q").random_expression("+,.=2,*", seed=3).is_valid()
        True
        """
        odds = {}
        for item in filter(None, map(str.strip, _errors.text("parameters", parameters).split(","))):
            name, _, value = item.partition("=")
            try:
                odds[name.strip()] = float(value or 1)
            except ValueError:
                raise Error(f"expected a number after '=' in {item!r}") from None
        size = natural("length", int(odds.pop("length")) if 0 <= odds.get("length", -1) < 1e18 else length)
        identities = _errors.text("identities", identities)
        core = _core.random_expression(self._core, list(odds.items()), _pool(weights), size, identities, _seed(seed))
        return wrap(core)

    def from_matrices(self, initial: Any, matrices: Mapping[Any, Any], final: Any) -> vcsn.automaton:
        """The automaton of a linear representation: lists, numpy arrays or scipy sparse arrays.

        Over `z` and `q`, a float is taken only when it is exactly the decimal that it prints as.
        Requires one square matrix for each letter given. Cost: linear in the entries.

        >>> vcsn.Z.from_matrices([1, 0], {"a": [[1, 1], [0, 1]]}, [0, 1])("aaa")
        3
        """
        from vcsn._linear.building import from_matrices

        return wrap(self._adopt(from_matrices(self._core, initial, matrices, final)))

    def from_transitions(self, transitions: Any, initial: Any, final: Any, states: int | None = None) -> vcsn.automaton:
        """The automaton with these `(source, label, weight, target)` transitions.

        They are tuples, or numpy columns; without the weight, it is one. `initial` and `final`
        map states to weights, or list states. Requires states numbered from 0. Cost: linear.

        >>> vcsn.Z.from_transitions([(0, "a", 2, 1), (1, "b", 1)], [0], {1: 5})("abb")
        10
        """
        from vcsn._linear.building import from_transitions

        return wrap(self._adopt(from_transitions(self._core, transitions, initial, final, states)))

    def from_series(self, f: Callable[[Any], object], max_states: int = 50, checks: int = 1000) -> vcsn.guess:
        """Guesses the least automaton of a function on words, by growing a Hankel basis.

        `f` gets a string, or a tuple of letters when they are not single characters. The guess is
        tested on about `checks` words, short and random; it is not a proof. Requires `z` or an
        exact division ring. Cost: about r^2 calls of `f` and r^4 operations for r states.

        >>> vcsn.context("lal(01), z").from_series(lambda word: word.count("1")).state_number()
        2
        """
        from vcsn._linear.learning import from_series

        return from_series(self, f, natural("max_states", max_states), natural("checks", checks))

    def from_sequence(self, values: Iterable[object], base: int = 2, max_states: int = 50) -> vcsn.guess:
        """Guesses the least automaton of a `base`-regular sequence from its first values.

        It reads the most significant digit first, and is tested on all the values. Requires `z`
        or an exact division ring, and more values than the guess uses. Cost: as `from_series`.

        >>> vcsn.Z.from_sequence([bin(n).count("1") for n in range(64)]).sequence(8)
        [0, 1, 1, 2, 1, 2, 2, 3]
        """
        from vcsn._linear.learning import from_sequence

        return from_sequence(self, listed("values", values), natural("base", base), natural("max_states", max_states))

    def __or__(self, other: vcsn.context) -> vcsn.context:
        return self.join(other)

    def __eq__(self, other: object) -> bool:
        return self._core == other._core if isinstance(other, context) else NotImplemented

    def __hash__(self) -> int:
        # The alphabet is left out: an open one grows.
        return hash((self._core.weightset(), len(self._core.numerations())))

    def __reduce__(self) -> _pickles.Reduced:
        return _pickles.reduced("context", self._core.dump())


def _seed(seed: int | None) -> int:
    return int.from_bytes(os.urandom(8), "little") if seed is None else natural("seed", seed)


def _pool(weights: Iterable[object]) -> list[object]:
    return [*filter(None, weights.split(","))] if isinstance(weights, str) else listed("weights", weights)
