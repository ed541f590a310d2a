"""Blocks of the Hankel matrix."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from vcsn import _core
from vcsn._config import check
from vcsn._errors import Error, listed
from vcsn._fast_paths import takes
from vcsn._linear.arrays import Array, check_entries, labelled, typed

if TYPE_CHECKING:
    import vcsn

# Products of two numbers between this and its inverse neither underflow nor overflow.
_SMALLEST_SAFE = 1e-140


def _word_count(letters: int, length: int) -> int:
    """Capped where it is far past any memory, so that an absurd length costs nothing."""
    return letters * length + 1 if letters < 2 else (letters ** (min(length, 100) + 1) - 1) // (letters - 1)


def _words(context: vcsn.context, given: list[vcsn.label] | None, longest: int) -> list[vcsn.label]:
    """Those that are given, or else all up to a length, in shortlex order."""
    if given is not None:
        return given
    letters = context.letters()
    return [context.word(word) for size in range(longest + 1) for word in itertools.product(letters, repeat=size)]


def _is_safe(array: Array) -> bool:
    sizes = np.abs(array)
    return bool(sizes.max(initial=0) < 1 / _SMALLEST_SAFE and not ((sizes > 0) & (sizes < _SMALLEST_SAFE)).any())


def _vectors(
    start: Array, matrices: dict[str, Array], given: list[vcsn.label] | None, longest: int, *, backwards: bool
) -> Array | None:
    """A row for each word: `start` times its matrices. `None` if one on the way leaves the safe range."""
    if given is None:
        levels = [start[None]]
        for _ in range(longest):
            # The new letter is the last of a prefix, and the first of a suffix.
            longer = np.stack([levels[-1] @ matrix for matrix in matrices.values()], axis=0 if backwards else 1)
            levels.append(longer.reshape(-1, len(start)))
        rows = np.vstack(levels)
        return rows if _is_safe(rows) else None
    # The nodes of a trie of the words.
    vectors, ends = [start], []
    children: dict[tuple[int, str], int] = {}
    for word in given:
        node = 0
        for letter in word._core.letters()[:: -1 if backwards else 1]:
            if (node, letter) not in children:
                children[node, letter] = len(vectors)
                vectors.append(vectors[node] @ matrices[letter] if letter in matrices else 0 * start)
            node = children[node, letter]
        ends.append(node)
    rows = np.array(vectors)
    return rows[ends] if _is_safe(rows) else None


def _as_product(automaton: vcsn.automaton, given: list[list[vcsn.label] | None], longest: int) -> Array | None:
    """A block of doubles as the product of the vectors of its prefixes by those of its suffixes."""
    initial, matrices, final = automaton.linear_representation()
    if not all(map(_is_safe, matrices.values())):
        return None
    transposes = {letter: matrix.T for letter, matrix in matrices.items()}
    with np.errstate(all="ignore"):
        rows = _vectors(initial, matrices, given[0], longest, backwards=False)
        columns = _vectors(final, transposes, given[1], longest, backwards=True)
    return None if rows is None or columns is None else rows @ columns.T


def _suits_a_product(automaton: vcsn.automaton, entries: int) -> bool:
    """Whether the weights are doubles, and their dense matrices small beside the block or the automaton."""
    context = automaton._core.context()
    if not context.facts().is_numeric or context.facts().is_exact_ring or not automaton.is_realtime():
        return False
    if context.has_other():
        return False
    states, transitions = automaton._core.size()
    return context.is_in_step() and states > 0 and context.letter_count() * states**2 <= 4 * max(entries, transitions)


def hankel_matrix(
    automaton: vcsn.automaton, length: int | None, prefixes: Iterable[object] | None, suffixes: Iterable[object] | None
) -> vcsn.labelled_matrix:
    if length is None and (prefixes is None or suffixes is None):
        raise Error("give a length, or both prefixes and suffixes")
    context = automaton.context()
    letters = context._core.letter_count()
    longest = (length or 0) if letters else 0
    count = _word_count(letters, longest)
    texts = [None if words is None else listed("the words", words) for words in (prefixes, suffixes)]
    height, width = (count if words is None else len(words) for words in texts)
    # The core holds the weights, of up to 64 bytes, before numpy gets them.
    check_entries(8 * height * width)
    if None in texts:
        check("expression_size", count * (longest + 1))
    given = [None if words is None else [context.word(word) for word in words] for words in texts]
    # Given words may have brought letters into `context`.
    rows, columns = (partial(_words, automaton.context(), words, longest) for words in given)
    if _suits_a_product(automaton, height * width) and takes("hankel_product"):
        block = _as_product(automaton, given, longest)
        if block is not None:
            return labelled(block, rows, columns)
    row_words, column_words = rows(), columns()
    indices, values = _core.hankel(automaton._core, row_words, column_words)
    return labelled(typed(context._core, values)[indices].reshape(height, width), row_words, column_words)
