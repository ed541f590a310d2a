"""Transducers: automata on several tapes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from vcsn import _core
from vcsn._automaton.base import Base, as_operand_in, as_transducer, operand, source
from vcsn._automaton.readings import answer_to
from vcsn._errors import MissingStructureError, integer, natural, real, text
from vcsn._values import common_weights, wrap

if TYPE_CHECKING:
    import vcsn


class Transducing(Base):
    __slots__ = ()

    def compose(self, other: vcsn.automaton, lazy: bool = False) -> vcsn.automaton:
        """The accessible part of the composition, on the last tape of this and the first of `other`; also `@`.

        Each pair of paths counts once. An automaton of one tape is the identity on its words.
        Requires weights that commute in one operand. Cost: linear in the result.

        >>> c = vcsn.context("lat<lan, lan>, z")
        >>> c.expression("(<2>a|x)*").automaton().compose(c.expression("(x|yy)*").automaton()).transduce("aa")
        <4>yyyy
        """
        return wrap(_core.compose(source(self), source(other), bool(lazy)))

    def transduce(self, word: object, num: int | None = None) -> vcsn.polynomial:
        """The outputs of one input, on the tapes after the first; or the `num` lightest of them.

        Requires finitely many outputs, or `num` and what `lightest` does. Cost: linear in the pairs
        of a state and a position that the input reaches, and in the outputs.

        >>> vcsn.context("lat<lan(ab), lan(ab)>, nmin").levenshtein().transduce("ab", 3)
        <1>a + <1>b + <0>ab
        """
        count, core = None if num is None else natural("num", num), source(self)
        context = core.context()
        transducer = as_transducer(self._core) if context.is_copied() else core
        return answer_to(word, context, lambda read: wrap(_core.transduce(transducer, read, count)))

    def invert(self) -> vcsn.automaton:
        """The same transducer with its two tapes swapped.

        Cost: linear.

        >>> vcsn.context("lat<lan, lan>, b").expression("ab|x").automaton().invert().transduce("x")
        ab
        """
        if self.context().num_tapes() != 2 and not self._core.context().is_copied():
            raise MissingStructureError(
                f"invert needs two tapes, not {self.context().num_tapes() or 1}: project() reorders any"
            )
        return wrap(_core.project(as_transducer(self._core), [1, 0]))

    def focus(self, tape: int) -> vcsn.automaton:
        """The series on one tape, as `project` gives it.

        Cost: linear.

        >>> vcsn.context("lat<lan, lan>, z").expression("a|x + b|x").automaton().focus(1)("x")
        2
        """
        return wrap(_core.project(as_transducer(self._core), [natural("the tape", tape)]))

    def insplit(self, lazy: bool = False) -> vcsn.automaton:
        r"""An accessible equivalent, where no state is entered both by empty and by other transitions.

        Cost: linear.

        >>> vcsn.automaton("$ -> 0\n0 -> 1 a, \\e\n1 -> $").insplit().state_names()
        ['0, !\\e', '1, \\e', '1, !\\e']
        """
        return wrap(_core.insplit(source(self), bool(lazy)))

    def partial_identity(self) -> vcsn.automaton:
        """The transducer that copies the words of this automaton, with their weights.

        Cost: linear.

        >>> vcsn.Z.expression("<2>ab").automaton().partial_identity().shortest()
        <2>ab|ab
        """
        return wrap(_core.partial_identity(self._core))

    def is_partial_identity(self) -> bool:
        r"""Whether every accepted pair has two equal words, however they are cut into labels.

        Requires two tapes. Cost: linear, times the longest lag.

        >>> vcsn.context("lat<lan, lan>, b").expression(r"(a|\e)(\e|a)").automaton().is_partial_identity()
        True
        """
        return _core.is_partial_identity(as_transducer(self._core))

    def is_functional(self) -> bool:
        """Whether no input has two outputs. Weights are ignored.

        Requires two tapes. Cost: O(m^2), times the longest delay between two outputs.

        >>> vcsn.context("lat<lan, lan>, b").expression("a|x + a|y").automaton().is_functional()
        False
        """
        return _core.is_functional(as_transducer(self._core))

    def sequentialize(self, *, tolerance: float | None = None) -> vcsn.automaton:
        """An equivalent transducer that is deterministic on its input, and writes words.

        What is still to be written when the input ends goes on a last transition, with no input.
        `tolerance` is as for `determinize`. Requires two tapes, a function, and a sequential form;
        the error says which is missing, or for some ambiguous weighted ones stops at a limit.
        Cost: linear in the result, which may be exponential, plus at worst that of `is_functional`.

        >>> t = vcsn.context("lat<lan, lan>, b").expression("ab|xy + ac|zy").automaton()
        >>> [label for _, label, _, _ in t.sequentialize().transitions()]
        ['a|\\\\e', 'b|xy', 'c|zy']
        """
        allowed = None if tolerance is None else real("the tolerance", tolerance)
        return wrap(_core.sequentialize(as_transducer(self._core), allowed))

    def has_bounded_lag(self) -> bool:
        """Whether every accessible cycle reads equally many letters on all tapes.

        Requires two tapes or more. Cost: linear.

        >>> vcsn.context("lat<lan, lan>, b").expression("(a|xx)*").automaton().has_bounded_lag()
        False
        """
        return _core.has_bounded_lag(as_transducer(self._core))

    def delay_automaton(self) -> vcsn.automaton:
        """The same transducer, with its states split by how far each tape is ahead.

        Requires a bounded lag. Cost: linear in the result.

        >>> vcsn.context("lat<lan, lan>, b").expression("aa|x").automaton().delay_automaton().state_names()
        ['0:(0,0)', '1:(0,0)', '2:(1,0)']
        """
        return wrap(_core.delay_automaton(self._core))

    def is_synchronized(self) -> bool:
        r"""Whether a tape that is ahead only gets further ahead.

        Preconditions and Cost: those of `delay_automaton`.

        >>> vcsn.context("lat<lan, lan>, b").expression(r"(a|\e)(b|x)").automaton().is_synchronized()
        False
        """
        return _core.is_synchronized(self._core)

    def synchronize(self) -> vcsn.automaton:
        r"""An equivalent synchronized transducer, on words: a state holds what is still to be written.

        Requires a bounded lag. Cost: linear in the result, which may be exponential in the lag.

        >>> t = vcsn.context("lat<lan, lan>, b").expression(r"(a|\e)(b|x)").automaton()
        >>> t.synchronize().state_names()
        ['0:\\e|\\e', '1:a|\\e', '2:b|\\e', '2:\\e|\\e']
        """
        return wrap(_core.synchronize(self._core))

    def lift(self, *tapes: int | Iterable[int], identities: str = "default") -> vcsn.automaton:
        """The same states, with these tapes moved into the weights as expressions; by default all.

        Cost: linear.

        >>> vcsn.context("lat<lan, lan>, z").expression("<3>(a|x)*").automaton().lift(1)("aa")
        <3>(xx)
        """
        numbers = [natural("a tape", x) for tape in tapes for x in (tape if isinstance(tape, list | tuple) else [tape])]
        return wrap(_core.lift(self._core, numbers, text("identities", identities)))

    def eliminate_state(self, state: int | str = -1) -> vcsn.automaton:
        """A lifted automaton without `state`; for -1, without the one with the fewest ways through it.

        The others keep their numbers, as names that this method takes. What leads from outside to
        outside shows as one arrow, and counts as a last state. Cost: linear, plus those ways.

        >>> print(vcsn.B.expression("ab*").automaton().lift().eliminate_state(0).eliminate_state(1))
        context = lao, expressionset<letterset<char_letters(ab)>, b>
        $ -> $ <ab*>
        """
        if not isinstance(state, str) and integer("the state", state) == -1:
            return wrap(_core.eliminate_state(self._core, None))
        names = self._core.state_names()
        is_name = isinstance(state, str) or all(name.isdigit() or name == "$" for name in names)
        (number,) = self._numbers(
            "the state", [(state if isinstance(state, str) else str(natural("the state", state))) if is_name else state]
        )
        return wrap(_core.eliminate_state(self._core, min(number, len(names))))

    @staticmethod
    def _tuple(automata: Iterable[vcsn.automaton]) -> vcsn.automaton:
        cores = [operand(automaton)._core for automaton in automata]
        result, *others = map(as_operand_in, cores, common_weights(*(core.context() for core in cores)))
        for index, other in enumerate(others):
            result = _core.side_by_side(result, other, index > 0)
        return wrap(result)

    def __or__(self, other: vcsn.automaton) -> vcsn.automaton:
        cores = [self._core, operand(other)._core]
        left, right = map(as_operand_in, cores, common_weights(*(core.context() for core in cores)))
        return wrap(_core.side_by_side(left, right, self._is_made_by("|")))._made_by("|")

    def __matmul__(self, other: vcsn.automaton) -> vcsn.automaton:
        return self.compose(other)
