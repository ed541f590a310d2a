"""What the least words with independent vectors give: a canonical form, a proof of the rank, and recurrences."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vcsn import _core
from vcsn._automaton.base import Base
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn


class Forms(Base):
    __slots__ = ()

    def canonical(self) -> vcsn.automaton:
        r"""The reduced automaton whose states are the shortlex-least prefixes with independent vectors.

        States are named by those words. Two automata of one series, on one alphabet, give results that are
        `==` and hash alike. Requires `q` or a prime field; a series over `z` gets its form over `q`.
        Cost: `reduce`, then O(k r^3) for rank r, for each prime that its weights take.

        >>> vcsn.Z.expression("(0+1)*1(0+1)*").standard().canonical().state_names()
        ['\\e', '1']
        """
        form, words = _core.canonical(self._core, False)
        return wrap(_core.with_names(form, [str(wrap(word)) for word in words]))

    def minimality_certificate(self) -> vcsn.minimality_certificate:
        r"""As many prefixes and suffixes as the rank, whose Hankel block is invertible.

        Requires `z`, `q` or a prime field. Cost: `reduce`, then O(k r^3) for rank r.

        >>> proof = vcsn.Z.expression("(0+1)*1(0+1)*").standard().minimality_certificate()
        >>> proof.prefixes, proof.suffixes, proof.holds()
        ([\e, 1], [\e, 1], True)
        """
        from vcsn._linear.minimality import minimality_certificate

        prefixes, suffixes = (list(map(wrap, words)) for words in _core.hankel_basis(self._core))
        return minimality_certificate(wrap(self._core), prefixes, suffixes)

    def recurrences(self) -> vcsn.recurrences:
        """The relations that give each f(k^e n + r) by the least such subsequences that are independent.

        Requires a sequence in a base k, over `z`, `q` or a prime field. Cost: that of `canonical`.

        >>> vcsn.Z.expression("(0+1)*1(0+1)*").standard().recurrences()
        f(2n) = f(n)
        f(4n+1) = f(2n+1)
        f(4n+3) = -f(n) + 2f(2n+1)
        """
        from vcsn._sequences.relations import relations_of

        return relations_of(wrap(self._core))
