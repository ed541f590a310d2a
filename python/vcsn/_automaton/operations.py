"""The operations on series. Operands of different contexts are joined first."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from vcsn import _core
from vcsn._automaton.base import Base, as_operand_in, operand, source
from vcsn._config import limits
from vcsn._errors import Error, LimitError, aliases, bounds, choice, natural, text
from vcsn._values import is_scalar, scalar, wrap, wraps

if TYPE_CHECKING:
    import vcsn


# Up to this many states, `auto` keeps Boolean automata deterministic. That can cost an exponential.
_MOST_KEPT_DETERMINISTIC = 200


def _by(algo: str, operands: Sequence[_core.Automaton], build: Callable[[str], _core.Automaton]) -> vcsn.automaton:
    if choice("algorithm", algo, ("auto", "general", "standard", "deterministic")) == "deterministic":
        return wrap(build("general")).strip().determinize().strip()
    result, context = wrap(build(algo)), operands[0].context()
    is_small = algo == "auto" and result.state_number() <= _MOST_KEPT_DETERMINISTIC
    are_languages = is_small and context.facts().is_boolean and context.traits()[0]
    if are_languages and all(map(_core.is_deterministic, operands)) and not all(map(_core.is_standard, operands)):
        with contextlib.suppress(LimitError), limits(states=_MOST_KEPT_DETERMINISTIC):
            return result.determinize().strip()
    return result


class Operations(Base):
    __slots__ = ()

    def _pair(self, other: object) -> tuple[_core.Automaton, _core.Automaton]:
        left, right = self._joined(other)
        return left, right

    def _with_weight(self, factor: object) -> tuple[_core.Automaton, _core.Weight]:
        weight, context = scalar(factor, self._core.context())
        return as_operand_in(self._core, context), weight

    def add(self, other: vcsn.automaton, algo: str = "auto") -> vcsn.automaton:
        """The sum of the series; also `+`.

        `algo` is `general`; `standard`, which requires standard operands and keeps the result
        standard; `deterministic`, which determinizes it; or `auto`, which is `standard` when it
        applies, and else `deterministic` for small deterministic operands over `b`. Cost: linear, or
        that of `determinize`.

        >>> a = vcsn.Z.expression("a").standard()
        >>> a.add(a).state_number(), a.add(a, "general").state_number()
        (3, 4)
        """
        operands = self._pair(other)
        return _by(algo, operands, partial(_core.add, *operands))

    @aliases(exp="other")
    def multiply(self, other: vcsn.automaton | int | tuple[int, int | None], algo: str = "auto") -> vcsn.automaton:
        """The concatenation with an automaton; or the power by a count or by `(least, most)`.

        -1 is no bound. `algo` is as for `add`. Also `*` and `**`. Cost: linear in the result.

        >>> vcsn.B.expression("ab").standard().multiply((1, 2)).shortest(len=6)
        ab + abab
        """
        if wraps(other, _core.Automaton, _core.Expression):
            operands = self._pair(other)
            return _by(algo, operands, partial(_core.multiply, *operands))
        return _by(algo, [self._core], partial(_core.repeat, self._core, *bounds(other)))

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
        return wrap(_core.lweight(*self._with_weight(weight), text("algo", algo)))

    def rweight(self, weight: object, algo: str = "auto") -> vcsn.automaton:
        """The series times `weight` on the right; also `a * weight`. `algo` is as for `add`.

        Cost: linear.

        >>> vcsn.context("lal, h").expression("<i>a").standard().rweight("j")("a")
        k
        """
        return wrap(_core.rweight(*self._with_weight(weight), text("algo", algo)))

    def conjunction(self, *others: vcsn.automaton | int, lazy: bool = False) -> vcsn.automaton:
        """The product of the weights of each word, on tuples of states; also `&`.

        A count stands for that many copies of this automaton. Requires weights that commute in
        all operands but one. Cost: linear in the result.

        >>> a = vcsn.Z.expression("(<2>a)*").automaton()
        >>> a.conjunction(a, a)("a"), a.conjunction(2)("a")
        (8, 4)
        """
        count = natural("the count", others[0]) if len(others) == 1 and hasattr(others[0], "__index__") else None
        if not others or count == 1:
            return wrap(source(self) if lazy and hasattr(self, "_lazy") else _core.accessible(self._core))
        if count is None:
            result = source(self)
            for index, other in enumerate(others):
                result = _core.conjunction(result, source(other), index > 0, bool(lazy))
            return wrap(result)
        if count == 0:
            return (~self.context().expression("\\z")).automaton()
        base = power = wrap(source(self))
        for bit in f"{count:b}"[1:]:
            power = power.conjunction(power, *[base] * int(bit), lazy=lazy)
        return power

    def shuffle(self, *others: vcsn.automaton) -> vcsn.automaton:
        """All the interleavings of words of the operands.

        Requires weights that commute in all operands but one. Cost: linear in the result.

        >>> vcsn.Z.expression("ab").standard().shuffle(vcsn.Z.expression("a").standard())("aab")
        2
        """
        return wrap(_core.shuffle(self._joined(*others)))

    def infiltrate(self, *others: vcsn.automaton) -> vcsn.automaton:
        """The shuffle where equal letters may also merge.

        Requires weights that commute in all operands but one. Cost: linear in the result.

        >>> a = vcsn.Z.expression("a").standard()
        >>> a.infiltrate(a).shortest(len=2)
        a + <2>aa
        """
        return wrap(_core.infiltrate(self._joined(*others)))

    @staticmethod
    def _shuffle(automata: Sequence[vcsn.automaton]) -> vcsn.automaton:
        return operand(automata[0]).shuffle(*automata[1:])

    @staticmethod
    def _infiltrate(automata: Sequence[vcsn.automaton]) -> vcsn.automaton:
        return operand(automata[0]).infiltrate(*automata[1:])

    def ldivide(self, other: vcsn.automaton) -> vcsn.automaton:
        """The series that gives `v` the sum of `self(u) * other(uv)`; also `//`.

        Over `b`, it is `other` with new initial states. Otherwise it has empty transitions, and is
        not valid if those sums diverge. Cost: that of the conjunction.

        >>> vcsn.Z.expression("<2>a").standard().ldivide(vcsn.Z.expression("<5>ab")).shortest()
        <10>b
        """
        return wrap(_core.ldivide(*self._pair(other)))

    def rdivide(self, other: vcsn.automaton) -> vcsn.automaton:
        """The series that gives `u` the sum of `self(uv) * other(v)`; also `/`. Cost: that of `ldivide`.

        >>> vcsn.B.expression("ab*").standard().rdivide(vcsn.B.expression("b")).shortest(2)
        a + ab
        """
        return operand(other).transpose().ldivide(wrap(self._core).transpose()).transpose()

    def complement(self) -> vcsn.automaton:
        r"""The words of weight zero, each with the weight one; also `~`.

        Requires a deterministic and complete automaton. Cost: linear.

        >>> vcsn.B.expression("a").standard().complete().complement().shortest(2)
        \e + aa
        """
        return wrap(_core.complement(self._core))

    def difference(self, other: vcsn.automaton) -> vcsn.automaton:
        r"""This series, on the words to which `other` gives the weight zero; also `%`.

        For transducers, it requires that `other` is a finite relation.
        Cost: that of determinizing `other`, then of the conjunction.

        >>> vcsn.Z.expression("(<2>a)*").standard().difference(vcsn.B.expression("a")).shortest(2)
        \e + <4>aa
        """
        theirs = other._core.context() if wraps(other, _core.Automaton) else None
        if theirs is not None and theirs.facts().is_boolean and theirs.is_in_step():
            other = other if other.is_deterministic() else other.realtime().determinize()
        return wrap(_core.difference(*self._pair(other)))

    def __add__(self, other: vcsn.automaton) -> vcsn.automaton:
        return self.add(other)

    def __neg__(self) -> vcsn.automaton:
        return wrap(_core.negate(self._core))

    def __sub__(self, other: vcsn.automaton) -> vcsn.automaton:
        left, right = self._joined(other)
        if left.context().facts().is_boolean:
            return self.difference(other)
        return wrap(left) + -wrap(right)

    def __floordiv__(self, other: vcsn.automaton) -> vcsn.automaton:
        return self.ldivide(other)

    def __truediv__(self, other: vcsn.automaton) -> vcsn.automaton:
        return self.rdivide(other)

    def __mul__(self, other: object) -> vcsn.automaton:
        return self.rweight(other) if is_scalar(other) or isinstance(other, str) else self.multiply(operand(other))

    def __rmul__(self, weight: object) -> vcsn.automaton:
        return self.lweight(weight) if is_scalar(weight) or isinstance(weight, str) else NotImplemented

    def __pow__(self, count: int | tuple[int, int | None]) -> vcsn.automaton:
        if wraps(count, _core.Automaton):
            raise Error("an exponent is a count, or a pair (least, most)")
        return self.multiply(count)

    def __and__(self, other: vcsn.automaton | int) -> vcsn.automaton:
        if hasattr(other, "__index__"):
            return self.conjunction(other)
        return wrap(_core.conjunction(source(self), source(other), self._is_made_by("&"), False))._made_by("&")

    def __mod__(self, other: vcsn.automaton) -> vcsn.automaton:
        return self.difference(other)

    def __invert__(self) -> vcsn.automaton:
        return self.complement()
