"""The automata, expressions and weights that a context makes from parameters, or by chance."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from vcsn import _core, _errors
from vcsn._errors import Error, listed, natural, seed_of
from vcsn._random_weights import draw_weights
from vcsn._values import Printed, wrap

if TYPE_CHECKING:
    import vcsn

# How many weights are drawn, for an automaton or an expression to choose among.
_POOL = 2000


class Families(Printed[_core.Context]):
    __slots__ = ()

    def cerny(self, n: int) -> vcsn.automaton:
        """Černý's automaton of `n` states. Requires two letters or more.

        Cost: linear.

        >>> vcsn.context("lal(ab), b").cerny(4).is_complete()
        True
        """
        return wrap(_core.cerny(self._core, natural("the size", n)))

    def de_bruijn(self, n: int) -> vcsn.automaton:
        """The automaton of the words whose first letter of the alphabet has `n` letters after it.

        Requires two letters or more. Cost: linear.

        >>> vcsn.context("lal(ab), b").de_bruijn(3).determinize().state_number()
        16
        """
        return wrap(_core.de_bruijn(self._core, natural("the size", n)))

    def ladybird(self, n: int) -> vcsn.automaton:
        """An automaton of `n` states that needs 2^n - 1 to be deterministic.

        Requires three letters or more. Cost: linear.

        >>> vcsn.context("lal(abc), b").ladybird(4).determinize().state_number()
        15
        """
        return wrap(_core.ladybird(self._core, natural("the size", n)))

    def divkbaseb(self, divisor: int, base: int) -> vcsn.automaton:
        """The automaton of the multiples of `divisor` in `base`. Requires `base` letters or more.

        Cost: linear.

        >>> vcsn.context("lal(0-9), b").divkbaseb(7, 10)("1001")
        1
        """
        return wrap(_core.divkbaseb(self._core, natural("the size", divisor), natural("the base", base)))

    def random_automaton(
        self,
        num_states: int,
        density: float = 0.1,
        num_initial: int = 1,
        num_final: int = 1,
        max_labels: int | None = None,
        loop_chance: float = 0.0,
        weights: Iterable[object] = (),
        seed: int | None = None,
    ) -> vcsn.automaton:
        """A random accessible automaton; the same `seed` gives the same one.

        Besides a spanning tree, two states are linked with the chance `density`, by up to
        `max_labels` labels, with weights drawn from `weights` (one, if there is none), which is a list
        or the text that `random_weight` takes.
        Requires some letters. Cost: linear in the result.

        >>> vcsn.context("lal(ab), z").random_automaton(5, weights=[1, -2], seed=1).is_accessible()
        True
        """
        counts = (
            natural("num_states", num_states),
            natural("num_initial", num_initial),
            natural("num_final", num_final),
        )
        chances = (_errors.real("density", density), _errors.real("loop_chance", loop_chance))
        most = None if max_labels is None else natural("max_labels", max_labels)
        _, has_empty, _ = self._core.traits()
        if most is not None and most > self._core.letter_count() + has_empty > 0:
            _errors.warn(f"max_labels is {most}, and there are fewer labels: Vcsn refuses that; pass None for no bound")
        core = _core.random_automaton(self._core, counts, chances, most, self._pool(weights, seed), seed_of(seed))
        return wrap(core)

    def random_expression(
        self,
        parameters: str = "+,.,*=0.5",
        length: int | str = 10,
        identities: str = "default",
        weights: Iterable[object] = (),
        seed: int | None = None,
    ) -> vcsn.expression:
        r"""A random valid expression of at most `length` symbols; the same `seed` gives the same.

        `parameters` lists operators with their odds, 1 by default, among `+ . * & : &: % <+ @ |`,
        `{c} {T} {\} {/}`, `\e`, `\z`, and `w.` and `.w` for a weight drawn from `weights`, or as
        `w="min=1, max=4"` says. `length=6` may stand there too. A text in the place of `length` names the identities.
        Requires some letters. Cost: about linear.

        >>> vcsn.context("lal(ab), q").random_expression("+,.=2,*", seed=3).is_valid()
        True
        """
        import re

        if isinstance(length, str):
            identities = length
            length = 10
        odds, ranges = {}, re.compile(r'(?<![^, ])w *= *"([^"]*)"')
        weights = (ranges.findall(_errors.text("parameters", parameters)) or [weights])[-1]
        for item in filter(None, map(str.strip, ranges.sub("", parameters).split(","))):
            name, _, value = item.partition("=")
            try:
                odds[name.strip()] = float(value or 1)
            except ValueError:
                raise Error(f"expected a number after '=' in {item!r}") from None
        size = natural("length", int(odds.pop("length")) if 0 <= odds.get("length", -1) < 1e18 else length)
        identities = _errors.text("identities", identities)
        core = _core.random_expression(
            self._core, list(odds.items()), self._pool(weights, seed), size, identities, seed_of(seed)
        )
        return wrap(core)

    def double_ring(self, n: int, finals: Iterable[int]) -> vcsn.automaton:
        """A ring of `n` states, which the first letter goes round one way and the second the other.

        Requires two letters or more. Cost: linear.

        >>> vcsn.context("lal(ab), b").double_ring(3, [0])("aab")
        0
        """
        states = [natural("a final state", state) for state in listed("the final states", finals)]
        return wrap(_core.double_ring(self._core, natural("the size", n), states))

    def u(self, n: int) -> vcsn.automaton:
        """Brzozowski's universal witness, whose letters give every map on its `n` states.

        Requires three letters or more. Cost: linear.

        >>> vcsn.context("lal(abc), b").u(4).transpose().determinize().state_number()
        15
        """
        return wrap(_core.u(self._core, natural("the size", n)))

    def levenshtein(self) -> vcsn.automaton:
        """The transducer that gives two words their edit distance.

        Requires two tapes with the empty word, and `nmin`, `zmin` or `rmin`. Cost: the pairs of letters.

        >>> vcsn.context("lat<lan(a-z), lan(a-z)>, nmin").levenshtein()("kitten|sitting")
        3
        """
        return wrap(_core.levenshtein(self._core))

    def quotkbaseb(self, divisor: int, base: int) -> vcsn.automaton:
        """The transducer that divides the multiples of `divisor` by it, in `base`.

        Requires two tapes of `base` letters or more. Cost: linear.

        >>> vcsn.context("lat<lal(0-9), lal(0-9)>, b").quotkbaseb(7, 10).transduce("1001")
        0143
        """
        return wrap(_core.quotkbaseb(self._core, natural("the divisor", divisor), natural("the base", base)))

    def random_deterministic(self, n: int, seed: int | None = None) -> vcsn.automaton:
        """A random complete deterministic automaton, with one final state; the same `seed` gives the same.

        Requires some letters. Cost: linear.

        >>> vcsn.context("lal(ab), b").random_deterministic(5, seed=1).is_complete()
        True
        """
        return wrap(_core.random_deterministic(self._core, natural("the size", n), seed_of(seed)))

    def random_weight(self, parameters: str = "", seed: int | None = None) -> vcsn.weight:
        """A random weight; the same `seed` gives the same.

        In `parameters`, an item such as `7=0.25` gives a weight its probability. The rest is uniform
        between `min=` and `max=`, by default over 32-bit integers or from 0 to 1 for doubles.
        Cost: constant.

        >>> vcsn.Z.random_weight("min=3, max=3"), vcsn.Z.random_weight("7=1")
        (3, 7)
        """
        return wrap(_core.Weight.make(self._core, draw_weights(self._core, parameters, 1, seed_of(seed))[0]))

    def _pool(self, weights: Any, seed: int | None) -> list[object]:
        if not isinstance(weights, str):
            return listed("weights", weights)
        return (
            draw_weights(self._core, weights, _POOL, seed_of(seed))
            if "=" in weights
            else [*filter(None, weights.split(","))]
        )
