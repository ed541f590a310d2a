"""What the families of methods on automata share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from vcsn import _core
from vcsn._automaton.readings import as_evaluated
from vcsn._automaton.recognizer import Recognizer
from vcsn._conjugacy import conjugacy
from vcsn._errors import listed, natural, warn_of_masks
from vcsn._teaching import numbers_by_name
from vcsn._values import Immutable, core_of, join, wrap, wraps

if TYPE_CHECKING:
    from typing_extensions import Self

    import vcsn


def in_context(core: _core.Automaton, context: _core.Context) -> _core.Automaton:
    return core if core.context().is_like(context) else _core.convert(core, context)


def as_operand_in(core: _core.Automaton, context: _core.Context) -> _core.Automaton:
    """The same series in the `context` of an operation. That of a Boolean automaton is its language."""
    are_both_alike = core.context().facts().is_boolean == context.facts().is_boolean
    return in_context(core, context) if are_both_alike else _core.as_operand_in(core, context)


def as_transducer(core: _core.Automaton) -> _core.Automaton:
    """A file that only copies its input is read as one tape. This gives it its second tape back."""
    return _core.partial_identity(core) if core.context().is_copied() else core


def on_as_many_tapes(cores: list[_core.Automaton]) -> list[_core.Automaton]:
    """Beside a transducer, a file that only copies is one too."""
    has_transducer = any(core.context().is_copied() for core in cores) and any(
        len(core.context().numerations()) == 2 for core in cores
    )
    return [as_transducer(core) for core in cores] if has_transducer else cores


def operand(value: Any) -> vcsn.automaton:
    return wrap(core_of("the operand", value.automaton() if wraps(value, _core.Expression) else value, _core.Automaton))


def source(value: Any) -> _core.Automaton | _core.Lazy:
    """The core of an operand, which stays lazy if it is."""
    return getattr(value, "_lazy", None) or operand(value)._core


def certified(outcome: _core._Certified, certificate: bool) -> Any:
    """The result alone, or with its list of conjugacies."""
    result, steps = outcome
    if not certificate:
        return wrap(result)
    return wrap(result), [conjugacy(wrap(source), wrap(target), matrix) for source, target, matrix in steps]


class Base(Immutable[_core.Automaton]):
    # The operator that made this automaton: a chain of `&` or of `|` names its states by flat tuples.
    # What `apply` and evaluation build is kept from their first call on.
    __slots__ = ("_kept_lookup", "_kept_recognizer", "_operator")
    _kept_recognizer: Recognizer
    _kept_lookup: _core.Lookup

    def _made_by(self, operator: str) -> Self:
        self._operator = operator
        return self

    def _is_made_by(self, operator: str) -> bool:
        return getattr(self, "_operator", "") == operator

    def __value__(self) -> Self:
        return self.__copy__()

    def _joined(self, *others: object) -> list[_core.Automaton]:
        """The series of this automaton and of the others, as cores in one context."""
        cores, context = self._with_common_context(others)
        return cores if context is None else [as_operand_in(core, context) for core in cores]

    def _joined_as_graphs(self, *others: object) -> list[_core.Automaton]:
        """The same, for a question on transitions rather than on series: none is changed."""
        cores, context = self._with_common_context(others)
        return cores if context is None else [in_context(core, context) for core in cores]

    def _with_common_context(self, others: Sequence[object]) -> tuple[list[_core.Automaton], _core.Context | None]:
        """The cores, and the join of their contexts unless they are all in it already."""
        cores = [self._core, *((other if isinstance(other, Base) else operand(other))._core for other in others)]
        if all(map(self._core.shares_context_with, cores[1:])):
            return cores, None
        cores = on_as_many_tapes(cores)
        return cores, join(*cores)

    def _numbers(self, what: str, states: Any) -> list[int]:
        """The states, each given by its number or by its name."""
        states = listed(what, states)
        warn_of_masks([states], ())
        if not any(isinstance(state, str) for state in states):
            return [natural("a state", state) for state in states]
        return numbers_by_name(self._core.state_names(), states)

    def _seen(self) -> tuple[_core.Automaton, Sequence[bool]]:
        """The part that is built, and if that is not all, whether each of its states is lazy."""
        return self._core, ()

    def _recognizer(self) -> Recognizer:
        try:
            return self._kept_recognizer
        except AttributeError:
            self._kept_recognizer = Recognizer(None if hasattr(self, "_lazy") else self._core)
            return self._kept_recognizer

    def _weights(self, words: list[object]) -> list[_core.Weight]:
        return _core.evaluate(self._core, words)

    def _as_evaluated(self, words: list[object]) -> list[object]:
        """The words as `evaluate` reads them."""
        return as_evaluated(words, source(self).context(), lambda word: wrap(self._weights([word])[0]))

    def _accepts(self, word: object) -> bool:
        return _core.are_accepted(self._core, [word])[0]

    def _summary(self) -> str:
        states, transitions = self._seen()[0].size()
        return f"{states:,} state{'s' * (states != 1)}, {transitions:,} transition{'s' * (transitions != 1)}"

    def context(self) -> vcsn.context:
        """The context of this automaton.

        Cost: constant.

        >>> vcsn.context("lal(ab), z").expression("a").standard().context()
        {ab} -> Z
        """
        return wrap(source(self).context())

    def state_number(self) -> int:
        """The number of states. They are numbered from 0, without holes. For a lazy automaton, those
        found so far.

        Cost: constant.

        >>> vcsn.B.expression("abc").standard().state_number()
        4
        """
        return self._seen()[0].size()[0]
