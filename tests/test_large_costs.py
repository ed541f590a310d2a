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


@pytest.mark.parametrize("weightset", ["rmin", "log"])
@pytest.mark.parametrize("forbidden", [1e5, 1e10, 1e30])
def test_a_forbidding_cost_hides_no_difference_on_the_words_that_avoid_it(weightset, forbidden):
    dice, context = random.Random(1), vcsn.context(f"lal(ab), {weightset}")
    transducers = vcsn.context(f"lat<lan(ab), lan(ab)>, {weightset}")
    told_apart = 0
    for _ in range(60):
        costs = [forbidden, forbidden, 1.5, 2, 7]
        arcs = [(p, a, dice.choice(costs), dice.randrange(4)) for p in range(4) for a in "ab"]
        place = dice.randrange(len(arcs))
        changed = [(p, a, cost * (1.5 if index == place else 1), q) for index, (p, a, cost, q) in enumerate(arcs)]
        x, y = (context.from_transitions(own, [0], range(4)) for own in (arcs, changed))
        differing = [word for word in WORDS if x(word).value() != pytest.approx(y(word).value(), rel=1e-3)]
        assert x.is_equivalent(x.push_weights())
        if differing:
            told_apart += 1
            assert len(str(x.distinguishing_word(y))) <= min(map(len, differing))
            assert not x.is_equivalent(y)
            assert not x.is_bisimilar(y, tolerance=1e-9)
            assert not x.partial_identity().automaton(transducers).is_equivalent(y.partial_identity())
    assert told_apart > 20


def test_a_narrow_difference_does_not_stand_for_a_wide_one():
    """Only the word cd differs by more than the tolerance of its last cost."""

    def fan(*costs):
        arcs = [(0, letter, cost, 1) for letter, cost in zip("abc", costs, strict=True)]
        return vcsn.context("lal(a-d), rmin").from_transitions([*arcs, (1, "d", 1e10, 2)], [0], [2])

    assert str(fan(1e6, 1e6, 1e6).distinguishing_word(fan(1e6, 1e6 + 1, 2e6))) == "cd"


def test_a_penalty_that_is_refunded_warns():
    arcs = [(0, "a", 0, 1), (0, "a", 1e10, 2), (0, "b", 0, 1), (0, "b", 1e10 + 0.5, 2)]
    arcs += [(1, "c", 1.5, 3), (2, "d", -1e10, 3)]
    with pytest.warns(vcsn.Warning, match="both signs"):
        vcsn.context("lal(a-d), rmin").from_transitions(arcs, [0], [3]).determinize()


def test_lazy_determinization_warns_of_a_large_gain():
    arcs = [(0, "a", -1e30, 1), (0, "a", 7, 2), (1, "b", 0, 3), (2, "c", 0, 3)]
    with pytest.warns(vcsn.Warning, match="both signs"):
        vcsn.context("lal(a-c), rmin").from_transitions(arcs, [0], [3]).determinize(lazy=True)
