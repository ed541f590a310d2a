"""Whether an integer series is bounded, and how it grows along the powers of a word.

A reduced series takes finitely many values just when its matrices make a finite semigroup, and that is so
just when each of them has finitely many powers (McNaughton and Zalcstein, 1975). So either the exploration of
`dfao` ends, or the values grow along the powers of some word. Doubles propose such words, and the
generating function of the values along one proves it.
"""

from __future__ import annotations

import functools
import itertools
import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from vcsn import _core
from vcsn._config import limit
from vcsn._errors import Error, LimitError, MissingStructureError, WeightOverflowError
from vcsn._sequences.arithmetic import in_letters
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn

Witness = tuple["vcsn.label", "vcsn.label", "vcsn.label"]
Letters = Sequence[str]

# The first round explores so many states and tries so many words. Each next one has more. They change only speed.
_FIRST_STATES, _FIRST_WORDS = 2000, 30
# The powers that are looked at in doubles: up to 2 to the first, or until they have grown by the second.
_SQUARINGS, _GROWN = 24, 1e4


def along(automaton: vcsn.automaton, start: object, cycle: object, end: object) -> vcsn.automaton:
    """A copy of the automaton for each place in the three words, linked by empty transitions."""
    context = automaton.context()
    if not context._core.is_in_step():
        raise MissingStructureError("along needs one tape, or tapes that all hold letters, as in lat<lal, lal>")
    before, repeated, after = (context.word(word)._core.letters() for word in (start, cycle, end))
    series = in_letters(automaton)
    by_letter: dict[str, list[Any]] = {}
    size = series.state_number()
    for source, letter, value, target in series.transitions():
        by_letter.setdefault(letter, []).append((source, value, target))
    # The copies are those of `before`, then the hub, those of `after`, and those of `repeated`.
    hub, last = len(before), len(before) + len(after)
    places = [*range(last + 1, last + 1 + len(repeated)), hub]
    steps = [*zip(range(last), [*before, *after], range(1, last + 1), strict=True)]
    steps += zip(places, repeated, places[1:], strict=False)
    arcs = [(i * size + p, "", w, j * size + q) for i, letter, j in steps for p, w, q in by_letter.get(letter, [])]
    arcs += [(hub * size + state, "a", None, places[0] * size + state) for state in range(size)]
    final = {last * size + state: value for state, value in series.final_weights().items()}
    one_letter = wrap(_core.Context.parse("lan(a), b").with_weights_of(context._core))
    return one_letter.from_transitions(arcs, series.initial_weights(), final).trim().proper().trim().strip()


def _quotient(dividend: list[int], divisor: Sequence[int]) -> list[int] | None:
    """Of polynomials whose constant term comes first; that of `divisor` is 1. `None` if there is a remainder."""
    rest, degree = list(dividend), len(dividend) - len(divisor)
    for place in range(degree + 1):
        for offset, coefficient in enumerate(divisor[1:], 1):
            rest[place + offset] -= rest[place] * coefficient
    return None if degree < 0 or any(rest[degree + 1 :]) else rest[: degree + 1]


@functools.cache
def _cyclotomic(order: int) -> tuple[int, ...]:
    """That polynomial, with the constant term 1."""
    polynomial = [1, *[0] * (order - 1), -1]
    for divisor in range(1, order):
        if order % divisor == 0:
            polynomial = _quotient(polynomial, _cyclotomic(divisor)) or []
    return tuple(polynomial)


def is_unbounded(series: vcsn.automaton) -> bool:
    """Whether a series on one letter is surely so. With a denominator of integers, its values have a common
    denominator. They are then bounded only if they repeat, so if its roots are distinct roots of unity."""
    _, denominator = series.generating_function()
    if not all(isinstance(coefficient, int) for coefficient in denominator):
        return False
    order = 0
    # The polynomial of the order d has a degree of more than d / 8, for all d below 10^20.
    while (order := order + 1) <= 8 * (len(denominator) - 1):
        denominator = _quotient(denominator, _cyclotomic(order)) or denominator
    return len(denominator) > 1


