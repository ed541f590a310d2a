"""What the families of methods on automata share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from vcsn import _core
from vcsn._conjugacy import conjugacy
from vcsn._values import Immutable, core_of, join, wrap, wraps

if TYPE_CHECKING:
    import vcsn


def in_context(core: _core.Automaton, context: _core.Context) -> _core.Automaton:
    return core if core.context() == context else _core.convert(core, context)


def operand(value: Any) -> vcsn.automaton:
    return wrap(core_of("the operand", value.automaton() if wraps(value, _core.Expression) else value, _core.Automaton))


def certified(outcome: _core._Certified, certificate: bool) -> Any:
    """The result alone, or with its list of conjugacies."""
    result, steps = outcome
    if not certificate:
        return wrap(result)
    return wrap(result), [conjugacy(wrap(source), wrap(target), matrix) for source, target, matrix in steps]


class Base(Immutable[_core.Automaton]):
    __slots__ = ()

    def _joined(self, *others: object) -> list[_core.Automaton]:
        """The cores of this automaton and the others, in one context."""
        cores = [self._core, *(operand(other)._core for other in others)]
        context = join(*cores)
        return [in_context(core, context) for core in cores]

    def _summary(self) -> str:
        states, transitions = self._core.size()
        return f"{states:,} state{'s' * (states != 1)}, {transitions:,} transition{'s' * (transitions != 1)}"

    def context(self) -> vcsn.context:
        """The context of this automaton.

        Cost: constant.

        >>> vcsn.context("lal(ab), z").expression("a").standard().context()
        {ab} -> Z
        """
        return wrap(self._core.context())

    def state_number(self) -> int:
        """The number of states. They are numbered from 0, without holes.

        Cost: constant.

        >>> vcsn.B.expression("abc").standard().state_number()
        4
        """
        return self._core.size()[0]
