"""How the values of a series grow, and the automaton with outputs of one that takes finitely many."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

from vcsn import _core
from vcsn._automaton.base import Base
from vcsn._config import limit, limits
from vcsn._errors import Error, LimitError, MissingStructureError, natural
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn

# Past these, `dfao` of an automaton with few enough states looks for growth before it goes on.
_STATES_BEFORE_SEARCH, _DIGITS_BEFORE_SEARCH, _MOST_SEARCHED = 200_000, 100, 2000
_WORDS_SEARCHED = 60


class Growth(Base):
    __slots__ = ()

    def dfao(self, max_states: int | None = None) -> vcsn.automaton:
        """The minimal deterministic automaton with outputs: its weights are final weights only.

        Its states are the non-zero reachable vectors of the reduced series. Requires exact weights
        and finitely many values. Otherwise it says along which words they are unbounded, if a short search
        finds some, or stops at `max_states` or at a size limit.
        Cost: a right pass of `reduce`, then one sparse product for each state found.

        >>> vcsn.Z.expression("(0+<-1>1)*").standard().dfao().final_weights()
        {0: 1, 1: -1}
        """
        most = sys.maxsize if max_states is None else natural("max_states", max_states)
        if self._core.context().facts().is_rational and self._core.size()[0] <= _MOST_SEARCHED:
            try:
                with limits(digits=min(limit("digits"), _DIGITS_BEFORE_SEARCH)):
                    return wrap(_core.dfao(self._core, min(most, _STATES_BEFORE_SEARCH), None))
            except LimitError as error:
                from vcsn._sequences import growth

                if witness := growth.witness_nearby(wrap(self._core), _WORDS_SEARCHED):
                    start, cycle, end = witness
                    why = f"the values are unbounded, along u v^k w with u = {start}, v = {cycle} and w = {end}"
                    if self._core.context().has_numeration():
                        why += "; padded and invalid words count here, as they do not in is_bounded()"
                    # A caller who sets a bound is ready for a `LimitError`.
                    if max_states is not None:
                        raise LimitError(f"{error}; but no limit is enough: {why}") from None
                    raise Error(f"there is no automaton with outputs: {why}") from None
        return wrap(_core.dfao(self._core, most, None))

    def growth_witness(self) -> tuple[vcsn.label, vcsn.label, vcsn.label] | None:
        r"""Words `(u, v, w)` such that the weights of u v^k w are proved unbounded; `None` if all are bounded.

        In a numeration system, only valid words with no padding count; without one, all words do.
        Requires integer values, over `z` or `q`.
        Cost: that of `dfao` if the values are bounded, and else a search that may be as long.

        >>> vcsn.Z.expression("0*1(<2>0)*").standard().growth_witness()
        (1, 0, \e)
        """
        context = self._core.context()
        if not context.facts().is_rational:
            raise MissingStructureError(f"growth needs weights in z or q, not {context.weightset()}")
        from vcsn._sequences import arithmetic, growth

        return growth.witness(arithmetic.on_numbers(wrap(self._core)))

    def is_bounded(self) -> bool:
        """Whether the weights of all words are within some bound.

        Preconditions and Cost: those of `growth_witness`.

        >>> vcsn.Z.expression("(0+<-1>1)*").standard().is_bounded()
        True
        """
        return self.growth_witness() is None

    def along(self, u: object, v: object, w: object = "") -> vcsn.automaton:
        """The series on the one letter `a` that gives a^k the weight of u v^k w.

        Requires one tape, or tapes of letters. Cost: `proper` on a copy of this automaton for each letter.

        >>> vcsn.Z.expression("(0+1)*1(0+1)*").standard().along("1", "01").weights_by_length(4)
        [1, 2, 3, 4]
        """
        from vcsn._sequences import growth

        return growth.along(wrap(self._core), u, v, w)

    def minimal_polynomial(self, word: object) -> list[Any]:
        """That of the matrix of `word` in the reduced form, lowest degree first. Its roots are the rates of
        growth along the word.

        Requires `z`, `q` or a prime field. Cost: `reduce`, then O(n m) for each letter and each degree.

        >>> vcsn.Z.expression("(0+1)*1(0+1)*").standard().minimal_polynomial("1")
        [1, -2, 1]
        """
        from vcsn._sequences import growth

        return growth.minimal_polynomial(wrap(self._core), word)

    def to_integers(self) -> vcsn.automaton:
        """The same series over `z`, with as few states as its rank.

        Requires `z` or `q`, and integer values: the error names a word that has another.
        Cost: `canonical`, then a lattice on its states.

        >>> vcsn.Q.expression("<1/2>(a(<2>a)*<2>)", "none").standard().to_integers()("aa")
        2
        """
        from vcsn._sequences import growth

        return growth.to_integers(wrap(self._core))
