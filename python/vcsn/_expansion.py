"""Expansions of expressions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vcsn import _core, _pickles
from vcsn._assembly import expansion_of
from vcsn._errors import expect, natural
from vcsn._linear_combination import Combination
from vcsn._values import core_of, is_scalar, wrap

if TYPE_CHECKING:
    import vcsn


class expansion(Combination[_core.Expansion], core=_core.Expansion):
    r"""A constant term plus, for each first letter, the polynomial of what may follow.

    It has `+`, `-`, `&`, `~`, `//`, `|`, `@`, and `*` by a weight.

    >>> 2 * vcsn.Z.expression("a*+ab").expansion()
    <2> + a.[<2>b + <2>a*]
    """

    __slots__ = ()

    def __init__(self, expression: vcsn.expression) -> None:
        self._core = core_of("the argument", expression, _core.Expression).expansion()

    def _converted(self, context: _core.Context, identities: str | None) -> expansion:
        return expansion_of(context, identities or "default", self.constant_term(), self.derivatives())

    def _coerce(self, other: object) -> expansion:
        return expect("the operand", other, expansion)

    def constant_term(self) -> vcsn.weight:
        """The weight of the empty word.

        Cost: linear.

        >>> vcsn.Z.expression("<3>a*").expansion().constant_term()
        3
        """
        return wrap(self._core.constant())

    def derivatives(self) -> dict[str, vcsn.polynomial]:
        """The polynomial that follows each first label.

        Cost: linear.

        >>> vcsn.Z.expression("ab+<2>ac").expansion().derivatives()
        {'a': b + <2>c}
        """
        return {label: wrap(terms) for label, terms in self._core.derivatives()}

    def add(self, other: expansion) -> expansion:
        r"""The expansion of the sum; also `+`.

        Cost: linear, times a logarithm.

        >>> vcsn.Z.expression("a").expansion().add(vcsn.Z.expression("ab").expansion())
        a.[\e + b]
        """
        return self + other

    def conjunction(self, other: expansion) -> expansion:
        """The expansion of the conjunction; also `&`.

        Cost: linear in the pairs of terms.

        >>> vcsn.B.expression("ab*").expansion().conjunction(vcsn.B.expression("ab").expansion())
        a.[b*&b]
        """
        return self & other

    def complement(self) -> expansion:
        """The expansion of the complement; also `~`. Requires a normal expansion.

        Cost: linear, plus the alphabet.

        >>> vcsn.B.expression("aa*").expansion().complement()
        <1> + a.[a*{c}]
        """
        return ~self

    def ldivide(self, other: expansion) -> expansion:
        r"""The expansion of the quotient of `other` by this one; also `//`. Requires the empty word as a label.

        Cost: linear in the pairs of terms.

        >>> c = vcsn.context("lan, b")
        >>> c.expression("a").expansion().ldivide(c.expression("ab").expansion())
        \e.[b]
        """
        return self // other

    def compose(self, other: expansion) -> expansion:
        r"""The expansion of the composition; also `@`. Requires two tapes.

        Cost: linear in the pairs of terms.

        >>> c = vcsn.context("lat<lan, lan>, b")
        >>> c.expression("a|x").expansion().compose(c.expression("x|b").expansion())
        a|b.[\e]
        """
        mine, theirs = self._joined(other)
        return self._wrap(mine.compose(theirs))

    def project(self, tape: int) -> expansion:
        """The firsts and the derived terms on one tape, as `expression.project` has them.

        Cost: linear.

        >>> vcsn.context("lat<lan, lan>, b").expression("(a|x)*").expansion().project(1)
        <1> + x.[x*]
        """
        return self._wrap(self._core.project(natural("the tape", tape)))

    def is_normal(self) -> bool:
        """Whether no first is the empty word.

        Cost: a logarithm.

        >>> vcsn.B.expression("a*").expansion().is_normal()
        True
        """
        return self._core.is_normal()

    def denormalize(self) -> expansion:
        r"""The constant `k` as the term `\e.[<k>\e]`; nothing changes without the empty word as a label.

        Cost: linear.

        >>> vcsn.context("lan, z").expression("<2>a*").expansion().denormalize()
        \e.[<2>\e] + a.[<2>a*]
        """
        return self._wrap(self._core.denormalize())

    def normalize(self) -> expansion:
        """The reverse of `denormalize`.

        Cost: linear.

        >>> vcsn.context("lan, z").expression("<2>a*").expansion().denormalize().normalize()
        <2> + a.[<2>a*]
        """
        return self._wrap(self._core.normalize())

    def determinize(self) -> expansion:
        """Each polynomial as one term: a sum, with its common weight in front.

        Cost: linear.

        >>> vcsn.Z.expression("<2>ab+<4>ac").expansion().determinize()
        a.[<2>b+<2>c]
        """
        return self._wrap(self._core.determinize())

    def expression(self) -> vcsn.expression:
        r"""The expression that this expansion denotes.

        Cost: linear.

        >>> vcsn.B.expression("a*").expansion().expression()
        \e+aa*
        """
        return wrap(self._core.expression())

    def __matmul__(self, other: expansion) -> expansion:
        return self.compose(other)

    def __mul__(self, weight: object) -> expansion:
        return self.rweight(weight) if is_scalar(weight) or isinstance(weight, str) else NotImplemented

    def __invert__(self) -> expansion:
        return self._wrap(self._core.complement())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, expansion):
            return NotImplemented
        return self.context() == other.context() and self._core.equals(other._core)

    def __hash__(self) -> int:
        return hash(str(self))

    def __reduce__(self) -> _pickles.Reduced:
        parts = (self.context(), self._core.identities(), self.constant_term(), self.derivatives())
        return _pickles.assemble_expansion, parts
