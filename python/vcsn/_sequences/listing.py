"""The first values of a sequence."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from vcsn._fast_paths import takes
from vcsn._numeration import Table, numeration

if TYPE_CHECKING:
    import vcsn

# Up to this many states, and from this many values, dense products win. They change only speed.
_MOST_DENSE_STATES = 64
_LEAST_DENSE_VALUES = 500
# Integers below this are doubles.
_EXACT_IN_DOUBLES = 2**53


def first_values(automaton: vcsn.automaton, system: numeration, count: int) -> list[Any]:
    context = automaton._core.context()
    suits_arrays = (
        context.facts().is_rational
        and count >= _LEAST_DENSE_VALUES
        and 0 < automaton.state_number() <= _MOST_DENSE_STATES
        and (system._base or 1) > 0
        and context.traits()[0]
        and context.letters() == sorted(map(str, system._known_digits("sequence")))
    )
    if suits_arrays and takes("sequence_by_levels"):
        values = _by_levels(automaton.transpose() if system._is_lsd else automaton, system._words("sequence"), count)
        if values is not None:
            return values
    values = []
    for start in range(0, count, 1 << 14):
        words = [system.digits(number) for number in range(start, min(count, start + (1 << 14)))]
        values += (weight.value() for weight in automaton.evaluate_many(words))
    return values


def _by_levels(automaton: vcsn.automaton, table: Table, count: int) -> list[Any] | None:
    """The vectors of all the words of one length are a matrix, in the order of their numbers. Weights are scaled
    to integers, and are doubles while that is exact. `None` if few of the prefixes are words."""
    import numpy as np

    initial, by_letter, final = automaton.linear_representation()
    digits = sorted(map(int, by_letter))
    arrays = [initial[None, :], np.hstack([by_letter[str(digit)] for digit in digits]), final[:, None]]
    scales = [math.lcm(*(entry.denominator for entry in array.flat)) for array in arrays]
    vectors, steps, final = (
        np.frompyfunc(int, 1, 1)(array * scale) for array, scale in zip(arrays, scales, strict=True)
    )
    size = len(final)
    # The outputs after one more letter, so that the last level needs no vectors.
    ends = np.hstack([block @ final for block in np.split(steps, len(digits), axis=1)])
    growth = int(max(1, np.abs(steps).sum(axis=0).max(), np.abs(ends).sum(axis=0).max()))
    targets = np.array([[moves.get(digit, -1) for digit in digits] for moves in table.moves])
    # The last entry is that of the target -1.
    are_final = np.array([*table.are_final, False])
    states, denominator = np.zeros(1, int), scales[0] * scales[2]
    levels = [((vectors @ final)[0][: int(are_final[0])], denominator)]
    missing = count - len(levels[0][0])
    while True:
        if not 0 < len(states) <= 4 * count:
            return None
        if int(np.abs(vectors).max()) * growth + growth < _EXACT_IN_DOUBLES:
            vectors = vectors.astype(float, copy=False)
        elif vectors.dtype == float:
            vectors = vectors.astype(np.int64).astype(object)
        children = targets[states]
        are_words = are_final[children]
        needed = int(np.searchsorted(are_words.sum(axis=1).cumsum(), missing)) + 1
        outputs = (vectors[:needed] @ ends.astype(vectors.dtype))[are_words[:needed]][:missing]
        denominator *= scales[1]
        levels.append((outputs.astype(np.int64) if outputs.dtype == float else outputs, denominator))
        missing -= len(outputs)
        if not missing:
            break
        exist = children.ravel() >= 0
        vectors = (vectors @ steps.astype(vectors.dtype)).reshape(-1, size)
        vectors, states = (vectors, children.ravel()) if exist.all() else (vectors[exist], children.ravel()[exist])

    values: list[Any] = []
    for numerators, denominator in levels:
        if automaton._core.context().facts().numbers == "integers":
            values += numerators.tolist()
        else:
            distinct, places = np.unique(numerators, return_inverse=True)
            values += np.array([Fraction(x, denominator) for x in distinct.tolist()], object)[places].tolist()
    return values
