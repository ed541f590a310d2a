"""The words of each length: how many there are, and some of them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from vcsn import _core
from vcsn._automaton.base import Base
from vcsn._errors import natural, seed_of
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn

_MOST_TERMS_SHOWN = 60


class fraction(tuple[list[Any], list[Any]]):
    """The coefficients of a numerator and of a denominator, which show as a fraction in a notebook."""

    __slots__ = ()

    def _repr_latex_(self) -> str | None:
        if sum(map(len, self)) > _MOST_TERMS_SHOWN:
            return None
        numerator, denominator = map(_polynomial, self)
        return (
            f"$\\displaystyle {numerator}$"
            if denominator == "1"
            else f"$\\displaystyle \\frac{{{numerator}}}{{{denominator}}}$"
        )


def _polynomial(coefficients: list[Any]) -> str:
    terms = []
    for degree, value in enumerate(coefficients):
        size = f"\\tfrac{{{abs(value.numerator)}}}{{{value.denominator}}}" if value.denominator > 1 else str(abs(value))
        power = ["", "x", f"x^{{{degree}}}"][min(degree, 2)]
        terms += [f"{'-' if value < 0 else '+'} {'' if size == '1' and power else size}{power}"] * (value != 0)
    return " ".join(terms).removeprefix("+ ") or "0"


class Counting(Base):
    __slots__ = ()

    def is_finite(self) -> bool:
        """Whether finitely many words have a weight other than zero.

        Cost: linear; where weights can cancel, that of `reduce` on n^2 states.

        >>> vcsn.B.expression("ab+c").automaton().is_finite(), vcsn.B.expression("a*").automaton().is_finite()
        (True, False)
        """
        return _core.is_finite(self._core)

    def weights_by_length(self, n: int) -> list[Any]:
        """For each length below `n`, the sum of the weights of the words; over `b`, their number.

        Cost: O(m) operations for each length; over `b`, after `determinize`.

        >>> vcsn.B.regex("(0|10)*1?").automaton().weights_by_length(6)
        [1, 2, 3, 5, 8, 13]
        """
        return [wrap(weight).value() for weight in _core.weights_by_length(self._core, natural("n", n))]

    def generating_function(self) -> tuple[list[Any], list[Any]]:
        """The power series of `weights_by_length`, as the coefficients of a fraction in lowest terms.

        The lowest degree comes first, and the denominator starts with 1. Requires `b`, `z` or `q`.
        Cost: O(n m) operations on numbers of O(n) digits; over `b`, after `determinize`.

        >>> vcsn.B.regex("(0|10)*1?").automaton().generating_function()
        ([1, 1], [1, -1, -1])
        """
        parts = _core.generating_function(self._core)
        return fraction([int(x) if x.denominator == 1 else x for x in part] or [0] for part in parts)

    def sample(self, length: int, count: int = 1, seed: int | None = None) -> list[vcsn.label]:
        """`count` independent random words of that length; the same `seed` gives the same.

        Over `b` all are equally likely. Otherwise each is as likely as its weight, or over `log` as
        its probability. Requires such a word, and no negative weight. Cost: O(m) for each letter of
        the length, then linear in the words; over `b`, after `determinize`.

        >>> vcsn.B.regex("(ab)*").automaton().sample(4, 2)
        [abab, abab]
        """
        words = _core.sample(self._core, natural("the length", length), natural("count", count), seed_of(seed))
        return [wrap(word) for word in words]
