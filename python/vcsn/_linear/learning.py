"""Guessing an automaton from the values of its series.

An invertible block of the Hankel matrix grows one row and one column at a time. Its automaton is
tested on other words; a word that it gets wrong always shows where the block can grow.
"""

from __future__ import annotations

import functools
import itertools
import math
import random
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from vcsn import _core
from vcsn._automaton import automaton
from vcsn._config import check
from vcsn._drawing import bundle, framed
from vcsn._errors import Error, MissingStructureError
from vcsn._numeration import numeration, on_valid_words, with_systems
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn

Word = tuple[str, ...]


class guess(automaton):
    """An automaton guessed from data. `checked_words` says on how many words it was tested.

    >>> vcsn.Z.from_sequence(range(32)).checked_words
    32
    """

    __slots__ = ("checked_words",)
    checked_words: int

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}, a guess checked on {self.checked_words:,} words>"

    def __copy__(self) -> guess:
        return self

    def __deepcopy__(self, memo: object) -> guess:
        return self

    def __reduce__(self) -> tuple[Any, tuple[Any, ...]]:
        return guessed, (wrap(self._core), self.checked_words)

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return (shown := bundle(self)) and shown | {"text/html": self._repr_html_()}

    def _repr_html_(self) -> str:
        return f"{framed(self._repr_svg_())}<p>A guess, checked on {self.checked_words:,} words.</p>"


def guessed(result: automaton, checked_words: int) -> guess:
    """Stored pickles name this function."""
    marked = guess._wrap(result._core)
    marked.checked_words = checked_words
    return marked


class _NoData(Exception):
    """The series is not known on a word."""


