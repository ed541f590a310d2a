"""The singular values of the infinite Hankel matrix, and the basis in which both Gramians are
their diagonal (Balle, Panangaden and Precup, "A canonical form for weighted automata and
applications to approximate minimization")."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from vcsn._errors import Error, MissingStructureError, NoStarError, WeightOverflowError
from vcsn._linear.arrays import Array, Model
from vcsn._linear.gramians import gramian_root, row_scales
from vcsn._linear.whitening import whitened
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn

# A result is trusted if it barely moves when each weight does by this, a hundred roundings.
_SHAKE = 1e-14
_STEADY = 1e-6
_DIGITS = (100, 400, 1600)
# A Gramian takes n^3 for each of up to n steps, so a larger automaton of doubles is reduced first.
_MOST_UNREDUCED = 300
_DIVERGES = (
    "the series is not square-summable, or too nearly so for doubles to tell, so its Hankel matrix has no "
    "singular values; scale the matrices down"
)
_UNSTABLE = (
    "the singular values of this series are beyond doubles: they overflow, or rounding the weights changes them, "
    "as when the series is barely square-summable; scale the matrices down"
)


class _Presentation:
    """A series in one basis, and the roots of its two Gramians."""

    def __init__(self, initial: Array, matrices: list[Array], final: Array) -> None:
        self.initial, self.matrices, self.final = initial, matrices, final
        if not all(np.isfinite(array).all() for array in (initial, final, *matrices)):
            raise OverflowError
        # The end vectors may be of any size.
        sizes = [np.ldexp(1.0, np.frexp(np.abs(vector).max())[1] - 1) for vector in (initial, final)]
        future, self.converges = gramian_root(matrices, final / sizes[1])
        self.future = future * sizes[1]
        self.values = np.hypot.reduce(initial @ self.future, keepdims=True)
        if self.converges:
            past, self.converges = gramian_root([matrix.T for matrix in matrices], initial / sizes[0])
        if self.converges:
            past = past * sizes[0]
            product = past.T @ self.future
            if not np.isfinite(product).all():
                raise OverflowError
            left, self.values, right = np.linalg.svd(product)
            self.left, self.right = left.T @ past.T, self.future @ right.T

    @functools.cached_property
    def shaken(self) -> _Presentation:
        dice = np.random.default_rng(0)
        initial, final, *matrices = (
            x * (1 + _SHAKE * dice.uniform(-1, 1, x.shape)) for x in (self.initial, self.final, *self.matrices)
        )
        return _Presentation(initial, matrices, final)

    def steady_count(self) -> int:
        """How many of the values stand clear of rounding. The others belong to states that add nothing."""
        moves = np.abs(self.shaken.values - self.values)
        is_steady = (moves < 0.1 * self.values) & (self.values > _SHAKE * self.values[0])
        return int(np.logical_and.accumulate(is_steady).sum())

    def is_steady(self, allowed: float) -> bool:
        other = self.shaken
        is_close = np.abs(other.values - self.values).max() <= allowed * self.values[0]
        return other.converges == self.converges and bool(is_close)

    def is_well_conditioned(self) -> bool:
        """Whether another basis would be no better."""
        scaled = self.future / row_scales(self.future)[:, None]
        return len(scaled) == scaled.shape[1] and bool(np.isfinite(scaled).all() and np.linalg.cond(scaled) < 1e3)


class SingularValueForm:
    _best: _Presentation

    def __init__(self, automaton: vcsn.automaton) -> None:
        context = automaton._core.context()
        if not context.facts().is_numeric or context.facts().numbers == "complex doubles":
            raise MissingStructureError(f"singular values need real weights (r, q or z), not {context.weightset()}")
        automaton._core.require_named_letters("a singular value")
        self._context = wrap(context.with_weightset("r"))
        self.values: Array = np.zeros(0)
        self._letters: list[str] = []
        with np.errstate(all="ignore"):
            if not context.facts().is_exact_ring and context.is_in_step() and self._is_steady_as_it_is(automaton):
                self.values = self._best.values[: self._best.steady_count()]
                return
            # Only in a reduced automaton does a finite sum of squares bound the matrices.
            self._source = automaton.reduce()
            if self._source.state_number():
                self._best = self._trusted()
                self.values = self._best.values

    def _is_steady_as_it_is(self, automaton: vcsn.automaton) -> bool:
        """Tries doubles in their own basis, since a reduction would round them."""
        self._source = (automaton if automaton.is_realtime() else automaton.realtime()).minimize()
        if not 0 < self._source.state_number() <= _MOST_UNREDUCED:
            return False
        try:
            self._best = _Presentation(*self._used(None))
            return self._best.converges and self._best.values[0] > 0 and self._best.is_steady(_STEADY)
        except OverflowError:
            return False

    def _used(self, dtype: object) -> tuple[Array, list[Array], Array]:
        initial, matrices, final = self._source.linear_representation(dtype)
        self._letters = [letter for letter, matrix in matrices.items() if matrix.any()]
        return initial, [matrices[letter] for letter in self._letters] or [np.zeros((len(final), len(final)))], final

    def _bases(self) -> Iterator[tuple[Array, list[Array], Array]]:
        """The series in the basis of the reduction, then in better and better ones."""
        with contextlib.suppress(WeightOverflowError):
            yield self._used(float)
        yield from filter(None, (whitened(*self._used(None), digits) for digits in _DIGITS))

    def _trusted(self) -> _Presentation:
        diverges = False
        for basis in self._bases():
            try:
                presentation = _Presentation(*basis)
                is_best = presentation.is_well_conditioned()
                if presentation.converges and presentation.is_steady(1e-5 if is_best else 1e-10):
                    return presentation
                diverges = not presentation.converges
                if is_best or (not presentation.converges and presentation.is_steady(0.05)):
                    break
            except OverflowError:
                continue
        raise NoStarError(_DIVERGES) if diverges else Error(_UNSTABLE)

    def norm(self) -> float:
        """The root of the sum of the squares of the weights."""
        return float(np.hypot.reduce(np.abs(self._best.initial @ self._best.future))) if len(self.values) else 0.0

    def truncated_model(self, states: int) -> Model:
        kept = min(states, int((self.values > 1e-15 * self.values.max(initial=0)).sum()))
        if not len(self.values):
            return Model(np.zeros(0), [], np.zeros(0))
        best, scale = self._best, self.values[:kept] ** -0.5
        left, right = scale[:, None] * best.left[:kept], best.right[:, :kept] * scale
        return Model(best.initial @ right, [left @ matrix @ right for matrix in best.matrices], left @ best.final)

    def truncate(self, states: int) -> vcsn.automaton:
        initial, matrices, final = self.truncated_model(states)
        if not len(initial):
            return self._context.from_transitions([], [], [])
        return self._context.from_matrices(initial, dict(zip(self._letters, matrices, strict=False)), final)
