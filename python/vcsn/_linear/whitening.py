"""A change of basis, in as many digits as it takes, to one that doubles can hold.

A recurrence in companion form loses its poles when its coefficients are rounded. In a basis whose
states' series are orthonormal, rounding moves the series no more than it must.
"""

from __future__ import annotations

import decimal
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from vcsn._linear.arrays import Array

# A pivot must keep this many of the working digits.
_SPARE_DIGITS = 40


def whitened(
    initial: Array, matrices: list[Array], final: Array, digits: int
) -> tuple[Array, list[Array], Array] | None:
    """The same reduced series as doubles, or `None` if `digits` are too few."""

    def convert(number: Any) -> Decimal:
        exact = Fraction(number)
        return Decimal(exact.numerator) / exact.denominator

    with decimal.localcontext(decimal.Context(digits, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)):
        initial, final, *matrices = (np.vectorize(convert, otypes=[object])(x) for x in (initial, final, *matrices))
        least = Decimal(10) ** (_SPARE_DIGITS - digits)
        root = _long_run(matrices[0], final, least) if len(matrices) == 1 else _short_run(matrices, final, least)
        if root is None:
            return None
        initial, final = initial @ root, _solved(root, final)
        matrices = [_solved(root, matrix @ root) for matrix in matrices]
        # Both end vectors get the same size, so that neither overflows before the series does.
        scale = (np.abs(initial).max() / np.abs(final).max()).sqrt()
        return (initial / scale).astype(float), [x.astype(float) for x in matrices], (final * scale).astype(float)


def _long_run(power: Array, final: Array, least: Decimal) -> Array | None:
    """The root of the observability Gramian, by doubling, as far as the digits go."""
    gramian, root = np.outer(final, final), None
    for _ in range(41):
        term = power @ gramian @ power.T
        gramian = gramian + term
        longer = _cholesky(gramian, least)
        if root is not None and (longer is None or (term.diagonal() < gramian.diagonal() * least).all()):
            break
        root, power = longer, power @ power
        if np.abs(power).max().adjusted() > 10**6:
            break
    return root


def _short_run(matrices: list[Array], final: Array, least: Decimal) -> Array | None:
    """The same over words twice as long as it takes to tell the states apart, and some more."""
    gramian = start = np.outer(final, final)
    length, enough = 0, None
    while length < (len(final) if enough is None else 2 * enough + 20):
        if enough is None and _cholesky(gramian, least) is not None:
            enough = length
        gramian, length = start + sum(matrix @ gramian @ matrix.T for matrix in matrices), length + 1
    return _cholesky(gramian, least)


def _cholesky(gramian: Array, least: Decimal) -> Array | None:
    root = np.full(gramian.shape, Decimal(0))
    for index in range(len(gramian)):
        column = gramian[index:, index] - root[index:, :index] @ root[index, :index]
        if column[0] <= least * gramian[index, index]:
            return None
        root[index:, index] = column / column[0].sqrt()
    return root


def _solved(lower: Array, constant: Array) -> Array:
    solution = constant.copy()
    for index, row in enumerate(lower):
        solution[index] = (solution[index] - row[:index] @ solution[:index]) / row[index]
    return solution
