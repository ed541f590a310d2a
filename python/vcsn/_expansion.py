"""Expansions of expressions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vcsn import _core, _pickles
from vcsn._assembly import expansion_of
from vcsn._errors import expect
from vcsn._linear_combination import Combination
from vcsn._values import core_of, is_scalar, wrap

if TYPE_CHECKING:
    import vcsn


class expansion(Combination[_core.Expansion], core=_core.Expansion):
    r"""A constant term plus, for each first letter, the polynomial of what may follow.

    It has `+`, `-`, `&`, `~`, and `*` by a weight.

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

    def __mul__(self, weight: object) -> expansion:
        return self.rweight(weight) if is_scalar(weight) else NotImplemented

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
