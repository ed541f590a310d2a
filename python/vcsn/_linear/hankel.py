"""Blocks of the Hankel matrix, and the singular values of the whole."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from vcsn import _core
from vcsn._config import check
from vcsn._errors import Error, listed
from vcsn._linear.arrays import Array, check_entries, labelled, typed
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn

# Up to this size, the Gramians come from one linear system in n^2 unknowns.
_DIRECT_STATES = 40
_MOST_ITERATIONS = 100_000
_DIVERGES = "the series is not square-summable, so its Hankel matrix has no singular values; scale the matrices down"


def _word_count(letters: int, length: int) -> int:
    """Capped where it is far past any memory, so that an absurd length costs nothing."""
    return letters * length + 1 if letters < 2 else (letters ** (min(length, 100) + 1) - 1) // (letters - 1)


def hankel_matrix(
    automaton: vcsn.automaton, length: int | None, prefixes: Iterable[object] | None, suffixes: Iterable[object] | None
) -> vcsn.labelled_matrix:
    if length is None and (prefixes is None or suffixes is None):
        raise Error("give a length, or both prefixes and suffixes")
    context = automaton.context()
    count = _word_count(context._core.letter_count(), length or 0)
    given = [None if words is None else listed("the words", words) for words in (prefixes, suffixes)]
    height, width = (count if words is None else len(words) for words in given)
    # The core holds the weights, of up to 64 bytes, before numpy gets them.
    check_entries(8 * height * width)
    all_words: list[object] = []
    if None in given:
        letters = context.letters()
        longest = (length or 0) if letters else 0
        check("expression_size", count * (longest + 1))
        all_words = [word for size in range(longest + 1) for word in itertools.product(letters, repeat=size)]
    rows, columns = ([context.word(word) for word in (all_words if words is None else words)] for words in given)
    indices, values = _core.hankel(automaton._core, rows, columns)
    return labelled(typed(context._core, values)[indices].reshape(height, width), rows, columns)


class SingularValueForm:
    """The basis where both Gramians are the diagonal of singular values (Balle, Panangaden and
    Precup, "A canonical form for weighted automata and applications to approximate minimization")."""

    def __init__(self, automaton: vcsn.automaton) -> None:
        context = automaton._core.context()
        if context.weightset() not in ("r", "q", "z"):
            raise Error(f"singular values need real weights (r, q or z), not {context.weightset()}")
        self._context = wrap(context.with_weightset("r"))
        # Only in a reduced automaton does a finite sum of squares bound the matrices.
        self._initial, self._matrices, self._final = automaton.reduce().linear_representation(float)
        matrices = list(self._matrices.values())
        past = _square_root(_gramian([matrix.T for matrix in matrices], self._initial))
        future = _square_root(_gramian(matrices, self._final))
        left, self.values, right = np.linalg.svd(past.T @ future)
        self._left, self._right = left.T @ past.T, future @ right.T

    def truncate(self, states: int) -> vcsn.automaton:
        kept = min(states, int((self.values > 1e-15 * self.values.max(initial=0)).sum()))
        scale = self.values[:kept] ** -0.5
        left, right = scale[:, None] * self._left[:kept], self._right[:, :kept] * scale
        matrices = {letter: left @ matrix @ right for letter, matrix in self._matrices.items()}
        return self._context.from_matrices(self._initial @ right, matrices, left @ self._final)


def _square_root(gramian: Array) -> Array:
    values, vectors = np.linalg.eigh(gramian)
    return np.asarray(vectors * np.sqrt(values.clip(0)))


def _gramian(matrices: list[Array], vector: Array) -> Array:
    """The solution of G = v v' + the sum of M G M' over the matrices.

    It is solved with the identity for v v' too: the sum converges just when that solution is
    positive definite.
    """
    size = len(vector)
    starts = np.array([np.outer(vector, vector), np.eye(size)])
    with np.errstate(all="ignore"):
        if size > _DIRECT_STATES:
            return _summed(matrices, starts)
        system = np.eye(size * size) - sum(np.kron(matrix, matrix) for matrix in matrices)
        try:
            gramian, witness = np.linalg.solve(system, starts.reshape(2, size * size).T).T.reshape(starts.shape)
            spectrum = np.linalg.eigvalsh(witness)
        except np.linalg.LinAlgError:
            raise Error(_DIVERGES) from None
    # A huge solution is an infinite one, up to the rounding of the matrices.
    if not (np.isfinite(gramian).all() and ((spectrum > 0) & (spectrum < 1e13)).all()):
        raise Error(_DIVERGES)
    return np.asarray(gramian)


def _summed(matrices: list[Array], terms: Array) -> Array:
    total = terms.copy()
    for _ in range(_MOST_ITERATIONS):
        terms = sum((matrix @ terms @ matrix.T for matrix in matrices), np.zeros_like(terms))
        total += terms
        if not np.abs(total[1]).max() < 1e100:
            break
        if np.abs(terms[1]).max() < 1e-17:
            return np.asarray(total[0])
    raise Error(_DIVERGES)