class Search:
    """Looks for words along which a reduced series over `q` grows."""

    def __init__(self, series: vcsn.automaton) -> None:
        self._series = series
        self._initial, self._matrices, self._final = series.linear_representation(float)
        self._cycles = self._candidates()

    def _candidates(self) -> Iterator[tuple[Letters, Any]]:
        """Words with their matrices: in turn, the next of all words, and one drawn so as to grow."""
        import numpy as np

        letters = [letter for letter, matrix in self._matrices.items() if matrix.any()]
        dice = random.Random(0)
        sizes_of_words = itertools.count(1) if len(letters) > 1 else [1]
        for word in (word for size in sizes_of_words for word in itertools.product(letters, repeat=size)):
            # A rotation of a word has the same growth.
            if any(word[cut:] + word[:cut] <= word for cut in range(1, len(word))):
                continue
            drawn, vector = [], self._initial
            for _ in range(dice.randint(4, 12 + 4 * len(word))):
                images = [vector @ self._matrices[letter] for letter in letters]
                sizes = [float(np.abs(image).sum()) for image in images]
                if not 0 < sum(sizes) < np.inf:
                    break
                (choice,) = dice.choices(range(len(letters)), sizes)
                drawn.append(letters[choice])
                vector = images[choice] / sizes[choice]
            for cycle in filter(None, (word, drawn[dice.randrange(len(drawn) + 1) :])):
                yield cycle, functools.reduce(np.matmul, (self._matrices[letter] for letter in cycle))

    @functools.cached_property
    def _ends(self) -> tuple[list[Letters], Any, list[Letters], Any]:
        """Prefixes and suffixes that span all the vectors, and those vectors."""
        import numpy as np

        prefixes, suffixes = ([word.letters() for word in words] for words in _core.hankel_basis(self._series._core))
        rows = [functools.reduce(lambda row, x: row @ self._matrices[x], word, self._initial) for word in prefixes]
        columns = [
            functools.reduce(lambda end, x: self._matrices[x] @ end, word[::-1], self._final) for word in suffixes
        ]
        return list(prefixes), np.array(rows), list(suffixes), np.array(columns).T

    def _witness_on(self, cycle: Letters, matrix: Any) -> Witness | None:
        import numpy as np

        power, start = matrix, max(1.0, np.abs(matrix).max())
        for _ in range(_SQUARINGS):
            power, before = power @ power, power
            if np.abs(power).max() > _GROWN * start:
                break
            if np.allclose(power, before, rtol=0, atol=1e-9):
                return None
        else:
            return None
        prefixes, rows, suffixes, columns = self._ends
        values = np.nan_to_num(np.abs(rows @ power @ columns))
        places = sorted(np.argwhere(values >= 1e-3 * values.max()).tolist(), key=sum)
        for row, column in [*places[:2], np.unravel_index(values.argmax(), values.shape)]:
            words = prefixes[row], list(cycle), suffixes[column]
            if is_unbounded(along(self._series, *words)):
                start_word, cycle_word, end_word = map(self._series.context().word, words)
                return start_word, cycle_word, end_word
        return None

    def among_next(self, count: int) -> Witness | None:
        import numpy as np

        with np.errstate(all="ignore"):
            candidates = itertools.islice(self._cycles, count)
            return next(filter(None, itertools.starmap(self._witness_on, candidates)), None)


def _reduced_over_q(series: vcsn.automaton) -> vcsn.automaton:
    return wrap(_core.convert(series._core, series._core.context().with_weightset("q"))).reduce()


def witness_nearby(series: vcsn.automaton, words: int) -> Witness | None:
    """Among the first candidates, unless the series is beyond doubles or the limits."""
    try:
        return Search(_reduced_over_q(series)).among_next(words)
    except (LimitError, WeightOverflowError):
        return None


def witness(series: vcsn.automaton) -> Witness | None:
    """Explores and searches in turn, until one of them answers or the exploration meets a limit."""
    reduced = _reduced_over_q(series)
    search = None
    states, words = _FIRST_STATES, _FIRST_WORDS
    while True:
        try:
            _core.dfao(reduced._core, states, None)
        except LimitError:
            search = search or Search(reduced)
            if found := search.among_next(words):
                return found
            if states == 16 * _FIRST_STATES:
                # Fractions may be bounded, and yet infinitely many: this refuses them.
                to_integers(reduced)
            if states >= limit("states"):
                raise
        else:
            return None
        states, words = 16 * states, 4 * words


