"""Quotients, by partition refinement."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, overload

from vcsn import _core, _teaching
from vcsn._automaton.base import Base, certified
from vcsn._errors import listed, real, text
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn


def _tolerance(value: float | None) -> float | None:
    return None if value is None else real("the tolerance", value)


class Minimizing(Base):
    __slots__ = ()

    def _classes(self, partition: Iterable[Iterable[int | str]]) -> list[list[int]]:
        classes = [listed("a class", members) for members in listed("a partition", partition)]
        numbers = iter(self._numbers("a class", [state for members in classes for state in members]))
        return [[next(numbers) for _ in members] for members in classes]

    def _minimize(self, algo: str, tolerance: float | None, certificate: bool, *, backwards: bool) -> Any:
        options = text("algo", algo), _tolerance(tolerance), bool(certificate)
        if not _core.is_state_space(*options):
            return certified(_core.minimize(self._core, *options, backwards), certificate)
        trimmed, steps = wrap(self._core).trim(certificate=True)
        _, amalgamation = (trimmed.transpose() if backwards else trimmed).state_space().minimize()
        classes = [row.nonzero()[0].tolist() for row in amalgamation]
        result, last = certified(_core.quotient(trimmed._core, classes, True, backwards), True)
        return (result, steps + last) if certificate else result

    @overload
    def minimize(
        self, algo: str = "auto", *, tolerance: float | None = None, certificate: Literal[False] = False
    ) -> vcsn.automaton: ...
    @overload
    def minimize(
        self, algo: str = "auto", *, tolerance: float | None = None, certificate: Literal[True]
    ) -> tuple[vcsn.automaton, list[vcsn.conjugacy]]: ...
    def minimize(self, algo: str = "auto", *, tolerance: float | None = None, certificate: bool = False) -> Any:
        """The minimal quotient of the useful part. Each state is named after those it merges.

        On a Boolean deterministic automaton, this is the minimal one of its language.
        `algo` is `auto`, `dsa`, `pcsa`, `weighted` (any automaton); `fpcsa` (cancellative sums,
        or deterministic); `table` (deterministic); `signature`, `hopcroft`, `brzozowski`
        (Boolean); `moore` or `state_space` (Boolean and deterministic).
        `push` first moves the weights to the start, so that states with proportional series merge: of a deterministic
        automaton over tropical weights, `viterbi`, `log` or a field, it gives the smallest deterministic one.
        Doubles, and their sums, are equal within `tolerance`: by default 1e-9 for `push`, and else exactly.
        It is relative; for costs, it is absolute up to 1 and relative beyond.
        `simulation` (Boolean) merges the states that simulate each other, and drops a transition
        where a sibling leads to a state that simulates its target; it takes n^2 bits.
        Cost: O(m log n) for `auto`, times log m over nondeterministic tropical automata.

        >>> e = vcsn.Q.expression("(<3>a+<5>b+<7>a)*<11>", "associative").lweight(2)
        >>> e.standard().minimize().state_names()
        ['0', '1, 2, 3']
        """
        return self._minimize(algo, tolerance, certificate, backwards=False)

    @overload
    def min_quotient(
        self, algo: str = "auto", *, tolerance: float | None = None, certificate: Literal[False] = False
    ) -> vcsn.automaton: ...
    @overload
    def min_quotient(
        self, algo: str = "auto", *, tolerance: float | None = None, certificate: Literal[True]
    ) -> tuple[vcsn.automaton, list[vcsn.conjugacy]]: ...
    def min_quotient(self, algo: str = "auto", *, tolerance: float | None = None, certificate: bool = False) -> Any:
        """The quotient by the coarsest congruence, without trimming.

        Preconditions and Cost: those of `minimize`.

        >>> vcsn.B.expression("ac+bc").standard().min_quotient().state_names()
        ['0', '1, 3', '2, 4']
        """
        options = text("algo", algo), _tolerance(tolerance), bool(certificate)
        return certified(_core.min_quotient(self._core, *options), certificate)

    @overload
    def cominimize(
        self, algo: str = "auto", *, tolerance: float | None = None, certificate: Literal[False] = False
    ) -> vcsn.automaton: ...
    @overload
    def cominimize(
        self, algo: str = "auto", *, tolerance: float | None = None, certificate: Literal[True]
    ) -> tuple[vcsn.automaton, list[vcsn.conjugacy]]: ...
    def cominimize(self, algo: str = "auto", *, tolerance: float | None = None, certificate: bool = False) -> Any:
        """`minimize` on the transpose: it merges states with the same past.

        Preconditions and Cost: those of `minimize`, on the transpose.

        >>> vcsn.B.expression("ab+ac").standard().cominimize().state_number()
        4
        """
        return self._minimize(algo, tolerance, certificate, backwards=True)

    @overload
    def min_coquotient(
        self, algo: str = "auto", *, tolerance: float | None = None, certificate: Literal[False] = False
    ) -> vcsn.automaton: ...
    @overload
    def min_coquotient(
        self, algo: str = "auto", *, tolerance: float | None = None, certificate: Literal[True]
    ) -> tuple[vcsn.automaton, list[vcsn.conjugacy]]: ...
    def min_coquotient(self, algo: str = "auto", *, tolerance: float | None = None, certificate: bool = False) -> Any:
        """`min_quotient` on the transpose.

        Preconditions and Cost: those of `minimize`, on the transpose.

        >>> vcsn.B.expression("ab+ac").standard().min_coquotient().state_names()
        ['0', '1, 3', '2', '4']
        """
        options = text("algo", algo), _tolerance(tolerance), bool(certificate)
        return certified(_core.min_coquotient(self._core, *options), certificate)

    @overload
    def quotient(
        self, partition: Iterable[Iterable[int | str]], *, certificate: Literal[False] = False
    ) -> vcsn.automaton: ...
    @overload
    def quotient(
        self, partition: Iterable[Iterable[int | str]], *, certificate: Literal[True]
    ) -> tuple[vcsn.automaton, list[vcsn.conjugacy]]: ...
    def quotient(self, partition: Iterable[Iterable[int | str]], *, certificate: bool = False) -> Any:
        """Merges each class of `partition`, a list of lists with every state once, by number or by name.

        Requires a congruence; the error names two states, a label and a class that break it.
        Cost: O(m log m).

        >>> vcsn.Z.expression("a+b").standard().quotient([[0], [1, 2]]).state_number()
        2
        """
        return certified(_core.quotient(self._core, self._classes(partition), bool(certificate), False), certificate)

    def is_congruence(self, partition: Iterable[Iterable[int | str]]) -> bool:
        """Whether the states of each class agree on their final weight and on their sums of
        weights, by each label, into each class.

        Requires every state once. Cost: O(m log m).

        >>> vcsn.Z.expression("a+b").standard().is_congruence([[0, 1], [2]])
        False
        """
        return _core.is_congruence(self._core, self._classes(partition))

    def coarsest_congruence(self, algo: str = "auto", *, tolerance: float | None = None) -> vcsn.partition:
        """The classes that `min_quotient` merges, in the order of their least states.

        Preconditions and Cost: those of `minimize`.

        >>> vcsn.B.expression("ac+bc").standard().coarsest_congruence()
        [[0], [1, 3], [2, 4]]
        """
        classes = _core.coarsest_congruence(self._core, text("algo", algo), _tolerance(tolerance))
        return _teaching.partition(wrap(self._core), classes)

    def refinement_steps(self, algo: str = "dsa") -> vcsn.refinement:
        """The successive partitions of `moore`, `dsa`, `pcsa` or `fpcsa`, from that by final weights on.

        `moore` gives the rounds of textbooks: round k tells apart the states that differ on a word of at most
        k letters, and a missing transition goes to a sink.
        Requires what the algorithm does. Cost: that of the algorithm, plus n for each step.

        >>> len(vcsn.B.expression("aaa").standard().refinement_steps("pcsa"))
        3
        """
        steps = _core.refinement_steps(self._core, text("algo", algo))
        colours = _teaching.lasting_colours(steps)
        refinement = _teaching.refinement(
            _teaching.partition(wrap(self._core), *step) for step in zip(steps, colours, strict=True)
        )
        refinement._algorithm = algo
        return refinement

    def distinguishability_table(self) -> vcsn.distinguishability_table:
        """The pairs of states that some word tells apart, each with its round and a shortest word.

        Final weights that are expressions are compared as they are written.
        Requires a deterministic automaton with no weight on its transitions. Cost: O(k n^2).

        >>> vcsn.B.expression("ab").standard().distinguishability_table()[0, 1]
        (1, b)
        """
        marks = _core.distinguishability_table(self._core)
        return _teaching.distinguishability_table(self._core.state_names(), ((p, q, wrap(w)) for p, q, w in marks))

    def is_bisimilar(self, other: vcsn.automaton, *, tolerance: float | None = None) -> bool:
        """Whether the two minimal quotients are isomorphic, which implies equivalence.

        Without a `tolerance`, sums of doubles are compared exactly, so an automaton may differ from its
        quotient, which is rounded.
        Cost: that of `minimize`.

        >>> vcsn.B.expression("a(b+c)").standard().is_bisimilar(vcsn.B.expression("ab+ac").standard())
        False
        """
        left, right = self._joined_as_graphs(other)
        return _core.is_bisimilar(left, right, _tolerance(tolerance))

    def is_isomorphic(self, other: vcsn.automaton) -> bool:
        """Whether the two are equal up to the numbering of their states.

        Cost: O(m log n) on accessible deterministic automata; exponential at worst.

        >>> a = vcsn.B.expression("ab").standard()
        >>> a.transpose().is_isomorphic(vcsn.B.expression("ba").standard())
        True
        """
        left, right = self._joined_as_graphs(other)
        return _core.is_isomorphic(left, right)
