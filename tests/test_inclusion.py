"""Inclusion and simulation, against sets of states and a naive fixed point."""

import itertools
import random

import pytest

import vcsn
from oracles import B, Machine, random_machine, series_of

pytestmark = pytest.mark.usefixtures("both_ways")

AB = vcsn.context("lal(ab), b")


def step(machine, states, letter):
    return frozenset(q for p, a, _, q in machine.arcs if p in states and a == letter)


def shortest_excluded(left, right):
    """The length of a shortest word of `left` that is not in `right`."""
    level, seen = {(frozenset(left.initial), frozenset(right.initial))}, set()
    for length in itertools.count():
        if not level or any(mine & left.final.keys() and not theirs & right.final.keys() for mine, theirs in level):
            return length if level else None
        seen |= level
        level = {(step(left, mine, a), step(right, theirs, a)) for mine, theirs in level for a in "ab"} - seen


def test_counterexamples_are_shortest():
    everything, verdicts = Machine(B, 1, {0: 1}, [(0, a, 1, 0) for a in "ab"], {0: 1}), set()
    for seed in range(400):
        left, right = (random_machine(B, 2 * seed + side, size=seed % 9, density=0.15 + side / 10) for side in (0, 1))
        word, expected = left.build().counterexample(right.build()), shortest_excluded(left, right)
        assert (None if word is None else len(word)) == expected
        assert word is None or (left.weight("".join(word)), right.weight("".join(word))) == (1, 0)
        assert left.build().is_included(right.build()) == (expected is None)
        assert right.build().is_universal() == (shortest_excluded(everything, right) is None)
        verdicts.add((expected is None, right.build().is_universal()))
    assert len(verdicts) == 3


@pytest.mark.parametrize("mirror", [False, True])
def test_automata_whose_subsets_are_too_many(mirror):
    def automaton(text):
        return AB.expression(text).automaton().transpose() if mirror else AB.expression(text).automaton()

    a, wider = automaton("[ab]*a[ab]{40}"), automaton("[ab]*a[ab]{40} + b")
    halves = automaton("[ab]{,40} + [ab]*a[ab]{40} + [ab]*b[ab]{40}")
    with vcsn.limits(states=1_000_000):
        assert a.is_equivalent(a)
        assert (a + wider).is_equivalent(wider)
        assert str(wider.counterexample(a)) == "b"
        assert a.is_included(halves)
        assert len(a.distinguishing_word(automaton("[ab]*a[ab]{40} + b{50}"))) == 50
        assert len(halves.counterexample(automaton("[ab]{,40} + [ab]*a[ab]{40}"))) == 41


def test_a_language_that_is_universal_only_backwards():
    assert AB.expression("[ab]{,40} + [ab]*a[ab]{40} + [ab]*b[ab]{40}").automaton().is_universal()
    assert not AB.expression("[ab]{,39} + [ab]*a[ab]{40} + [ab]*b[ab]{40}").automaton().is_universal()


def test_inclusion_takes_any_labels_and_no_weights():
    assert vcsn.context("law(ab), b").expression("(ab)*").thompson().is_included(vcsn.B.expression("(a+b+c)*"))
    assert str(vcsn.B.expression("a+c").automaton().counterexample(AB.expression("[ab]*"))) == "c"
    with pytest.raises(vcsn.Error, match="inclusion needs Boolean weights, not z"):
        vcsn.Z.expression("a").automaton().is_included(vcsn.B.expression("a"))
    with pytest.raises(vcsn.Error, match="needs Boolean weights"):
        vcsn.Z.expression("a").automaton().minimize("simulation")


@pytest.mark.parametrize(
    ("left", "right", "holds"),
    [("armc-hard-2", "armc-hard-1", True), ("armc-medium-1", "armc-medium-2", False)]
    + [(f"diff_{kind}-50-lhs", f"diff_{kind}-50-rhs", kind == "unsat") for kind in ("sat", "unsat")],
)
def test_published_pairs(shared, left, right, holds):
    left, right = (vcsn.automaton(filename=shared / "nfa" / f"{name}.mata") for name in (left, right))
    word = left.counterexample(right)
    assert word is None if holds else left(word) and not right(word)


def naive_simulation(automaton):
    arcs, final = [(p, a, q) for p, a, _, q in automaton.transitions()], automaton.final_weights()
    states = range(automaton.state_number())
    pairs, before = {(p, q) for p in states for q in states if p not in final or q in final}, None
    out = {p: [(a, q) for source, a, q in arcs if source == p] for p in states}
    while pairs != before:
        before = pairs
        pairs = {(p, q) for p, q in pairs if all(any(a == b and (r, s) in pairs for b, s in out[q]) for a, r in out[p])}
    return pairs, out


def test_simulation_against_a_fixed_point():
    smaller = 0
    for seed in range(200):
        size = random.Random(seed).choice([4, 7, 10, 10, 70 if seed < 40 else 5])
        machine = random_machine(B, seed, size=size, density=1.4 / size)
        trimmed, result = machine.build().trim(), machine.build().minimize("simulation")
        assert series_of(B, result) == machine.series()
        pairs, out = naive_simulation(trimmed)

        def greatest(states, pairs=pairs):
            tops = {p for p in states if all((q, p) in pairs for q in states if (p, q) in pairs)}
            return {min(q for other, q in pairs if other == p and (q, p) in pairs) for p in tops}

        met, arcs = list(greatest(trimmed.initial_weights())), 0
        for p, letter in ((p, letter) for p in met for letter in "ab"):
            targets = greatest([q for a, q in out[p] if a == letter])
            met.extend(targets - set(met))
            arcs += len(targets)
        assert (result.state_number(), len(result.transitions())) == (len(met), arcs)
        assert len(result.state_names()) == len(met)
        smaller += len(met) < trimmed.minimize().state_number()
    assert smaller > 20


def test_bounded_repetitions_cost_what_their_automata_cost():
    context = vcsn.context(r"lal_char(\x00-\xff), b")
    for text, states in [("[^@]{1,64}@[^@]{1,255}", 321), ("[a-z]{1,1000}", 1001)]:
        assert context.expression(text).automaton().determinize().minimize().state_number() == states
    counted = vcsn.Z.expression("(a+aa){1,300}")
    for automaton in (counted.automaton(), counted.standard(), counted.thompson()):
        assert automaton.evaluate_many(["a" * n for n in range(6)]) == [0, 1, 2, 3, 5, 8]
    assert str(vcsn.B.expression("a{1,300}")).startswith("a(\\e+a+aa+aaa+aaaa+a{5}+a{6}+")
