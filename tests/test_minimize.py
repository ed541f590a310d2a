import itertools
import random

import pytest

import families
import oracles
import vcsn
from oracles import B, Machine, Z, coarsest_congruence, links, random_machine, series_of, with_copies

pytestmark = pytest.mark.usefixtures("both_ways")


def applicable(ring, deterministic):
    names = ["auto", "dsa", "pcsa", "weighted"] + ["table"] * deterministic
    names += ["fpcsa"] * (deterministic or ring.sums_cancel)
    return names + (["signature", "hopcroft"] + ["moore"] * deterministic) * (ring is B)


@pytest.mark.parametrize("deterministic", [False, True])
@pytest.mark.parametrize("ring", oracles.ALL, ids=repr)
def test_every_algorithm_finds_the_naive_fixed_point(ring, deterministic):
    for seed in range(40):
        machine = with_copies(random_machine(ring, seed, deterministic=deterministic), seed, 1 + seed % 3)
        if seed % 7 == 0:
            machine.final = {}
        automaton, expected = machine.build(), coarsest_congruence(machine)
        for algo in applicable(ring, deterministic):
            assert automaton.coarsest_congruence(algo) == expected, (seed, algo)
        assert automaton.is_congruence(expected)
        assert automaton.quotient(expected) == automaton.min_quotient()
        assert automaton.is_bisimilar(automaton.min_quotient())
        for method in ("minimize", "min_quotient", "cominimize", "min_coquotient", "trim"):
            result, steps = getattr(automaton, method)(certificate=True)
            assert links(automaton, result, steps)
            assert series_of(ring, result, 3) == machine.series(3)
            assert result.state_names() == getattr(automaton, method)().state_names()


@pytest.mark.parametrize("ring", [B, Z, oracles.F2, oracles.ZMIN, oracles.ZMAX], ids=repr)
def test_states_with_many_transitions_of_one_label(ring):
    for seed in range(25):
        dice, chain, hubs = random.Random(seed), 150, 40
        arcs = [(p, "b", ring.one, p + 1) for p in range(chain - 1) if p % 6 != 5]
        for hub in range(chain, chain + hubs):
            steps = dice.sample(range(6), dice.randint(1, 3))
            arcs += [
                (hub, "a", dice.choice(ring.samples[:2] * 20 + ring.samples), q)
                for q in range(chain)
                if q % 6 in steps and dice.random() < 0.8
            ]
        machine = Machine(ring, chain + hubs, {chain: ring.one}, arcs, dict.fromkeys(range(5, chain, 6), ring.one))
        assert machine.build().coarsest_congruence() == coarsest_congruence(machine)


@pytest.mark.parametrize("ring", [B, Z], ids=repr)
def test_deterministic_automata_large_enough_for_fingerprints(ring):
    for seed in range(10):
        machine = with_copies(
            random_machine(ring, seed, size=120, deterministic=True, labels="ab"[: 1 + seed % 2]), seed, 3
        )
        assert machine.build().coarsest_congruence() == coarsest_congruence(machine)


def test_a_difference_too_far_for_fingerprints():
    arcs = [(p, "a", 1, p) for p in range(400)] + [(p, "b", 1, p + 1) for p in range(399) if p != 199]
    machine = Machine(B, 400, {0: 1}, arcs, {199: 1, 399: 1})
    assert machine.build().coarsest_congruence() == [[p, p + 200] for p in range(200)]


def test_sums_that_cancel_count_as_no_transition():
    machine = Machine(Z, 4, {0: 1, 1: 1}, [(0, "a", 1, 2), (0, "a", -1, 3)], {2: 1, 3: 1})
    for algo in applicable(Z, False):
        assert machine.build().coarsest_congruence(algo) == [[0, 1], [2, 3]]


def test_the_families_of_the_paper():
    for algo in ("dsa", "pcsa", "fpcsa"):
        assert vcsn.automaton(families.daut(families.fibonacci(10))).minimize(algo).state_number() == 144
        assert vcsn.automaton(families.daut(families.railroad(50))).minimize(algo).state_number() == 50


def test_the_blog_example_of_table_filling():
    automaton = vcsn.automaton(
        "$ -> s0\ns0 -> sa a\ns0 -> sb b\nsa -> s2 a, b\nsb -> s2 a, b\ns2 -> s2 a, b\nsa -> $\nsb -> $"
    )
    assert automaton.min_quotient("table").state_names() == ["s0", "sa, sb", "s2"]
    assert "≡" in automaton.distinguishability_table()._repr_html_()


