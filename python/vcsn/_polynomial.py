"""Polynomials of words or of expressions."""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable, Iterator
from functools import total_ordering
from typing import TYPE_CHECKING, Any

from vcsn import _core, _pickles
from vcsn._assembly import polynomial_of
from vcsn._config import check
from vcsn._errors import MissingStructureError, aliases, expect, natural
from vcsn._linear_combination import Combination
from vcsn._values import core_of, is_scalar, wrap

if TYPE_CHECKING:
    import vcsn


@total_ordering
class polynomial(Combination[_core.Polynomial], core=_core.Polynomial):
    """A finite weighted sum of words, or of expressions. It iterates over `(term, weight)`.

    It has `+`, `-`, `*`, `**`, `&` for the product term by term, `//`, `|`, `@` and `<`.

    >>> p = vcsn.Z.polynomial("<2>a + b")
    >>> p * p
    <4>aa + <2>ab + <2>ba + bb
    >>> dict(p)
    {a: 2, b: 1}
    """

    __slots__ = ()
    _LETTERS = {"l": "list"}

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
        return wrap(self._core.trie(False))

    def cotrie(self) -> vcsn.automaton:
        """The suffix tree of this series, whose weights are initial. Requires a polynomial of words.

        Cost: linear.

        >>> vcsn.Z.polynomial("<2>ac + bc").cotrie().state_number()
        4
        """
        return wrap(self._core.trie(True))

    @aliases(fmt="format")
    def format(self, format: str = "text") -> str:
        r"""This sum as `text`, which parses back, `utf8`, `latex`, or a `list` of one term to a line.

        Cost: linear.

        >>> vcsn.Z.polynomial("<2>a + bb").format("list")
        '<2>a\nbb'
        """
        if format != "list":
            return super().format(format)
        return "\n".join(str(polynomial_of(self._core.context(), self._core.identities(), [term])) for term in self)

    def one(self) -> polynomial:
        r"""The unit of this product. Requires a context with the empty word.

        Cost: constant.

        >>> vcsn.context("law, z").polynomial("a").one()
        \e
        """
        if not self._core.identities() and not self._core.context().traits()[1]:
            raise MissingStructureError("one() needs the empty word as a label: use a 'lan' or a 'law' context")
        return self**0

    def add(self, other: polynomial | str) -> polynomial:
        """The sum; also `+`.

        Cost: linear, times a logarithm.

        >>> vcsn.Z.polynomial("a + b").add("a")
        <2>a + b
        """
        return self + other

    @aliases(exp="other")
    def multiply(self, other: polynomial | str | int) -> polynomial:
        """The product with a polynomial, or the power by a count; also `*` and `**`.

        Cost: linear in the pairs of terms.

        >>> vcsn.Z.polynomial("a + b").multiply("a")
        aa + ba
        """
        if isinstance(other, int):
            return self**other
        mine, theirs = self._joined(other)
        return self._wrap(mine.multiply(theirs))

    def conjunction(self, other: polynomial | str) -> polynomial:
        """The product term by term; also `&`.

        Cost: linear; over expressions, in the pairs of terms.

        >>> vcsn.Z.polynomial("<2>a + b").conjunction("<3>a")
        <6>a
        """
        return self & other

    def _interleaved(self, other: object, operation: str) -> polynomial:
        mine, theirs = map(self._wrap, self._joined(other))
        if mine._core.identities():
            return mine._pairwise(theirs, mine._core.context(), lambda s, t: getattr(s, operation)(t))
        words: polynomial = getattr(mine.trie(), operation)(theirs.trie()).shortest(sys.maxsize)
        return words

    def _pairwise(self, other: polynomial, context: _core.Context, combine: Callable[[Any, Any], Any]) -> polynomial:
        check("expression_size", len(self) * len(other))
        theirs = list(other)
        terms = ((term, a * b) for s, a in self for t, b in theirs if (term := combine(s, t)) is not None)
        return polynomial_of(context, self._core.identities(), terms)

    def shuffle(self, other: polynomial | str) -> polynomial:
        """All the interleavings of a term of each.

        Cost: linear in the result, times the length of its words.

        >>> vcsn.Z.polynomial("ab").shuffle("a")
        <2>aab + aba
        """
        return self._interleaved(other, "shuffle")

    def infiltrate(self, other: polynomial | str) -> polynomial:
        """The shuffle where equal letters may also merge. Cost: that of `shuffle`.

        >>> vcsn.Z.polynomial("a").infiltrate("a")
        a + <2>aa
        """
        return self._interleaved(other, "infiltrate")

    def ldivide(self, other: polynomial | str) -> polynomial:
        """The `x` such that this polynomial times `x` is `other`; also `//`.

        Requires words, and that there is one. Cost: that of the product.

        >>> vcsn.Z.polynomial("<2>a").ldivide("<6>ab + <2>a")
        \\e + <3>b
        """
        return self // other

    def lgcd(self, other: polynomial | str) -> polynomial:
        """With the same words in both, those words with the gcds of their weights; else the unit.

        Cost: linear.

        >>> vcsn.Z.polynomial("<6>a + <12>b").lgcd("<2>a + <8>b")
        <2>a + <4>b
        """
        mine, theirs = self._joined(other)
        return self._wrap(mine.lgcd(theirs))

    def project(self, tape: int) -> polynomial:
        """Each term on one tape. Those that become equal add up.

        Cost: linear, times a logarithm.

        >>> vcsn.context("lat<lan, lan>, z").polynomial("a|x + b|x").project(1)
        <2>x
        """
        context = self._core.context().project(natural("the tape", tape))
        return polynomial_of(context, self._core.identities(), ((term.project(tape), weight) for term, weight in self))

    def compose(self, other: polynomial | str) -> polynomial:
        """The sum over the pairs of terms whose middle tapes are equal; also `@`.

        Cost: linear in the pairs of terms.

        >>> vcsn.context("lat<lan, lan>, z").polynomial("<2>a|x + b|y").compose("<3>x|c")
        <6>a|c
        """
        if self._core.identities():
            mine, theirs = map(self._wrap, self._joined(other))
            return mine._pairwise(theirs, mine._core.context(), operator.matmul)
        mine, theirs = map(self._wrap, self._side_by_side(other))
        context, last = mine._core.context().compose(theirs._core.context()), mine.context().num_tapes() - 1
        return mine._pairwise(theirs, context, lambda u, v: u @ v if u.project(last) == v.project(0) else None)

    def compare(self, other: polynomial | str) -> int:
        """-1, 0 or 1: the order of the first terms that differ, by label and then by weight.

        Cost: linear.

        >>> vcsn.Z.polynomial("<2>a").compare("b")
        -1
        """
        mine, theirs = self._joined(other)
        return int(mine.compare(theirs))

    def __matmul__(self, other: polynomial | str) -> polynomial:
        return self.compose(other)

    def __or__(self, other: object) -> polynomial:
        mine, theirs = map(self._wrap, self._side_by_side(other))
        return mine._pairwise(theirs, mine._core.context().beside(theirs._core.context()), operator.or_)

    def __lt__(self, other: polynomial) -> bool:
        return self.compare(other) < 0 if isinstance(other, polynomial) else NotImplemented

    def __mul__(self, other: Any) -> polynomial:
        if isinstance(other, str):
            return self._times_text(other, lambda: self.multiply(other))
        return self.rweight(other) if is_scalar(other) else self.multiply(other)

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
