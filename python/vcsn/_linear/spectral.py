"""Learning a distribution on words from a sample, by the spectral method (Hsu, Kakade and Zhang, 2009;
Balle, Carreras, Luque and Quattoni, "Spectral learning of weighted automata", 2014).

Each position of each word has a past and a future. Each is classed by the longest common factor that it
has next to the position. The counts H of the pairs of classes factor as F B through the states of the
model, and the counts with a letter in between as F μ(letter) B. So a singular value decomposition of H
gives μ, up to a change of basis. Since the classes are disjoint, scaling rows and columns by their
frequencies makes the noise of all entries alike, as in canonical correlation analysis.
"""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from vcsn._errors import ArgumentError, Error, MissingStructureError, listed, natural
from vcsn._linear.arrays import Array, Model, check_entries
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn

# These change results. They were chosen on the family of `benches/doubles.py`.
# The most classes of pasts, and of futures, and the longest factor that defines one.
_CLASSES = 500
_LONGEST_FACTOR = 64
# Added to the count of each class before scaling, so that a rare one does not pass for a state.
_PRIOR_COUNT = 5.0
# The words that choose the number of states: a part of the sample, up to a number.
_HELD_OUT_PART, _MOST_HELD_OUT = 0.2, 2000
# With fewer words held out, or fewer distinct ones, the choice would be noise: the model keeps all its states.
_LEAST_HELD_OUT, _LEAST_DISTINCT = 20, 30
_FLOOR = 0.01
# A larger model must lower the log-loss by this part of it.
_LEAST_GAIN = 5e-4
# The numbers of states that are tried grow by a fifth, between these, until so many in a row were no better.
_ALWAYS_TRIED, _MOST_STATES = 8, 100
_PATIENCE = 4


