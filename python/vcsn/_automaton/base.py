"""What the families of methods on automata share."""

from __future__ import annotations

from typing import Any

import vcsn
from vcsn import _core
from vcsn._errors import expect
from vcsn._values import Immutable, join


def wrap(core: _core.Automaton) -> vcsn.automaton:
    return vcsn.automaton._wrap(core)


def in_context(core: _core.Automaton, context: _core.Context) -> _core.Automaton:
    return core if core.context() == context else _core.convert(core, context)


def operand(value: object) -> vcsn.automaton:
    return value.automaton() if isinstance(value, vcsn.expression) else expect("the operand", value, vcsn.automaton)


def certified(outcome: _core._Certified, certificate: bool) -> Any:
    """The result alone, or with its list of conjugacies."""
    result, steps = outcome
    if not certificate:
        return wrap(result)
    return wrap(result), [vcsn.conjugacy(wrap(source), wrap(target), matrix) for source, target, matrix in steps]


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
        return vcsn.context._wrap(self._core.context())

    def state_number(self) -> int:
        """The number of states. They are numbered from 0, without holes.

        Cost: constant.

        >>> vcsn.B.expression("abc").standard().state_number()
        4
        """
        return self._core.size()[0]
