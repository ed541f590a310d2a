"""Automata as matrices and as plain data. numpy is loaded when one of these is called."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from vcsn import _core
from vcsn._automaton.base import Base
from vcsn._errors import ArgumentError, Error, natural, real
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn


def _by_state(states: Any, weights: _core._Weights) -> dict[int, Any]:
    from vcsn._linear.arrays import take

    indices, values = weights
    return dict(zip(states.tolist(), take(values, indices).tolist(), strict=True))


class Matrices(Base):
    __slots__ = ()

    def transitions(self) -> list[tuple[int, str, Any, int]]:
        """Every `(source, label, weight, target)`, sorted, with weights as Python numbers.

        Quaternions stay `vcsn.weight`s. Cost: linear.

        >>> vcsn.Z.expression("<2>ab").standard().transitions()
        [(0, 'a', 2, 1), (1, 'b', 1, 2)]
        """
        from vcsn._linear.arrays import take

        (sources, labels, targets), keys, (indices, values) = _core.transitions(self._core)
        columns = (sources, take(keys, labels), take(values, indices), targets)
        # Piece by piece, so that Ctrl-C gets through.
        rows: list[tuple[int, str, Any, int]] = []
        for start in range(0, len(sources), 1 << 16):
            rows += zip(*(column[start : start + (1 << 16)].tolist() for column in columns), strict=True)
        return rows

    def initial_weights(self) -> dict[int, Any]:
        """The initial states with their weights.

        Cost: their number.

        >>> vcsn.Z.expression("a").standard().initial_weights()
        {0: 1}
        """
        return _by_state(*_core.initial_weights(self._core))

    def final_weights(self) -> dict[int, Any]:
        """The final states with their weights.

        Cost: O(n).

        >>> vcsn.Z.expression("<3>a*").standard().final_weights()
        {0: 3, 1: 1}
        """
        return _by_state(*_core.final_weights(self._core))

    def to_networkx(self) -> Any:
        """A `networkx.MultiDiGraph`. Edges have a `label` and a `weight`; nodes a `name`, and an
        `initial` or `final` weight where they have one.

        Requires networkx. Cost: linear.

        >>> list(vcsn.Z.expression("<2>a").standard().to_networkx().edges(data=True))
        [(0, 1, {'label': 'a', 'weight': 2})]
        """
        try:
            import networkx
        except ImportError:
            raise Error("to_networkx needs networkx: pip install networkx") from None
        graph = networkx.MultiDiGraph(context=self._core.context().sname())
        graph.add_nodes_from((state, {"name": name}) for state, name in enumerate(self._core.state_names()))
        graph.add_edges_from((p, q, {"label": label, "weight": weight}) for p, label, weight, q in self.transitions())
        networkx.set_node_attributes(graph, self.initial_weights(), "initial")
        networkx.set_node_attributes(graph, self.final_weights(), "final")
        return graph

    def linear_representation(self, dtype: Any = None, sparse: bool = False) -> vcsn.linear_representation:
        """The initial vector, the matrix of each letter and the final vector, as numpy arrays.

        By default their products are exact. `dtype` asks for another type, and refuses what would
        overflow it; `sparse` gives scipy matrices. Requires letters as labels. Cost: O(k n^2),
        or linear if sparse.

        >>> r = vcsn.Q.expression("<1/2>ab").standard().linear_representation()
        >>> r.initial @ r.matrices["a"] @ r.matrices["b"] @ r.final
        Fraction(1, 2)
        """
        from vcsn._linear.representation import represent

        return represent(wrap(self._core), dtype, bool(sparse))

    def state_space(self) -> vcsn.state_space:
        """The state-space model: the linear representation transposed, acting on columns.

        Requires letters as labels, and weights that commute. Cost: O(k n^2).

        >>> vcsn.B.expression("a").standard().state_space().A["a"].tolist()
        [[0, 0], [1, 0]]
        """
        from vcsn._linear.state_space import model_of

        return model_of(wrap(self._core))

    def hankel_matrix(
        self,
        length: int | None = None,
        *,
        prefixes: Iterable[object] | None = None,
        suffixes: Iterable[object] | None = None,
    ) -> vcsn.labelled_matrix:
        """The weight of each prefix followed by each suffix. Those not listed are all the words
        up to `length`, in shortlex order.

        Requires a size within the limit `matrix_entries`. Cost: O(n) for each entry.

        >>> vcsn.Z.expression("(<2>a)*").standard().hankel_matrix(1).tolist()
        [[1, 2], [2, 4]]
        """
        from vcsn._linear.hankel import hankel_matrix

        return hankel_matrix(
            wrap(self._core), None if length is None else natural("length", length), prefixes, suffixes
        )

    def hankel_singular_values(self) -> Any:
        """The singular values of the infinite Hankel matrix, largest first.

        Requires real weights whose squares have a finite sum over all words.
        Values that rounding decides are left out.
        Cost: O(k n^3) for each step of an iteration: 40 at most on one letter, and a
        few hundred on more. A basis that doubles cannot hold is first changed in long arithmetic.

        >>> vcsn.context("lal, r").expression("(<0.5>a)*").standard().hankel_singular_values()
        array([1.33333333])
        """
        from vcsn._linear.singular_values import SingularValueForm

        return SingularValueForm(wrap(self._core)).values

    def approximate(self, states: int | None = None, *, error: float | None = None) -> vcsn.automaton:
        """The singular value automaton cut down to its `states` largest values, over `r`.

        With `error` instead, it is cut down to the fewest whose `distance` to this automaton is at most that.
        Preconditions and Cost: those of `hankel_singular_values`, and of `distance`.

        >>> a = vcsn.context("lal, r").expression("(<0.5>a)*+<0.001>(<0.1>a)*").standard()
        >>> round(float(a.approximate(1)("aa")), 3)
        0.25
        """
        from vcsn._linear.distances import approximate_within
        from vcsn._linear.singular_values import SingularValueForm

        if (states is None) == (error is None):
            raise ArgumentError("approximate takes either a number of states or an error")
        if states is None:
            return approximate_within(wrap(self._core), real("the error", error))
        return SingularValueForm(wrap(self._core)).truncate(natural("states", states))
