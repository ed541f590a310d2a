"""Automata whose states are built when they are first needed."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any

from vcsn._automaton import automaton
from vcsn._core import Automaton, Lazy, Weight, after_fork, before_fork
from vcsn._values import shorten

if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=before_fork, after_in_parent=lambda: after_fork(False), after_in_child=lambda: after_fork(True)
    )


class lazy_automaton(automaton, core=Lazy):
    """What shows or counts states sees those found so far. What needs them all finds them all."""

    __slots__ = ("_lazy",)
    _lazy: Lazy

    @classmethod
    def _wrap(cls, core: Any) -> lazy_automaton:
        wrapper = object.__new__(cls)
        wrapper._lazy = core
        return wrapper

    @property
    def _core(self) -> Automaton:  # type: ignore[override]
        return self._lazy.resolved()

    def _seen(self) -> tuple[Automaton, Sequence[bool]]:
        return self._lazy.snapshot()

    def _weights(self, words: list[object]) -> list[Weight]:
        return self._lazy.evaluate(words)

    def _accepts(self, word: object) -> bool:
        return self._lazy.are_accepted([word])[0]

    def __copy__(self) -> lazy_automaton:
        return self._wrap(self._lazy)

    def __deepcopy__(self, memo: object) -> lazy_automaton:
        return self._wrap(self._lazy)

    def __repr__(self) -> str:
        return f"<vcsn.automaton, lazy: {self._summary()} so far, {shorten(str(self.context()), 80)}>"
