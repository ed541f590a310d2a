"""Expressions from the usual syntax. The core finds the structure, and `re` what each leaf matches."""

from __future__ import annotations

import re
import warnings

from vcsn import _core
from vcsn._config import check
from vcsn._errors import Error, MissingStructureError, warn


def _spelled(letters: list[str]) -> str:
    return "[" + "".join(f"\\u{{{ord(letter):x}}}" for letter in letters) + "]" if letters else "\\z"


def rewritten(context: _core.Context, pattern: str) -> str:
    """`pattern` in our syntax."""
    if len(context.numerations()) > 1:
        raise MissingStructureError("regex needs a context of one tape")
    *leaves, (ending, *_) = _core.read_regex(pattern)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)
        try:
            re.compile(pattern)
        except (re.error, OverflowError, RecursionError) as error:
            raise Error(f"invalid regular expression: {error}") from None
        matchers = {source: re.compile(source).fullmatch for _, source, _, _ in leaves}
    alphabet, is_open = {letter for letter in context.letters() if len(letter) == 1}, context.traits()[2]
    for source, ranges, is_negated in dict.fromkeys(
        (source, tuple(ranges), negated) for _, source, ranges, negated in leaves
    ):
        shown = source[source.index(":") + 1 : -1]
        if is_open and is_negated:
            raise Error(
                f"'{shown}' needs to know all the letters, and this alphabet is open: list them, as in "
                "vcsn.context('lal(a-z), b')"
            )
        if is_open:
            named = {
                chr(code)
                for low, high in ranges
                for code in range(ord(low), ord(high) + 1)
                if not 0xD800 <= code < 0xE000
            }
            alphabet |= set(filter(matchers[source], named | {letter.swapcase() for letter in named}))
        elif (
            len(ranges) == 1
            and ranges[0][0] == ranges[0][1]
            and not is_negated
            and not any(map(matchers[source], alphabet))
        ):
            warn(f"'{shown}' is not in the alphabet, so it matches nothing: add it to the context if it should")
    check("expression_size", len(alphabet) * len(matchers) // 16)
    classes = {source: _spelled(sorted(filter(matches, alphabet))) for source, matches in matchers.items()}
    check("expression_size", sum(len(classes[leaf[1]]) for leaf in leaves) // 8)
    return "".join(before + classes[source] for before, source, _, _ in leaves) + ending
