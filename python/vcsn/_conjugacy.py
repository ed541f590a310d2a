"""Certificates of equivalence."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from vcsn import _core
from vcsn._values import core_of, public

if TYPE_CHECKING:
    import vcsn


class conjugacy:
    """The claim that `source` (I, mu, T) is conjugate to `target` (J, nu, U) by `matrix` X.

    That is I X = J, mu(a) X = X nu(a) for every letter, and T = X U; it proves the two automata
    equivalent. With `certificate=True`, algorithms return a list of these, which links their
    input to their result; a step may point either way.

    >>> small, steps = vcsn.Q.expression("a*+a*a").standard().reduce(certificate=True)
    >>> all(step.holds() for step in steps)
    True
    """

    __slots__ = ("_dense", "_sparse", "source", "target")

    def __init__(self, source: vcsn.automaton, target: vcsn.automaton, matrix: Any) -> None:
        core_of("the source", source, _core.Automaton)
        core_of("the target", target, _core.Automaton)
        self.source, self.target, self.matrix = source, target, matrix

    @property
    def matrix(self) -> Any:
        """X, as a numpy array of exact weights with a row for each state of `source`.

        It is built when first read; `holds` then checks that array, changes included.
        Cost: its rows times its columns.

        >>> _, steps = vcsn.Z.expression("a+b").standard().min_quotient(certificate=True)
        >>> steps[0].matrix.tolist()
        [[1, 0], [0, 1], [0, 1]]
        """
        if self._sparse is not None:
            from vcsn._linear.arrays import dense

            shape = (self.source.state_number(), self.target.state_number())
            rows, columns, weights = self._sparse.entries()
            self.matrix = dense(self.source._core.context(), shape, (rows, columns), weights)
        return self._dense

    @matrix.setter
    def matrix(self, matrix: Any) -> None:
        self._sparse: _core.Matrix | None = matrix if isinstance(matrix, _core.Matrix) else None
        self._dense = matrix

    def _checkable(self, context: _core.Context) -> _core.Matrix:
        if self._sparse is not None:
            return self._sparse
        from vcsn._linear.building import core_matrix

        return core_matrix(context, self._dense, (self.source.state_number(), self.target.state_number()))

    def entries(self) -> dict[tuple[int, int], Any]:
        """The non-zero entries of X by row and column, for a matrix too large to build.

        Cost: their number.

        >>> _, steps = vcsn.Z.expression("a+b").standard().min_quotient(certificate=True)
        >>> steps[0].entries()
        {(0, 0): 1, (1, 1): 1, (2, 1): 1}
        """
        rows, columns, (indices, values) = self._checkable(self.source._core.context()).entries()
        places = zip(rows.tolist(), columns.tolist(), indices.tolist(), strict=True)
        return {(row, column): public(values[index]) for row, column, index in places}

    def holds(self) -> bool:
        """Checks the three equations, exactly, with code that no algorithm shares.

        Over `r` and `c` they may be off by 1e-6 of their largest term, and the two automata must
        also be equivalent with a tolerance of 1e-8. Over `log` the relative error allowed is 1e-7.
        Cost: that of the sparse products; over `r` and `c`, that of `is_equivalent` too.

        >>> a = vcsn.Z.expression("a*").automaton()
        >>> vcsn.conjugacy(a, a, [[1]]).holds(), vcsn.conjugacy(a, a, [[2]]).holds()
        (True, False)
        """
        source, target = self.source._joined(self.target)
        return _core.is_conjugacy(source, target, self._checkable(source.context()))

    def __repr__(self) -> str:
        return f"<vcsn.conjugacy from {self.source.state_number()} to {self.target.state_number()} states>"

    def __reduce__(self) -> tuple[Any, ...]:
        return conjugacy, (self.source, self.target, self.entries())
