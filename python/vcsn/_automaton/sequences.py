"""Automata that read numbers: counting, numeration systems, and arithmetic on the index."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from vcsn import _core
from vcsn._automaton.base import Base, as_transducer, operand, source
from vcsn._config import check
from vcsn._errors import ArgumentError, long_integer, natural
from vcsn._numeration import reading_system, reading_systems, system_of, systems_of, with_systems
from vcsn._sequences import arithmetic
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn


class Sequences(Base):
    __slots__ = ()

    def project(self, *tapes: int) -> vcsn.automaton:
        """Keeps the given tapes, numbered from 0, in that order. Weights that meet add up.

        Cost: linear.

        >>> a = vcsn.context("lat<lal, lal>, z").expression("a|x + b|x").automaton()
        >>> a.project(1)("x"), a.project(1, 0)("x|a")
        (2, 1)
        """
        return wrap(_core.project(as_transducer(self._core), [natural("a tape", tape) for tape in tapes]))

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

    def numeration(self) -> vcsn.numeration | tuple[vcsn.numeration | None, ...] | None:
        """The numeration system, or `None`; if the tapes differ, a tuple with that of each.

        Cost: constant.

        >>> vcsn.automaton("lsd_2\\n0 1\\n0 -> 0").numeration()
        lsd_2
        """
        systems = systems_of(source(self).context())
        return systems[0] if len(set(systems)) == 1 else tuple(systems)

    def with_numeration(self, *systems: str | vcsn.numeration | vcsn.automaton | None) -> vcsn.automaton:
        """The same automaton, whose words are read in a system: one for all tapes, or one for each.

        A system is a `vcsn.numeration`, its name, its automaton of valid words, or `None`.
        Requires that the letters are among its digits. Cost: constant.

        >>> vcsn.Z.expression("(0+1)*1(0+1)*").standard().with_numeration("msd_fib").sequence(8)
        [0, 1, 1, 1, 2, 1, 2, 2]
        """
        return wrap(with_systems(self._core, [system_of(system) for system in systems]))

    def at(self, *numbers: int) -> Any:
        """The weight of an integer of any size, or of one for each tape, as a Python number.

        Zero is the empty word, and the shorter numbers are padded with zeros. Requires tapes of digits, in
        systems as for `sequence`. Cost: that of `evaluate`.

        >>> vcsn.Z.expression("(0+1)*1(0+1)*").standard().at(2**100 - 1)
        100
        """
        systems = reading_systems(self._core.context(), "at")
        if len(numbers) != len(systems):
            raise ArgumentError(f"at needs an integer for each tape: {len(systems)}, not {len(numbers)}")
        tapes = [system._most_first(long_integer("a number", n)) for system, n in zip(systems, numbers, strict=True)]
        length = max(map(len, tapes))
        for system, digits in zip(systems, tapes, strict=True):
            digits[:0] = [0] * (length - len(digits))
            if system._is_lsd:
                digits.reverse()
        word = tapes[0] if len(tapes) == 1 else list(zip(*tapes, strict=True))
        return wrap(self._weights([word])[0]).value()

    def sequence(self, count: int, base: int | None = None) -> list[Any]:
        """The weights of 0, 1, ..., `count` - 1, as Python numbers.

        They are written in the `numeration` system, unless a `base` is given. Without either, the base is one
        more than the greatest digit and the most significant digit comes first. Zero is the empty
        word. Requires one tape of digits. Cost: one step of `evaluate` for each value.

        >>> vcsn.Z.expression("(0+1)*1(0+1)*").standard().sequence(8)
        [0, 1, 1, 2, 1, 2, 2, 3]
        """
        from vcsn._sequences.listing import first_values

        system = reading_system(self._core.context(), "sequence", None if base is None else natural("base", base))
        check("expression_size", natural("count", count))
        return first_values(wrap(self._core), system, count)

    def ignores_padding(self) -> bool:
        """Whether leading zeros change no weight. In an `lsd` system, they come at the end.

        Requires tapes of digits. Cost: that of `is_equivalent`.

        >>> vcsn.Z.expression("1(0+1)*").standard().ignores_padding()
        False
        """
        return arithmetic.ignores_padding(wrap(self._core))

    def padded(self) -> vcsn.automaton:
        """The series that gives each word the weight that it has here without its leading zeros.

        Requires tapes of digits. Cost: linear, then `reduce` or `minimize`.

        >>> vcsn.Z.expression("1(0+1)*").standard().padded()("001")
        1
        """
        return arithmetic.smallest(arithmetic.padded(wrap(self._core)))

    def subsequence(self, a: int, b: int = 0) -> vcsn.automaton:
        """The sequence f(an + b), where a negative index weighs 0.

        Requires a base k, and weights that commute. Cost: `reduce` on about |a| + log |b| copies of this automaton.

        >>> vcsn.Z.expression("(0+1)*1(0+1)*").standard().subsequence(3, 1).sequence(8)
        [1, 1, 3, 2, 3, 1, 3, 3]
        """
        return arithmetic.subsequence(wrap(self._core), long_integer("a", a), long_integer("b", b))

    def convolve(self, other: vcsn.automaton) -> vcsn.automaton:
        """The sequence of the sums of f(i) g(n - i), for i from 0 to n.

        Requires one base k for both, and weights that commute. Cost: `reduce` on twice the product of the sizes.

        >>> ones = vcsn.Z.expression("(0+1)*").standard()
        >>> ones.convolve(ones).sequence(5)
        [1, 2, 3, 4, 5]
        """
        return arithmetic.convolve(wrap(self._core), operand(other))

    def partial_sums(self) -> vcsn.automaton:
        """The sequence of the sums of f(i) for i < n, in any numeration system.

        Requires one tape of digits, and weights that commute. Cost: `reduce` on twice the states, times those
        of the system.

        >>> vcsn.Z.expression("(0+1)*1(0+1)*").standard().partial_sums().sequence(8)
        [0, 0, 1, 2, 4, 5, 7, 9]
        """
        return arithmetic.partial_sums(wrap(self._core))
