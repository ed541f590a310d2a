"""State-space models of automata, after Watanabe, Ikai and Fukunaga (1997)."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from vcsn._conjugacy import conjugacy
from vcsn._errors import Error, MissingStructureError, expect
from vcsn._linear.arrays import Array, check_entries, labelled
from vcsn._linear.representation import equations
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn


class state_space:
    """The model x(t+1) = A[u(t)] x(t), y(t) = c x(t), x(0) = x0, for the input letters u(t).

    `A` maps each letter to a matrix whose column j holds the successors of state j. Over `b`,
    entries are 0 and 1 and products saturate. Words are given in reading order.

    >>> model = vcsn.B.expression("ab*").automaton().state_space()
    >>> model.x0.tolist(), model.A["a"].tolist(), model.c.tolist()
    ([1, 0], [[0, 0], [1, 0]], [0, 1])
    """

    def __init__(self, context: vcsn.context, A: Mapping[str, Any], c: Any, x0: Any) -> None:
        if not context._core.facts().products_commute:
            raise MissingStructureError("a state-space model needs weights that commute: use linear_representation()")
        automaton = context.from_matrices(x0, {letter: np.transpose(matrix) for letter, matrix in A.items()}, c)
        self.context = automaton.context()
        self._is_boolean = context._core.facts().is_boolean
        self.x0, matrices, self.c = automaton.linear_representation(np.int64 if self._is_boolean else None)
        self.A: dict[str, Array] = {letter: matrix.T for letter, matrix in matrices.items()}

    def _times(self, left: Array, right: Array) -> Any:
        if self._is_boolean:
            # Doubles hold these counts exactly, and their products are far faster.
            return np.minimum(left.astype(float) @ right.astype(float), 1).astype(np.int64)
        return left @ right

    def _require_boolean(self, operation: str) -> None:
        if not self._is_boolean:
            raise MissingStructureError(
                f"{operation} needs Boolean weights; over a ring, see reduce() and hankel_matrix()"
            )

    def automaton(self) -> vcsn.automaton:
        """The automaton of this model.

        Cost: O(k n^2).

        >>> a = vcsn.B.expression("ab*").standard()
        >>> a.state_space().automaton() == a
        True
        """
        return self.context.from_matrices(self.x0, {letter: matrix.T for letter, matrix in self.A.items()}, self.c)

    def run(self, word: object) -> tuple[Array, Array]:
        """The trajectory, one row x(t) for each t from 0 to the length, and the outputs y(t).

        Requires letters of the alphabet. Cost: O(n^2) for each letter.

        >>> trajectory, outputs = vcsn.B.expression("ab*").automaton().state_space().run("ab")
        >>> trajectory.tolist(), outputs.tolist()
        ([[1, 0], [0, 1], [0, 1]], [0, 1, 1])
        """
        letters = list(wrap(self.context._core).word(word))
        check_entries((len(letters) + 1) * len(self.x0))
        states = [self.x0]
        for letter in letters:
            if letter not in self.A:
                raise Error(f"the letter {letter!r} is not in the alphabet of the model")
            states.append(self._times(self.A[letter], states[-1]))
        trajectory = np.array(states)
        return trajectory, self._times(trajectory, self.c)

    def _orbit(
        self, start: Array, backwards: bool, is_new: Callable[[Array], bool] | None = None
    ) -> tuple[Array, list[tuple[str, ...]]]:
        """The vectors that words lead to, breadth first, as rows; by default the distinct ones."""
        seen = set()

        def is_unseen(vector: Array) -> bool:
            key = np.packbits(vector).tobytes()
            return key not in seen and not seen.add(key)  # type: ignore[func-returns-value]

        is_new = is_new or is_unseen
        is_new(start != 0)
        steps = {letter: (matrix if backwards else matrix.T) != 0 for letter, matrix in self.A.items()}
        vectors: list[Array] = [start != 0]
        words: list[tuple[str, ...]] = [()]
        for vector, word in zip(vectors, words, strict=False):
            for letter, matrix in steps.items():
                if is_new(image := matrix[vector].any(axis=0)):
                    vectors.append(image)
                    words.append((letter, *word) if backwards else (*word, letter))
            check_entries(len(vectors) * (len(start) + len(word) + 200))
        return np.array(vectors, dtype=np.int64), words

    def reachability_matrix(self) -> vcsn.labelled_matrix:
        r"""The distinct vectors A(w) x0 as columns; `columns` holds the first word of each.

        Requires Boolean weights. Cost: O(k n^2) for each column; there may be 2^n.

        >>> vcsn.B.expression("ab*").automaton().state_space().reachability_matrix().columns
        [\e, a, b]
        """
        self._require_boolean("reachability_matrix")
        vectors, words = self._orbit(self.x0, backwards=False)
        return labelled(vectors.T, range(len(self.x0)), [self.context.word(word) for word in words])

    def observability_matrix(self) -> vcsn.labelled_matrix:
        r"""The distinct vectors c A(w) as rows; `rows` holds a shortest word of each.

        Requires Boolean weights. Cost: O(k n^2) for each row; there may be 2^n.

        >>> vcsn.B.expression("ab*").automaton().state_space().observability_matrix().rows
        [\e, a, aa]
        """
        self._require_boolean("observability_matrix")
        vectors, words = self._orbit(self.c, backwards=True)
        return labelled(vectors, [self.context.word(word) for word in words], range(len(self.c)))

    def is_reachable(self) -> bool:
        """Whether no row of the reachability matrix is zero: every state is accessible.

        Cost: O(k n^2).

        >>> vcsn.B.expression("ab").standard().state_space().is_reachable()
        True
        """
        return self.automaton().is_accessible()

    def is_observable(self) -> bool:
        """Whether no column of the observability matrix is zero: every state is coaccessible.

        Cost: O(k n^2).

        >>> vcsn.B.expression("ab").standard().complete().state_space().is_observable()
        False
        """
        return self.automaton().is_coaccessible()

    def is_similar(self, other: state_space, T: Any) -> bool:
        """Whether T A = A' T for every letter, T x0 = x0' and c = c' T, with primes for `other`.

        Requires a row of `T` for each state of `other`, and a column for each state here.
        Cost: that of the products.

        >>> model = vcsn.B.expression("ab+ac").standard().state_space()
        >>> deterministic, T = model.determinize()
        >>> deterministic.is_similar(model, T)
        True
        """
        shape = (len(expect("the other model", other, state_space).x0), len(self.x0))
        matrix = np.asarray(T) if hasattr(T, "__array__") else np.array(T, dtype=object)
        if matrix.shape != shape:
            raise Error(f"T has the shape {matrix.shape}, but these models need {shape}")
        return conjugacy(self.automaton(), other.automaton(), matrix.T).holds()

    def determinize(self) -> tuple[state_space, Array]:
        """The subset construction, and T: the reachability matrix without its zero column.

        The result is similar to this model by T. Requires Boolean weights. Cost: O(k 4^n) at worst.

        >>> vcsn.B.expression("ab+ac").standard().state_space().determinize()[1].shape
        (5, 4)
        """
        reachability = np.asarray(self.reachability_matrix())
        T = reachability[:, reachability.any(axis=0)]
        check_entries(2 * len(self.A) * T.shape[1] ** 2)
        # The columns of T are distinct, so T A' = A T is solved by looking up those of A T.
        number_of = {column.tobytes(): number for number, column in enumerate(T.T)}

        def solve(images: Array) -> Array:
            numbers = np.array([number_of.get(column.tobytes(), -1) for column in images.T], dtype=np.int64)
            return np.asarray(np.arange(T.shape[1])[:, None] == numbers, dtype=np.int64)

        A = {letter: solve(self._times(matrix, T)) for letter, matrix in self.A.items()}
        return state_space(self.context, A, self._times(self.c, T), solve(self.x0[:, None])[:, 0]), T

    def minimize(self) -> tuple[state_space, Array]:
        """The minimal deterministic model, and T, which sends each state to its class or to zero.

        Unreachable states go first, then those with a zero column in the observability matrix,
        and equal columns merge. This model is similar to the result by T if it is reachable.
        Requires Boolean weights and a deterministic model. Cost: O(k n^3).

        >>> vcsn.B.expression("a+b").standard().state_space().minimize()[1].tolist()
        [[1, 0, 0], [0, 1, 1]]
        """
        self._require_boolean("minimize")
        if self.x0.sum() > 1 or any((matrix.sum(axis=0) > 1).any() for matrix in self.A.values()):
            raise MissingStructureError("minimize needs a deterministic model: call determinize() first")
        reachable = np.flatnonzero(self._orbit(self.x0, backwards=False)[0].any(axis=0))
        observability = self._separating_rows(reachable)[:, reachable]
        classes: dict[bytes, list[int]] = {}
        for state, column in zip(reachable.tolist(), observability.T, strict=True):
            if column.any():
                classes.setdefault(column.tobytes(), []).append(state)
        T = np.zeros((len(classes), len(self.x0)), np.int64)
        for number, members in enumerate(classes.values()):
            T[number, members] = 1
        chosen = [members[0] for members in classes.values()]
        A = {letter: self._times(T, matrix[:, chosen]) for letter, matrix in self.A.items()}
        return state_space(self.context, A, self.c[chosen], self._times(T, self.x0)), T

    def _separating_rows(self, states: Array) -> Array:
        """Rows of the observability matrix, enough to tell its columns apart on `states`.

        The whole matrix can have 2^n rows. One that separates no more columns, the zero column
        included, is a Boolean combination of earlier ones, and so are the rows that follow from it.
        """
        classes = np.zeros(len(states) + 1, np.int64)

        def separates(row: Array) -> bool:
            before = classes.max()
            classes[:] = np.unique(2 * classes + np.append(row[states], False), return_inverse=True)[1]
            return bool(classes.max() > before)

        return self._orbit(self.c, backwards=True, is_new=separates)[0]

    def __repr__(self) -> str:
        return f"<vcsn.state_space: {len(self.x0)} states, {len(self.A)} letters>"

    def _repr_latex_(self) -> str | None:
        return equations(self.context, ("x_0", self.x0[:, None]), ("A_{{}}", self.A), ("c", self.c[None, :]))


def model_of(automaton: vcsn.automaton) -> state_space:
    initial, matrices, final = automaton.linear_representation()
    return state_space(automaton.context(), {letter: matrix.T for letter, matrix in matrices.items()}, final, initial)
