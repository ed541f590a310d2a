"""Costs of very different sizes: moving the large ones keeps the small ones, or says that it does not."""

import random
import warnings

import pytest

import oracles
import vcsn

WORDS = sorted(oracles.words(4))


def fork(weightset, exit_cost, loop=()):
    """The words aa and ba cost 1 and 7, and a and b the `exit_cost`."""
    arcs = [(0, "a", 0, 1), (0, "b", 0, 2), (1, "a", 1, 3), (2, "a", 7, 3), *loop]
    return vcsn.context(f"lal(abc), {weightset}").from_transitions(arcs, [0], {1: exit_cost, 2: exit_cost, 3: 0})


@pytest.mark.parametrize("cost", [1e5, 1e10, 1e30])
def test_a_dear_least_word_takes_no_digits_from_the_others(cost):
    automaton = fork("log", cost)
    for result in (automaton.minimize("push"), automaton.minimize("push", tolerance=0), automaton.optimize()):
        assert [result(word).value() for word in ("aa", "ba")] == pytest.approx([1, 7], abs=1e-9)


def test_costs_that_cancel_are_compared_by_their_difference():
    arcs = [(0, "a", 0, 1), (0, "b", 0, 2), (1, "a", 1, 3), (2, "a", 1.00001, 3)]
    automaton = vcsn.context("lal(ab), log").from_transitions(arcs, [0], {1: 99999, 2: 99999, 3: 0})
    assert automaton.minimize("push")("ba").value() == pytest.approx(1.00001, abs=1e-9)


@pytest.mark.parametrize("automaton", [fork("rmin", 1e30, [(3, "c", -1, 3)]), fork("rmin", -1e30), fork("log", -1e30)])
def test_weights_stay_in_place_where_no_potential_keeps_their_digits(automaton):
    with pytest.warns(vcsn.Warning, match="not pushed"):
        result = automaton.minimize("push")
    assert [result(word).value() for word in ("aa", "ba")] == [1, 7]


@pytest.mark.parametrize("weightset", ["rmin", "log"])
def test_moving_drawn_costs_keeps_each_word_or_warns(weightset):
    dice, context = random.Random(0), vcsn.context(f"lal(ab), {weightset}")
    moves = [vcsn.automaton.push_weights, vcsn.automaton.determinize, vcsn.automaton.optimize]
    moves += [lambda a: a.minimize("push"), lambda a: a.partial_identity().sequentialize().project(0)]
    compared = 0
    for _ in range(150):
        large = dice.choice([1e5, 1e10, 1e30, -1e5, -1e10, -1e30])
        costs = [large, 1, 7, 2.5, 0]
        arcs = [
            (p, dice.choice("ab"), dice.choice(costs), q) for q in range(5) for p in range(q) if dice.random() < 0.6
        ]
        automaton = context.from_transitions(arcs, [0], {state: dice.choice(costs) for state in range(1, 5)})
        expected = [weight.value() for weight in map(automaton, WORDS)]
        for move in moves:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                result = move(automaton)
            if not caught:
                compared += 1
                assert [result(word).value() for word in WORDS] == pytest.approx(expected, rel=1e-8, abs=1e-8)
    assert compared > 500


def test_large_costs_are_told_apart_by_the_tolerance_alone():
    def ambiguous(empty, last):
        loops = [(1, "b", 1, 1), (2, "b", 2, 2), (1, "c", 2, 1), (2, "c", 1, 2)]
        arcs = [(0, "a", 0, 1), (0, "a", 0, 2), *loops, (0, "d", last, 3)]
        return vcsn.context("lal(a-d), rmin").from_transitions(arcs, [0], {0: empty, 1: 0, 2: 0, 3: 0})

    assert str(ambiguous(1e6, 1).distinguishing_word(ambiguous(1e6 + 500, 2))) == "\\e"
