"""The automaton of a sequence that recurrence relations define.

Its states are the terms f(an + b) that no relation rewrites, with n, 1 and the sequences that are 1 at a single
index. Reading a last digit d replaces n by kn + d in a term, and the relations bring the result back to such
terms. They are finitely many when the relations lead to lesser factors a. The values of small n solve a linear
system, which also shows whether the given values are too few, or contradict the relations.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from vcsn._config import check
from vcsn._errors import ArgumentError, Error, MissingStructureError, long_integer
from vcsn._numeration import chosen_system, with_systems
from vcsn._sequences.arithmetic import base_of
from vcsn._sequences.relations import Index, Relation, parse
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn

# A term is an `Index`, "n", "1", or an integer m for the sequence that is 1 at m alone.
Term = Index | str | int
Sum = dict[Any, Any]

# Past these, the relations are taken not to define a regular sequence.
_DEEPEST_REWRITING = 150
_MOST_TERMS = 20_000


def _add(total: Sum, factor: Any, terms: Sum) -> Sum:
    for term, value in terms.items():
        total[term] = total[term] + factor * value if term in total else factor * value
        if not total[term]:
            del total[term]
    return total


def _is_power(number: int, base: int) -> bool:
    while number > 1 and number % base == 0:
        number //= base
    return number == 1


def _base_in(relations: list[Relation], stated: int | None) -> int:
    """The greatest number whose powers are all the factors of n."""
    factors = {index.factor for relation in relations for index in (relation.left, *relation.terms)} - {0, 1}
    if not factors or all(relation.left.factor < 2 for relation in relations):
        raise Error("the relations must give terms such as f(2n) and f(2n+1), whose factor is a power of a base")
    check("expression_size", 100 * max(factors))
    for base in [stated] if stated else range(min(factors), 1, -1):
        if all(_is_power(factor, base) for factor in factors):
            return base
    raise Error(f"the factors of n, {sorted(factors)}, are not all powers of {stated or 'one base'}")


def _last_irregular(relation: Relation) -> int:
    """An index past which the relation is in force, and its terms of a lesser factor have lesser indices."""
    left = relation.left
    crossings = [
        (term.shift - left.shift) // (left.factor - term.factor) for term in relation.terms if term.factor < left.factor
    ]
    n = max(0, relation.start, -left.shift, *crossings) + 1
    return max(0, *(index.at(n) for index in (left, *relation.terms)))


def _range_of(relation: Relation, horizon: int) -> range:
    """The n for which the relation gives an index up to `horizon`."""
    factor, shift = relation.left
    return range(relation.start, (horizon - shift) // factor + 1) if factor else range(1)


class _System:
    """The relations, over a field."""

    def __init__(self, field: vcsn.context, relations: list[Relation], base: int) -> None:
        self.weight, self.base = field.weight, base
        self.one, self.zero = field.weight_one(), field.weight_zero()
        self.relations = relations
        self.rules = sorted((rule for rule in relations if rule.left.factor), key=lambda rule: rule.left.factor)
        self.values: dict[int, Any] = {}
        self._normal_forms: dict[Index, Sum] = {}
        period = self.rules[-1].left.factor
        for shift in range(period):
            if self._rule_for(Index(period, shift)) is None:
                raise Error(f"too few relations: none gives f({Index(period, shift)})")

    def _rule_for(self, index: Index) -> Relation | None:
        matches = (
            r for r in self.rules if index.factor >= r.left.factor and (index.shift - r.left.shift) % r.left.factor == 0
        )
        return next(matches, None)

    def solve(self, given: dict[int, Any]) -> None:
        """Finds the values up to an index from which each relation gives a value by lesser ones."""
        last = max(map(_last_irregular, self.relations))
        # A relation between terms of one factor may look a little ahead.
        horizon = 2 * last + 2 * self.rules[-1].left.factor
        check("expression_size", 20 * horizon)
        # The value of each index that is solved for, by lesser ones and by "1".
        solved: dict[int, Sum] = {}

        def holds(equation: Sum) -> bool:
            """Takes in a sum that is 0, unless that cannot be."""
            while unknown := [term for term in equation if term != "1"]:
                greatest = max(unknown)
                factor = equation.pop(greatest)
                if greatest not in solved:
                    solved[greatest] = _add({}, -self.one / factor, equation)
                    return True
                _add(equation, factor, solved[greatest])
            return not equation

        instances = [
            (relation.left.at(n), n, relation)
            for relation in self.relations
            for n in _range_of(relation, horizon)
            if relation.left.at(n) >= 0
        ]
        for index, n, relation in sorted(instances, key=lambda instance: instance[:2]):
            equation = _add({index: -self.one}, self.one, {"1": self.weight(relation.slope * n + relation.constant)})
            for term, value in relation.terms.items():
                _add(equation, self.weight(value), {term.at(n): self.one} if term.at(n) >= 0 else {})
            if not holds(equation):
                raise Error(f"the relations contradict each other: {relation.text} cannot hold at n = {n}")
        for index, value in sorted(given.items()):
            if index <= horizon and not holds(_add({index: -self.one}, self.one, {"1": value})):
                raise Error(f"the value f({index}) = {value} contradicts the relations, with the values before it")
        for index in range(last + 1):
            if index not in solved:
                raise Error(f"too few values: the relations leave f({index}) open")
            known = {"1": self.one} | self.values
            self.values[index] = sum((value * known[term] for term, value in solved[index].items()), self.zero)

    def value(self, index: int, depth: int = 0) -> Any:
        if index >= 0 and index not in self.values:
            rule = self._rule_for(Index(self.rules[-1].left.factor, index))
            assert rule is not None
            self.values[index] = self._right_side(rule, (index - rule.left.shift) // rule.left.factor, _deeper(depth))
        return self.values.get(index, self.zero)

    def _right_side(self, rule: Relation, n: int, depth: int = 0) -> Any:
        terms = (self.weight(value) * self.value(term.at(n), depth) for term, value in rule.terms.items())
        return sum(terms, self.weight(rule.slope * n + rule.constant))

    def normal_form(self, index: Index, depth: int = 0) -> Sum:
        """f(`index`) as a sum of terms that no relation rewrites."""
        if not index.factor:
            return _add({}, self.value(index.shift), {"1": self.one})
        if index not in self._normal_forms:
            rule = self._rule_for(index)
            self._normal_forms[index] = {index: self.one} if rule is None else self.rewritten(index, rule, depth)
        return self._normal_forms[index]

    def rewritten(self, index: Index, rule: Relation, depth: int = 0) -> Sum:
        """The same, by `rule` first."""
        # The n of the rule, in terms of ours.
        inner = Index(index.factor // rule.left.factor, (index.shift - rule.left.shift) // rule.left.factor)
        slope, constant = rule.slope * inner.factor, rule.slope * inner.shift + rule.constant
        total = _add({}, self.one, {"n": self.weight(slope), "1": self.weight(constant)})
        for term, value in rule.terms.items():
            form = self.normal_form(Index(term.factor * inner.factor, term.at(inner.shift)), _deeper(depth))
            _add(total, self.weight(value), form)
        n = 0
        while inner.at(n) < rule.start or index.at(n) < 0:
            _add(total, self.value(index.at(n)) - self._right_side(rule, inner.at(n)), {n: self.one})
            n += 1
        return total

    def after(self, term: Term, digit: int) -> Sum:
        """`term` at kn + `digit`."""
        if isinstance(term, Index):
            return self.normal_form(Index(term.factor * self.base, term.at(digit)))
        if isinstance(term, int):
            return {term // self.base: self.one} if term % self.base == digit else {}
        if term == "n":
            return _add({}, self.one, {"n": self.weight(self.base), "1": self.weight(digit)})
        return {"1": self.one}

    def at_zero(self, term: Term) -> Any:
        if isinstance(term, Index):
            return self.value(term.shift)
        return self.one if term in (0, "1") else self.zero

    def automaton(self, field: vcsn.context, whole: Sum) -> vcsn.automaton:
        """That of a sum of terms, most significant digit first."""
        terms = list(whole)
        numbers = {term: number for number, term in enumerate(terms)}
        arcs = []
        for target, term in enumerate(terms):
            if len(terms) > _MOST_TERMS:
                raise _endless()
            for digit in range(self.base):
                for source, value in self.after(term, digit).items():
                    if numbers.setdefault(source, len(terms)) == len(terms):
                        terms.append(source)
                    arcs.append((numbers[source], digit, value, target))
        initial = {number: self.at_zero(term) for term, number in numbers.items()}
        return field.from_transitions(arcs, initial, {numbers[term]: value for term, value in whole.items()}).reduce()

    def overlaps(self) -> Iterable[tuple[Relation, Sum]]:
        """For each relation whose left side another one rewrites first, the difference of the two."""
        for rule in self.rules:
            if self._rule_for(rule.left) is not rule:
                yield rule, _add(dict(self.normal_form(rule.left)), -self.one, self.rewritten(rule.left, rule))


def _endless() -> Error:
    return Error("these relations do not lead to lesser and lesser terms, so they give no automaton")


def _deeper(depth: int) -> int:
    if depth > _DEEPEST_REWRITING:
        raise _endless()
    return depth + 1


def from_recurrence(context: vcsn.context, text: str, values: Mapping[int, object]) -> vcsn.automaton:
    facts = context._core.facts()
    if not (facts.is_rational or facts.modulus):
        raise MissingStructureError(f"from_recurrence needs z, q or a prime field, not {context._core.weightset()}")
    if not isinstance(values, Mapping):
        raise ArgumentError(f"the values must be a dict such as {{0: 0, 1: 1}}, not a {type(values).__name__}")
    relations = parse(text)
    stated, is_stated = chosen_system(context._core, None, None)
    base = _base_in(relations, base_of(stated, "from_recurrence") if is_stated else None)
    context.word(range(base))
    plain = context._core.with_numerations([None])
    field = wrap(plain.with_weightset("q") if facts.is_rational else plain)
    given = {long_integer("an index", index): field.weight(value) for index, value in values.items()}
    if min(given, default=0) < 0:
        raise Error(f"an index must be at least 0, not {min(given)}")
    system = _System(field, relations, base)
    system.solve(given)
    result = system.automaton(field, system.normal_form(Index(1, 0)))
    for rule, difference in system.overlaps():
        if system.automaton(field, difference).state_number():
            raise Error(f"the relations contradict each other: {rule.text} does not follow from those that overlap it")
    result = wrap(with_systems(result._core, [chosen_system(plain, base, None)[0]]))
    for index, value in given.items():
        if field.weight(result.at(index)) != value:
            raise Error(f"the value f({index}) = {value} contradicts the relations, which give {result.at(index)}")
    result = result.to_integers() if facts.numbers == "integers" else result
    return result.transpose() if stated._is_lsd else result
