"""Polynomials of words or of expressions."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from vcsn import _core, _pickles
from vcsn._assembly import polynomial_of
from vcsn._errors import expect, natural
from vcsn._linear_combination import Combination
from vcsn._values import core_of, is_scalar, wrap

if TYPE_CHECKING:
    import vcsn


class polynomial(Combination[_core.Polynomial], core=_core.Polynomial):
    """A finite weighted sum of words, or of expressions. It iterates over `(term, weight)`.

    It has `+`, `-`, `*`, `**`, and `&` for the product term by term.

    >>> p = vcsn.Z.polynomial("<2>a + b")
    >>> p * p
    <4>aa + <2>ab + <2>ba + bb
    >>> dict(p)
    {a: 2, b: 1}
    """

    __slots__ = ()

    def __init__(self, context: vcsn.context, text: str) -> None:
        core_of("the context", context, _core.Context)
        self._core = context.polynomial(text)._core

    def _converted(self, context: _core.Context, identities: str | None) -> polynomial:
        return polynomial_of(context, identities, self)

    def _coerce(self, other: object) -> polynomial:
        return self.context().polynomial(other) if isinstance(other, str) else expect("the operand", other, polynomial)

    def split(self) -> polynomial:
        """The same sum, with each expression split as by `expression.split`.

        Cost: linear in the result.

        >>> vcsn.B.expression("a(b+c)").derivation("a").split()
        b + c
        """
        return self._wrap(self._core.split())

    def trie(self) -> vcsn.automaton:
        """The prefix tree of this series. Requires a polynomial of words.

        Cost: linear.

        >>> vcsn.Z.polynomial("<2>ab + ac").trie().state_number()
        4
        """
        return wrap(self._core.trie())

    def __mul__(self, other: object) -> polynomial:
        if is_scalar(other):
            return self.rweight(other)
        mine, theirs = self._joined(other)
        return self._wrap(mine.multiply(theirs))

    def __pow__(self, exponent: int) -> polynomial:
        context, identities = self.context(), self._core.identities()
        unit = context.expression("\\e", identities) if identities else ""
        power = polynomial_of(context._core, identities, [(unit, None)])
        for bit in f"{natural('the exponent', exponent):b}":
            power = power * power * self if bit == "1" else power * power
        return power

    def __iter__(self) -> Iterator[tuple[Any, vcsn.weight]]:
        return ((wrap(term), wrap(weight)) for term, weight in self._core.terms())

    def __len__(self) -> int:
        return self._core.length()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, polynomial):
            return NotImplemented
        return list(self) == list(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __reduce__(self) -> _pickles.Reduced:
        return _pickles.assemble_polynomial, (self.context(), self._core.identities(), list(self))
