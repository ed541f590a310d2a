"""The operations on series. Operands of different contexts are joined first."""

from __future__ import annotations

import vcsn
from vcsn._automaton.base import Base, in_context, wrap
from vcsn._errors import Error, bounds, natural, text
from vcsn._values import is_scalar, scalar


class Building(Base):
    __slots__ = ()

    def _combine(self, operation: str, other: object, algo: str = "auto") -> vcsn.automaton:
        left, right = self._joined(other)
        return wrap(left.combine(operation, right, text("algo", algo)))

    def _product(self, operation: str, others: tuple[object, ...]) -> vcsn.automaton:
        first, *rest = self._joined(*others)
        return wrap(first.product(operation, rest))

    def _scale(self, factor: object, on_left: bool, algo: str) -> vcsn.automaton:
        weight, context = scalar(factor, self._core.context())
        return wrap(in_context(self._core, context).scale(weight._core, on_left, text("algo", algo)))

    def add(self, other: vcsn.automaton, algo: str = "auto") -> vcsn.automaton:
        """The sum of the series; also `+`.

        `algo` is `general`; `standard`, which requires standard operands and keeps the result
        standard; or `auto`, which is `standard` when it applies. Cost: linear.

        >>> a = vcsn.Z.expression("a").standard()
        >>> a.add(a).state_number(), a.add(a, "general").state_number()
        (3, 4)
        """
        return self._combine("add", other, algo)

    def multiply(self, other: vcsn.automaton | int | tuple[int, int | None], algo: str = "auto") -> vcsn.automaton:
        """The concatenation with an automaton; or the power by a count or by `(least, most)`.

        -1 is no bound. `algo` is as for `add`. Also `*` and `**`. Cost: linear in the result.

        >>> vcsn.B.expression("ab").standard().multiply((1, 2)).shortest(len=6)
        ab + abab
        """
        if isinstance(other, vcsn.automaton | vcsn.expression):
            return self._combine("multiply", other, algo)
        return wrap(self._core.repeat(*bounds(other), text("algo", algo)))

    def star(self, algo: str = "auto") -> vcsn.automaton:
        r"""The sum of all the powers, as a standard automaton. `algo` is as for `add`.

        Requires that the weight of the empty word has a star. Cost: linear in the result.

        >>> vcsn.Z.expression("<2>a").standard().star().shortest(3)
        \e + <2>a + <4>aa
        """
        return self.multiply(-1, algo)

    def lweight(self, weight: object, algo: str = "auto") -> vcsn.automaton:
        """The series times `weight` on the left; also `weight * a`. `algo` is as for `add`.

        Cost: linear.

        >>> vcsn.Z.expression("a").standard().lweight(3)("a")
        3
        """
        return self._scale(weight, True, algo)

    def rweight(self, weight: object, algo: str = "auto") -> vcsn.automaton:
        """The series times `weight` on the right; also `a * weight`. `algo` is as for `add`.

        Cost: linear.

        >>> vcsn.context("lal, h").expression("<i>a").standard().rweight("j")("a")
        k
        """
        return self._scale(weight, False, algo)

    def conjunction(self, *others: vcsn.automaton | int) -> vcsn.automaton:
        """The product of the weights of each word, on tuples of states; also `&`.

        A count stands for that many copies of this automaton. Requires weights that commute in
        all operands but one. Cost: linear in the result.

        >>> a = vcsn.Z.expression("(<2>a)*").automaton()
        >>> a.conjunction(a, a)("a"), a.conjunction(2)("a")
        (8, 4)
        """
        if len(others) != 1 or not isinstance(others[0], int):
            return self._product("conjunction", others)
        if natural("the count", others[0]) == 0:
            return (~self.context().expression("\\z")).automaton()
        power = wrap(self._core)
        for bit in f"{others[0]:b}"[1:]:
            power = power.conjunction(power, *[wrap(self._core)] * int(bit))
        return power

    def shuffle(self, *others: vcsn.automaton) -> vcsn.automaton:
        """All the interleavings of words of the operands.

        Requires weights that commute in all operands but one. Cost: linear in the result.

        >>> vcsn.Z.expression("ab").standard().shuffle(vcsn.Z.expression("a").standard())("aab")
        2
        """
        return self._product("shuffle", others)

    def infiltrate(self, *others: vcsn.automaton) -> vcsn.automaton:
        """The shuffle where equal letters may also merge.

        Requires weights that commute in all operands but one. Cost: linear in the result.

        >>> a = vcsn.Z.expression("a").standard()
        >>> a.infiltrate(a).shortest(len=2)
        a + <2>aa
        """
        return self._product("infiltrate", others)

    def complement(self) -> vcsn.automaton:
        r"""The words of weight zero, each with the weight one; also `~`.

        Requires a deterministic and complete automaton. Cost: linear.

        >>> vcsn.B.expression("a").standard().complete().complement().shortest(2)
        \e + aa
        """
        return self._transform("complement")

    def difference(self, other: vcsn.automaton) -> vcsn.automaton:
        r"""This series, on the words to which `other` gives the weight zero; also `%`.

        Cost: that of determinizing `other`, then of the conjunction.

        >>> vcsn.Z.expression("(<2>a)*").standard().difference(vcsn.B.expression("a")).shortest(2)
        \e + <4>aa
        """
        if isinstance(other, vcsn.automaton) and other._core.context().weightset() == "b":
            other = other.realtime().determinize()
        return self._combine("difference", other)

    def __add__(self, other: vcsn.automaton) -> vcsn.automaton:
        return self.add(other)

    def __neg__(self) -> vcsn.automaton:
        return self._transform("negate")

    def __sub__(self, other: vcsn.automaton) -> vcsn.automaton:
        left, right = self._joined(other)
        return wrap(left) + -wrap(right)

    def __mul__(self, other: object) -> vcsn.automaton:
        return self.rweight(other) if is_scalar(other) else self._combine("multiply", other)

    def __rmul__(self, weight: object) -> vcsn.automaton:
        return self.lweight(weight) if is_scalar(weight) else NotImplemented

    def __pow__(self, count: int | tuple[int, int | None]) -> vcsn.automaton:
        if isinstance(count, vcsn.automaton):
            raise Error("an exponent is a count, or a pair (least, most)")
        return self.multiply(count)

    def __and__(self, other: vcsn.automaton | int) -> vcsn.automaton:
        return self.conjunction(other)

    def __mod__(self, other: vcsn.automaton) -> vcsn.automaton:
        return self.difference(other)

    def __invert__(self) -> vcsn.automaton:
        return self.complement()
