"""The grammar of `re`: from a pattern to its tree."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from vcsn._errors import Error, warn


@dataclass(frozen=True)
class Leaf:
    """What matches one character, or as an `Assertion` one place."""

    source: str
    flags: str

    def compiled(self) -> re.Pattern[str]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FutureWarning)
            return re.compile(f"(?{self.flags}:{self.source})")

    def in_ascii(self) -> re.Pattern[str]:
        """With the flag on the whole, since `search` overlooks one on a group."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FutureWarning)
            return re.compile(self.source, re.ASCII)


class Assertion(Leaf):
    def is_start(self) -> bool:
        return self.source in ("^", "\\A")

    def is_end(self) -> bool:
        return self.source in ("$", "\\Z", "\\z")


@dataclass(frozen=True)
class Tag:
    """A letter of several characters."""

    name: str


@dataclass(frozen=True)
class Product:
    parts: tuple[Tree, ...]


@dataclass(frozen=True)
class Choice:
    parts: tuple[Tree, ...]


@dataclass(frozen=True)
class Repeat:
    part: Tree
    least: int
    most: int | None


Tree = Leaf | Tag | Product | Choice | Repeat
EMPTY_WORD = Product(())

_FLAGS = {"a": re.ASCII, "i": re.IGNORECASE, "m": re.MULTILINE, "s": re.DOTALL, "x": re.VERBOSE}
_COMMENT = r"\(\?\#(?:\\.|[^\\)])*\)|\(\?[aiLmsux]+\)"
_IGNORED = re.compile(f"(?:{_COMMENT})*", re.DOTALL)
_IGNORED_IF_VERBOSE = re.compile(rf"(?:{_COMMENT}|[ \t\n\r\v\f]|\#(?:\\.|[^\\\n])*)*", re.DOTALL)
_QUANTIFIER = re.compile(r"(?:(?P<sign>[*+?])|\{(?!\})(?P<least>[0-9]*)(?:,(?P<most>[0-9]*))?\})(?P<manner>[?+]?)")
_BOUNDS = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_GROUP = re.compile(r"\((?:\?P<[^>]*>|\?(?P<on>[aiLmsux]*)(?:-(?P<off>[imsx]+))?:)?")
_ASSERTION = re.compile(r"[$^]|\\[AbBZz]")
_LEAF = re.compile(
    r"\[\^?\]?(?:\\.|[^\\\]])*\]|\\(?:x..|u.{4}|U.{8}|N\{[^}]*\}|0[0-7]{0,2}|[0-7]{3}|.)|.",
    re.DOTALL,
)
_WORD = re.compile(r"(?:\\[^\w\s]|[^][\s\\.^$*+?{}|()]){2,}")
_REFUSED = [
    (re.compile(r"\\(?![0-7]{3})[1-9]|\(\?P="), "backreferences are not supported: they are not regular"),
    (re.compile(r"\(\?<?[=!]"), "look-around is not supported"),
    (re.compile(r"\(\?>"), "atomic groups are not supported"),
    (re.compile(r"\(\?\("), "conditional groups are not supported"),
]