def _word_of_a_fraction(form: vcsn.automaton) -> Letters:
    """A word whose weight is no integer. Only words whose vectors enlarge the lattice so far are extended."""
    initial, matrices, final = form.linear_representation()
    lattice: dict[int, Any] = {}
    pending: list[tuple[list[str], Any]] = [([], initial)]
    for word, vector in pending:
        if Fraction(vector @ final).denominator > 1:
            return word
        rest, is_new = vector, False
        while len(places := rest.nonzero()[0]):
            row = lattice.get(places[0], 0 * rest)
            # Euclid's algorithm on the two leading entries.
            if row[places[0]]:
                rest = rest - rest[places[0]] // row[places[0]] * row
            if rest[places[0]]:
                lattice[places[0]], rest, is_new = rest, row, True
        if is_new:
            pending += [([*word, letter], vector @ matrix) for letter, matrix in matrices.items()]
    raise AssertionError("every weight is an integer")


def to_integers(automaton: vcsn.automaton) -> vcsn.automaton:
    context = automaton._core.context()
    if not context.facts().is_rational:
        raise MissingStructureError(f"to_integers needs weights in z or q, not {context.weightset()}")
    reduced = automaton.reduce()
    ends = [*reduced.initial_weights().values(), *reduced.final_weights().values()]
    if all(value.denominator == 1 for value in [*ends, *(value for _, _, value, _ in reduced.transitions())]):
        return wrap(_core.convert(reduced._core, reduced._core.context().with_weightset("z")))
    form = wrap(_core.canonical(reduced._core, False)[0])
    if (found := _core.integer_form(form._core)) is not None:
        return wrap(found)
    word = form.context().word(_word_of_a_fraction(form))
    raise Error(f"the word {word} has the weight {form(word)}, which is no integer")


def minimal_polynomial(automaton: vcsn.automaton, word: object) -> list[Any]:
    """While p(M) has a row that is not zero, p is multiplied by the least polynomial that kills that row."""
    import numpy as np

    context = automaton.context()
    facts = context._core.facts()
    if not (facts.is_rational or facts.modulus):
        raise MissingStructureError(f"minimal_polynomial needs z, q or a prime field, not {context._core.weightset()}")
    letters = context.word(word)._core.letters()
    reduced = automaton.reduce()
    size, modulus = reduced.state_number(), facts.modulus
    arcs = [(p, x, int(w) if w.denominator == 1 else w, q) for p, x, w, q in reduced.transitions()]

    def settled(array: Any) -> Any:
        return array % modulus if modulus else array

    def times_word(rows: Any) -> Any:
        for letter in letters:
            before, rows = rows, np.zeros_like(rows)
            for source, label, value, target in arcs:
                if label == letter:
                    rows[:, target] += before[:, source] * value
            rows = settled(rows)
        return rows

    def killer_of(row: Any) -> Any:
        """Each power of the matrix is reduced by the earlier ones, with its coefficients behind it."""
        basis: list[tuple[int, Any]] = []
        while True:
            rest = np.concatenate([row, np.eye(size + 1, dtype=int)[len(basis)].astype(object)])
            for pivot, other in basis:
                rest = settled(rest - rest[pivot] * other)
            if not rest[:size].any():
                return rest[size : size + len(basis) + 1]
            pivot = rest.nonzero()[0][0]
            inverse = pow(rest[pivot], -1, modulus) if modulus else 1 / Fraction(rest[pivot])
            basis.append((pivot, settled(rest * inverse)))
            row = times_word(row[None, :])[0]

    polynomial, image = np.ones(1, object), np.eye(size, dtype=int).astype(object)
    while len(image := image[(image != 0).any(axis=1)]):
        factor = [int(x) if x.denominator == 1 else x for x in killer_of(image[0])]
        polynomial = settled(np.convolve(polynomial, np.array(factor, object)))
        rows = image
        for coefficient in reversed(factor[:-1]):
            image = settled(times_word(image) + coefficient * rows)
    return [int(x) if x.denominator == 1 else x for x in polynomial]
