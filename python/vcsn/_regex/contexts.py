"""Patterns as the contexts of rewrite rules."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from vcsn import _core
from vcsn._errors import Error, warn
from vcsn._regex.grammar import Assertion, Leaf, Tag, Tree, leaves, parsed
from vcsn._regex.reading import classes, distinct_leaves, escapes, is_negated, named_by
from vcsn._regex.translation import Translation, one_of, quoted
from vcsn._regex.words import check_class, is_blank, require_blanks_between_letters
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn

# The letters that `_core.rewrite` takes for the two ends of the text, and for any other letter.
_ENDS, _OTHER = ("[BOS]", "[EOS]"), "[OTHER]"
_LIKELY_TAG = re.compile(r"(?<!\(\?P)<\w+>")
# A tag such as +Pl or [N], of which an operator is to give the rest.
_START_OF_TAG = re.compile(r"(?<=\\)[+[]\w*(?=[([.?*]|\\[dwS])")


def _spellings(
    change: _core.Context, readers: Sequence[Leaf], alphabet: set[str], has_words: bool
) -> dict[Leaf | Tag, str]:
    spellings: dict[Leaf | Tag, str] = dict(classes(readers, alphabet).items())
    for leaf in readers:
        if has_words and is_blank(leaf):
            spellings[leaf] = "\\e"
        elif is_negated(leaf):
            spellings[leaf] = f"({spellings[leaf]}+{quoted(_OTHER)})"
        if has_words:
            check_class(leaf, change.tags())
        elif escapes(leaf) & set("wW") and "a" not in leaf.flags and change.traits()[2]:
            warn(
                f"to '{leaf.source}' here, a letter beyond ASCII that the rule does not name is not part of a "
                "word: list the letters in the context of the change, or start the pattern with (?a)"
            )
    return spellings


def _warn_of_parts_of_tags(patterns: Sequence[str], readers: Sequence[Leaf], tags: set[str]) -> None:
    starts = {"<"} if any(leaf.source == "<" for leaf in readers) else set()
    starts |= {start for pattern in patterns for start in _START_OF_TAG.findall(pattern)} - tags
    # [+] or \x2b is another way to write the sign that a tag starts with.
    for leaf in readers:
        is_roundabout = len(leaf.source) > 2 and not is_negated(leaf)
        if is_roundabout and len(signs := named_by(leaf)) <= 2:
            starts |= {sign for sign in signs if not sign.isalnum()}
    for start in sorted(starts):
        if (whole := min((tag for tag in tags if tag.startswith(start)), default=None)) is not None:
            warn(f"'{start}' is read as characters, and matches no part of a tag such as {whole}: spell each in full")


def _anchors(tree: Tree, side: int) -> list[Assertion]:
    """Those of the left context, for `side` 0, or of the right one."""
    anchors = [leaf for leaf in leaves(tree) if isinstance(leaf, Assertion)]
    for anchor in anchors:
        if "m" in anchor.flags or not (anchor.is_end() if side else anchor.is_start()):
            raise Error(
                f"'{anchor.source}' is not supported here: the only assertions of a rule are ^ on the left and $ on "
                "the right, for the ends of the text, without the flag m"
            )
    return anchors


def _with_one_end(language: vcsn.automaton, side: int) -> vcsn.automaton:
    """`language`, where an anchor that is repeated counts once."""
    end, letters = _ENDS[side], language.context()._core
    others = [letter for letter in (*letters.characters(), *letters.tags()) if letter != end]
    rows = [(state, (letter, letter), 0) for state in (0, 1) for letter in others]
    rows += [(0, (end, end), 1), (1, (end, ""), 1)]
    collapse = wrap(_core.Context.parse("lat<lan<string>, lan<string>>, b")).from_transitions(rows, [0], [0, 1])
    return (language @ collapse).project(1)


def rule_contexts(change: _core.Context, known: _core.Context, patterns: Sequence[str]) -> list[vcsn.automaton]:
    """The languages of the left and the right context. They may spell the letters that are `known`."""
    guessed = {tag for pattern in patterns for tag in _LIKELY_TAG.findall(pattern)} - set(known.tags())
    # Among characters, only a tag or a name in capitals is taken for one letter; a word would be spelled by chance.
    names = [name for name in known.tags() if any(change.have_words()) or not name.isalpha() or name.isupper()]
    names += change.tags()
    words = {word for pattern in patterns for word in re.findall(r"\w+", pattern)}
    has_words = any(change.have_words()) or (any(known.have_words()) and not words.isdisjoint(names))
    try:
        trees = [parsed(pattern, [*names, *guessed], has_words) for pattern in patterns]
        for tree in trees if has_words else ():
            require_blanks_between_letters(tree)
        readers, _ = distinct_leaves(trees)
        _warn_of_parts_of_tags(patterns, readers, {*known.tags(), *guessed})
        alphabet = set(change.characters()).union(*map(named_by, readers), *guessed)
        if has_words:
            alphabet = {letter for letter in alphabet if not letter.isspace()}
        spellings = _spellings(change, readers, alphabet, has_words)
        # What looks like a tag may be one letter to a later operand, or several.
        spellings |= {Tag(tag): f"({quoted(tag)}+{''.join(map(one_of, tag))})" for tag in guessed}
        anchors = [_anchors(tree, side) for side, tree in enumerate(trees)]
        spellings |= {anchor: quoted(_ENDS[side]) for side in (0, 1) for anchor in anchors[side]}
        texts = [Translation(spellings, False).whole(tree) for tree in trees]
    except RecursionError:
        raise Error("the regular expression is nested too deeply") from None
    # Each names all the letters, so that "any other" means the same in both.
    context = wrap(_core.Context.parse("lal<string>, b"))
    context.expression(one_of(alphabet))
    languages = [context.expression(text).automaton() for text in texts]
    return [_with_one_end(languages[side], side) if anchors[side] else languages[side] for side in (0, 1)]
