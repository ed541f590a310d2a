"""A proof that a series needs some number of states, and its check.

The weights of the words uv are the product of the vectors of the u by those of the v, in any automaton of the
series. So if they make an invertible block, no automaton has fewer states than it has rows (Carlyle and Paz;
Fliess). The check reads the transitions and nothing else: it shares no code with the reduction.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from vcsn import _core
from vcsn._errors import MissingStructureError, listed
from vcsn._linear.arrays import Array, check_entries
from vcsn._values import core_of, wrap

if TYPE_CHECKING:
    import vcsn

# A block that is invertible modulo one of these primes is invertible. They are below 2^24, so that
# the second number of their products add up within 63 bits.
_PRIMES = (16777213, 16777199, 16777183, 16777153, 16777141, 16777139, 16777127, 16777121)
_SUMMED_PRODUCTS = 1 << 14


class minimality_certificate:
    """`prefixes` and `suffixes` whose Hankel block shows that `automaton` needs that many states.

    >>> a = vcsn.Z.expression("(0+1)*1(0+1)*").standard()
    >>> vcsn.minimality_certificate(a, ["", "1"], ["", "0"]).holds()
    False
    """

    def __init__(self, automaton: vcsn.automaton, prefixes: Iterable[object], suffixes: Iterable[object]) -> None:
        self.automaton = wrap(core_of("the automaton", automaton, _core.Automaton))
        word = self.automaton.context().word
        self.prefixes = [word(prefix) for prefix in listed("the prefixes", prefixes)]
        self.suffixes = [word(suffix) for suffix in listed("the suffixes", suffixes)]

    def __repr__(self) -> str:
        return f"<vcsn.minimality_certificate: {len(self.prefixes)} prefixes and {len(self.suffixes)} suffixes>"

    def holds(self) -> bool:
        """Whether the block is square and invertible.

        Over `z` and `q`, `True` is a proof; `False` says that the block is singular modulo eight primes.
        Cost: one step of evaluation for each word, and O(r^3) for r prefixes.

        >>> vcsn.Z.expression("ab").standard().minimality_certificate().holds()
        True
        """
        context = self.automaton._core.context()
        facts = context.facts()
        if not (facts.is_rational or facts.modulus) or not context.is_in_step():
            raise MissingStructureError("a certificate of minimality needs z, q or a prime field, and tapes in step")
        if len(self.prefixes) != len(self.suffixes):
            return False
        series = self.automaton if self.automaton.is_realtime() else self.automaton.realtime()
        check_entries(2 * len(self.prefixes) * (series.state_number() + len(self.prefixes)))
        arcs, ends = series.transitions(), (series.initial_weights(), series.final_weights())
        reversed_arcs = [(target, letter, value, source) for source, letter, value, target in arcs]
        denominators = {
            value.denominator for value in (*(arc[2] for arc in arcs), *ends[0].values(), *ends[1].values())
        }
        for prime in [facts.modulus] if facts.modulus else _PRIMES:
            if any(denominator % prime == 0 for denominator in denominators):
                continue
            size = series.state_number()
            rows = _vectors(size, ends[0], arcs, [word._core.letters() for word in self.prefixes], prime)
            columns = _vectors(size, ends[1], reversed_arcs, [w._core.letters()[::-1] for w in self.suffixes], prime)
            block = np.zeros((len(rows), len(rows)), rows.dtype)
            for start in range(0, size, _SUMMED_PRODUCTS):
                part = slice(start, start + _SUMMED_PRODUCTS)
                block = (block + rows[:, part] @ columns[:, part].T) % prime
            if _is_invertible(block, prime):
                return True
        return False


def _vectors(size: int, start: dict[int, Any], arcs: list[Any], words: list[Sequence[str]], prime: int) -> Array:
    """A row for each word: where it leads from `start`, modulo `prime`."""
    kind = np.int64 if prime <= _PRIMES[0] else object

    def residues(values: Iterable[Any]) -> Array:
        return np.array([value.numerator * pow(value.denominator, -1, prime) % prime for value in values], kind)

    by_letter: dict[str, list[Any]] = {}
    for arc in arcs:
        by_letter.setdefault(arc[1], []).append(arc)
    steps = {
        letter: (np.array([arc[0] for arc in own]), residues(arc[2] for arc in own), np.array([arc[3] for arc in own]))
        for letter, own in by_letter.items()
    }
    known: dict[tuple[str, ...], Array] = {(): np.zeros(size, kind)}
    known[()][list(start)] = residues(start.values())
    for word in map(tuple, words):
        length = len(word)
        while word[:length] not in known:
            length -= 1
        vector = known[word[:length]]
        for letter in word[length:]:
            before, vector = vector, np.zeros(size, kind)
            if letter in steps:
                sources, weights, targets = steps[letter]
                np.add.at(vector, targets, before[sources] * weights % prime)
                vector %= prime
        known[word] = vector
    return np.array([known[tuple(word)] for word in words], kind).reshape(len(words), size)


def _is_invertible(block: Array, prime: int) -> bool:
    while len(block):
        (candidates,) = block[:, 0].nonzero()
        if not len(candidates):
            return False
        block[[0, candidates[0]]] = block[[candidates[0], 0]]
        pivot_row = block[0, 1:] * pow(int(block[0, 0]), -1, prime) % prime
        block = (block[1:, 1:] - np.outer(block[1:, 0], pivot_row)) % prime
    return True
