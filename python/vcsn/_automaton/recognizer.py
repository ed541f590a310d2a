"""The table of successors of an automaton, which is built once it has been asked enough to repay that."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vcsn import _core
from vcsn._fast_paths import takes
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn

# A table takes about as long for this many transitions as the general evaluation for one word, and for one more
# letter. Estimates, which change only speed.
_TRANSITIONS_PER_WORD, _TRANSITIONS_PER_LETTER = 500, 4
# One that must first be determinized takes so many times as long for each transition, and gets no more than these.
_DETERMINIZING, _MOST_TRANSITIONS = 8, 2_000_000
# If its subsets were too many, it is tried again once the words have cost so many times as much.
_PATIENCE = 4


class Recognizer:
    __slots__ = ("_automaton", "_bits", "_due", "_is_boolean", "_spent", "table")

    def __init__(self, automaton: _core.Automaton | None) -> None:
        """`None` stands for a lazy automaton, which gets no table."""
        self._automaton = automaton
        self._is_boolean = automaton is not None and automaton.context().facts().is_boolean
        self._spent = 0
        self._due = 0 if automaton is None else sum(automaton.size())
        self._bits: tuple[vcsn.weight, vcsn.weight] | None = None
        self.table: _core.Successors | None = None

    def pay(self, words: list[object]) -> None:
        """Counts these words as read by the general evaluation, and builds the table when it is due."""
        automaton = self._automaton
        if automaton is None or not words or not isinstance(words[0], str | list):
            return
        self._spent += len(words) * (_TRANSITIONS_PER_WORD + _TRANSITIONS_PER_LETTER * len(words[0]))
        if self._spent < self._due:
            return
        if self._is_boolean:
            context = wrap(automaton.context())
            self._bits = context.weight_zero(), context.weight_one()
        spare = min(self._spent // _DETERMINIZING, _MOST_TRANSITIONS)
        self.table, self._due = _core.successors(automaton, spare), _PATIENCE * self._spent
        if self.table is not None or spare == _MOST_TRANSITIONS or not _core.suits_successors(automaton):
            self._automaton = None

    def weights(self, words: list[object]) -> tuple[list[vcsn.weight], list[int]] | None:
        """Over `b`, the weights of the words, and the places of those that the table cannot tell."""
        if self._is_boolean:
            self.pay(words)
        if self.table is None or self._bits is None or not takes("successor_table"):
            return None
        return self.table.weights(words, *self._bits)
