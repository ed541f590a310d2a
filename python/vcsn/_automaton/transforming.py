"""From one automaton to another."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Literal, overload

from vcsn import _core
from vcsn._automaton.base import Base, certified
from vcsn._errors import ArgumentError, Error, listed, natural, text
from vcsn._values import context_of, public, warn_of_copied_logarithms, wrap

if TYPE_CHECKING:
    import vcsn


def _check_determinization(algo: str) -> None:
    if algo not in ("auto", "boolean", "weighted"):
        raise Error(f"unknown algorithm {algo!r}: expected one of auto, boolean, weighted")


class Transforming(Base):
    __slots__ = ()

    def automaton(self, context: vcsn.context | str | None = None) -> vcsn.automaton:
        """The same transitions in another context.

        A double becomes the decimal that it prints as. Requires that the context has the labels
        and the weights. Cost: linear.

        >>> vcsn.context("lal, r").expression("<0.1>a").standard().automaton(vcsn.Q)("a")
        1/10
        """
        target = self._core.context() if context is None else context_of(context)
        warn_of_copied_logarithms(self._core.context(), target)
        return wrap(_core.convert(self._core, target))

    def map_weights(self, function: Callable[[Any], object], weightset: str | None = None) -> vcsn.automaton:
        """The same graph, with `function` of each initial, transition and final weight.

        It gets Python's numbers, and each distinct one once. Its results are weights of
        `weightset`, by default the same; those that are zero vanish. Cost: linear.

        >>> import math
        >>> a = vcsn.context("lal, r").expression("<0.5>a").standard()
        >>> round(float(a.map_weights(lambda p: -math.log(p), "log")("a")), 3)
        0.693
        """
        if not callable(function):
            raise ArgumentError(f"the function must be callable, not {type(function).__name__}")

        def image(weight: object) -> object:
            if (result := function(public(weight))) is None:
                raise Error(f"the function returned None for the weight {weight}")
            return result

        name = self._core.context().weightset() if weightset is None else text("the weightset", weightset)
        return wrap(_core.map_weights(self._core, image, name))

    def expression(self, identities: str = "default", algo: str = "auto") -> vcsn.expression:
        """An expression of the series, by eliminating states.

        `algo` is the order: `naive` (fewest paths through a state), `delgado` (least copying), or
        `auto`, the smaller result of the two. Cost: exponential at worst.

        >>> vcsn.Z.expression("a(<2>b)*").automaton().expression()
        a(<2>b)*
        """
        return wrap(_core.to_expression(self._core, text("identities", identities), text("algo", algo)))

    def strip(self) -> vcsn.automaton:
        """The same automaton without the names of its states.

        Cost: constant.

        >>> vcsn.B.expression("a+b").standard().minimize().strip().state_names()
        ['0', '1']
        """
        return wrap(_core.strip(self._core))

    def transpose(self) -> vcsn.automaton:
        """The automaton of the mirror series, over the opposite ring if weights do not commute.

        Cost: linear.

        >>> vcsn.Z.expression("<2>ab").standard().transpose()("ba")
        2
        """
        return wrap(_core.transpose(self._core))

    def accessible(self) -> vcsn.automaton:
        r"""The part that the initial states reach.

        Cost: linear.

        >>> vcsn.automaton("$ -> 0\n0 -> 1 a\n2 -> 0 a").accessible().state_number()
        2
        """
        return wrap(_core.accessible(self._core))

    def coaccessible(self) -> vcsn.automaton:
        r"""The part that reaches a final state.

        Cost: linear.

        >>> vcsn.automaton("$ -> 0\n0 -> $\n0 -> 1 a").coaccessible().state_number()
        1
        """
        return wrap(_core.coaccessible(self._core))

    @overload
    def trim(self, *, certificate: Literal[False] = False) -> vcsn.automaton: ...
    @overload
    def trim(self, *, certificate: Literal[True]) -> tuple[vcsn.automaton, list[vcsn.conjugacy]]: ...
    def trim(self, *, certificate: bool = False) -> Any:
        r"""The part on the states that are both accessible and coaccessible.

        Cost: linear.

        >>> vcsn.automaton("$ -> 0\n0 -> $\n0 -> 1 a\n2 -> 0 a").trim().state_number()
        1
        """
        return certified(_core.trim(self._core, bool(certificate)), certificate)

    def filter(self, states: Iterable[int]) -> vcsn.automaton:
        """The part on the given states, renumbered in order.

        Cost: linear.

        >>> vcsn.B.expression("a+b").standard().filter([0, 2]).shortest()
        b
        """
        kept = sorted(natural("a state", state) for state in listed("the states", states))
        if kept and kept[-1] >= self.state_number():
            raise Error(f"there is no state {kept[-1]} among {self.state_number()} states")
        return wrap(_core.filter(self._core, kept))

    def complete(self) -> vcsn.automaton:
        """Adds a sink, if needed, so that every state has a transition for every letter.

        Requires letters as labels. Cost: O(k n).

        >>> vcsn.B.expression("ab").standard().complete().info("number of transitions")
        8
        """
        return wrap(_core.complete(self._core))

    def standard(self) -> vcsn.automaton:
        """An equivalent automaton with one initial state, of weight one, that nothing enters.

        Cost: linear.

        >>> vcsn.B.expression("a*").automaton().standard().state_number()
        2
        """
        return wrap(_core.standardize(self._core))

    def costandard(self) -> vcsn.automaton:
        """An equivalent automaton with one final state, of weight one, that nothing leaves.

        Cost: linear.

        >>> vcsn.B.expression("a+b").standard().costandard().state_number()
        2
        """
        return self.transpose().standard().transpose()

    def prefix(self) -> vcsn.automaton:
        r"""Makes every coaccessible state final. Requires no label longer than a letter.

        Cost: linear.

        >>> vcsn.B.expression("ab").standard().prefix().shortest(len=2)
        \e + a + ab
        """
        return wrap(_core.prefix(self._core))

    def suffix(self) -> vcsn.automaton:
        r"""Makes every accessible state initial. Requires no label longer than a letter.

        Cost: linear.

        >>> vcsn.B.expression("ab").standard().suffix().shortest(len=2)
        \e + b + ab
        """
        return wrap(_core.suffix(self._core))

    def factor(self) -> vcsn.automaton:
        r"""Makes every useful state initial and final. Requires no label longer than a letter.

        Cost: linear.

        >>> vcsn.B.expression("ab").standard().factor().shortest(len=2)
        \e + a + b + ab
        """
        return wrap(_core.factor(self._core))

    def subword(self) -> vcsn.automaton:
        """Lets any letter be skipped, by an empty transition of the same weight.

        Cost: linear.

        >>> vcsn.B.expression("abc").standard().subword()("ac")
        1
        """
        return wrap(_core.subword(self._core))

    def proper(self, direction: str = "backward", prune: bool = True) -> vcsn.automaton:
        """An equivalent automaton without empty transitions.

        With `backward` a state takes on what follows its empty transitions; with `forward`, what
        precedes them. `prune` removes the states that this cuts off. Requires that cycles of
        empty transitions have a star. Cost: linear in the result without cycles, else cubic.

        >>> vcsn.B.expression("a*b").thompson().proper().state_number()
        3
        """
        if direction == "forward":
            return self.transpose().proper("backward", prune).transpose()
        if direction != "backward":
            raise Error(f"unknown direction {direction!r}: expected one of backward, forward")
        return wrap(_core.proper(self._core, bool(prune)))

    def letterize(self) -> vcsn.automaton:
        """Cuts each transition that reads a word into a chain of letters.

        Cost: linear.

        >>> vcsn.context("law_char, b").expression("abc").standard().letterize().state_number()
        4
        """
        return wrap(_core.letterize(self._core))

    def realtime(self) -> vcsn.automaton:
        """`letterize`, then `proper`: an equivalent automaton over letters alone.

        Preconditions and Cost: those of `proper`.

        >>> vcsn.context("law_char(ab), b").expression("(ab)*").thompson().realtime().context()
        {ab} -> B
        """
        return wrap(_core.realtime(self._core))

    @overload
    def determinize(self, algo: str = "auto", *, certificate: Literal[False] = False) -> vcsn.automaton: ...
    @overload
    def determinize(
        self, algo: str = "auto", *, certificate: Literal[True]
    ) -> tuple[vcsn.automaton, list[vcsn.conjugacy]]: ...
    def determinize(self, algo: str = "auto", *, certificate: bool = False) -> Any:
        """An equivalent deterministic automaton, accessible and not completed.

        Its states are named after sets of states, with weights unless Boolean; the weightset
        decides, so `algo` (`auto`, `boolean`, `weighted`) changes nothing. Requires letters as
        labels. Cost: exponential at worst; with weights it may not end, and stops at a limit.

        >>> vcsn.B.expression("ab+ac").standard().determinize().state_names()
        ['0', '1, 3', '2', '4']
        """
        _check_determinization(algo)
        return certified(_core.determinize(self._core, bool(certificate)), certificate)

    @overload
    def codeterminize(self, algo: str = "auto", *, certificate: Literal[False] = False) -> vcsn.automaton: ...
    @overload
    def codeterminize(
        self, algo: str = "auto", *, certificate: Literal[True]
    ) -> tuple[vcsn.automaton, list[vcsn.conjugacy]]: ...
    def codeterminize(self, algo: str = "auto", *, certificate: bool = False) -> Any:
        """`determinize` on the transpose. Preconditions and Cost: those of `determinize`.

        >>> vcsn.B.expression("ac+bc").standard().codeterminize().is_codeterministic()
        True
        """
        _check_determinization(algo)
        return certified(_core.codeterminize(self._core, bool(certificate)), certificate)

    def push_weights(self) -> vcsn.automaton:
        """Moves weights towards the start: the future of each state then sums to one.

        Requires that those sums exist, and can be divided by. Cost: that of `weight_series`.

        >>> a = vcsn.context("lal, zmin").expression("a(<2>b+<3>c)").standard()
        >>> a.push_weights().initial_weights()
        {0: 2}
        """
        return wrap(_core.push_weights(self._core))

    def scc(self, algo: str = "auto") -> vcsn.automaton:
        """The same automaton, with each state named `component.state`.

        All of Vcsn's names for `algo` run the same algorithm. Cost: linear.

        >>> vcsn.B.expression("a(bc)*").automaton().scc().state_names()
        ['1.0', '0.1', '0.2']
        """
        known = ("auto", "dijkstra", "kosaraju", "tarjan_iterative", "tarjan_recursive")
        if algo not in known:
            raise Error(f"unknown algorithm {algo!r}: expected one of {', '.join(known)}")
        return wrap(_core.scc(self._core))
