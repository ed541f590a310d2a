"""The exact value of a number of another library: Sage, SymPy, gmpy2, python-flint, mpmath or numpy."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from vcsn._config import check

Ratio = tuple[int, int]


def _of_parts(value: Any) -> Ratio:
    numerator, denominator = (part() if callable(part) else part for part in (value.numerator, value.denominator))
    return operator.index(numerator), operator.index(denominator)


def _of_binary_parts(value: Any) -> Ratio:
    """The floats of mpmath and of SymPy are a sign, a mantissa and an exponent of two."""
    sign, mantissa, exponent, _ = map(int, value._mpf_)
    if exponent and not mantissa:
        raise ValueError("it is not finite")
    check("digits", abs(exponent) * 3 // 10)
    return (-1) ** sign * mantissa << max(exponent, 0), 1 << max(-exponent, 0)


def _of_ratio(value: Any) -> Ratio:
    numerator, denominator = value.as_integer_ratio()
    return operator.index(numerator), operator.index(denominator)


def _of_index(value: Any) -> Ratio:
    # The booleans of numpy 1 are an index only with a warning.
    return operator.index(value.item() if getattr(value, "shape", None) == () and hasattr(value, "item") else value), 1


_WAYS: list[Callable[[Any], Ratio]] = [_of_parts, _of_binary_parts, _of_ratio, _of_index]


def ratio(value: object) -> Ratio | None:
    """Its numerator and its denominator, if it tells them. The core calls this."""
    for way in _WAYS:
        try:
            numerator, denominator = way(value)
        except (ArithmeticError, AttributeError, TypeError, ValueError):
            continue
        if denominator:
            return numerator, denominator
    return None
