"""The structural properties of an automaton."""

from __future__ import annotations

from vcsn import _core
from vcsn._automaton.base import Base


class Properties(Base):
    __slots__ = ()

    def is_accessible(self) -> bool:
        """Whether the initial states reach every state.

        Cost: linear.

        >>> vcsn.B.expression("ab").standard().is_accessible()
        True
        """
        return _core.accessible_count(self._core) == self.state_number()

    def is_coaccessible(self) -> bool:
        """Whether every state reaches a final state.

        Cost: linear.

        >>> vcsn.B.expression("ab").standard().complete().is_coaccessible()
        False
        """
        return _core.coaccessible_count(self._core) == self.state_number()

    def is_trim(self) -> bool:
        """Whether every state is accessible and coaccessible.

        Cost: linear.

        >>> vcsn.B.expression("ab").standard().is_trim()
        True
        """
        return _core.useful_count(self._core) == self.state_number()

    def is_useless(self) -> bool:
        """Whether no path leads from an initial state to a final one.

        Cost: linear.

        >>> vcsn.B.expression("ab&ba").automaton().is_useless()
        True
        """
        return _core.useful_count(self._core) == 0

    def is_empty(self) -> bool:
        """Whether there is no state.

        Cost: constant.

        >>> vcsn.B.expression("ab&ba").automaton().trim().is_empty()
        True
        """
        return self.state_number() == 0

    def is_complete(self) -> bool:
        """Whether there is an initial state, and every state has every letter and no other label.

        Cost: linear.

        >>> vcsn.B.expression("(a+b)*").standard().is_complete()
        True
        """
        return _core.is_complete(self._core)

    def is_deterministic(self) -> bool:
        """Whether labels are letters, and there is at most one initial state and no choice.

        Cost: linear.

        >>> vcsn.B.expression("ab+ac").standard().is_deterministic()
        False
        """
        return _core.is_deterministic(self._core)

    def is_codeterministic(self) -> bool:
        """Whether the transpose is deterministic.

        Cost: linear.

        >>> vcsn.B.expression("ab").standard().is_codeterministic()
        True
        """
        return _core.is_deterministic(_core.transpose(self._core))

    def is_ambiguous(self) -> bool:
        """Whether some word has two accepting paths. Requires no empty transition.

        Cost: O(m^2).

        >>> vcsn.B.expression("a*a*").standard().is_ambiguous()
        True
        """
        return _core.ambiguous_word(self._core) is not None

    def is_standard(self) -> bool:
        """Whether there is one initial state, of weight one, and nothing enters it.

        Cost: linear.

        >>> vcsn.B.expression("a*").automaton().is_standard()
        False
        """
        return _core.is_standard(self._core)

    def is_costandard(self) -> bool:
        """Whether there is one final state, of weight one, and nothing leaves it.

        Cost: linear.

        >>> vcsn.B.expression("a*b").standard().is_costandard()
        True
        """
        return _core.is_costandard(self._core)

    def is_normalized(self) -> bool:
        """Whether the automaton is both standard and costandard.

        Cost: linear.

        >>> vcsn.B.expression("a*").thompson().is_normalized()
        True
        """
        return self.is_standard() and self.is_costandard()

    def is_proper(self) -> bool:
        """Whether there is no empty transition.

        Cost: linear.

        >>> vcsn.B.expression("a*").thompson().is_proper()
        False
        """
        return _core.is_proper(self._core)

    def is_eps_acyclic(self) -> bool:
        """Whether there is no cycle of empty transitions.

        Cost: linear.

        >>> vcsn.B.expression("a**").thompson().is_eps_acyclic()
        False
        """
        return _core.is_eps_acyclic(self._core)

    def is_out_sorted(self) -> bool:
        """Whether the transitions of each state are stored by label, then by target: they always are.

        Cost: constant.

        >>> vcsn.B.expression("b+a").standard().is_out_sorted()
        True
        """
        return True

    def is_cycle_ambiguous(self) -> bool:
        """Whether some state, even a useless one, has two cycles with one label.

        Requires letters as labels. Cost: O(m^2).

        >>> vcsn.B.expression("(a+aa)*").automaton().is_cycle_ambiguous()
        True
        """
        return _core.is_cycle_ambiguous(self._core)

    def has_twins_property(self) -> bool:
        """Whether two useful states that one word reaches give equal weights to each word that loops on both.

        Requires letters as labels, weights that commute, and no cycle ambiguity. Cost: O(m^2).

        >>> vcsn.context("lal, zmin").expression("(<1>a)*b+(<2>a)*c").automaton().has_twins_property()
        False
        """
        return _core.has_twins_property(self._core)

    def has_lightening_cycle(self) -> bool:
        """Whether an accessible cycle makes paths lighter: a negative one over `zmin`, one below 1 over `r`.

        Requires weights with an order. Cost: O(n m) at worst.

        >>> vcsn.Q.expression("(<1/2>a)*").automaton().has_lightening_cycle()
        True
        """
        return _core.has_lightening_cycle(self._core)

    def is_valid(self) -> bool:
        """Whether every cycle of empty transitions has a star, so that words have a weight.

        Cost: that of `proper`.

        >>> vcsn.Z.expression("a**").thompson().is_valid()
        False
        """
        return _core.is_valid(self._core)

    def is_letterized(self) -> bool:
        """Whether no label is longer than a letter.

        Cost: linear.

        >>> vcsn.context("law_char, b").expression("ab").standard().is_letterized()
        False
        """
        return _core.is_letterized(self._core)

    def is_realtime(self) -> bool:
        """Whether every label is one letter.

        Cost: linear.

        >>> vcsn.B.expression("ab").standard().is_realtime()
        True
        """
        return _core.is_realtime(self._core)
