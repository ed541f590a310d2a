"""The arithmetic that expressions, polynomials and expansions share."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from vcsn._errors import Error, InternalError, warn
from vcsn._values import Core, InContext, common_weights, is_scalar, is_weight_text, join, scalar

if TYPE_CHECKING:
    from typing_extensions import Self

    from vcsn import _core

_LEVELS = (None, "none", "trivial", "associative", "linear", "agressive", "distributive")


def _level(operands: list[Any]) -> str | None:
    levels: set[str | None] = {operand._core.identities() for operand in operands}
    if None in levels and len(levels) > 1:
        raise Error("a polynomial of words and one of expressions do not combine")
    return max(levels, key=_LEVELS.index)


class Combination(InContext[Core]):
    """A value that can be added and multiplied by weights, in a context that may widen."""

    __slots__ = ()

    def _converted(self, context: _core.Context, identities: str | None) -> Self:
        raise NotImplementedError

    def _coerce(self, other: object) -> Self:
        raise NotImplementedError

    def _in(self, context: _core.Context, identities: str | None) -> Any:
        """The core of this value, in `context` and under `identities`."""
        core: Any = self._core
        if core.context().is_like(context) and core.identities() == identities:
            return core
        if core.context().facts().is_boolean and not context.facts().sums_are_idempotent and identities is not None:
            return self._with_one_match_a_word()._converted(context, identities)._core
        return self._converted(context, identities)._core

    def _with_one_match_a_word(self) -> Self:
        """This Boolean value, in a form whose copy into other weights gives each of its words the weight one."""
        warn(
            "the Boolean expressions in this operand are copied into other weights as they are written, so a word "
            "that they match in several ways counts as many times"
        )
        return self

    def _joined(self, *others: object) -> list[Any]:
        """The cores of this value and the others, in one context with the same identities."""
        operands: list[Any] = [self, *map(self._coerce, others)]
        level, context = _level(operands), join(*(operand._core for operand in operands))
        return [operand._in(context, level) for operand in operands]

    def _side_by_side(self, other: object) -> list[Any]:
        """The cores of this value and the other, each on its own tapes, with the same weights and identities."""
        operands: list[Any] = [self, self._coerce(other)]
        level = _level(operands)
        contexts = common_weights(*(operand._core.context() for operand in operands))
        return [operand._in(context, level) for operand, context in zip(operands, contexts, strict=True)]

    @staticmethod
    def _tuple(values: Iterable[Any]) -> Any:
        return functools.reduce(operator.or_, values)

    def _times_text(self, text: str, product: Callable[[], Self]) -> Self:
        """This value times a text, which is an operand if it reads as one, and else a weight."""
        if not is_weight_text(text, join(self._core)):
            return product()
        try:
            result = product()
        except InternalError:
            raise
        except Error:
            return self.rweight(text)
        warn(
            f"{text!r} is read as an operand of the same kind, where Vcsn reads a weight: write "
            f"x.rweight({text!r}) for the weight, or x.multiply({text!r}) for the operand"
        )
        return result

    def _with_weight(self, factor: object) -> tuple[Any, _core.Weight]:
        core: Any = self._core
        weight, context = scalar(factor, core.context())
        return self._in(context, core.identities()), weight

    def lweight(self, weight: object) -> Self:
        """This value multiplied by `weight` on the left; also `weight * value`.

        Cost: linear.

        >>> vcsn.Z.expression("a+b").lweight(2)
        <2>(a+b)
        """
        core, factor = self._with_weight(weight)
        return self._wrap(core.lweight(factor))

    def rweight(self, weight: object) -> Self:
        """This value multiplied by `weight` on the right; also `value * weight`.

        Cost: linear.

        >>> vcsn.Z.expression("a+b", "associative").rweight(2)
        (a+b)<2>
        """
        core, factor = self._with_weight(weight)
        return self._wrap(core.rweight(factor))

    def __rmul__(self, weight: object) -> Self:
        return self.lweight(weight) if is_scalar(weight) or isinstance(weight, str) else NotImplemented

    def __neg__(self) -> Self:
        return self.lweight(-self.context().weight_one())

    def __add__(self, other: object) -> Self:
        mine, theirs = self._joined(other)
        return self._wrap(mine.add(theirs))

    def __sub__(self, other: object) -> Self:
        mine, theirs = self._joined(other)
        return self._wrap(mine) + -self._wrap(theirs)

    def __and__(self, other: object) -> Self:
        mine, theirs = self._joined(other)
        return self._wrap(mine.conjunction(theirs))

    def __or__(self, other: object) -> Self:
        mine, theirs = self._side_by_side(other)
        return self._wrap(mine.beside(theirs))

    def __floordiv__(self, other: object) -> Self:
        mine, theirs = self._joined(other)
        return self._wrap(mine.ldivide(theirs))
