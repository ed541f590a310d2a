"""Weights."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from vcsn import _core, _pickles
from vcsn._errors import Error, natural
from vcsn._values import InContext, core_of, is_scalar, scalar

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
        Cost: linear.

        >>> vcsn.Q.weight("6/4").value()
        Fraction(3, 2)
        """
        return self._core.value()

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

    def __neg__(self) -> weight:
        return self.context().weight_zero() - self

    def __pow__(self, exponent: int) -> weight:
        natural("the exponent", exponent)
        power = self.context().weight_one()
        for bit in f"{operator.index(exponent):b}":
            power = power * power * self if bit == "1" else power * power
        return power

    def _real(self) -> Any:
        value = self.value()
        if isinstance(value, complex) and not value.imag:
            return value.real
        if isinstance(value, complex | tuple):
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

        return formatted(self.value(), str(self), spec) or super().__format__(spec)

    def __round__(self, digits: int | None = None) -> Any:
        return round(self._real(), digits)

    def __bool__(self) -> bool:
        return not self.is_zero()

    def __int__(self) -> int:
        numerator, denominator = self._ratio()
        return numerator // denominator if numerator >= 0 else -(-numerator // denominator)

    def __float__(self) -> float:
        try:
            return float(self._real())
        except OverflowError:
            raise Error("the weight is too large for a float") from None

    def __complex__(self) -> complex:
        value = self.value()
        return value if isinstance(value, complex) else complex(float(self))

    def _compare(self, relation: Callable[[Any, Any], bool], other: object) -> bool:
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
