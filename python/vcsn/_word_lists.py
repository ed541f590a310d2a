"""The words and weights that `trie` is given."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping

from vcsn._errors import Error, listed, text
from vcsn._files import FileName, clean, read_text


def word_list(data: str | Iterable[object], format: str, filename: FileName) -> tuple[list[object], list[object], bool]:
    """The words, their weights if they have any, and whether texts are literal."""
    if text("the format", format) not in ("default", "monomials", "words"):
        raise Error(f"unknown format {format!r}: expected one of default, monomials, words")
    data = read_text(filename) if filename else data
    if isinstance(data, Mapping):
        return list(data), list(data.values()), format != "monomials"
    if isinstance(data, str):
        lines = clean(data).removesuffix("\n").split("\n") if data else []
        data = [word for word in map(str.strip, lines) if word or format == "words"]
    words = listed("the words", data)
    if format == "words":
        return words, [], True
    if format == "default" and not any(isinstance(word, str) and word[:1] == "<" and ">" in word for word in words):
        return ["" if isinstance(word, str) and word == "\\e" else word for word in words], [], True
    terms = [_monomial(word) for word in words]
    return [word for word, _ in terms], [weight for _, weight in terms], False


def _monomial(word: object) -> tuple[object, str | None]:
    if isinstance(word, str) and word.startswith("<") and ">" in word:
        depths = itertools.accumulate((letter == "<") - (letter == ">") for letter in word)
        end = next((index for index, depth in enumerate(depths) if depth == 0), word.index(">"))
        return word[end + 1 :].lstrip(), word[1:end]
    return word, None