def test_the_table_has_shortest_separating_words():
    for seed in range(40):
        machine = random_machine(B, seed, deterministic=True)
        table = machine.build().distinguishability_table()
        series_from = [
            Machine(B, machine.size, {p: 1}, machine.arcs, machine.final).series(5) for p in range(machine.size)
        ]
        for p, q in itertools.combinations(range(machine.size), 2):
            differing = [word for word in series_from[p] if series_from[p][word] != series_from[q][word]]
            assert (table[p, q] is None) == (not differing)
            assert not differing or (table[p, q][0] == len(differing[0]) and "".join(table[q, p][1]) in differing)


def test_refinement_steps_refine_down_to_the_congruence():
    automaton = vcsn.automaton(families.daut(families.railroad(5)))
    for algo in ("dsa", "pcsa", "fpcsa"):
        steps = automaton.refinement_steps(algo)
        assert (len(steps[0]), steps[-1]) == (2, automaton.coarsest_congruence())
        for coarse, fine in itertools.pairwise(steps):
            assert len(fine) > len(coarse)
            assert all(any(set(part) <= set(whole) for whole in coarse) for part in fine)


def test_determinize_and_brzozowski_agree_with_the_quotient():
    for seed in range(40):
        machine = random_machine(B, seed)
        automaton = machine.build()
        deterministic, steps = automaton.determinize(certificate=True)
        assert deterministic.is_deterministic()
        assert links(automaton, deterministic, steps)
        assert series_of(B, deterministic) == series_of(B, automaton.codeterminize()) == machine.series()
        minimal, steps = automaton.minimize("brzozowski", certificate=True)
        assert links(automaton, minimal, steps)
        assert minimal.is_isomorphic(deterministic.minimize())


def test_boolean_equivalence_does_not_determinize_whole():
    c = vcsn.context("lal(ab), b")
    with vcsn.limits(states=1000):
        assert c.de_bruijn(60).distinguishing_word(c.de_bruijn(60) + c.expression("bb").standard()) == "bb"


def test_isomorphism_against_all_permutations():
    def renamed(machine, order):
        arcs = sorted((order[p], a, w, order[q]) for p, a, w, q in machine.arcs)
        return Machine(B, machine.size, {}, arcs, {order[state]: 1 for state in machine.final})

    def cycles(seed):
        dice = random.Random(seed)
        return Machine(B, 6, {}, sorted((p, "a", 1, q) for p, q in enumerate(dice.sample(range(6), 6))), {})

    for seed in range(60):
        left, right = cycles(seed), cycles(seed + 1000)
        expected = any(renamed(left, order) == right for order in itertools.permutations(range(6)))
        assert left.build().is_isomorphic(right.build()) == expected
        machine = renamed(random_machine(B, seed, size=6), range(6))
        assert machine.build().is_isomorphic(renamed(machine, random.Random(seed).sample(range(6), 6)).build())


@pytest.mark.parametrize("weightset", ["r", "c", "log"])
def test_floating_sums_do_not_depend_on_the_order(weightset):
    results = set()
    for first, second in itertools.product(itertools.permutations([0.1, 0.2, 0.3]), repeat=2):
        arcs = [(p, "a", w, q) for p, weights in enumerate([first, second]) for q, w in enumerate(weights, 2)]
        result = vcsn.context(f"lal, {weightset}").from_transitions(arcs, [0, 1], [2, 3, 4]).minimize()
        results.add(result)
    assert [result.state_number() for result in results] == [2]


def test_names_stay_flat_and_refer_to_the_input():
    automaton = vcsn.B.expression("\\z+ab+ab+cb", "trivial").standard().complete()
    assert automaton.cominimize().minimize().state_names() == ["0", "1, 3, 5", "2, 4, 6"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda a: a.minimize("fpcsa"), "simplifiable signatures"),
        (lambda a: a.minimize("table"), "deterministic"),
        (lambda a: a.minimize("quick"), "dsa, pcsa, fpcsa, table.*state_space"),
        (lambda a: a.quotient([[0], [1, 3], [2, 4]]), "states 1 and 3 .* by the label b into the class {2, 4}"),
        (lambda a: a.quotient([[0, 2], [1], [3], [4]]), "states 0 and 2 have different final weights"),
        (lambda a: a.quotient([[0]]), "leaves out state 1"),
        (lambda a: a.context().cerny(100_000).minimize("table"), "too large.*matrix_entries"),
    ],
)
def test_refusals_say_why(call, message):
    with pytest.raises(vcsn.Error, match=message):
        call(vcsn.context("lal(abc), b").expression("ab+ac").standard())
