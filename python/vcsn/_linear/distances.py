"""Inner products and L2 distances of series."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from vcsn._errors import Error, MissingStructureError, NoStarError, WeightOverflowError
from vcsn._fast_paths import takes
from vcsn._linear.arrays import Array, Model
from vcsn._linear.gramians import gramian_root
from vcsn._linear.singular_values import SingularValueForm
from vcsn._linear.stein import Sum, balanced, contracts, converges_absolutely, sum_of_products

if TYPE_CHECKING:
    import vcsn

# A product with more transitions than this takes longer than the equation. It changes only speed.
_SMALL_PRODUCT = 20_000
# A transition of a product costs as much as this many times k n^3 does in the equation. It changes only speed.
_GAIN = 100
# The error that the equation may leave: in an inner product, beside its value; in a distance, beside the norms.
_INNER_ERROR = 1e-11
_DISTANCE_ERROR = 1e-13
# The lengths of the words that rule a truncation out before its distance is computed. It changes only speed.
_SCREENED_LENGTHS = 12
_DIVERGES = "the squared differences of the weights have no finite sum, or too nearly so for doubles to tell"


def _models(*automata: vcsn.automaton) -> list[Model]:
    """The arrays of automata of one context, for the letters that one of them uses."""
    forms = [(a if a.is_realtime() else a.realtime()).trim().linear_representation() for a in automata]
    letters = [x for x in forms[0].matrices if any(form.matrices[x].any() for form in forms)]
    return [
        Model(f.initial, [f.matrices[x] for x in letters] or [np.zeros((len(f.final),) * 2)], f.final) for f in forms
    ]


def _suits_the_equation(left: vcsn.automaton, right: vcsn.automaton) -> bool:
    context = left._core.context()
    if context.facts().numbers != "doubles" or not context.facts().is_numeric or left.context().num_tapes() > 1:
        return False
    letters = max(1, context.letter_count())
    (states, transitions), (other_states, other_transitions) = left._core.size(), right._core.size()
    product = transitions * other_transitions // letters
    return product > _SMALL_PRODUCT and product * _GAIN > letters * max(states, other_states) ** 3


def inner(left: vcsn.automaton, right: vcsn.automaton) -> vcsn.weight:
    left._core.require_named_letters("inner")
    if _suits_the_equation(left, right) and takes("stein_equation"):
        models = _models(left, right)
        with np.errstate(all="ignore"):
            found = _inner_by_equation(*models) if all(len(model.final) for model in models) else None
        if found is not None and found.error <= _INNER_ERROR * abs(found.value):
            return left.context().weight(float(found.value))
    return (left & right).weight_series()


def _inner_by_equation(left: Model, right: Model) -> Sum | None:
    left, right = balanced(left), balanced(right)
    converges = converges_absolutely(left, right) or (contracts(left) and contracts(right))
    return sum_of_products(left, right) if converges else None


def _distance_by_equation(left: Model, right: Model) -> float | None:
    """From three inner products, which are long enough for their difference to keep the digits of a double."""
    left, right = balanced(left), balanced(right)
    if not (contracts(left) and contracts(right)):
        return None
    first, mixed, second = (sum_of_products(*pair) for pair in ((left, left), (left, right), (right, right)))
    if first is None or mixed is None or second is None:
        return None
    square = max(0.0, float(first.value - 2 * mixed.value + second.value))
    error = first.error + 2 * mixed.error + second.error
    is_sharp = math.sqrt(square + error) - math.sqrt(square) <= _DISTANCE_ERROR * math.sqrt(
        abs(first.value + second.value)
    )
    return math.sqrt(square) if is_sharp else None


def _difference(left: Model, right: Model) -> Model:
    def diagonal(a: Array, b: Array) -> Array:
        return np.block([[a, np.zeros((len(a), len(b)))], [np.zeros((len(b), len(a))), b]])

    matrices = [diagonal(a, b) for a, b in zip(left.matrices, right.matrices, strict=True)]
    return Model(np.concatenate([left.initial, -right.initial]), matrices, np.concatenate([left.final, right.final]))


def _real_parts(model: Model) -> list[Model]:
    """Real models of the real part of the series, and of the imaginary part if there is one."""
    if not np.iscomplexobj(model.final):
        return [model]
    initial = np.concatenate([model.initial.real, model.initial.imag])
    matrices = [np.block([[m.real, m.imag], [-m.imag, m.real]]) for m in model.matrices]
    final = model.final
    return [
        Model(initial, matrices, np.concatenate(end)) for end in ((final.real, -final.imag), (final.imag, final.real))
    ]


def _norm_by_root(model: Model) -> float | None:
    """With a root L of the Gramian, the norm is that of i L, in which weights cancel before they are squared."""
    if not model.final.any():
        return 0.0
    size = np.ldexp(1.0, np.frexp(np.abs(model.final).max())[1] - 1)
    try:
        root = gramian_root(model.matrices, model.final / size)
    except OverflowError:
        return None
    return float(np.hypot.reduce(np.abs(model.initial @ root.factor * size))) if root.converges else None


def _distance_of_doubles(left: vcsn.automaton, right: vcsn.automaton) -> float | None:
    """`None` unless the squares have a finite sum from every state."""
    parts = []
    for mine, theirs in zip(*map(_real_parts, _models(left, right)), strict=True):
        # On one letter, the root takes a few dozen doublings, however slow the decay.
        suits = len(mine.matrices) > 1 and len(mine.final) and len(theirs.final) and takes("stein_equation")
        part = _distance_by_equation(mine, theirs) if suits else None
        if part is None:
            part = _norm_by_root(_difference(mine, theirs))
        if part is None:
            return None
        parts.append(part)
    return math.hypot(*parts)


def distance(left: vcsn.automaton, right: vcsn.automaton) -> float:
    context = left._core.context()
    left._core.require_named_letters("distance")
    if not context.facts().is_numeric:
        raise MissingStructureError(f"a distance needs numbers as weights (z, q, r or c), not {context.weightset()}")
    if not context.is_in_step():
        raise MissingStructureError("a distance needs one tape, or tapes that all hold letters, as in lat<lal, lal>")
    is_exact = context.facts().is_exact_ring
    with np.errstate(all="ignore"):
        found = None if is_exact else _distance_of_doubles(left, right)
        if found is None:
            # What the two series share may diverge. In the reduced difference, it is gone.
            reduced = (left + right.lweight(-1)).reduce()
            try:
                found = SingularValueForm(reduced).norm() if is_exact else _distance_of_doubles(reduced, reduced * 0)
            except NoStarError:
                found = None
    if found is None:
        raise NoStarError(_DIVERGES)
    if not math.isfinite(found):
        raise WeightOverflowError("this distance is beyond the range of doubles")
    return found


def _is_surely_farther(whole: Model, part: Model, error: float) -> bool:
    """Whether the short words alone differ by more than `error`, and by more than rounding explains."""
    initial, matrices, final = _difference(whole, part)
    gramian = np.outer(initial, initial)
    total = 0.0
    for _ in range(_SCREENED_LENGTHS):
        total += final @ gramian @ final - 1e-12 * (np.abs(final) @ np.abs(gramian) @ np.abs(final))
        if total > error * error:
            return True
        gramian = sum((matrix.T @ gramian @ matrix for matrix in matrices), np.zeros_like(gramian))
    return False


def approximate_within(automaton: vcsn.automaton, error: float) -> vcsn.automaton:
    """The distance need not fall as states are added, so each size is tried in turn."""
    if not error > 0:
        raise Error(f"the error is a distance: it must be above 0, not {error}")
    form = SingularValueForm(automaton)
    whole = form.truncated_model(len(form.values))
    nearest = math.inf
    # Below the rounding of the norm, a distance between doubles may come out as 0.
    resolution = 0.0 if automaton._core.context().facts().is_exact_ring else 2**-53 * form.norm()
    for states in range(len(form.values) + 1):
        with np.errstate(all="ignore"):
            if states < len(form.values) and _is_surely_farther(whole, form.truncated_model(states), error):
                continue
        candidate = form.truncate(states)
        try:
            nearest = min(nearest, max(resolution, automaton.distance(candidate)))
        except NoStarError:
            continue
        if nearest <= error:
            return candidate
    raise Error(f"no truncation is within {error} in doubles: the nearest is at {nearest:.3g}")
