"""Weights."""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from vcsn import _core, _pickles
from vcsn._errors import Error, aliases, bounds, warn
from vcsn._values import InContext, core_of, is_scalar, public, scalar

if TYPE_CHECKING:
    import vcsn


class weight(InContext[_core.Weight], core=_core.Weight):
    """A weight. `+` and `*` are those of its weightset; `-`, `/` and `**` work where they exist.

    It converts with `int`, `float`, `complex` and `Fraction`, compares with Python's numbers, and
    formats as they do.

    >>> w = vcsn.Q.weight("1/2")
    >>> w + 1, w * w, w == 0.5
    (3/2, 1/4, True)
    >>> f"{w:.3f} {w:>5}"
    '0.500   1/2'
    """

    __slots__ = ()

    def __init__(self, context: vcsn.context, value: object) -> None:
        _register_as_rational()
        self._core = _core.Weight.make(core_of("the context", context, _core.Context), value)

    @classmethod
    def _wrap(cls, core: _core.Weight) -> weight:
        _register_as_rational()
        return super()._wrap(core)

    def value(self) -> Any:
        """The Python number: a `bool`, `int`, `Fraction`, `float` or `complex`.

        The tropical zero is an infinity. A quaternion that is not real is a tuple of four.
        A weight made of others is a tuple, an `expression` or a `polynomial`.
        Cost: linear.

        >>> vcsn.Q.weight("6/4").value()
        Fraction(3, 2)
        """
        value = self._core.value()
        return tuple(map(weight.value, map(public, value))) if isinstance(value, list) else public(value)

    def is_zero(self) -> bool:
        """Whether this is the zero of its weightset, which is infinity over `zmin`.

        Cost: constant.

        >>> vcsn.context("lal_char, zmin").weight(0).is_zero()
        False
        """
        return self._core.is_zero()

    def star(self) -> weight:
        """The sum of all the powers. Requires that it converges.

        Cost: one division.

        >>> vcsn.Q.weight("1/2").star()
        2
        """
        return self._wrap(self._core.star())

    def add(self, other: object) -> weight:
        """The sum; also `+`.

        Cost: one addition.

        >>> vcsn.context("lal, lat<z, zmin>").weight("1,5").add((2, 3))
        3,3
        """
        return self + self._operand(other)

    @aliases(exp="other")
    def multiply(self, other: object, most: int | None = None) -> weight:
        """The product by a weight; or the power by a count, or the sum of the powers up to `most`.

        A count or a `most` of -1 is no bound. Also `*` and `**`. Cost: a logarithm of products.

        >>> half = vcsn.Q.weight("1/2")
        >>> half.multiply(half), half.multiply(3), half.multiply(0, 2), half ** -1
        (1/4, 1/8, 7/4, 2)
        """
        return (
            self ** (other if most is None else (other, most))
            if isinstance(other, int)
            else self * self._operand(other)
        )

    def ldivide(self, other: object) -> weight:
        """The `x` such that this weight times `x` is `other`; also `//`.

        Requires that there is one. Cost: one division.

        >>> vcsn.Q.weight(2).ldivide(6)
        3
        """
        return self // self._operand(other)

    def rdivide(self, other: object) -> weight:
        """The `x` such that `x` times `other` is this weight; also `/`.

        Requires that there is one. Cost: one division.

        >>> vcsn.Q.weight(2).rdivide(6)
        1/3
        """
        return self / self._operand(other)

    def compare(self, other: object) -> int:
        """-1, 0 or 1, as this weight is below, equal to or above `other`.

        Weights that are not real numbers have an order too, which means nothing. Cost: linear.

        >>> vcsn.Q.weight("1/2").compare(1)
        -1
        """
        import numbers

        theirs = self._operand(other)
        if all(isinstance(side.value(), numbers.Real) for side in (self, theirs)):
            return (self > theirs) - (self < theirs)
        context = self._core.context().join(self._core.context().with_weights_of(theirs._core.context()))
        return _core.Weight.make(context, self).compare(_core.Weight.make(context, theirs))

    def _operand(self, other: object) -> weight:
        return other if isinstance(other, weight) else self._wrap(scalar(other, self._core.context())[0])

    def _is_compound(self) -> bool:
        return bool(self._core.context().factors() or self._core.context().inner())

    def _apply(
        self, operation: Callable[[_core.Weight, _core.Weight], _core.Weight], other: object, swap: bool = False
    ) -> weight:
        if not is_scalar(other):
            return NotImplemented  # type: ignore[no-any-return]
        theirs, context = scalar(other, self._core.context())
        same = context.weightset() == self._core.context().weightset()
        left, right = (self._core if same else _core.Weight.make(context, self)), theirs
        return self._wrap(operation(right, left) if swap else operation(left, right))

    def __add__(self, other: object) -> weight:
        return self._apply(_core.Weight.add, other)

    def __radd__(self, other: object) -> weight:
        return self._apply(_core.Weight.add, other, swap=True)

    def __sub__(self, other: object) -> weight:
        return self._apply(_core.Weight.subtract, other)

    def __rsub__(self, other: object) -> weight:
        return self._apply(_core.Weight.subtract, other, swap=True)

    def __mul__(self, other: object) -> weight:
        return self._apply(_core.Weight.multiply, other)

    def __rmul__(self, other: object) -> weight:
        return self._apply(_core.Weight.multiply, other, swap=True)

    def __truediv__(self, other: object) -> weight:
        return self._apply(_core.Weight.divide, other)

    def __rtruediv__(self, other: object) -> weight:
        return self._apply(_core.Weight.divide, other, swap=True)

    def __floordiv__(self, other: object) -> weight:
        return self._apply(_core.Weight.ldivide, other)

    def __neg__(self) -> weight:
        return self.context().weight_zero() - self

    def __pow__(self, exponent: Any) -> weight:
        least, most = bounds(exponent)
        if most is not None and most < least:
            raise Error(f"the powers from {least} to {most} have their bounds in the wrong order")
        # `bounds` caps a count, and a power of 1 or of a residue may exceed that.
        least = operator.index(exponent) if most == least and not isinstance(exponent, tuple) else least
        if not isinstance(self._core.value(), list) and hasattr(self.value(), "identities"):
            return self.context().weight(self.value() ** exponent)
        power = self._powers(least, with_sum=False)[0]
        if most is None:
            return power * self.star()
        return power * self._powers(most - least + 1, with_sum=True)[1] if most > least else power

    def _powers(self, count: int, with_sum: bool) -> tuple[weight, weight]:
        """The power by `count`, and if it is wanted the sum of the lower ones."""
        power, total = self.context().weight_one(), self.context().weight_zero()
        for bit in f"{count:b}":
            total, power = total + power * total if with_sum else total, power * power
            if bit == "1":
                total, power = total + power if with_sum else total, power * self
        return power, total

    def _real(self) -> Any:
        value = self.value()
        if isinstance(value, complex) and not value.imag:
            return value.real
        if isinstance(value, complex | tuple) or self._is_compound():
            raise Error(f"the weight {self!r} is not a real number")
        return value

    def _ratio(self) -> tuple[int, int]:
        try:
            numerator, denominator = self._real().as_integer_ratio()
        except OverflowError:
            raise Error(f"the weight {self!r} is infinite") from None
        return numerator, denominator

    @property
    def numerator(self) -> int:
        """The numerator in lowest terms. Requires a finite real weight.

        Cost: linear.

        >>> vcsn.Q.weight("6/4").numerator
        3
        """
        return self._ratio()[0]

    @property
    def denominator(self) -> int:
        """The positive denominator in lowest terms. Requires a finite real weight.

        Cost: linear.

        >>> vcsn.Q.weight("6/4").denominator
        2
        """
        return self._ratio()[1]

    def __abs__(self) -> Any:
        value = self.value()
        return abs(value if isinstance(value, complex) else self._real())

    def __format__(self, spec: str) -> str:
        from vcsn._number_format import formatted

        return (None if self._is_compound() else formatted(self.value(), str(self), spec)) or super().__format__(spec)

    def __round__(self, digits: int | None = None) -> Any:
        return round(self._real(), digits)

    def __bool__(self) -> bool:
        return not self.is_zero()

    def __int__(self) -> int:
        numerator, denominator = self._ratio()
        return numerator // denominator if numerator >= 0 else -(-numerator // denominator)

    def __float__(self) -> float:
        number = self._real()
        try:
            nearest = float(number)
        except OverflowError:
            raise Error("the weight is too large for a float") from None
        if abs(nearest) < sys.float_info.min and nearest != number:
            warn(
                "underflow: this weight is too small for a float, and became 0 or lost digits; weights compare "
                "exactly, and log_weights() gives the logarithms of the weights of words"
            )
        return nearest

    def __complex__(self) -> complex:
        value = self.value()
        return value if isinstance(value, complex) else complex(float(self))

    def _compare(self, relation: Callable[[Any, Any], bool], other: object) -> bool:
        if self._is_compound():
            return relation(self.compare(other), 0)
        return relation(self._real(), other._real() if isinstance(other, weight) else other)

    def __lt__(self, other: object) -> bool:
        return self._compare(operator.lt, other)

    def __le__(self, other: object) -> bool:
        return self._compare(operator.le, other)

    def __gt__(self, other: object) -> bool:
        return self._compare(operator.gt, other)

    def __ge__(self, other: object) -> bool:
        return self._compare(operator.ge, other)

    def __eq__(self, other: object) -> bool:
        return self.value() == (other.value() if isinstance(other, weight) else other)  # type: ignore[no-any-return]

    def __hash__(self) -> int:
        return hash(self.value())

    def __reduce__(self) -> _pickles.Reduced:
        return _pickles.reduced_text("weight", self._core.context(), str(self))


_is_registered = False


def _register_as_rational() -> None:
    """`Fraction(w)` takes only instances of `numbers.Rational`; importing that can wait."""
    global _is_registered
    if not _is_registered:
        import numbers

        numbers.Rational.register(weight)
        _is_registered = True
