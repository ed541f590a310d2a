"""Reduction and equivalence, by linear algebra."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, overload

from vcsn import _core
from vcsn._automaton.base import Base, certified
from vcsn._errors import Error, real
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn


def _checked(tolerance: float | None) -> float | None:
    return None if tolerance is None else real("the tolerance", tolerance)


class Reducing(Base):
    __slots__ = ()

    def _reduce(self, direction: str, tolerance: float | None, certificate: bool, path: str = "auto") -> Any:
        return certified(_core.reduce(self._core, direction, _checked(tolerance), bool(certificate), path), certificate)

    @overload
    def reduce(
        self, direction: str = "auto", *, tolerance: float | None = None, certificate: Literal[False] = False
    ) -> vcsn.automaton: ...
    @overload
    def reduce(
        self, direction: str = "auto", *, tolerance: float | None = None, certificate: Literal[True]
    ) -> tuple[vcsn.automaton, list[vcsn.conjugacy]]: ...
    def reduce(self, direction: str = "auto", *, tolerance: float | None = None, certificate: bool = False) -> Any:
        """An equivalent automaton with the fewest states. It is trim; the zero series has none.

        `direction` is the order of the passes, `right_left` or `left_right`. `auto` is `right_left` up to
        64 states (16 over `h`), over doubles and with a certificate. Otherwise it may take the order
        and the bases that cost least, which depend on the input alone. `tolerance` is the
        relative size below which doubles count as zero, 1e-10 by default; their result is checked
        against the input, and keeps more states rather than a wrong weight. Other weights are exact.
        With `certificate`, returns `(result, conjugacies)`.

        Empty transitions are removed first, unless a certificate is asked for.
        Requires `z` or a division ring: `q`, `f2`, `fp(p)`, `h`, `r`, `c`.
        Cost: O(k n^3) operations at worst, and far less on sparse automata.

        >>> e = vcsn.context("lal(ab), q").expression("<2>(<3>a+<5>b+<7>a)*<11>", "associative")
        >>> print(e.standard().reduce())
        context = letterset<char_letters(ab)>, q
        $ -> 0 <2>
        0 -> $ <11>
        0 -> 0 <10>a, <5>b
        """
        if direction not in ("auto", "right_left", "left_right"):
            raise Error(f"unknown direction {direction!r}: expected one of right_left, left_right, auto")
        return self._reduce(direction, tolerance, certificate)

    @overload
    def left_reduce(self, *, tolerance: float | None = None, certificate: Literal[False] = False) -> vcsn.automaton: ...
    @overload
    def left_reduce(
        self, *, tolerance: float | None = None, certificate: Literal[True]
    ) -> tuple[vcsn.automaton, list[vcsn.conjugacy]]: ...
    def left_reduce(self, *, tolerance: float | None = None, certificate: bool = False) -> Any:
        """One pass: the restriction to the span of the vectors that words reach from the start.

        Preconditions and Cost: those of `reduce`.

        >>> vcsn.Q.expression("ab+ac").standard().left_reduce().state_number()
        4
        """
        return certified(_core.left_reduce(self._core, _checked(tolerance), bool(certificate)), certificate)

    @overload
    def right_reduce(
        self, *, tolerance: float | None = None, certificate: Literal[False] = False
    ) -> vcsn.automaton: ...
    @overload
    def right_reduce(
        self, *, tolerance: float | None = None, certificate: Literal[True]
    ) -> tuple[vcsn.automaton, list[vcsn.conjugacy]]: ...
    def right_reduce(self, *, tolerance: float | None = None, certificate: bool = False) -> Any:
        """One pass: `left_reduce` on the transpose, which leaves states with independent series.

        Preconditions and Cost: those of `reduce`.

        >>> vcsn.Q.expression("ac+bc").standard().right_reduce().state_number()
        3
        """
        return certified(_core.right_reduce(self._core, _checked(tolerance), bool(certificate)), certificate)

    def rank(self, *, tolerance: float | None = None) -> int:
        """The number of states of `reduce()`, proved but not built.

        Preconditions and Cost: those of `reduce`.

        >>> vcsn.Z.expression("(a+b)*b(<2>a+<2>b)*").standard().rank()
        2
        """
        return _core.rank(self._core, _checked(tolerance))

    def is_equivalent(self, other: vcsn.automaton | vcsn.expression, *, tolerance: float | None = None) -> bool:
        """Whether both give every word the same weight. Doubles differ only if a word is found whose
        weights differ by more than `tolerance`, 1e-10 by default, explains.
        Over tropical weights and `log` it is 1e-9, of a cost or of the logarithm of a probability.

        It always answers over `b`, `z` and division rings. Over tropical weights and `log`, it requires automata
        that are unambiguous, acyclic or soon determinized; and of transducers, that they are functional or of
        bounded lag. Otherwise it answers if they are bisimilar, or differ on their first words.
        Cost: one pass of `reduce` on the difference, which stops at the first witness;
        over `b`, subsets and then antichains, exponential at worst.

        >>> a = vcsn.Z.expression("a(ba)*").standard()
        >>> a.is_equivalent(vcsn.Q.expression("(ab)*a").standard())
        True
        """
        left, right = self._joined(other)
        return _core.is_equivalent(left, right, _checked(tolerance))

    def distinguishing_word(
        self, other: vcsn.automaton | vcsn.expression, *, tolerance: float | None = None
    ) -> vcsn.label | None:
        """A shortest word whose weights differ, or `None` if there is none. Over doubles, a difference
        that grows slowly past the `tolerance` may be shown by a longer one, as may one between transducers.

        Preconditions and Cost: those of `is_equivalent`, then a breadth-first search.

        >>> vcsn.Z.expression("a*").standard().distinguishing_word(vcsn.Z.expression("a{,2}"))
        aaa
        """
        left, right = self._joined(other)
        word = _core.distinguishing_word(left, right, _checked(tolerance))
        return None if word is None else wrap(word)

    def counterexample(self, other: vcsn.automaton | vcsn.expression) -> vcsn.label | None:
        """A shortest word that this automaton accepts and `other` does not, or `None`.

        Requires Boolean weights. Cost: a search on antichains of subsets, exponential at worst.

        >>> vcsn.B.expression("a*").automaton().counterexample(vcsn.B.expression("(aa)*+a"))
        aaa
        """
        word = _core.counterexample(*self._joined_as_graphs(other))
        return None if word is None else wrap(word)

    def is_included(self, other: vcsn.automaton | vcsn.expression) -> bool:
        """Whether `other` accepts every word that this automaton does.

        Preconditions and Cost: those of `counterexample`.

        >>> vcsn.B.expression("(aa)*").automaton().is_included(vcsn.B.expression("a*"))
        True
        """
        return _core.is_included(*self._joined_as_graphs(other))

    def is_universal(self) -> bool:
        """Whether every word on the letters of the context is accepted.

        Preconditions and Cost: those of `counterexample`.

        >>> vcsn.B.expression("(a*b)*a*").automaton().is_universal()
        True
        """
        return _core.is_universal(self._core)
