"""What a probabilistic model says of words, and how far two series are from each other."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from vcsn import _core
from vcsn._automaton.base import Base
from vcsn._errors import ArgumentError, listed, real
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn


class Likelihoods(Base):
    __slots__ = ()

    def log_weights(self, words: Iterable[object], floor: float | None = None) -> Any:
        """An array with the natural logarithm of each word's weight, at any length: `-inf` for zero.

        A cost c, as over `log` and `rmin`, stands for the weight exp(-c). A negative weight is an error,
        unless `floor` is given. Then the chance of each next letter, and of the end, is raised to at
        least `floor` times the uniform one, and the chances are normalised. A model whose words of each
        length add up to 1, such as a hidden Markov model, has no chance of ending.

        Requires real weights or costs. Cost: O(m) for each letter, on all threads.

        >>> coin = vcsn.context("lal(ab), r").from_matrices([1], {"a": [[0.5]], "b": [[0.5]]}, [1])
        >>> coin.log_weights(["a", "ab" * 1000]).round(2).tolist()
        [-0.69, -1386.29]
        """
        if isinstance(words, str):
            raise ArgumentError("expected several words, not one text: put it in a list")
        least = None if floor is None else real("the floor", floor)
        return _core.log_weights(self._core, self._as_evaluated(listed("the words", words)), least)

    def best_path(self, word: object) -> tuple[list[int], float]:
        """The states of the best path of `word`, one more than it has letters, and its score (Viterbi).

        The score is the natural logarithm of the path's weight, or its cost where weights are costs.
        Requires letters as labels, weights that are not negative, and a path. Cost: O(m) for each letter.

        >>> vcsn.context("lal, rmin").expression("<3>ab+a<2>b", "none").standard().best_path("ab")
        ([0, 3, 4], 2.0)
        """
        return _core.best_path(self._core, self._as_evaluated([word]))

    def posteriors(self, word: object) -> Any:
        """The chance of each state at each position of `word`, given the whole word (forward and backward).

        The array has a column for each state, and one row more than the word has letters.
        Requires letters as labels, weights that add up and are not negative, and a word whose weight is
        not zero. Cost: O(m) for each letter.

        >>> vcsn.context("lal, r").expression("<0.75>a+<0.25>a", "none").standard().posteriors("a").tolist()
        [[1.0, 0.0, 0.0], [0.0, 0.75, 0.25]]
        """
        return _core.posteriors(self._core, self._as_evaluated([word])).reshape(-1, self._core.size()[0])

    def inner(self, other: vcsn.automaton) -> vcsn.weight:
        """The sum over all words of the product of their two weights; complex ones are not conjugated.

        With a Boolean `other`, it is the weight of its language. Requires that the sum exists.
        Cost: that of `(a & b).weight_series()`; on dense models over `r`, O(k n^3) for each step of an
        iteration.

        >>> a = vcsn.Q.expression("(<1/2>a)*").standard()
        >>> a.inner(a)
        4/3
        """
        from vcsn._linear.distances import inner

        left, right = map(wrap, self._joined(other))
        return inner(left, right)

    def distance(self, other: vcsn.automaton) -> float:
        """The L2 distance: the root of the sum over all words of the squared difference of their weights.

        No digit is lost to the squares: series that differ by 1e-12 of their size get that distance.
        Requires numbers as weights (`z`, `q`, `r`, `c`), and a finite sum. Cost: O(k n^3) for each step of
        an iteration.

        >>> r = vcsn.context("lal, r")
        >>> r.expression("<3>a+b").standard().distance(r.expression("<5>b").standard())
        5.0
        """
        from vcsn._linear.distances import distance

        left, right = map(wrap, self._joined(other))
        return distance(left, right)
