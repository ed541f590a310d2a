"""Logarithms of weights, the paths of one word, inner products and distances."""

import math

import numpy as np
import pytest

import vcsn
from grid import naive
from grid.cell import commuting, free, in_step, law


def odds(cell, weight):
    """The real number that a weight stands for."""
    name = cell.ring.name
    return (
        math.exp(weight if name == "zmax" else -weight) if name in ("zmin", "nmin", "rmin", "zmax", "log") else weight
    )


def word_with_paths(cell, a):
    """A word of `a`, and the states and the odds of each of its paths."""
    word = cell.pick(*sorted(a.series)) if a.series else naive.empty(cell.tapes)
    paths = [([state], weight) for state, weight in a.model.initial.items()]
    for letter in naive.letters_of(word):
        label = naive.from_letters([letter], cell.tapes)
        paths = [
            ([*states, q], cell.ring.mul(weight, w))
            for states, weight in paths
            for p, x, w, q in a.model.arcs
            if (p, x) == (states[-1], label)
        ]
    ends = a.model.final
    return word, [(states, cell.ring.mul(weight, ends[states[-1]])) for states, weight in paths if states[-1] in ends]


def answer_unless_no_path(method, word, paths):
    try:
        answer = method(naive.spell(word))
    except vcsn.Error as error:
        if type(error) is not vcsn.Error or paths:
            raise
        return None
    assert paths
    return answer


@law("log_weights")
def log_weights(cell):
    a = cell.automaton()
    assert a.value.log_weights([]).shape == (0,)
    for word in cell.dice.sample(sorted(a.series), min(3, len(a.series))):
        expected = odds(cell, a.series[word])
        if expected < 0:
            with pytest.raises(vcsn.Error, match="negative"):
                a.value.log_weights([naive.spell(word)])
        else:
            assert naive.is_close(math.exp(a.value.log_weights([naive.spell(word)])[0]), float(expected))


@law("best_path", labels=free)
def best_path(cell):
    a = cell.automaton()
    word, paths = word_with_paths(cell, a)
    if found := answer_unless_no_path(a.value.best_path, word, paths):
        states, score = found
        best = max(float(odds(cell, weight)) for _, weight in paths)
        (weight,) = (weight for path, weight in paths if path == states)
        assert naive.is_close(float(odds(cell, weight)), best)
        assert naive.is_close(score, float(weight) if odds(cell, 1) != 1 else math.log(best))


@law("posteriors", labels=free)
def posteriors(cell):
    a = cell.automaton()
    word, paths = word_with_paths(cell, a)
    if (found := answer_unless_no_path(a.value.posteriors, word, paths)) is not None:
        expected = np.zeros((naive.length(word) + 1, a.model.size))
        for states, weight in paths:
            expected[range(len(states)), states] += float(odds(cell, weight))
        np.testing.assert_allclose(found, expected / expected[0].sum(), atol=1e-12)


@law("inner", labels=in_step, required=commuting, may_diverge=True)
def inner(cell):
    a, b = cell.pair(cell.automaton, is_finite=True)
    products = naive.conjunction(cell.ring, a.series, b.series, math.inf)
    assert naive.is_close(cell.read(a.value.inner(b.value)), cell.ring.sum(products.values()))


@law("distance", labels=in_step)
def distance(cell):
    a, b = cell.pair(cell.automaton, is_finite=True)
    found = a.value.distance(b.value)
    gaps = [abs(a.series.get(word, 0) - b.series.get(word, 0)) for word in a.series.keys() | b.series.keys()]
    assert naive.is_close(found, math.hypot(*gaps))
