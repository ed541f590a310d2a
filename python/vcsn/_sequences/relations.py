"""Recurrence relations: their text, and those of a sequence."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from vcsn import _core
from vcsn._errors import Error, choice
from vcsn._numeration import reading_system, with_systems
from vcsn._sequences.arithmetic import base_of, padded
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn


class Index(NamedTuple):
    """The index `factor` n + `shift`."""

    factor: int
    shift: int

    def __str__(self) -> str:
        if not self.factor:
            return str(self.shift)
        return f"{'' if self.factor == 1 else self.factor}n{f'{self.shift:+}' if self.shift else ''}"

    def at(self, n: int) -> int:
        return self.factor * n + self.shift


class Relation(NamedTuple):
    """f(`left`) is the sum of the `terms`, of `slope` n and of `constant`, for n from `start`."""

    text: str
    left: Index
    terms: dict[Index, Fraction]
    slope: Fraction
    constant: Fraction
    start: int


_NUMBER = r"\d+(?:/\d*[1-9]\d*)?"
_TERM = re.compile(rf"([-+]?)(?:({_NUMBER})|\((-?{_NUMBER})\))?\*?(?:([^\W\d]\w*)\(([^()]*)\)|(n))?(?:/(\d*[1-9]\d*))?")
_INDEX = re.compile(r"(?:(\d*)\*?(n))?((?:^|[-+])\d+)?")
_CONDITION = re.compile(r"(?:,|for|if)+\(?n(>=|≥|>)(\d+)\)?$")


def parse(text: str) -> list[Relation]:
    lines = [line.strip().rstrip(".,") for line in re.split(r"[;\n\r]", text.lstrip("\ufeff").replace("−", "-"))]
    names: set[str] = set()
    relations = [_relation(line, names) for line in lines if line]
    if len(names) > 1:
        raise Error(f"the relations must be about one sequence, not about {' and '.join(sorted(names))}")
    return relations


def _relation(line: str, names: set[str]) -> Relation:
    compact, start = "".join(line.split()), 0
    if condition := _CONDITION.search(compact):
        compact, start = compact[: condition.start()], int(condition[2]) + (condition[1] == ">")
    sides = compact.split("=")
    if len(sides) != 2 or re.search(r"\d\s+\d", line):
        raise Error(f"in {line!r}: expected a relation such as f(2n+1) = f(n) + 1")
    left, right = (_sum(side, line, names) for side in sides)
    if len(left) != 1 or set(left.values()) != {1} or not isinstance(index := next(iter(left)), Index):
        raise Error(f"in {line!r}: the left side must be one term, such as f(2n+1)")
    slope, constant = right.pop("n", Fraction(0)), right.pop("1", Fraction(0))
    return Relation(line, index, right, slope, constant, start)


def _sum(side: str, line: str, names: set[str]) -> dict[Any, Fraction]:
    """The coefficient of each index, of `"n"` and of `"1"`."""
    terms: dict[Any, Fraction] = defaultdict(Fraction)
    place = 0
    while place < len(side) or not terms:
        found = _TERM.match(side, place)
        assert found is not None
        sign, number, bracketed, name, argument, variable, divisor = found.groups()
        index = _INDEX.fullmatch(argument) if argument else None
        if not (number or bracketed or name or variable) or (place and not sign) or (name and not index):
            raise Error(f"in {line!r}: expected a term such as 3f(2n+1), 2n or 1 at {side[place:]!r}")
        key: object = "n" if variable else "1"
        if index:
            names.add(name)
            key = Index(int(index[1] or 1) if index[2] else 0, int(index[3] or 0))
        terms[key] += Fraction(number or bracketed or 1) / int(divisor or 1) * (-1 if sign == "-" else 1)
        place = found.end()
    return dict(terms)


def _written(left: Index, terms: Iterable[tuple[Index, Any]], is_latex: bool) -> str:
    parts = []
    for index, value in terms:
        size = Fraction(abs(value))
        fraction = f"\\tfrac{{{size.numerator}}}{{{size.denominator}}}" if is_latex else f"{size} "
        coefficient = fraction if size.denominator > 1 else "" if size == 1 else str(size)
        parts.append(f"{'-' if value < 0 else '+'} {coefficient}f({index})")
    right = " ".join(parts) or "+ 0"
    return f"f({left}) {'&' * is_latex}= {'-' * right.startswith('-')}{right[2:]}"


class recurrences(list[str]):
    """The relations of a regular sequence, as a list of texts. With the first `values`, they define it.

    >>> relations = vcsn.Z.expression("(0+1)*1(0+1)*").standard().recurrences()
    >>> relations.values
    {0: 0, 1: 1}
    >>> vcsn.Z.from_recurrence(str(relations), relations.values).sequence(8)
    [0, 1, 1, 2, 1, 2, 2, 3]
    """

    def __init__(self, relations: list[tuple[Index, list[tuple[Index, Any]]]], values: dict[int, Any]) -> None:
        super().__init__(_written(left, terms, is_latex=False) for left, terms in relations)
        self._latex = [_written(left, terms, is_latex=True) for left, terms in relations]
        self.values = values

    def format(self, format: str = "text") -> str:
        r"""One relation to a line, as `text` or as `latex`.

        Cost: linear.

        >>> print(vcsn.Z.expression("(0+<-1>1)*").standard().recurrences().format("latex"))
        \begin{aligned} f(2n) &= f(n) \\ f(2n+1) &= -f(n) \end{aligned}
        """
        if choice("format", format, ("text", "latex")) == "text":
            return "\n".join(self)
        return "\\begin{aligned} " + " \\\\ ".join(self._latex) + " \\end{aligned}"

    def __repr__(self) -> str:
        return self.format()

    def _repr_latex_(self) -> str:
        return f"${self.format('latex')}$"


def relations_of(automaton: vcsn.automaton) -> recurrences:
    """The subsequence f(k^e n + r) is the series after the last e digits, those of r. So the relations are
    the transitions of the canonical form that reads the least digit first."""
    system = reading_system(automaton._core.context(), "recurrences")
    base = base_of(system, "recurrences")
    series = padded(wrap(with_systems(automaton._core, [system])))
    core, words = _core.canonical((series if system._is_lsd else series.transpose())._core, True)
    form = wrap(core)
    digits = [list(map(int, word.letters())) for word in words]
    indices = [
        Index(base ** len(word), sum(digit * base**place for place, digit in enumerate(word))) for word in digits
    ]
    terms: dict[Index, list[tuple[Index, Any]]] = {
        Index(index.factor * base, index.shift + index.factor * digit): [] for index in indices for digit in range(base)
    } or {Index(base, digit): [] for digit in range(base)}
    for source, digit, value, target in form.transitions():
        factor, shift = indices[source]
        terms[Index(factor * base, shift + factor * int(digit))].append((indices[target], value))
    final = form.final_weights()
    values = {index.shift: Fraction(final.get(state, 0)) for state, index in enumerate(indices)}
    return recurrences(
        [(left, sorted(terms[left])) for left in sorted(terms.keys() - set(indices))],
        {n: int(value) if value.denominator == 1 else value for n, value in sorted(values.items())},
    )
