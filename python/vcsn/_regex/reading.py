"""Patterns as expressions."""

from __future__ import annotations

import functools
import itertools
import re
import sys
from collections.abc import Iterable, Sequence

from vcsn import _core
from vcsn._config import check
from vcsn._errors import Error, MissingStructureError, warn
from vcsn._regex.assertions import resolved
from vcsn._regex.grammar import Assertion, Leaf, Tag, Tree, leaves, parsed, without_outer_anchors
from vcsn._regex.translation import Translation, one_of
from vcsn._values import wrap

_FIRST_PRIVATE_CHARACTER = 0xF0000
_END_OF_CASED_CHARACTERS = 0x20000


def escapes(leaf: Leaf) -> set[str]:
    return set(re.findall(r"\\(.)", leaf.source, re.DOTALL))


def shorthands(leaf: Leaf) -> set[str]:
    r"""Which of `\d`, `\s` and `\w` a leaf depends on. `[^\W_]` does on the last."""
    return {name.lower() for name in escapes(leaf) & set("dswDSW")}


def is_negated(leaf: Leaf) -> bool:
    """Whether a leaf matches the characters that nobody names, of which the last of Unicode is one."""
    has_negation = leaf.source == "." or leaf.source.startswith("[^") or bool(escapes(leaf) & set("DSW"))
    return has_negation and bool(leaf.compiled().match(chr(sys.maxunicode)))


@functools.cache
def _characters_below(end: int) -> str:
    return "".join(chr(code) for code in range(end) if not 0xD800 <= code < 0xE000)


@functools.cache
def _cased_characters() -> str:
    return "".join(x for x in _characters_below(_END_OF_CASED_CHARACTERS) if x.lower() != x.upper())


def _other_cases(characters: set[str]) -> set[str]:
    """The other case of each letter of ASCII, and all that `re` takes for any other: `s` and `S` for the long s."""
    cases = {character.swapcase() for character in characters if character.isascii()}
    wide = "".join(character for character in characters if not character.isascii())
    if wide:
        cases.update(re.findall(f"[{wide}]", _cased_characters(), re.IGNORECASE))
    return cases


def named_by(leaf: Leaf) -> set[str]:
    r"""The characters that a leaf matches, or if it is negated that it leaves out. `\d`, `\s` and `\w` name ASCII."""
    if leaf.source == ".":
        return set() if "s" in leaf.flags else {"\n"}
    if len(leaf.source) == 1:
        named = {leaf.source}
    else:
        is_narrow = leaf.source.isascii() and not escapes(leaf) & set("uUN")
        candidates = _characters_below(256 if is_narrow else sys.maxunicode + 1)
        matcher = leaf.in_ascii()
        named = set(matcher.sub("", candidates) if is_negated(leaf) else matcher.findall(candidates))
    cases = _other_cases(named) if "i" in leaf.flags else set()
    # To `\s`, these separators of ASCII are blanks unless the flag `a` is on.
    separators = set("\x1c\x1d\x1e\x1f") if escapes(leaf) & set("sS") else set()
    matches = leaf.compiled().match
    return named | {character for character in cases | separators if is_negated(leaf) or matches(character)}


