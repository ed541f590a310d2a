"""The sum over all words of the product of two series of doubles, to about twice their precision.

It is i X j', where X solves the Stein equation X = s t' + sum of A X B' over the letters. A computed X
leaves a residual R, and the sum is then off by exactly <Y, R>, where Y solves the transposed equation.
R and i X j' are computed without rounding, so what remains is the error of Y times that of X.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from vcsn._linear.arrays import Array, Model
from vcsn._linear.gramians import least_residual

_ROUNDING = float(np.finfo(float).eps)


class Sum(NamedTuple):
    """A sum, and an estimate of its error."""

    value: Fraction
    error: float


def balanced(model: Model) -> Model:
    """The same series, in units of powers of two that give each state a past and a future of one size."""
    squares = np.sum(np.square(model.matrices), axis=0)
    # Only the paths without a cycle matter here, so the cycles are kept from growing.
    squares = squares / max(1.0, float(np.diagonal(squares).max()))
    past, future = model.initial**2, model.final**2
    for _ in range(len(past)):
        if past.all() and future.all():
            break
        past = past + past @ squares
        future = future + squares @ future
    scales = np.ldexp(1.0, (np.frexp(future)[1] - np.frexp(past)[1]) // 4)
    matrices = [matrix * scales / scales[:, None] for matrix in model.matrices]
    return Model(model.initial * scales, matrices, model.final / scales)


def _lowering(left: list[Array], right: list[Array]) -> Callable[[Array], Array]:
    """X -> X - sum of A X B'."""
    stacked = np.vstack(left)
    transposes = np.vstack([matrix.T for matrix in right])

    def lowered(square: Array) -> Array:
        return np.asarray(square - np.hstack(np.split(stacked @ square, len(left))) @ transposes)

    return lowered


def contracts(model: Model) -> bool:
    """Whether the squares of the weights surely have a finite sum, from every state.

    Lyapunov's test: some positive definite P has a positive definite P - sum of M P M'.
    """
    lowered = _lowering(model.matrices, model.matrices)
    proof = least_residual(lowered, np.eye(len(model.final)), 1e-7)
    if proof is None:
        return False
    try:
        for square in (proof, lowered(proof)):
            np.linalg.cholesky(square + square.T)
    except np.linalg.LinAlgError:
        return False
    return True


def converges_absolutely(left: Model, right: Model) -> bool:
    """Whether the sum over all pairs of paths surely converges: some positive X exceeds the sum of |A| X |B|'."""
    lowered = _lowering(*([np.abs(matrix) for matrix in model.matrices] for model in (left, right)))
    proof = least_residual(lowered, np.ones((len(left.final), len(right.final))), 1e-7)
    return proof is not None and bool((proof > 0).all() and (lowered(proof) > 0).all())


def _slices(matrix: Array, axis: int) -> tuple[Array, Array, Array]:
    """Three terms that add up to `matrix`. The first two have so few bits that their products are exact."""
    bits = (52 - matrix.shape[axis].bit_length()) // 2
    exponents = np.frexp(np.abs(matrix).max(axis=axis, keepdims=True))[1]
    # Adding and subtracting a large number rounds to a multiple of its last bit.
    shift = np.ldexp(1.5, exponents + 52 - bits)
    first = (matrix + shift) - shift
    rest = matrix - first
    shift = np.ldexp(shift, -bits)
    second = (rest + shift) - shift
    return first, second, rest - second


def _two_sum(terms: list[Array]) -> tuple[Array, Array]:
    """The rounded sum, and what the rounding lost (Knuth)."""
    high, low = terms[0], np.zeros_like(terms[0])
    for term in terms[1:]:
        total = high + term
        taken = total - high
        low += (high - (total - taken)) + (term - taken)
        high = total
    return high, low


def _long_product(left: Array, right: Array) -> tuple[Array, Array]:
    """The product as a sum of two matrices, to some 95 bits (Ozaki, Ogita, Oishi and Rump, 2012)."""
    a1, a2, a3 = _slices(left, 1)
    b1, b2, b3 = _slices(right, 0)
    return _two_sum([a1 @ b1, a1 @ b2, a2 @ b1, a1 @ b3 + a2 @ (b2 + b3) + a3 @ right])


def _long_sandwich(left: Array, middle: Array, right: Array) -> list[Array]:
    """Terms that add up to `left @ middle @ right.T`."""
    high, low = _long_product(left, middle)
    return [*_long_product(high, right.T), low @ right.T]


def sum_of_products(left: Model, right: Model) -> Sum | None:
    """Requires that the sum converges. `None` if the iteration does not, or if it leaves the range of doubles."""
    forward = _lowering(left.matrices, right.matrices)
    backward = _lowering(*([matrix.T for matrix in model.matrices] for model in (left, right)))
    futures = least_residual(forward, np.outer(left.final, right.final))
    start = np.outer(left.initial, right.initial)
    pasts = least_residual(backward, start)
    if futures is None or pasts is None:
        return None
    terms = [-futures, *_long_product(left.final[:, None], right.final[None, :])]
    for a, b in zip(left.matrices, right.matrices, strict=True):
        terms += _long_sandwich(a, futures, b)
    residual = np.add(*_two_sum(terms))
    parts: list[Array] = [
        *_long_sandwich(left.initial[None, :], futures, right.initial[None, :]),
        np.asarray(np.vdot(pasts, residual)),
    ]

    size = float(np.linalg.norm(pasts))
    # How much the equation magnifies a residual, as far as these two solutions show.
    gain = max(size / np.linalg.norm(start), np.linalg.norm(futures) / np.linalg.norm(forward(futures)), 1.0)
    error_of_pasts = gain * (np.linalg.norm(start - backward(pasts)) + _ROUNDING * size)
    error = float(error_of_pasts * np.linalg.norm(residual) + 2.0**-95 * size * np.linalg.norm(futures))
    if not 1e-250 < error < math.inf:
        return None
    return Sum(sum((Fraction(part.item()) for part in parts), Fraction(0)), error)