class _Learner:
    """Keeps the block in factored form: f(uv) is close to `_left(u)` times `_right(v)`."""

    def __init__(
        self, context: vcsn.context, letters: Sequence[str], series: Callable[[Word], object], max_states: int
    ) -> None:
        facts = context._core.facts()
        self._is_rational = facts.is_rational
        if not facts.is_exact_ring:
            raise MissingStructureError(
                f"guessing needs z or an exact division ring (q, f2, fp, h), not {context._core.weightset()}"
            )
        self._context, self._letters, self._series, self._max_states = context, letters, series, max_states
        self._values: dict[Word, Any] = {}
        self.prefixes: list[Word] = []
        self.suffixes: list[Word] = []
        self._pivots: list[Any] = []
        self._lefts: dict[Word, list[Any]] = {}
        self._rights: dict[Word, list[Any]] = {}

    def _value(self, word: Word) -> Any:
        if word not in self._values:
            value = self._series(word)
            try:
                if value is None:
                    raise Error("expected a weight, not None")
                weight = self._context.weight(value)
            except Error as error:
                raise type(error)(f"the value on the word {self._context.word(word)}: {error}") from None
            self._values[word] = Fraction(weight.value()) if self._is_rational else weight
        return self._values[word]

    def _residual(self, prefix: Word, suffix: Word, rank: int) -> Any:
        """What the first `rank` rows and columns leave unexplained of one entry."""
        residual = self._value(prefix + suffix)
        for left, right in zip(self._left(prefix, rank)[:rank], self._right(suffix, rank), strict=False):
            if left and right:
                residual -= left * right
        return residual

    def _left(self, prefix: Word, rank: int) -> list[Any]:
        known = self._lefts.setdefault(prefix, [])
        while (step := len(known)) < rank:
            known.append(self._residual(prefix, self.suffixes[step], step) / self._pivots[step])
        return known

    def _right(self, suffix: Word, rank: int) -> list[Any]:
        known = self._rights.setdefault(suffix, [])
        while (step := len(known)) < rank:
            known.append(self._residual(self.prefixes[step], suffix, step))
        return known

    def frontier(self) -> list[Word]:
        return [(), *((*prefix, letter) for prefix in self.prefixes for letter in self._letters)]

    def _grow(self, counterexample: Word) -> bool:
        """Adds the entries that the suffixes of the word show, and tells whether there was one."""
        before = len(self._pivots)
        for start in range(len(counterexample), -1, -1):
            suffix = counterexample[start:]
            for prefix in self.frontier():
                if self._add(prefix, suffix):
                    break
        return len(self._pivots) > before

    def _add(self, prefix: Word, suffix: Word) -> bool:
        """Adds the row and the column of an entry, if it is known and the block does not explain it."""
        try:
            pivot = self._residual(prefix, suffix, len(self._pivots))
        except _NoData:
            return False
        if not pivot:
            return False
        if len(self._pivots) == self._max_states:
            raise Error(f"the series needs more than {self._max_states} states: raise max_states, if it is rational")
        self.prefixes.append(prefix)
        self.suffixes.append(suffix)
        self._pivots.append(pivot)
        return True

    def _coordinates(self, word: Word) -> list[Any]:
        """The row of `word` as a combination of those of the prefixes."""
        rank = len(self._pivots)
        row = self._left(word, rank)[:rank]
        for step in reversed(range(rank)):
            if row[step]:
                for earlier, entry in enumerate(self._left(self.prefixes[step], step)[:step]):
                    row[earlier] -= row[step] * entry
        return row

    def learn(self, tests: Callable[[int], Sequence[Word]]) -> guess:
        """`tests(rank)` lists the words on which a guess of that size must be right."""
        while True:
            matrices = {
                letter: [self._coordinates((*prefix, letter)) for prefix in self.prefixes] for letter in self._letters
            }
            parts = (self._coordinates(()), matrices, [self._value(prefix) for prefix in self.prefixes])
            words = tests(len(self._pivots))
            wrong = self._first_error(*parts, words)
            if wrong is None:
                break
            if not self._grow(wrong):
                raise _NoData
        return guessed(wrap(self._automaton(*parts)), len(words))

    def _automaton(self, initial: list[Any], matrices: dict[str, list[list[Any]]], final: list[Any]) -> _core.Automaton:
        context = self._context._core
        if context.facts().numbers != "integers":
            return self._context.from_matrices(initial, matrices, final)._core
        over_q = wrap(context.with_weightset("q")).from_matrices(initial, matrices, final)
        if (found := _core.integer_form(over_q._core)) is None:
            raise Error("the guess takes values that are not integers, so it has no automaton over z: use q")
        return found

    def _first_error(
        self, initial: list[Any], matrices: dict[str, list[list[Any]]], final: list[Any], words: Sequence[Word]
    ) -> Word | None:
        context, scale = self._context, 1
        if self._is_rational:
            # Integers multiply without a gcd: every entry is scaled by the common denominator.
            rows = [initial, final, *itertools.chain(*matrices.values())]
            context = wrap(context._core.with_weightset("z"))
            scale = math.lcm(*(entry.denominator for row in rows for entry in row))
            initial, final = ([int(entry * scale) for entry in row] for row in (initial, final))
            matrices = {a: [[int(entry * scale) for entry in row] for row in matrix] for a, matrix in matrices.items()}
        hypothesis, start = context.from_matrices(initial, matrices, final), 0
        while batch := words[start : 64 + start * 5 // 4]:
            for word, weight in zip(batch, hypothesis.evaluate_many(batch), strict=True):
                expected = self._value(word)
                if self._is_rational:
                    weight, expected = weight.value(), expected * scale ** (len(word) + 2)
                if weight != expected:
                    return word
            start += len(batch)
        return None


def from_series(context: vcsn.context, function: Callable[[Any], object], max_states: int, checks: int) -> guess:
    letters = context.letters()
    if not letters or not callable(function):
        raise Error("from_series needs a function, and a context with its letters, as in 'lal_char(ab), q'")
    check("expression_size", checks)
    lengths = range(2 * max_states + 2)
    in_order = itertools.chain.from_iterable(itertools.product(letters, repeat=length) for length in lengths)
    short = list(itertools.islice(in_order, checks // 2 + 1))

    def tests(rank: int) -> list[Word]:
        dice, longest = random.Random(rank), max(2 * rank + 2, len(short[-1]) + 8)
        drawn = (tuple(dice.choices(letters, k=dice.randint(1, longest))) for _ in range(checks // 2))
        powers = ((letter,) * length for letter in letters[:8] for length in range(longest))
        return list(dict.fromkeys([*short, *sorted([*powers, *drawn], key=len)]))

    spell: Callable[[Word], object] = "".join if all(len(letter) == 1 for letter in letters) else tuple
    return _Learner(context, letters, lambda word: function(spell(word)), max_states).learn(tests)


class _LeastWordsLearner(_Learner):
    """Grows the block by the entry of the least word that it gets wrong. It is slower, and needs fewer values."""

    words: Sequence[Word]

    def _grow(self, counterexample: Word) -> bool:
        frontier = set(self.frontier())
        for word in self.words:
            for cut in range(len(word) + 1):
                if word[:cut] not in frontier:
                    break
                if self._add(word[:cut], word[cut:]):
                    return True
        return super()._grow(counterexample)


def from_sequence(
    context: vcsn.context, values: list[object], system: numeration, is_stated: bool, max_states: int
) -> guess:
    digits = system._known_digits("from_sequence")
    where = f"in base {len(digits)}" if system._base else f"in {system}"
    too_few = Error(
        f"too few values: {len(values)} do not both determine and confirm an automaton {where}. "
        f"Give more, unless the sequence is not {len(digits) if system._base else system}-regular"
    )
    if len(values) <= len(digits):
        raise too_few
    if system._is_lsd and not context._core.facts().products_commute:
        raise MissingStructureError(f"from_sequence needs weights that commute to read {system}")
    letters = list(context.word(digits))
    words = [tuple(map(str, system._most_first(index))) for index in range(len(values))]

    known = {word: index for index, word in enumerate(words)}

    @functools.cache
    def index_of(word: Word) -> int | None:
        return known[word] if word in known else system._value(list(map(int, word)))

    def series(word: Word) -> object:
        if (index := index_of(word)) is None:
            return 0
        if index >= len(values):
            raise _NoData
        return values[index]

    def confirmed(learner: _Learner) -> guess | None:
        try:
            result = learner.learn(lambda _: words)
        except _NoData:
            return None
        # The values that built the guess fit it whatever they are: only the others confirm it.
        used = {index_of(prefix + suffix) for prefix in learner.frontier() for suffix in [(), *learner.suffixes]}
        return result if len(values) - len(used - {None}) >= max(4, result.state_number()) else None

    result = confirmed(_Learner(context, letters, series, max_states))
    if result is None:
        frugal = _LeastWordsLearner(context, letters, series, max_states)
        frugal.words = words
        result = confirmed(frugal)
    if result is None:
        raise too_few
    if not is_stated:
        return result
    found = wrap(with_systems((result.transpose() if system._is_lsd else result)._core, [system]))
    return guessed(found if system._base else on_valid_words(found).reduce(), result.checked_words)
