"""Blocks of the Hankel matrix."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import TYPE_CHECKING

from vcsn import _core
from vcsn._config import check
from vcsn._errors import Error, listed
from vcsn._linear.arrays import check_entries, labelled, typed

if TYPE_CHECKING:
    import vcsn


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