def _classes(symbols: Array, counts: Array, size: int) -> Array:
    """For each place in `symbols`, the longest of the commonest factors that starts there, as a number.

    A word ends with the symbol 0, which no factor goes past. The factors are the nodes of a tree.
    """
    node_at = np.zeros(len(symbols), np.intp)
    parents, frequencies = np.zeros(1, np.intp), np.array([np.inf])
    places, first = np.arange(len(symbols)), 0
    for depth in range(_LONGEST_FACTOR):
        next_symbols = symbols[places + depth]
        keys = (node_at[places] - first) * size + next_symbols
        totals = np.bincount(keys, counts[places])
        common = np.argsort(-totals, kind="stable")[:_CLASSES]
        least = np.sort(frequencies)[-_CLASSES] if len(frequencies) >= _CLASSES else 0
        common = common[totals[common] > least]
        children = np.zeros(len(totals), np.intp)
        children[common] = len(parents) + np.arange(len(common))
        parents, first = np.concatenate([parents, first + common // size]), len(parents)
        frequencies = np.concatenate([frequencies, totals[common]])
        has_child = children[keys] > 0
        node_at[places[has_child]] = children[keys[has_child]]
        places = places[has_child & (next_symbols > 0)]
        if not len(places):
            break
    # A node that later ones pushed out of the commonest joins its parent.
    is_kept = np.zeros(len(parents), bool)
    is_kept[np.argsort(-frequencies, kind="stable")[:_CLASSES]] = True
    class_of = np.cumsum(is_kept) - 1
    for node in np.flatnonzero(~is_kept):
        class_of[node] = class_of[parents[node]]
    return np.asarray(class_of[node_at])


class _Positions:
    """The positions of all distinct words in a row, each with the symbol after it: a letter from 1, or 0."""

    def __init__(self, words: list[list[int]], counts: Array, letters: int) -> None:
        self.letters = letters
        self.lengths = np.array([len(word) + 1 for word in words])
        self.symbols = np.array([symbol for word in words for symbol in (*word, 0)])
        repeated = np.repeat(counts, self.lengths)
        before = np.roll(self.symbols, 1)
        self.is_start = before == 0
        self.futures = _classes(self.symbols, repeated, letters + 1)
        self.pasts = _classes(before[::-1], repeated[::-1], letters + 1)[::-1]

    def fit(self, counts: Array, states: int) -> Model:
        """The model of at most so many states. Its first k states are the model of k states."""
        counts = np.repeat(counts, self.lengths).astype(float)
        height, width = self.pasts.max() + 1, self.futures.max() + 1
        hankel = np.bincount(self.pasts * width + self.futures, counts, height * width).reshape(height, width)
        row_scales, column_scales = ((hankel.sum(axis) + _PRIOR_COUNT) ** -0.5 for axis in (1, 0))
        left, values, right = np.linalg.svd(row_scales[:, None] * hankel * column_scales, full_matrices=False)
        states = min(states, int((values > 1e-10 * values[0]).sum()))
        check_entries(self.letters * states * states)
        from_past = row_scales[:, None] * left[:, :states] / values[:states]
        to_future = column_scales[:, None] * right[:states].T

        inner = np.flatnonzero(self.symbols)
        keys = (self.symbols[inner] * height + self.pasts[inner]) * width + self.futures[inner + 1]
        triples, which = np.unique(keys, return_inverse=True)
        totals = np.bincount(which, counts[inner])
        bounds = np.searchsorted(triples, np.arange(1, self.letters + 2) * height * width)
        matrices = []
        for start, end in itertools.pairwise(bounds):
            pasts, futures = np.divmod(triples[start:end] % (height * width), width)
            matrices.append(from_past[pasts].T @ (totals[start:end, None] * to_future[futures]))
        starts = np.bincount(self.futures, counts * self.is_start, width)
        ends = np.bincount(self.pasts, counts * (self.symbols == 0), height)
        return Model(starts / starts.sum() @ to_future, matrices, ends @ from_past)


def _counted(context: vcsn.context, sample: Iterable[object]) -> dict[tuple[str, ...], int]:
    """How often each word comes, as a tuple of letters. An open alphabet takes them in."""
    if isinstance(sample, str):
        raise ArgumentError("expected several words, not one text: put it in a list")
    pairs: Iterable[tuple[Any, Any]]
    if isinstance(sample, Mapping):
        pairs = sample.items()
    else:
        words = listed("the words", sample)
        texts = Counter(word for word in words if isinstance(word, str))
        pairs = [*texts.items(), *((word, 1) for word in words if not isinstance(word, str))]
    counts: Counter[tuple[str, ...]] = Counter()
    for word, count in pairs:
        counts[tuple(context.word(word)._core.letters())] += natural("a count", count)
    return +counts


def learn(context: vcsn.context, sample: Iterable[object], states: int | None) -> vcsn.automaton:
    if context.num_tapes() > 1:
        raise MissingStructureError("learn needs words on one tape")
    counted = _counted(context, sample)
    if not counted:
        raise Error("the sample has no word to learn from")
    letters = context.letters()
    over_r = wrap(context._core.with_weightset("r"))
    numbers = {letter: number for number, letter in enumerate(letters, 1)}
    words = sorted(counted)
    counts = np.array([counted[word] for word in words])
    positions = _Positions([[numbers[letter] for letter in word] for word in words], counts, len(letters))

    def automaton(model: Model, states: int) -> vcsn.automaton:
        matrices = {x: matrix[:states, :states] for x, matrix in zip(letters, model.matrices, strict=True)}
        result: vcsn.automaton = over_r.from_matrices(model.initial[:states], matrices, model.final[:states])
        return result

    def best_size() -> int:
        part = min(_HELD_OUT_PART, _MOST_HELD_OUT / len(words))
        held_out = np.random.default_rng(0).binomial(counts, part)
        if held_out.sum() < _LEAST_HELD_OUT or len(words) < _LEAST_DISTINCT:
            return _MOST_STATES
        model = positions.fit(counts - held_out, _MOST_STATES)
        tested = np.flatnonzero(held_out)
        tests = [over_r.word(words[index]) for index in tested]
        losses: dict[int, float] = {}

        def best_after(size: int) -> int:
            losses[size] = -automaton(model, size).log_weights(tests, _FLOOR) @ held_out[tested]
            return min(tried for tried, loss in losses.items() if loss <= min(losses.values()) * (1 + _LEAST_GAIN))

        size = best = 1
        while size < len(model.final) and sum(tried > max(best, _ALWAYS_TRIED) for tried in losses) < _PATIENCE:
            best = best_after(size)
            size += max(1, size // 5)
        # A sample of few distinct words has a rank of its own, and gains little until that is reached.
        if len(model.final) < _MOST_STATES and best_after(len(model.final)) == len(model.final):
            return _MOST_STATES
        return best

    size = best_size() if states is None else states
    return automaton(positions.fit(counts, size), size)
