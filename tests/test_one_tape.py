"""Quotients, synchronizing words, lightest words and the constructions, against their definitions."""

import itertools
import math
import random

import pytest

import oracles
import vcsn
from oracles import ZMIN, B, Q, Z, random_machine, series_of, words


def acyclic(ring, seed):
    machine = random_machine(ring, seed, size=4, density=0.5)
    machine.arcs = [arc for arc in machine.arcs if arc[0] < arc[3]]
    return machine


@pytest.mark.parametrize("ring", [B, Z, ZMIN], ids=repr)
def test_quotients(ring):
    for seed in range(30):
        divisor, dividend = acyclic(ring, seed), random_machine(ring, seed + 50)

        def quotient(join, divisor=divisor, dividend=dividend):
            return {
                v: ring.sum(ring.mul(divisor.weight(u), dividend.weight(join(u, v))) for u in words(3))
                for v in words(2)
            }

        assert series_of(ring, divisor.build() // dividend.build(), 2) == quotient(lambda u, v: u + v)
        assert series_of(ring, dividend.build() / divisor.build(), 2) == quotient(lambda u, v: v + u)
        left, right = (ring.context("lan").expression(str(side.build().expression())) for side in (divisor, dividend))
        assert series_of(ring, (left // right).automaton(), 2) == quotient(lambda u, v: u + v)


@pytest.mark.parametrize("ring", [B, Q, ZMIN, oracles.H], ids=repr)
def test_constructions(ring):
    for seed in range(40):
        text, series = oracles.random_expression(ring, random.Random(seed), 3)
        expression = ring.context().expression(text, "associative")
        for automaton in (expression.zpc(), expression.zpc("compact"), expression.inductive()):
            assert series_of(ring, automaton) == series
        standard = expression.standard()
        for automaton in (standard.sort(), standard.normalize(), expression.derived_term(lazy=True)):
            assert series_of(ring, automaton) == series


def test_conjugates():
    for seed in range(30):
        machine = random_machine(B, seed)
        expected = {w: int(any(machine.weight(w[i:] + w[:i]) for i in range(len(w) + 1))) for w in words(4)}
        assert series_of(B, machine.build().conjugate()) == expected


def test_the_universal_automaton_has_one_state_for_each_factorization():
    for seed in range(30):
        machine = random_machine(B, seed, size=3, deterministic=True)
        universal = machine.build().trim().universal()
        assert series_of(B, universal) == machine.series()
        pasts = {frozenset(u for u in words(2) if machine.weight(u + v)) for v in words(6)} - {frozenset()}
        for _ in range(3):
            pasts |= {x & y for x in pasts for y in pasts} - {frozenset()}
        assert universal.state_number() == len(pasts)


@pytest.mark.parametrize("algo", ["greedy", "eppstein", "cycle", "synchrop", "synchropl", "fastsynchro"])
def test_synchronizing_words(algo):
    verdicts = set()
    for seed in range(80):
        dice, size = random.Random(seed), 1 + seed % 6
        table = {a: [dice.randrange(size) for _ in range(size)] for a in "ab"}
        automaton = B.context().from_transitions([(p, a, table[a][p]) for a in "ab" for p in range(size)], [0], [0])
        images = [frozenset(range(size))]
        for image, a in ((image, a) for image in images for a in "ab"):
            images += {frozenset(table[a][p] for p in image)} - set(images)
        verdicts.add(exists := any(len(image) == 1 for image in images))
        assert automaton.is_synchronizing() == exists
        if exists:
            word, image = automaton.synchronizing_word(algo), images[0]
            for letter in word:
                image = {table[letter][p] for p in image}
            assert len(image) == 1
            assert automaton.is_synchronized_by(word)
    assert verdicts == {True, False}


def loops(machine, state, word):
    return oracles.Machine(
        machine.ring, machine.size, {state: machine.ring.one}, machine.arcs, {state: machine.ring.one}
    ).weight(word)


def test_cycle_ambiguity_and_twins():
    verdicts = set()
    for seed in range(150):
        machine = random_machine(ZMIN, seed, size=3, density=0.22)
        counted = oracles.Machine(Z, 3, {}, [(p, a, 1, q) for p, a, _, q in machine.arcs], {})
        is_ambiguous = any(loops(counted, p, w) > 1 for p in range(3) for w in words(6))
        assert machine.build().is_cycle_ambiguous() == is_ambiguous
        if is_ambiguous or not machine.build().is_trim():
            continue
        ends = [oracles.Machine(ZMIN, 3, machine.initial, machine.arcs, {p: 0}) for p in range(3)]
        siblings = {
            pair
            for w in words(5)
            for pair in itertools.combinations([p for p in range(3) if ends[p].weight(w) < math.inf], 2)
        }
        costs = [(loops(machine, p, w), loops(machine, q, w)) for p, q in siblings for w in words(6)]
        verdicts.add(are_twins := all(x == y or math.inf in (x, y) for x, y in costs))
        assert machine.build().has_twins_property() == are_twins
    assert verdicts == {True, False}


@pytest.mark.parametrize("ring", [ZMIN, Z, Q], ids=repr)
def test_lightest_words(ring):
    for seed in range(40):
        machine = acyclic(ring, seed)
        expected = sorted((w, len(word), word) for word, w in machine.series().items() if w != ring.zero)
        found = machine.build().lightest(3)
        assert sorted((w.value(), len(word), "".join(word)) for word, w in found) == expected[:3]
        for algo in ("yen", "dijkstra", "bellman-ford", "a-star", "eppstein") if ring is ZMIN else ():
            assert [w.value() for _, w in machine.build().lightest(1, algo)] == [w for w, _, _ in expected[:1]]


@pytest.mark.parametrize("seed", range(30))
def test_lightest_words_of_a_lattice_in_any_numbering(seed):
    dice = random.Random(seed)
    number = dice.sample(range(8), 8)
    arcs = [(p, dice.choice("abc"), dice.randint(-4, 9), dice.randint(p + 1, 7)) for p in range(7) for _ in range(3)]
    paths, best = [(0, "", 0)], {}
    for state, word, cost in paths:
        paths += [(q, word + letter, cost + weight) for p, letter, weight, q in arcs if p == state]
        if state == 7:
            best[word] = min(cost, best.get(word, cost))
    renumbered = [(number[p], letter, weight, number[q]) for p, letter, weight, q in arcs]
    found = vcsn.context("lal(abc), zmin").from_transitions(renumbered, [number[0]], [number[7]]).lightest(4)
    expected = sorted((cost, len(word), word) for word, cost in best.items())[:4]
    assert sorted((w.value(), len(word), "".join(word)) for word, w in found) == expected


def test_components_come_sources_first_and_states_are_eliminated_in_any_order():
    for seed in range(30):
        machine = random_machine(Z, seed, size=5, density=0.15)
        automaton = machine.build()
        numbers = [int(name.split(".")[0]) for name in automaton.scc().state_names()]
        reach = {(p, p) for p in range(5)} | {(p, q) for p, _, _, q in machine.arcs}
        for _ in range(3):
            reach |= {(p, r) for p, q in reach for s, r in reach if q == s}
        pairs = itertools.product(range(5), repeat=2)
        assert all((numbers[p] == numbers[q]) == ({(p, q), (q, p)} <= reach) for p, q in pairs)
        assert len({numbers[p] < numbers[q] for p, q in reach if numbers[p] != numbers[q]}) <= 1
        lifted, dice = automaton.lift(), random.Random(seed)
        for state in dice.sample(range(5), 5):
            lifted = lifted.eliminate_state(state)
        assert series_of(Z, lifted("").value().standard()) == machine.series()


def test_a_tuple_of_weights_is_each_of_them():
    for seed in range(20):
        first, second = random_machine(Z, seed), random_machine(ZMIN, seed)
        arcs = [(p, a, f"{w}, oo", q) for p, a, w, q in first.arcs] + [
            (p, a, f"0, {w}", q) for p, a, w, q in second.arcs
        ]
        pairs = ((first.initial, second.initial), (first.final, second.final))
        ends = [{p: f"{x.get(p, 0)}, {y.get(p, 'oo')}" for p in {*x, *y}} for x, y in pairs]
        both = vcsn.context("lal(ab), lat<z, zmin>").from_transitions(arcs, *ends, states=first.size)
        expected = [(first.weight(word), second.weight(word)) for word in words(3)]
        for automaton in (both, both.minimize(), both.expression().standard(), both.transpose().transpose()):
            assert [weight.value() for weight in automaton.evaluate_many(words(3))] == expected
