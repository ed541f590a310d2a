"""From a reduced representation over Q of an integer series to one over Z, of the same size.

The reachable vectors generate a lattice, and a basis of it gives integer matrices (Fatou).
"""

from __future__ import annotations

from fractions import Fraction
from operator import mul

from vcsn._errors import Error

Vector = list[Fraction]
Matrix = list[Vector]


def _dot(left: Vector, right: Vector) -> Fraction:
    return sum(map(mul, left, right), Fraction(0))


def _minus(vector: Vector, factor: int, row: Vector) -> Vector:
    return [x - factor * y for x, y in zip(vector, row, strict=True)] if factor else vector


class _Lattice:
    """A triangular basis of a lattice that holds the unit vectors."""

    def __init__(self, size: int) -> None:
        self.rows = [[Fraction(row == column) for column in range(size)] for row in range(size)]

    def insert(self, vector: Vector) -> bool:
        """Tells whether the lattice grew."""
        grew = False
        for pivot, row in enumerate(self.rows):
            # Unit vectors are in the lattice, so only fractional parts matter.
            vector = [x % 1 for x in vector]
            while (vector := _minus(vector, vector[pivot] // row[pivot], row))[pivot]:
                row, vector, grew = vector, row, True
            self.rows[pivot] = row[: pivot + 1] + [x % 1 for x in row[pivot + 1 :]]
        return grew

    def coordinates(self, vector: Vector) -> Vector:
        found = []
        for pivot, row in enumerate(self.rows):
            found.append(vector[pivot] / row[pivot])
            vector = _minus(vector, int(found[-1]), row)
        return found


def integral(initial: Vector, matrices: dict[str, Matrix], final: Vector) -> tuple[Vector, dict[str, Matrix], Vector]:
    """Each state must be the vector of some word, as those of a Hankel basis are."""
    columns = {letter: [list(column) for column in zip(*matrix, strict=True)] for letter, matrix in matrices.items()}
    lattice = _Lattice(len(initial))
    lattice.insert(initial)
    while True:
        outputs = [_dot(row, final) for row in lattice.rows]
        if any(output.denominator != 1 for output in outputs):
            raise Error("the guess takes values that are not integers, so it has no automaton over z: use q")
        images = {
            letter: [[_dot(row, column) for column in matrix] for row in lattice.rows]
            for letter, matrix in columns.items()
        }
        if not sum(lattice.insert(image) for matrix in images.values() for image in matrix):
            break
    return (
        lattice.coordinates(initial),
        {letter: list(map(lattice.coordinates, matrix)) for letter, matrix in images.items()},
        outputs,
    )