def classes(distinct: Sequence[Leaf], alphabet: set[str]) -> dict[Leaf, str]:
    check("expression_size", len(alphabet) * len(distinct) // 16)
    return {leaf: one_of(filter(leaf.compiled().match, alphabet)) for leaf in distinct}


def distinct_leaves(trees: Iterable[Tree]) -> tuple[list[Leaf], list[Assertion]]:
    """Those that read a character, and the others."""
    distinct = dict.fromkeys(itertools.chain.from_iterable(map(leaves, trees)))
    assertions = [leaf for leaf in distinct if isinstance(leaf, Assertion)]
    return [leaf for leaf in distinct if not isinstance(leaf, Assertion)], assertions


def _warn_of_open_classes(readers: Sequence[Leaf], alphabet: set[str]) -> None:
    r"""What `\w` matches beyond ASCII depends on the letters that an open alphabet happens to have met."""
    wide = sorted(letter for letter in alphabet if not letter.isascii())
    for leaf in readers:
        if shorthands(leaf):
            by_chance = (
                letter for letter in wide if leaf.compiled().match(letter) and not leaf.in_ascii().match(letter)
            )
            if (letter := next(by_chance, None)) is not None:
                warn(
                    f"beyond ASCII, '{leaf.source}' matches only the letters that this open alphabet has met so far, "
                    f"such as {letter!r}: list the letters in the context, or start the pattern with (?a)"
                )


def _narrowed_classes(readers: Sequence[Leaf]) -> str:
    """The names of the classes that match more than an open alphabet takes in; `i` stands for ignoring the case."""
    names: set[str] = set()
    for leaf in readers:
        if "a" not in leaf.flags:
            names |= shorthands(leaf) | (set(leaf.flags) & {"i"})
    return "".join(names)


def _alphabet(context: _core.Context, readers: Sequence[Leaf]) -> set[str]:
    """The characters of `context`, and if it is open those that the leaves name."""
    alphabet, is_open = {letter for letter in context.letters() if len(letter) == 1}, context.traits()[2]
    for leaf in readers:
        if is_open and is_negated(leaf):
            raise Error(
                f"'{leaf.source}' needs to know all the letters, and this alphabet is open: list them, as in "
                "vcsn.context('lal(a-z), b')"
            )
        if is_open:
            alphabet |= named_by(leaf)
        elif not any(map(leaf.compiled().match, alphabet)) and not is_negated(leaf) and 1 <= len(named_by(leaf)) <= 2:
            warn(f"'{leaf.source}' is not in the alphabet, so it matches nothing: add it to the context if it should")
    if is_open:
        _warn_of_open_classes(readers, alphabet)
    return alphabet


def _with_coded_epsilons(printed: str) -> str:
    """An ε that is written beside a letter causes a warning about its two readings. Its code has only one."""
    return re.sub(r"\\.|ε", lambda found: "\\u{3b5}" if found[0].endswith("ε") else found[0], printed)


def expression_of(context: _core.Context, pattern: str) -> _core.Expression:
    """`pattern` over the letters of `context`. Unless sums are idempotent, a word weighs its number of matches."""
    if len(context.numerations()) > 1:
        raise MissingStructureError("regex needs a context of one tape")
    if context.have_stated_words():
        raise MissingStructureError(
            "regex reads characters, and this context holds words: quote them in an expression, as in "
            "\"'the'('cat'+'dog')\", or give the pattern itself to rewrite()"
        )
    try:
        tree = without_outer_anchors(parsed(pattern))
        readers, assertions = distinct_leaves([tree])
        alphabet = _alphabet(context, readers)
        unused = (mark for mark in map(chr, itertools.count(_FIRST_PRIVATE_CHARACTER)) if mark not in alphabet)
        marks: dict[Leaf, str] = dict(zip(assertions, unused, strict=False))
        spellings: dict[Leaf | Tag, str] = dict(classes(readers, alphabet).items())
        spellings |= {assertion: one_of(mark) for assertion, mark in marks.items()}
        counts_matches = not context.facts().sums_are_idempotent
        text = Translation(spellings, counts_matches).whole(tree)
    except RecursionError:
        raise Error("the regular expression is nested too deeply") from None
    if context.traits()[2]:
        context = context.with_ascii_classes(_narrowed_classes(readers))
    working = context if counts_matches else context.with_weightset("b")
    if marks:
        characters = wrap(_core.Context.parse(f"lal_char, {working.weightset()}"))
        text = _with_coded_epsilons(str(resolved(characters.expression(text), alphabet, marks)))
    expression = _core.Expression.parse(working, text, "default")
    if counts_matches or context.facts().is_boolean:
        return expression
    return wrap(expression).star_normal_form().expression(wrap(context))._core
