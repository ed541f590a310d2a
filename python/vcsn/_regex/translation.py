"""From the tree of a pattern to our syntax."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from vcsn._config import check
from vcsn._regex.grammar import Assertion, Choice, Leaf, Product, Repeat, Tag, Tree

NOTHING = "\\z"


def one_of(characters: Iterable[str]) -> str:
    codes = "".join(f"\\u{{{ord(character):x}}}" for character in sorted(characters))
    return f"[{codes}]" if codes else NOTHING


def quoted(name: str) -> str:
    return "'" + name.replace("\\", "\\\\").replace("'", "\\'") + "'"


def _checked(text: str) -> str:
    check("expression_size", len(text) // 8)
    return text


def _sum(terms: Iterable[str]) -> str:
    kept = [term for term in terms if term != NOTHING]
    return _checked(f"({'+'.join(kept)})") if kept else NOTHING


def _product(*factors: str) -> str:
    return NOTHING if NOTHING in factors else _checked(f"({''.join(factors)})") if factors else "\\e"


def _power(text: str, least: int, most: int | None) -> str:
    suffixes = {(0, 1): "?", (0, None): "*", (1, None): "{+}"}
    return f"({text})" + suffixes.get((least, most), f"{{{least},{'' if most is None else most}}}")


class Translation:
    """Where `counts_matches`, a repetition without a bound takes no empty turn beyond those that it must."""

    def __init__(self, spellings: Mapping[Leaf | Tag, str], counts_matches: bool) -> None:
        self._spellings, self._counts_matches = spellings, counts_matches

    def whole(self, tree: Tree) -> str:
        if isinstance(tree, Leaf):
            return self._spellings[tree]
        if isinstance(tree, Tag):
            return self._spellings.get(tree) or quoted(tree.name)
        if isinstance(tree, Choice):
            return _sum(map(self.whole, tree.parts))
        if isinstance(tree, Product):
            return _product(*map(self.whole, tree.parts))
        if self._counts_matches and tree.most is None and self._empty(tree.part) != NOTHING:
            further = _power(self._not_empty(tree.part), 0, None)
            return _product(_power(self.whole(tree.part), tree.least, tree.least), further)
        return _power(self.whole(tree.part), tree.least, tree.most)

    def _empty(self, tree: Tree) -> str:
        """The matches that read nothing."""
        if isinstance(tree, Leaf | Tag):
            return self.whole(tree) if isinstance(tree, Assertion) else NOTHING
        if isinstance(tree, Choice):
            return _sum(map(self._empty, tree.parts))
        if isinstance(tree, Product):
            return _product(*map(self._empty, tree.parts))
        once = self._empty(tree.part)
        if once == NOTHING:
            return NOTHING if tree.least else "\\e"
        return _power(once, tree.least, tree.least if tree.most is None else tree.most)

    def _not_empty(self, tree: Tree) -> str:
        """The other matches."""
        if isinstance(tree, Leaf | Tag):
            return NOTHING if isinstance(tree, Assertion) else self.whole(tree)
        if isinstance(tree, Choice):
            return _sum(map(self._not_empty, tree.parts))
        if isinstance(tree, Repeat):
            return self._not_empty_turns(tree)
        # By the first part that reads a letter.
        terms, before = [], "\\e"
        for index, part in enumerate(tree.parts):
            terms.append(_product(before, self._not_empty(part), *map(self.whole, tree.parts[index + 1 :])))
            before = _product(before, self._empty(part))
            if before == NOTHING:
                break
        return _sum(terms)

    def _not_empty_turns(self, tree: Repeat) -> str:
        whole, empty, first = self.whole(tree.part), self._empty(tree.part), self._not_empty(tree.part)
        if tree.most == 0 or empty == NOTHING:
            return NOTHING if tree.most == 0 else _power(whole, max(tree.least, 1), tree.most)
        most = tree.least if tree.most is None else tree.most
        check("expression_size", most * len(whole) // 8)
        bounded = _sum(
            _product(_power(empty, turn, turn), first, _power(whole, max(tree.least - turn - 1, 0), most - turn - 1))
            for turn in range(most)
        )
        if tree.most is not None:
            return bounded
        return _product(_sum([bounded, _product(_power(empty, most, most), first)]), _power(first, 0, None))
