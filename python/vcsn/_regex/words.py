"""Patterns whose letters are words or phones. No operator can look inside one, so what seems to is refused."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import TYPE_CHECKING, NamedTuple

from vcsn._errors import Error, warn
from vcsn._regex.grammar import Assertion, Choice, Leaf, Repeat, Tag, Tree
from vcsn._regex.reading import escapes, is_negated, named_by

if TYPE_CHECKING:
    import vcsn


class _Ends(NamedTuple):
    """How the matches of a pattern start and end."""

    starts_with_letter: bool
    ends_with_letter: bool
    may_be_empty: bool


def is_blank(leaf: Leaf) -> bool:
    return leaf.source in (" ", "\\ ", "\\s")


def _ends(tree: Tree) -> _Ends:
    if isinstance(tree, Assertion):
        return _Ends(False, False, True)
    if isinstance(tree, Leaf | Tag):
        is_letter = isinstance(tree, Tag) or not is_blank(tree)
        return _Ends(is_letter, is_letter, False)
    if isinstance(tree, Repeat):
        part = tree.part
        if isinstance(part, Leaf) and part.source != "." and is_negated(part) and tree.most != 1:
            raise Error(
                f"the letters of this rule are words or phones, so '{part.source}' is a whole one: write . for one "
                f"word, and ({part.source} )+ for several"
            )
        inner = _ends(part)
        return inner._replace(may_be_empty=inner.may_be_empty or tree.least == 0)
    parts = list(map(_ends, tree.parts))
    if isinstance(tree, Choice):
        return _Ends(*map(any, zip(*parts, strict=True)))
    whole = _Ends(False, False, True)
    for ends in parts:
        if whole.ends_with_letter and ends.starts_with_letter:
            raise Error(
                "the letters of this rule are words or phones, and no part of its context can match a part of one: "
                "spell each in full, with blanks between them, as in '(AO1|AO2) T'"
            )
        whole = _Ends(
            whole.starts_with_letter or (whole.may_be_empty and ends.starts_with_letter),
            ends.ends_with_letter or (ends.may_be_empty and whole.ends_with_letter),
            whole.may_be_empty and ends.may_be_empty,
        )
    return whole


def require_blanks_between_letters(tree: Tree) -> None:
    _ends(tree)


def check_class(leaf: Leaf, words: Collection[str]) -> None:
    """A class lists letters of one character, where it may have been meant for `words`."""
    members = leaf.source[1:-1] if leaf.source.startswith("[") else ""
    if len(members) > 1 and re.search(r"\s|(?<!\\)[|,].", members[1:]):
        raise Error(
            f"the letters of this rule are words or phones, and the class '{leaf.source}' would be cut into "
            "characters: write a choice, as in (SH|ZH)"
        )
    is_wide = bool(escapes(leaf) & set("dDwW")) or "-" in members[1:-1]
    has_word = any(word in members for word in words) or re.search(r"[^\W\d]\d", members)
    if is_wide or has_word or (members.startswith("^") and len(named_by(leaf)) > 1):
        warn(
            f"the letters of this rule are words or phones, and '{leaf.source}' only names those of one character: "
            "spell the others in full, as in (AA1|AO1)"
        )


def warn_of_spelled_context(language: vcsn.automaton) -> None:
    """An automaton of characters, with a word of several, probably spells the words that its rule has whole."""
    context = language._core.context()
    if context.tags() or any(context.have_words()) or len(context.numerations()) > 1:
        return
    arcs = language.realtime().trim().transitions()
    if not {arc[0] for arc in arcs}.isdisjoint(arc[-1] for arc in arcs):
        warn(
            "the letters of this rule are words or phones, and those of its context are characters: give the pattern "
            "itself, or say with_spacing('words') if each character is a word"
        )
