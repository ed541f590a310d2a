"""From one automaton to another."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Literal, overload

from vcsn import _core
from vcsn._automaton.base import Base, certified, source
from vcsn._errors import ArgumentError, Error, choice, natural, real, text, warn
from vcsn._values import context_of, public, warn_of_changed_series, with_systems_of, wrap

if TYPE_CHECKING:
    import vcsn


_DETERMINIZATIONS = ("auto", "boolean", "weighted")
_LAZY_DETERMINIZATIONS = ("lazy", "lazy,auto", "lazy,boolean", "lazy,weighted")
_COMPONENT_SEARCHES = ("auto", "dijkstra", "kosaraju", "tarjan", "tarjan,iterative", "tarjan,recursive")


def _may_have_underflowed(number: Any, is_cost: bool, result: object) -> bool:
    """Whether `result` is a float below their range, and `number` stands for a probability as small."""
    if not isinstance(result, float) or abs(result) >= sys.float_info.min:
        return False
    if is_cost:
        return bool(number > -math.log(sys.float_info.min))
    return hasattr(number, "denominator") and bool(0 < abs(number) < sys.float_info.min)


class Transforming(Base):
    __slots__ = ()

    def automaton(self, context: vcsn.context | str | None = None) -> vcsn.automaton:
        """The same transitions in another context.

        A Boolean automaton then gives a word its number of paths; as the operand of a weighted one, it
        gives its words the weight one instead. From costs to `b`, the result is the language.
        A double becomes the decimal that it prints as. Requires that the
        context has the labels and the weights. Cost: linear.

        >>> vcsn.context("lal, r").expression("<0.1>a").standard().automaton(vcsn.Q)("a")
        1/10
        """
        target = self._core.context() if context is None else context_of(context)
        if self._core.context().facts().is_logarithmic and target.facts().is_boolean:
            return self.map_weights(lambda _: True, "b").automaton(wrap(target))
        warn_of_changed_series(self._core.context(), target)
        return wrap(_core.convert(self._core, with_systems_of(self._core.context(), target)))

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

        name = self._core.context().weightset() if weightset is None else text("the weightset", weightset)
        are_costs = self._core.context().facts().is_logarithmic
        gives_costs = self._core.context().with_weightset(name).facts().is_logarithmic

        def image(weight: object) -> object:
            number = public(weight)
            if (result := function(number)) is None:
                raise Error(f"the function returned None for the weight {weight}")
            if not gives_costs and _may_have_underflowed(number, are_costs, result):
                warn(
                    "underflow: the function gave a float of 0, or with few digits, for a weight whose probability is "
                    "below the range of floats. It may return a Fraction, such as Fraction(Decimal(-cost).exp()), or "
                    "the integer 0 to drop the weight"
                )
            return result

        return wrap(_core.map_weights(self._core, image, name))

    def expression(self, identities: str = "default", algo: str = "auto") -> vcsn.expression:
        """An expression of the series, by eliminating states.

        `algo` is the order: `naive` (fewest paths through a state), `delgado` (least copying),
        `delgado_label` (the same, counting letters), or `auto`, the smallest result of the three.
        Cost: exponential at worst.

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

    def filter(self, states: Iterable[int | str]) -> vcsn.automaton:
        """The part on the given states, by number or by name, renumbered in order. Other numbers are ignored.

        Cost: linear.

        >>> vcsn.B.expression("a+b").standard().filter([0, 2]).shortest()
        b
        """
        count = self._core.size()[0]
        return wrap(
            _core.filter(self._core, sorted(state for state in self._numbers("the states", states) if state < count))
        )

    def complete(self) -> vcsn.automaton:
        """Adds a sink, if needed, so that every state has a transition for every letter.

        Empty transitions are removed first. Cost: O(k n).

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
        r"""`prefix`, then `suffix`. Requires no label longer than a letter.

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

    def proper(
        self, direction: str = "backward", prune: bool = True, algo: str = "auto", lazy: bool = False
    ) -> vcsn.automaton:
        """An equivalent automaton without empty transitions.

        With `backward` a state takes on what follows its empty transitions; with `forward`, what
        precedes them. `prune` removes the states that this cuts off. Every `algo` of Vcsn runs the
        same one. A `lazy` removal goes forward, and names states after those of this automaton.
        Requires that cycles of
        empty transitions have a star. Cost: linear in the result without cycles, else cubic.

        >>> vcsn.B.expression("a*b").thompson().proper().state_number()
        3
        """
        choice("direction", direction, ("backward", "forward"))
        if choice("algorithm", algo, ("auto", "default", "distance", "inplace", "separate")) != "auto" and lazy:
            raise Error("a lazy proper takes no algo")
        if lazy:
            return wrap(_core.lazy_proper(source(self)))
        if direction == "forward":
            return self.transpose().proper("backward", prune).transpose()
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
    def determinize(
        self,
        algo: str = "auto",
        lazy: bool = False,
        *,
        tolerance: float | None = None,
        certificate: Literal[False] = False,
    ) -> vcsn.automaton: ...
    @overload
    def determinize(
        self, algo: str = "auto", lazy: bool = False, *, tolerance: float | None = None, certificate: Literal[True]
    ) -> tuple[vcsn.automaton, list[vcsn.conjugacy]]: ...
    def determinize(
        self, algo: str = "auto", lazy: bool = False, *, tolerance: float | None = None, certificate: bool = False
    ) -> Any:
        """An equivalent deterministic automaton, accessible and not completed.

        Its states are named after sets of states, with weights unless Boolean; the weightset
        decides, so `algo` (`auto`, `boolean`, `weighted`) changes nothing. Doubles within `tolerance` are
        taken as equal: it is relative, and for a cost below 1, absolute. Over `rmin`, `log` and `viterbi`
        it is 1e-9 by default; over `r` and `c` there is none by default. Empty transitions are
        removed first, unless a certificate is asked for.
        Cost: exponential at worst; with weights it may not end, and stops at a limit.

        >>> vcsn.B.expression("ab+ac").standard().determinize().state_names()
        ['0', '1, 3', '2', '4']
        """
        allowed = None if tolerance is None else real("the tolerance", tolerance)
        if not (
            choice("algorithm", algo, _DETERMINIZATIONS + _LAZY_DETERMINIZATIONS) in _LAZY_DETERMINIZATIONS or lazy
        ):
            return certified(_core.determinize(self._core, allowed, bool(certificate)), certificate)
        if certificate:
            raise Error("a lazy automaton has no certificate")
        return wrap(_core.lazy_determinize(source(self), allowed))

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
        choice("algorithm", algo, _DETERMINIZATIONS)
        return certified(_core.codeterminize(self._core, bool(certificate)), certificate)

    def push_weights(self) -> vcsn.automaton:
        """Moves weights towards the start: the series of each state then sums to one.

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
        choice("algorithm", text("algo", algo).replace("_", ","), _COMPONENT_SEARCHES)
        return wrap(_core.scc(self._core))

    def component(self, number: int) -> vcsn.automaton:
        """The part on one strongly connected component, numbered as by `scc`.

        Cost: linear.

        >>> vcsn.B.expression("a(bc)*").automaton().scc().component(0).state_names()
        ['0.1', '0.2']
        """
        components = _core.components(self._core)
        if natural("the component", number) >= len(components):
            raise Error(f"there is no component {number} among {len(components)}")
        return self.filter(components[number])

    def condense(self) -> vcsn.automaton:
        """One state for each strongly connected component, and only the transitions between them.

        Cost: linear.

        >>> vcsn.B.expression("a(bc)*").automaton().scc().condense().state_names()
        ['0.1, 0.2', '1.0']
        """
        return wrap(_core.condense(self._core))

    def sort(self) -> vcsn.automaton:
        """The same automaton, numbered breadth first. The names are the old numbers.

        Cost: linear, times a logarithm.

        >>> vcsn.B.expression("ab+c").standard().sort().state_names()
        ['0', '2', '1', '3']
        """
        return wrap(_core.sort(self._core))

    def normalize(self) -> vcsn.automaton:
        """`standard`, then `costandard`. If an initial state was final, the new final one is initial too.

        Cost: linear.

        >>> vcsn.B.expression("a+b").automaton().normalize().is_normalized()
        True
        """
        return self.standard().costandard()

    def conjugate(self) -> vcsn.automaton:
        """An automaton, with empty transitions, of the words `vu` such that `uv` is accepted.

        Requires Boolean weights. Cost: O(n m).

        >>> vcsn.B.expression("abc").standard().conjugate().shortest(9)
        abc + bca + cab
        """
        return wrap(_core.conjugate(self._core))

    def universal(self) -> vcsn.automaton:
        """The universal automaton of the language, which holds a copy of each of its least automata.

        Requires Boolean weights, and letters as labels. Cost: quadratic in the result, which may be
        exponential in the deterministic automaton.

        >>> vcsn.B.expression("a*b*").automaton().universal().state_number()
        2
        """
        return wrap(_core.universal(self._core))
