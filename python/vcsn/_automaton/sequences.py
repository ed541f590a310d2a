"""Automata that read numbers: counting, projecting, and automata with outputs."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

from vcsn import _core
from vcsn._automaton.base import Base
from vcsn._config import check
from vcsn._errors import Error, MissingStructureError, natural
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn


def digits(number: int, base: int) -> list[int]:
    """Most significant first; none for zero."""
    found = []
    while number:
        number, digit = divmod(number, base)
        found.append(digit)
    return found[::-1]


class Sequences(Base):
    __slots__ = ()

    def project(self, *tapes: int) -> vcsn.automaton:
        """Keeps the given tapes, numbered from 0, in that order. Weights that meet add up.

        Cost: linear.

        >>> a = vcsn.context("lat<lal, lal>, z").expression("a|x + b|x").automaton()
        >>> a.project(1)("x"), a.project(1, 0)("x|a")
        (2, 1)
        """
        return wrap(_core.project(self._core, [natural("a tape", tape) for tape in tapes]))

    def count(self, *tapes: int) -> vcsn.automaton:
        """The series over `q` that counts, for the tapes kept, the accepted values of the others.

        Values longer than the input count too: it is padded with zeros, at the front, or at the
        end for `lsd` systems. Requires a relation on numbers, and finite counts.
        Cost: linear, times the padding needed.

        >>> less = vcsn.context("lat<lal(01), lal(01)>, b").expression("(0|0+1|1)*(0|1)[^]*")
        >>> less.automaton().count(1).sequence(6)
        [Fraction(0, 1), Fraction(1, 1), Fraction(2, 1), Fraction(3, 1), Fraction(4, 1), Fraction(5, 1)]
        """
        return wrap(_core.count(self._core, [natural("a tape", tape) for tape in tapes]))

    def dfao(self, max_states: int | None = None) -> vcsn.automaton:
        """The minimal deterministic automaton with outputs: its weights are final weights only.

        Its states are the non-zero reachable vectors of the reduced series. Requires exact weights
        and finitely many values; otherwise it stops at `max_states` or at a size limit.
        Cost: a right pass of `reduce`, then one sparse product for each state found.

        >>> vcsn.Z.expression("(0+<-1>1)*").standard().dfao().final_weights()
        {0: 1, 1: -1}
        """
        most = sys.maxsize if max_states is None else natural("max_states", max_states)
        return wrap(_core.dfao(self._core, most, None))

    def sequence(self, count: int, base: int | None = None) -> list[Any]:
        """The weights of 0, 1, ..., `count` - 1 written in base k, as Python numbers.

        The base and the order of digits come from a Walnut header. Without one, the base is one
        more than the greatest digit and the most significant digit comes first. Zero is the empty
        word. Requires one tape of digits. Cost: that of `evaluate` for each value.

        >>> vcsn.Z.expression("(0+1)*1(0+1)*").standard().sequence(8)
        [0, 1, 1, 2, 1, 2, 2, 3]
        """
        systems = self._core.context().numerations()
        if len(systems) != 1:
            raise MissingStructureError(f"sequence needs one tape, not {len(systems)}: use count() or project() first")
        order, _, system = (systems[0] or "msd").partition("_")
        letters = self.context().letters()
        if not all(letter.isascii() and letter.isdigit() for letter in letters):
            raise MissingStructureError("sequence needs letters that are digits")
        if base is None and system and not system.isdigit():
            raise MissingStructureError(
                f"sequence needs a base k, and {systems[0]} is another system: evaluate its words with evaluate_many()"
            )
        radix = natural("base", base) if base is not None else max(2, 1 + max(map(int, letters), default=0))
        if radix < 2:
            raise Error("the base must be at least 2")
        check("expression_size", natural("count", count))
        values: list[Any] = []
        for start in range(0, count, 1 << 14):
            numbers = range(start, min(count, start + (1 << 14)))
            words = [digits(number, radix)[:: -1 if order == "lsd" else 1] for number in numbers]
            values += (wrap(weight).value() for weight in _core.evaluate(self._core, words))
        return values