class _Parser:
    """Reads a pattern that `re` has found valid."""

    def __init__(self, pattern: str, tags: Iterable[str], has_words: bool) -> None:
        self._pattern, self._position, self._has_words = pattern, 0, has_words
        # A tag is found by longest match. What `re` would take for an operator in it needs its escape.
        spellings = {re.sub(r"[][\\.^$*+?{}|()]", r"\\\g<0>", tag): tag for tag in tags}
        self._tags = sorted(spellings.items(), key=lambda pair: -len(pair[0]))

    def _take(self, token: re.Pattern[str]) -> re.Match[str] | None:
        found = token.match(self._pattern, self._position)
        self._position = found.end() if found else self._position
        return found

    def _refusal(self, why: str) -> Error:
        return Error(f"{why}, at position {self._position} of the regular expression")

    def choice(self, flags: frozenset[str]) -> Tree:
        """Also passes the parenthesis that ends it."""
        branches = [self._product(flags)]
        while self._pattern.startswith("|", self._position):
            self._position += 1
            branches.append(self._product(flags))
        self._position += 1
        return branches[0] if len(branches) == 1 else Choice(tuple(branches))

    def _product(self, flags: frozenset[str]) -> Tree:
        parts: list[Tree] = []
        while True:
            self._take(_IGNORED_IF_VERBOSE if "x" in flags else _IGNORED)
            if self._pattern[self._position : self._position + 1] in ("", "|", ")"):
                return parts[0] if len(parts) == 1 else Product(tuple(parts))
            quantifier = self._take(_QUANTIFIER)
            parts.append(self._repeated(parts.pop(), quantifier) if quantifier else self._atom(flags))

    def _repeated(self, part: Tree, quantifier: re.Match[str]) -> Tree:
        if quantifier["manner"] == "+":
            self._position = quantifier.start()
            raise self._refusal("possessive quantifiers are not supported")
        if quantifier["sign"]:
            return Repeat(part, *_BOUNDS[quantifier["sign"]])
        most = quantifier["least"] if quantifier["most"] is None else quantifier["most"]
        return Repeat(part, int(quantifier["least"] or 0), int(most) if most else None)

    def _atom(self, flags: frozenset[str]) -> Tree:
        for token, why in _REFUSED:
            if token.match(self._pattern, self._position):
                raise self._refusal(why)
        if group := self._take(_GROUP):
            turned_on = set(group["on"] or "")
            turned_off = set(group["off"] or "") | ({"a", "u"} if "u" in turned_on else set())
            return self.choice(frozenset((flags | turned_on) - turned_off))
        if self._has_words and "i" in flags:
            raise self._refusal("the letters of this rule are words or phones, whose case cannot be ignored")
        if self._has_words and (word := self._take(_WORD)):
            if _QUANTIFIER.match(self._pattern, self._position):
                raise self._refusal(f"'{word[0]}' is one letter of this rule: to repeat all of it, write ({word[0]})")
            return Tag(re.sub(r"\\(.)", r"\1", word[0]))
        for spelling, tag in self._tags:
            if self._pattern.startswith(spelling, self._position):
                self._position += len(spelling)
                return Tag(tag)
        kept = "".join(sorted(flags - {"x"}))
        if assertion := self._take(_ASSERTION):
            return Assertion(assertion[0], kept)
        leaf = self._take(_LEAF)
        return Leaf(leaf[0] if leaf else "", kept)


def parsed(pattern: str, tags: Iterable[str] = (), has_words: bool = False) -> Tree:
    """The tree of `pattern`, in which each of the `tags` is one letter."""
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always")
        try:
            flags = re.compile(pattern).flags
        except (re.error, OverflowError, ValueError) as error:
            raise Error(f"invalid regular expression: {error}") from None
    if any(doubt.category is FutureWarning for doubt in doubts) and re.search(r"\[:|&&|\|\||~~", pattern):
        warn("as to re, a class has no POSIX name and no operation here: [, &&, || and ~~ in it are characters")
    return _Parser(pattern, tags, has_words).choice(frozenset(name for name, bit in _FLAGS.items() if flags & bit))


def leaves(tree: Tree) -> Iterator[Leaf]:
    if isinstance(tree, Leaf):
        yield tree
    elif isinstance(tree, Repeat):
        yield from leaves(tree.part)
    elif not isinstance(tree, Tag):
        for part in tree.parts:
            yield from leaves(part)


def without_outer_anchors(tree: Tree, is_first: bool = True, is_last: bool = True) -> Tree:
    """`tree` without the anchors that hold in every whole match, since nothing is read beyond them."""
    if isinstance(tree, Assertion):
        return EMPTY_WORD if (is_first and tree.is_start()) or (is_last and tree.is_end()) else tree
    if isinstance(tree, Choice):
        return Choice(tuple(without_outer_anchors(part, is_first, is_last) for part in tree.parts))
    if isinstance(tree, Product):
        readers = [index for index, part in enumerate(tree.parts) if not isinstance(part, Assertion)]
        first, last = (readers[0], readers[-1]) if readers else (len(tree.parts), 0)
        return Product(
            tuple(
                without_outer_anchors(part, is_first and index <= first, is_last and index >= last)
                for index, part in enumerate(tree.parts)
            )
        )
    return tree
