"""Words that send all the states to one."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vcsn import _core
from vcsn._automaton.base import Base
from vcsn._errors import Error, MissingStructureError, text
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn


class Synchronizing(Base):
    __slots__ = ()

    def is_synchronized_by(self, word: object) -> bool:
        """Whether `word` sends all the states to one.

        Requires one transition wherever the word goes. Cost: O(n) for each letter.

        >>> vcsn.context("lal(ab), b").cerny(3).is_synchronized_by("baab")
        True
        """
        return _core.is_synchronized_by(self._core, [word])

    def is_synchronizing(self) -> bool:
        """Whether there is such a word. Initial and final states play no part.

        Cost: that of `synchronizing_word`.

        >>> vcsn.context("lal(ab), b").double_ring(3, []).is_synchronizing()
        False
        """
        return _core.synchronizing_word(self._core, "cycle") is not None

    def synchronizing_word(self, algo: str = "greedy") -> vcsn.label:
        """A word that sends all the states to one, made by merging pairs.

        `greedy` (or `eppstein`) merges the nearest pair; `cycle` prefers the state last merged into;
        `synchrop` leaves the least sum of distances, and `synchropl` adds the word's length to it;
        `fastsynchro` tries single letters first. Requires no choice of transitions, and such a word.
        Cost: O(n^3) for the first two, O(k n^4) for the last and O(n^5) for the others; exponential
        at worst where transitions are missing.

        >>> len(vcsn.context("lal(ab), b").cerny(10).synchronizing_word("cycle"))
        81
        """
        if _core.deterministic_count(self._core) < self.state_number():
            raise MissingStructureError("synchronizing_word needs a deterministic automaton")
        word = _core.synchronizing_word(self._core, text("algo", algo))
        if word is None:
            raise Error("the automaton is not synchronizing: no word sends all its states to one")
        return wrap(word)

    def pair(self, keep_initials: bool = False) -> vcsn.automaton:
        """The automaton of the unordered pairs of states, none initial or final.

        State 0 stands for all the merged pairs; with `keep_initials`, the states of this automaton do.
        Cost: O(k n^2).

        >>> vcsn.context("lal(ab), b").cerny(3).pair().state_names()
        ['0', '0, 1', '0, 2', '1, 2']
        """
        return wrap(_core.pair(self._core, bool(keep_initials)))
