"""Patterns whose letters are words or phones. No operator can look inside one, so what seems to is refused."""

from __future__ import annotations

from typing import NamedTuple

from vcsn._errors import Error, warn
from vcsn._regex.grammar import Assertion, Choice, Leaf, Repeat, Tag, Tree
from vcsn._regex.reading import escapes, named_by


class _Ends(NamedTuple):
    """How the matches of a pattern start and end."""

    starts_with_letter: bool
    ends_with_letter: bool
    may_be_empty: bool


def _ends(tree: Tree) -> _Ends:
    if isinstance(tree, Assertion):
        return _Ends(False, False, True)
    if isinstance(tree, Leaf | Tag):
        is_letter = isinstance(tree, Tag) or tree.source != " "
        return _Ends(is_letter, is_letter, False)
    if isinstance(tree, Repeat):
        inner = _ends(tree.part)
        return inner._replace(may_be_empty=inner.may_be_empty or tree.least == 0)
    parts = list(map(_ends, tree.parts))
    if isinstance(tree, Choice):
        return _Ends(*map(any, zip(*parts, strict=True)))
    whole = _Ends(False, False, True)
    for part in parts:
        if whole.ends_with_letter and part.starts_with_letter:
            raise Error(
                "the letters of this rule are words or phones, and no part of its context can match a part of one: "
                "spell each in full, with blanks between them, as in '(AO1|AO2) T'"
            )
        whole = _Ends(
            whole.starts_with_letter or (whole.may_be_empty and part.starts_with_letter),
            part.ends_with_letter or (part.may_be_empty and whole.ends_with_letter),
            whole.may_be_empty and part.may_be_empty,
        )
    return whole


def require_blanks_between_letters(tree: Tree) -> None:
    _ends(tree)


def warn_of_class(leaf: Leaf) -> None:
    """A class lists letters of one character, where it may have been meant for words."""
    is_wide = bool(escapes(leaf) & set("dDwW")) or (leaf.source.startswith("[") and "-" in leaf.source[2:-2])
    if is_wide or (leaf.source.startswith("[^") and len(named_by(leaf)) > 1):
        warn(
            f"the letters of this rule are words or phones, and '{leaf.source}' only names those of one character: "
            "spell the others in full, as in (AA1|AO1)"
        )
