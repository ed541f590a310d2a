"""Square roots of Gramians: L such that L L' is the sum of M(w) v v' M(w)' over all words w.

Working on L keeps the digits that forming L L' would lose, and no step minds the unit of a state.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from vcsn._linear.arrays import Array

# Past 2^40 letters, rounding errors could decide whether the terms vanish.
_DOUBLINGS = 40
_NEGLIGIBLE = 1e-17
# Up to this size, the equation of the Gramian is solved as one system in n^2 unknowns.
_DIRECT_STATES = 30
_RESTART, _RESTARTS = 80, 25


class Root(NamedTuple):
    """If the sum does not converge, `factor` is that of the terms added before giving up."""

    factor: Array
    converges: bool


def gramian_root(matrices: list[Array], vector: Array) -> Root:
    """The sum converges when X -> sum of M X M' has a spectral radius below one. Raises
    `OverflowError` if the first terms are too large to tell."""
    if len(matrices) == 1:
        return _by_doubling(matrices[0], vector)
    total = term = vector[:, None]
    ceiling = np.inf
    for length in range(len(vector) + 60):
        term = _compressed([matrix @ term for matrix in matrices])
        if not _is_below(term, ceiling):
            return Root(total, False)
        total = _compressed([total, term])
        if length == len(vector):
            ceiling = _ceiling(total)
        if total.shape[1] == len(vector) <= length + 1 and (_lengths(term) <= _NEGLIGIBLE * _lengths(total)).all():
            return Root(total, True)
    return _by_equation(matrices, vector, total)


def _ceiling(total: Array) -> float:
    """Once all paths without a cycle are in `total`, terms this large mean divergence."""
    return min(1e100 * float(np.abs(total).max()), 1e305)


def _is_below(term: Array, ceiling: float) -> bool:
    if ceiling == np.inf and not np.isfinite(term).all():
        raise OverflowError
    return bool(np.abs(term).max() < ceiling)


def _lengths(factor: Array) -> Array:
    return np.asarray(np.hypot.reduce(factor, axis=1))


def row_scales(factor: Array) -> Array:
    """Powers of two near the lengths of the rows."""
    return np.asarray(np.ldexp(1.0, np.frexp(_lengths(factor))[1]))


def _compressed(blocks: list[Array]) -> Array:
    """A factor with the same Gramian as the blocks side by side, and no more columns than rows."""
    return np.asarray(np.linalg.qr(np.hstack(blocks).T, mode="r")).T


def _by_doubling(power: Array, vector: Array) -> Root:
    """After j steps, `total` has the first 2^j terms, and `power` is the matrix to the 2^j."""
    total, ceiling = vector[:, None], np.inf
    for _ in range(_DOUBLINGS + 1):
        term = power @ total
        if not _is_below(term, ceiling):
            break
        is_square = 2 * total.shape[1] >= len(vector)
        total = _compressed([total, term]) if is_square else np.hstack([total, term])
        if is_square:
            ceiling = _ceiling(total) if ceiling == np.inf else ceiling
            scales = row_scales(total)
            if np.abs(power * scales / scales[:, None]).max() < _NEGLIGIBLE:
                return Root(total, True)
        power = power @ power
    return Root(total, False)


def _by_equation(matrices: list[Array], vector: Array, partial: Array) -> Root:
    """For sums that converge slowly: solves G = v v' + sum of M G M'. With the identity for v v',
    a positive definite solution proves that the spectral radius is below one."""
    size, scales = len(vector), row_scales(partial)
    matrices, vector = [matrix * scales / scales[:, None] for matrix in matrices], vector / scales

    def lowered(square: Array) -> Array:
        return np.asarray(square - sum(matrix @ square @ matrix.T for matrix in matrices))

    def solution(constant: Array) -> Array | None:
        if size > _DIRECT_STATES:
            return least_residual(lowered, constant)
        system = np.eye(size * size) - sum(np.kron(matrix, matrix) for matrix in matrices)
        return np.asarray(np.linalg.solve(system, constant.ravel()).reshape(size, size))

    try:
        proof = solution(np.eye(size))
        if proof is None or not np.abs(proof).max() < 2.0**_DOUBLINGS:
            return Root(partial, False)
        for square in (proof, lowered(proof)):
            np.linalg.cholesky(square + square.T)
        gramian = solution(np.outer(vector, vector))
    except np.linalg.LinAlgError:
        return Root(partial, False)
    if gramian is None:
        return Root(partial, False)
    values, vectors = np.linalg.eigh(gramian + gramian.T)
    factor = vectors * np.sqrt(values.clip(0) / 2)
    # The weak directions have lost half their digits, and get them back from the equation.
    for _ in range(100):
        factor = _compressed([vector[:, None], *(matrix @ factor for matrix in matrices)])
    return Root(factor * scales[:, None], True)


def least_residual(apply: Callable[[Array], Array], constant: Array, precision: float = 1e-14) -> Array | None:
    """Restarted GMRES (Saad and Schultz), or `None` if it gets nowhere."""
    solution, previous = np.zeros_like(constant), np.inf
    for _ in range(_RESTARTS):
        residual = constant - apply(solution)
        error, goal = np.linalg.norm(residual), precision * (np.linalg.norm(solution) + np.linalg.norm(constant))
        if error <= goal or not error < 0.9 * previous:
            return solution if error <= 100 * goal else None
        basis, images = np.empty((_RESTART + 1, constant.size)), np.zeros((_RESTART + 1, _RESTART))
        basis[0], previous, wanted = residual.ravel() / error, float(error), error * np.eye(_RESTART + 1)[0]
        normal = np.eye(_RESTART + 1)[0]
        for count in range(1, _RESTART + 1):
            image = apply(basis[count - 1].reshape(constant.shape)).ravel()
            for _ in range(2):
                overlaps = basis[:count] @ image
                image, images[:count, count - 1] = (
                    image - overlaps @ basis[:count],
                    images[:count, count - 1] + overlaps,
                )
            images[count, count - 1] = np.linalg.norm(image)
            if not np.isfinite(images[count, count - 1]):
                return None
            if not images[count, count - 1]:
                break
            # The least residual is along the one vector that is orthogonal to all columns of `images`.
            normal[count] = -(normal[:count] @ images[:count, count - 1]) / images[count, count - 1]
            if error <= goal / 10 * np.linalg.norm(normal):
                break
            basis[count] = image / images[count, count - 1]
        step = np.linalg.lstsq(images[: count + 1, :count], wanted[: count + 1], rcond=None)[0]
        solution = solution + (step @ basis[:count]).reshape(constant.shape)
    return None
