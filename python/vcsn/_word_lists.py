"""The words and weights that `trie` is given."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping
from typing import Any

from vcsn import _core
from vcsn._errors import Error, listed, text, warn
from vcsn._files import FileName, clean, read_text
from vcsn._values import is_weight_text


def word_list(
    context: _core.Context, data: str | Iterable[object], format: str, filename: FileName
) -> tuple[list[object], list[object], str]:
    """The words, their weights if they have any, and how they are read: as `literal`, `syntax` or `rows`."""
    if text("the format", format) not in ("default", "monomials", "words"):
        raise Error(f"unknown format {format!r}: expected one of default, monomials, words")
    data = read_text(filename) if filename else data
    if isinstance(data, Mapping):
        form = "rows" if _are_rows(context, list(data)) else "syntax" if format == "monomials" else "literal"
        return list(data), list(data.values()), form
    if isinstance(data, str):
        lines = clean(data).removesuffix("\n").split("\n") if data else []
        data = [word for word in map(str.strip, lines) if word or format == "words"]
    words = listed("the words", data)
    if _are_rows(context, words):
        return words, [row[2] if len(row) == 3 else None for row in words], "rows"
    if format == "words":
        return words, [], "literal"
    if format == "default" and not any(isinstance(word, str) and word[:1] == "<" and ">" in word for word in words):
        return ["" if isinstance(word, str) and word == "\\e" else word for word in words], [], "literal"
    terms = [_monomial(word) for word in words]
    first = next((weight for _, weight in terms if weight is not None), None)
    if format == "default" and not is_weight_text(first, context):
        raise Error(f"invalid weight {first!r}: if <{first}> is a part of a word, pass format='words'")
    return [word for word, _ in terms], [weight for _, weight in terms], "syntax"


def _is_row(item: Any) -> bool:
    return (
        isinstance(item, tuple | list)
        and len(item) in (2, 3)
        and isinstance(item[0], str | list)
        and isinstance(item[1], str | list)
    )


def _is_word_of_pairs(row: Any) -> bool:
    """Whether each cell could be one letter of two tapes, such as `"a|x"` or `["a", "x"]`."""
    return all(
        len(cell) == 2 if isinstance(cell, list) else isinstance(cell, str) and "|" in cell[1:-1] for cell in row
    )


def _are_rows(context: _core.Context, items: list[Any]) -> bool:
    """Whether the items pair an input with an output, rather than list the letters of a word."""
    if len(context.numerations()) != 2 or not items or not _is_row(items[0]):
        return False
    are_words = all(isinstance(item, tuple | list) and _is_word_of_pairs(item) for item in items)
    stray = next((number for number, item in enumerate(items, 1) if not _is_row(item)), None)
    if stray is not None and not _is_word_of_pairs(items[0]):
        raise Error(f"row {stray}: expected (input, output) or (input, output, weight), of texts or of lists")
    if are_words and stray is None:
        warn(
            "each item could be a row (input, output), and is read as a word whose letters are pairs: "
            "to make them rows, give each its weight, or None, as a third cell"
        )
    return stray is None and not are_words


def _monomial(word: object) -> tuple[object, str | None]:
    if isinstance(word, str) and word.startswith("<") and ">" in word:
        depths = itertools.accumulate((letter == "<") - (letter == ">") for letter in word)
        end = next((index for index, depth in enumerate(depths) if depth == 0), word.index(">"))
        return word[end + 1 :].lstrip(), word[1:end]
    return word, None
