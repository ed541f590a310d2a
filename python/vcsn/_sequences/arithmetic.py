"""Padding, and arithmetic on the index of a sequence (Allouche and Shallit, "The ring of k-regular
sequences", 1992). Each result is an automaton that guesses the digits of other indices as it reads those of n."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from vcsn import _core
from vcsn._config import check
from vcsn._errors import Error, MissingStructureError
from vcsn._numeration import numeration, on_valid_words, reading_system, reading_systems, with_systems
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn


def smallest(automaton: vcsn.automaton) -> vcsn.automaton:
    """As few states as cost no rounding."""
    return automaton.reduce() if automaton._core.context().facts().is_exact_ring else automaton.minimize().strip()


def in_letters(automaton: vcsn.automaton) -> vcsn.automaton:
    return automaton if automaton._core.context().traits()[0] else automaton.realtime()


def _padding(automaton: vcsn.automaton, operation: str) -> tuple[vcsn.automaton, str, bool]:
    """The automaton on letters, its letter of zeros, and whether those come at the end."""
    context = automaton._core.context()
    systems = reading_systems(context, operation)
    if len({system._is_lsd for system in systems}) > 1:
        raise MissingStructureError(f"{operation} needs all tapes to have one order of digits")
    zero = "|".join("0" * len(systems))
    # The alphabet may lack its 0.
    zeros = _core.Context.parse("lal(0), b" if len(systems) == 1 else f"lat<{', '.join(['lal(0)'] * len(systems))}>, b")
    with_zero = wrap(context.join(zeros))
    return in_letters(automaton.automaton(with_zero)), zero, systems[0]._is_lsd


def on_numbers(automaton: vcsn.automaton) -> vcsn.automaton:
    """Where each tape has a system, the series on the one word of each number, and 0 on all others."""
    if not all(automaton._core.context().numerations()):
        return automaton
    return on_valid_words(padded(automaton, with_zeros=False))


def padded(automaton: vcsn.automaton, *, with_zeros: bool = True) -> vcsn.automaton:
    """A new initial state reads the zeros, if it may, and then goes on as the old ones do."""
    series, zero, is_lsd = _padding(automaton, "padded")
    series = series.transpose() if is_lsd else series
    start, initial, final = series.state_number(), series.initial_weights(), series.final_weights()
    weight, arcs = series.context().weight, series.transitions()
    arcs += [(start, x, weight(initial[p]) * weight(w), q) for p, x, w, q in arcs if p in initial and x != zero]
    arcs += [(start, zero, None, start)] * with_zeros
    result = series.context().from_transitions(arcs, [start], final | {start: series([])}).trim()
    return result.transpose() if is_lsd else result


def ignores_padding(automaton: vcsn.automaton) -> bool:
    series, zero, is_lsd = _padding(automaton, "ignores_padding")
    series = series.transpose() if is_lsd else series
    weight, initial, arcs = series.context().weight, series.initial_weights(), series.transitions()
    moved: dict[int, Any] = defaultdict(series.context().weight_zero)
    for source, letter, value, target in arcs:
        if letter == zero and source in initial:
            moved[target] += weight(initial[source]) * weight(value)
    after_zero = series.context().from_transitions(arcs, moved, series.final_weights(), series.state_number())
    return series.is_equivalent(after_zero)


class _Operand:
    """A sequence as plain data, in one order of digits. It ignores padding, and is 0 on invalid words."""

    def __init__(self, automaton: vcsn.automaton, system: numeration, *, least_first: bool) -> None:
        facts = automaton._core.context().facts()
        if not facts.products_commute:
            raise MissingStructureError("arithmetic on the index of a sequence needs weights that commute")
        self._is_stated = automaton.numeration() is not None
        self._is_mirrored = system._is_lsd != least_first
        series = smallest(on_valid_words(padded(wrap(with_systems(automaton._core, [system])))))
        series = series.transpose() if self._is_mirrored else series
        self.context, self.size = series.context(), series.state_number()
        # Python's numbers are much faster, where their arithmetic is that of the weights.
        scalar: Callable[[Any], Any] = (lambda value: value) if facts.is_rational else self.context.weight
        self.zero = scalar(self.context.weight_zero().value())
        self.initial, self.final = (
            {state: scalar(value) for state, value in end.items()}
            for end in (series.initial_weights(), series.final_weights())
        )
        self.arcs: dict[int, list[tuple[int, Any, int]]] = defaultdict(list)
        for source, digit, value, target in series.transitions():
            self.arcs[int(digit)].append((source, scalar(value), target))

    def final_after(self, word: Iterable[int]) -> dict[int, Any]:
        """What `word` weighs from each state."""
        weights = self.final
        for digit in reversed(list(word)):
            after, weights = weights, defaultdict(lambda: self.zero)
            for source, value, target in self.arcs[digit]:
                if target in after:
                    weights[source] += value * after[target]
        return weights

    def result(self, arcs: list[Any], initial: dict[int, Any], final: dict[int, Any]) -> vcsn.automaton:
        """An automaton that was built in this order of digits, in that of the operand."""
        series = smallest(on_valid_words(self.context.from_transitions(arcs, initial, final)))
        series = series.transpose() if self._is_mirrored else series
        return series if self._is_stated else series.with_numeration(None)


def base_of(system: numeration, operation: str) -> int:
    if system._base is None or system._base < 0:
        raise MissingStructureError(f"{operation} needs a base k: in {system}, it would need an adder")
    return system._base


def subsequence(automaton: vcsn.automaton, factor: int, shift: int) -> vcsn.automaton:
    """A state is a carry and a state of the operand, which reads the digits of the index as they come."""
    system = reading_system(automaton._core.context(), "subsequence")
    base = base_of(system, "subsequence")
    operand = _Operand(automaton, system, least_first=True)
    least_first = numeration(f"lsd_{base}")
    carries, offsets = [shift], {shift: 0}
    arcs: list[Any] = []
    final: dict[int, Any] = {}
    for carry in carries:
        check("transitions", 20 * (len(arcs) + len(carries)))
        here = offsets[carry]
        for digit in range(base):
            next_carry, written = divmod(factor * digit + carry, base)
            if next_carry not in offsets:
                offsets[next_carry] = len(carries) * operand.size
                carries.append(next_carry)
            there = offsets[next_carry]
            arcs += [(here + p, digit, value, there + q) for p, value, q in operand.arcs[written]]
        if carry >= 0:
            final |= {here + state: value for state, value in operand.final_after(least_first.digits(carry)).items()}
    return operand.result(arcs, operand.initial, final)


def convolve(left: vcsn.automaton, right: vcsn.automaton) -> vcsn.automaton:
    """A state is the carry of i + j, and a state of each operand."""
    system, other = (reading_system(series._core.context(), "convolve") for series in (left, right))
    base = base_of(system, "convolve")
    if base_of(other, "convolve") != base:
        raise Error(f"convolve needs two sequences in one base, not in {system} and {other}")
    if system._is_lsd != other._is_lsd:
        right = right.with_numeration(other).transpose()
    left, right = map(wrap, left._joined(right))
    first, second = (_Operand(series, system, least_first=True) for series in (left, right))
    check("transitions", 40 * sum(map(len, first.arcs.values())) * sum(map(len, second.arcs.values())))

    def state(carry: int, mine: int, theirs: int) -> int:
        return (carry * first.size + mine) * second.size + theirs

    arcs = []
    for carry, i, j in itertools.product((0, 1), list(first.arcs), list(second.arcs)):
        next_carry, digit = divmod(i + j + carry, base)
        for (p, x, q), (r, y, s) in itertools.product(first.arcs[i], second.arcs[j]):
            arcs.append((state(carry, p, r), digit, x * y, state(next_carry, q, s)))
    initial, final = (
        {state(0, p, q): x * y for p, x in mine.items() for q, y in theirs.items()}
        for mine, theirs in ((first.initial, second.initial), (first.final, second.final))
    )
    return first.result(arcs, initial, final)


def partial_sums(automaton: vcsn.automaton) -> vcsn.automaton:
    """Two copies of the operand read i: the first while it is equal to n, the second once it is less."""
    system = reading_system(automaton._core.context(), "partial_sums")
    system._words("partial_sums")
    operand = _Operand(automaton, system, least_first=False)
    less = operand.size
    arcs = []
    for digit, own in itertools.product(system._known_digits("partial_sums"), list(operand.arcs)):
        for p, value, q in operand.arcs[own]:
            arcs.append((less + p, digit, value, less + q))
            if own <= digit:
                arcs.append((p, digit, value, q if own == digit else less + q))
    return operand.result(arcs, operand.initial, {less + state: value for state, value in operand.final.items()})
