"""Anchors and word boundaries inside a pattern.

Each is first a letter of its own, a mark. A transducer then erases the marks, and lets a word through only
if each of its assertions holds between the two characters around it. `re` itself says where one holds.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

from vcsn import _core
from vcsn._regex.grammar import Leaf
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn

# One text of each kind that can follow a place. To `$`, a last line feed is not like the others.
_END, _LAST_LINE_FEED, _INNER_LINE_FEED = "", "\n", "\n."
_FUTURES = frozenset([_END, _LAST_LINE_FEED, _INNER_LINE_FEED, "a", "é", "."])


def _kind(character: str) -> str:
    """A character that no assertion tells from this one."""
    if re.match(r"\w", character):
        return "a" if character.isascii() else "é"
    return character if character == "\n" else "."


def _steps(character: str) -> list[tuple[str, frozenset[str]]]:
    """Each future that starts with `character`, and those that it allows next."""
    if character == "\n":
        return [(_LAST_LINE_FEED, frozenset([_END])), (_INNER_LINE_FEED, _FUTURES - {_END})]
    return [(_kind(character), _FUTURES)]


def _eraser(alphabet: Collection[str], marks: Mapping[Leaf, str], weightset: str) -> vcsn.automaton:
    """A state holds the kind of the last character, and the futures that the marks since then allow."""
    states = [("", _FUTURES)]
    rows: list[tuple[int, tuple[str, str], int]] = []
    for source, (past, futures) in enumerate(states):
        moves = [
            ((character, character), (_kind(character), allowed))
            for character in alphabet
            for future, allowed in _steps(character)
            if future in futures
        ]
        for assertion, mark in marks.items():
            allowed = frozenset(future for future in futures if assertion.compiled().match(past + future, len(past)))
            moves += [((mark, ""), (past, allowed))] if allowed else []
        for label, state in moves:
            if state not in states:
                states.append(state)
            rows.append((source, label, states.index(state)))
    finals = [number for number, (_, futures) in enumerate(states) if _END in futures]
    context = wrap(_core.Context.parse(f"lat<lan_char, lan_char>, {weightset}"))
    return context.from_transitions(rows, [0], finals, len(states))


def resolved(marked: vcsn.expression, alphabet: Collection[str], marks: Mapping[Leaf, str]) -> vcsn.expression:
    """The expression without marks that keeps the matches in which all assertions hold."""
    eraser = _eraser(alphabet, marks, marked._core.context().weightset())
    return (marked.automaton() @ eraser).project(1).trim().proper().minimize().expression()
