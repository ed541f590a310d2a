"""Contexts, and everything that is made from one."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

from vcsn import _core, _errors, _pickles
from vcsn._assembly import polynomial_of
from vcsn._errors import Error, aliases, expect, listed, natural, warn
from vcsn._families import Families
from vcsn._numeration import chosen_system
from vcsn._polynomial import polynomial
from vcsn._values import common_weights, context_of, join, wrap

if TYPE_CHECKING:
    import vcsn

Made = TypeVar("Made", _core.Automaton, _core.Expression, _core.Polynomial, _core.Weight, _core.Word)


class context(Families, core=_core.Context):
    """The labels and the weights of automata and expressions, as in `lal_char(abc), q`.

    An alphabet without a list of letters is open: it grows with what this context makes.
    `vcsn.B`, `vcsn.Z`, `vcsn.Q` and `vcsn.R` are new open contexts.

    >>> vcsn.context("lal_char(a-c), q")
    {abc} -> Q
    """

    __slots__ = ()
    _LETTERS = {"s": "sname"}

    def __init__(self, name: str | vcsn.context) -> None:
        self._core = context_of(name)

    def _adopt(self, made: Made) -> Made:
        """Lets open alphabets keep the letters of `made`."""
        self._core = self._core.grown(made.context())
        return made

    @aliases(fmt="format")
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
        """The least context that includes both.

        Requires as many tapes, and one weightset that extends the other. Cost: linear.

        >>> vcsn.context("lal(a), z").join(vcsn.context("lan(b), q"))
        {ab}? -> Q
        """
        return self._wrap(self._core.join(expect("the operand", other, context)._core))

    def tuple(self, *others: vcsn.context) -> vcsn.context:
        """The tapes of this context, then those of the others, over the join of their weightsets.

        Cost: linear.

        >>> vcsn.context("lan(a), b").tuple(vcsn.context("lan(x), z"))
        {a}? x {x}? -> Z
        """
        return self._wrap(functools.reduce(_core.Context.beside, map(context_of, others), self._core))

    @staticmethod
    def _tuple(contexts: Iterable[vcsn.context]) -> vcsn.context:
        return context.tuple(*contexts)

    def project(self, tape: int) -> vcsn.context:
        """The context of one tape.

        Cost: constant.

        >>> vcsn.context("lat<lan(a), lal(x)>, b").project(1)
        {x} -> B
        """
        return self._wrap(self._core.project(natural("the tape", tape)))

    def compose(self, other: vcsn.context) -> vcsn.context:
        """The tapes of this context but its last, then those of `other` but its first; also `@`.

        Cost: constant.

        >>> vcsn.context("lat<lan(a), lan(x)>, b").compose(vcsn.context("lat<lan(x), lan(d)>, z"))
        {a}? x {d}? -> Z
        """
        return self._wrap(self._core.compose(context_of(other)))

    def word_context(self) -> vcsn.context:
        """This context, with words on each tape.

        Cost: constant.

        >>> vcsn.context("lat<lan(ab), lal(x)>, z").word_context()
        {ab}* x {x}* -> Z
        """
        return self._wrap(self._core.widened(True))

    def with_spacing(self, *spacings: str) -> vcsn.context:
        """This context, where literal texts have `words` between blanks or else `characters`: on all tapes, or on each.

        What it makes keeps that, so nothing is guessed from the letters. Cost: constant.

        >>> c = vcsn.context("lat<lan, lan>, b").with_spacing("characters", "words")
        >>> c.trie([("cat", "K AE1 T")]).project(1).context().letters()
        ['AE1', 'K', 'T']
        """
        return self._wrap(self._core.with_spacings([_errors.text("a spacing", name) for name in spacings]))

    def regex(self, text: str) -> vcsn.expression:
        r"""An expression from the usual syntax: it accepts, over this alphabet, what `re.fullmatch` does.

        Backreferences, look-around, conditions, atomic groups and possessive quantifiers are refused. An open
        alphabet takes in the letters named, and for `\d`, `\w` and `\s` those of ASCII; `.` and
        negations require a closed one. Beyond `b`, a word weighs its number of matches, in which a star takes
        no empty turn, and `E+` is `EE*`. Cost: the leaves times the letters; with `\b`, that of `automaton.expression`.

        >>> vcsn.B.regex("(a|b)*abb"), "x42" in vcsn.B.regex(r"x\d{1,3}").automaton()
        ((a+b)*abb, True)
        """
        from vcsn._regex.reading import expression_of

        return wrap(self._adopt(expression_of(self._core, _errors.text("the pattern", text))))

    @aliases(data="text")
    def expression(self, text: str, identities: str = "default") -> vcsn.expression:
        """Parses an expression.

        `identities` is `none`, `trivial`, `associative`, `linear` (the default) or
        `distributive`. Cost: linear, times a logarithm; exponential at worst for the last.

        >>> vcsn.Z.expression("b+a+b"), vcsn.Z.expression("b+a+b", "associative")
        (a+<2>b, b+a+b)
        """
        written = _errors.text("an expression", text).removeprefix("\ufeff")
        parsed = _core.Expression.parse(self._core, written, _errors.text("identities", identities))
        # An expression may state a context of its own.
        return wrap(parsed if "(?@" in written else self._adopt(parsed))

    def weight(self, value: object) -> vcsn.weight:
        """A weight, from its text or from a number that it can hold.

        Cost: about linear.

        >>> vcsn.context("lal_char, h").weight("i") * vcsn.context("lal_char, h").weight("j")
        k
        """
        return wrap(self._adopt(_core.Weight.make(self._core, value)))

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
        words = wrap(self._adopt(_core.Polynomial.parse(self._core, text)))
        formulas = self._core.formulas()
        if formulas is None:
            return words
        inner, identities = self._core.with_weightset(formulas).inner() or (self._core, None)
        terms = [(wrap(inner).expression(str(word), identities or "default"), weight) for word, weight in words]
        return polynomial_of(
            common_weights(join(*(term._core for term, _ in terms)) if terms else inner, self._core)[0],
            identities,
            terms,
        )

    def trie(
        self, data: str | Iterable[object] = "", format: str = "default", filename: str | os.PathLike[str] = ""
    ) -> vcsn.automaton:
        r"""The prefix tree of some words: a list, a dict of their weights, or a text or file with
        one on each line.

        With the format `words`, every character of a word is a letter, and an empty line is the
        empty word. With `monomials`, words have their syntax, and each may start with a weight.
        `default` is the latter if some word starts with `<`; else only `\e` alone is not literal.
        On two tapes, the items may be rows `(input, output)` or `(input, output, weight)`, of literal texts or of
        lists of letters. Cost: linear, times a logarithm.

        >>> vcsn.Z.trie("<2>ab\nac").shortest(len=2), vcsn.Z.trie({"a b": 3})("a b")
        (<2>ab + ac, 3)
        """
        from vcsn._word_lists import word_list

        if isinstance(data, polynomial):
            return data.trie()
        return wrap(self._adopt(_core.trie(self._core, *word_list(self._core, data, format, filename), False)))

    def cotrie(
        self, data: str | Iterable[object] = "", format: str = "default", filename: str | os.PathLike[str] = ""
    ) -> vcsn.automaton:
        """The suffix tree of the words that `trie` takes: state 0 alone is final, and weights are initial.

        Cost: linear, times a logarithm.

        >>> vcsn.B.cotrie(["talk", "walk"]).state_number()
        6
        """
        from vcsn._word_lists import word_list

        if isinstance(data, polynomial):
            return data.cotrie()
        return wrap(self._adopt(_core.trie(self._core, *word_list(self._core, data, format, filename), True)))

    def sum(self, automata: Iterable[vcsn.automaton | vcsn.expression]) -> vcsn.automaton:
        """The sum of many automata, side by side, in the join of their contexts and of this one.

        Cost: linear.

        >>> vcsn.Z.sum(vcsn.Z.trie([word]) for word in ("a", "b", "a")).shortest(9)
        <2>a + b
        """
        from vcsn._automaton.base import operand

        values = listed("the automata", automata)
        cores: list[Any] = [getattr(value, "_core", None) for value in values]
        if set(map(type, cores)) - {_core.Automaton}:
            cores = [operand(value)._core for value in values]
        return wrap(self._adopt(_core.sum(self._core, cores)))

    def from_table(self, table: Mapping[Any, Mapping[Any, Any]], initial: Any, final: Any) -> vcsn.automaton:
        """The automaton in which `table[state][letter]` is a state, a list or set of states, or a
        dict from states to weights. The letter `""` or `ε` is the empty word.

        `initial` and `final` are a state, a collection, or a dict of weights. States keep their
        names, and are numbered row by row, then as they appear. Cost: linear.

        >>> a = vcsn.B.from_table({"even": {"a": "odd"}, "odd": {"a": "even"}}, "even", "odd")
        >>> a.state_names(), "aaa" in a
        (['even', 'odd'], True)
        """
        from vcsn._named_states import from_table

        return wrap(self._adopt(from_table(self._core, table, initial, final)))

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
        map states to weights, or list states. States are numbers from 0, or names, which
        are numbered as they appear. Cost: linear.

        >>> vcsn.Z.from_transitions([(0, "a", 2, 1), (1, "b", 1)], [0], {1: 5})("abb")
        10
        """
        from vcsn._named_states import from_transitions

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

    def from_sequence(
        self,
        values: Iterable[object],
        base: int | None = None,
        max_states: int = 50,
        *,
        numeration: str | vcsn.numeration | vcsn.automaton | None = None,
    ) -> vcsn.guess:
        """Guesses the least automaton of a regular sequence from its first values.

        It reads numbers in `base` or in `numeration`: by default in the system of this context, or else in
        base 2, most significant digit first. It is tested on all the values. Requires `z`
        or an exact division ring, and more values than the guess uses. Cost: as `from_series`.

        >>> vcsn.Z.from_sequence([bin(n).count("1") for n in range(64)]).sequence(8)
        [0, 1, 1, 2, 1, 2, 2, 3]
        """
        from vcsn._linear.learning import from_sequence

        system, is_stated = chosen_system(self._core, None if base is None else natural("base", base), numeration)
        return from_sequence(self, listed("values", values), system, is_stated, natural("max_states", max_states))

    def from_recurrence(self, text: str, values: Mapping[int, object] | None = None) -> vcsn.automaton:
        """The least automaton of the sequence that some relations and its first `values` define.

        Relations are separated by `;` or by lines. Each gives some f(an + b), where a is a power of the base,
        as a sum of such terms, of multiples of n and of constants. It holds from n = 0, or as `, n >= 1` says;
        a negative index weighs 0. Requires `z`, `q` or a prime field. Cost: `reduce` on the terms that are met.

        >>> stern = vcsn.Z.from_recurrence("f(2n) = f(n); f(2n+1) = f(n) + f(n+1)", {0: 0, 1: 1})
        >>> stern.sequence(8)
        [0, 1, 1, 2, 1, 3, 2, 3]
        """
        from vcsn._sequences.solving import from_recurrence

        return from_recurrence(self, _errors.text("the relations", text), {} if values is None else values)

    def learn(self, words: Iterable[object], states: int | None = None) -> vcsn.automaton:
        """A model over `r` of the distribution that `words` were drawn from, by the spectral method.

        `words` is a list, or a dict of counts. The model has at most `states` states; by default, as many as
        predict best a part of the sample that is held out. Some of its words may weigh less than zero:
        score them with `log_weights(words, floor=0.01)`. Cost: linear in the sample.

        >>> model = vcsn.context("lal(ab), r").learn({"ab": 750, "b": 250})
        >>> round(float(model("ab")), 6)
        0.75
        """
        from vcsn._linear.spectral import learn

        return learn(self, words, None if states is None else natural("states", states))

    def __or__(self, other: vcsn.context) -> vcsn.context:
        if isinstance(other, context) and other.num_tapes() != self.num_tapes():
            return self.tuple(other)
        warn(
            "c | d is the join of two contexts, where Vcsn puts their tapes side by side: write c.join(d) or c.tuple(d)"
        )
        return self.join(other)

    def __matmul__(self, other: vcsn.context) -> vcsn.context:
        return self.compose(other)

    def __eq__(self, other: object) -> bool:
        return self._core == other._core if isinstance(other, context) else NotImplemented

    def __hash__(self) -> int:
        # The alphabet is left out: an open one grows.
        return hash((self._core.weightset().partition("<")[0], len(self._core.numerations())))

    def __reduce__(self) -> _pickles.Reduced:
        return _pickles.reduced("context", self._core.dump())
