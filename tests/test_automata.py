import dataclasses
import itertools
from fractions import Fraction

import pytest

import oracles
import vcsn
from oracles import NMIN, ZMIN, B, H, Q, Z, random_machine, series_of

pytestmark = pytest.mark.usefixtures("both_ways")

RINGS = [B, Z, H, ZMIN]


def pairs(ring, count=25, **options):
    return [
        (random_machine(ring, seed, **options), random_machine(ring, seed + 99, **options)) for seed in range(count)
    ]


@pytest.mark.parametrize("algo", ["auto", "general", "standard"])
@pytest.mark.parametrize("ring", RINGS, ids=repr)
def test_rational_operations(ring, algo):
    for left, right in pairs(ring, labels=["a", "b", "", "ab"], density=0.2):
        a, b, s, t = left.build("law"), right.build("law"), left.series(), right.series()
        if algo == "standard":
            a, b = a.standard(), b.standard()
        k, square = ring.samples[-1], oracles.multiply(ring, s, s)
        scalar = oracles.constant(ring, k, s)
        cases = [
            (a.add(b, algo), oracles.add(ring, s, t)),
            (a.multiply(b, algo), oracles.multiply(ring, s, t)),
            (a.multiply(3, algo), oracles.multiply(ring, square, s)),
            (a.multiply((1, 2), algo), oracles.add(ring, s, square)),
            (a.lweight(ring.text(k), algo), oracles.multiply(ring, scalar, s)),
            (a.rweight(ring.text(k), algo), oracles.multiply(ring, s, scalar)),
        ]
        if s[""] == ring.zero:
            cases.append((a.star(algo), oracles.star(ring, s)))
        for result, expected in cases:
            assert series_of(ring, result) == expected
            assert algo != "standard" or result.is_standard()


@pytest.mark.parametrize("ring", RINGS, ids=repr)
def test_products(ring):
    central = dataclasses.replace(ring, samples=ring.samples[:2])
    for seed in range(20):
        left, right = random_machine(ring, seed, labels=["a", "b", ""]), random_machine(central, seed + 99)
        for name in ("conjunction", "shuffle", "infiltrate"):
            define, a, b = getattr(oracles, name), left.build("lan"), right.build()
            once = define(ring, left.series(3), right.series(3))
            assert series_of(ring, getattr(a, name)(b), 3) == once
            assert series_of(ring, getattr(a, name)(b, b), 3) == define(ring, once, right.series(3))


def test_a_product_with_too_many_possible_pairs_for_a_table():
    c = vcsn.context("lal(01), b")
    both = c.divkbaseb(6000, 2) & c.divkbaseb(9000, 2)
    assert both.is_isomorphic(c.divkbaseb(18000, 2))


@pytest.mark.parametrize("ring", RINGS, ids=repr)
def test_difference_and_complement(ring):
    for seed in range(20):
        left, right = random_machine(ring, seed), random_machine(ring, seed + 99, deterministic=ring.negate is not None)
        outside = oracles.complement(ring, right.series())
        assert series_of(ring, left.build() % right.build()) == oracles.conjunction(ring, left.series(), outside)
        assert not ring.negate or series_of(ring, ~right.build().complete()) == outside


@pytest.mark.parametrize("ring", RINGS, ids=repr)
def test_transformations_keep_the_series(ring):
    for machine, _ in pairs(ring, labels=["a", "b", "", "aba"], density=0.2):
        a, series = machine.build("law"), machine.series()
        names = {"accessible": "accessible", "coaccessible": "coaccessible", "trim": "trim", "standard": "standard"}
        names |= {"costandard": "costandard", "proper": "proper", "letterize": "letterized", "realtime": "realtime"}
        for name, quality in names.items():
            result = getattr(a, name)()
            assert series_of(ring, result) == series
            assert getattr(result, f"is_{quality}")()
        for result in (a.proper("forward", prune=False), a.realtime().complete(), a.scc(), a.expression().standard()):
            assert series_of(ring, result) == series
        assert series_of(ring, a.transpose()) == oracles.mirror(series)
        listed = {"".join(word): oracles.value(ring, weight) for word, weight in a.shortest(len=4)}
        assert list(listed.items()) == [item for item in series.items() if item[1] != ring.zero]
        assert list(a.shortest(3, 4)) == list(a.shortest(len=4))[:3]


@pytest.mark.parametrize("ring", [Z, Q, H, ZMIN, NMIN], ids=repr)
def test_acyclic_automata_determinize_and_sum(ring):
    for machine, _ in pairs(ring, density=0.5):
        machine.arcs = [arc for arc in machine.arcs if arc[0] < arc[3]]
        a, series = machine.build(), machine.series()
        result, steps = a.determinize(certificate=True)
        assert result.is_deterministic()
        assert series_of(ring, result) == series
        assert oracles.links(a, result, steps)
        assert oracles.value(ring, a.weight_series()) == ring.sum(series.values())
        assert ring is Z or series_of(ring, a.push_weights()) == series


def test_closures_of_a_finite_language():
    language = ["abb", "ba"]
    a = B.context().trie(language)

    def accepted(automaton):
        return {word for word, weight in series_of(B, automaton).items() if weight}

    factors = {(i, j, word) for word in language for j in range(len(word) + 1) for i in range(j + 1)}
    assert accepted(a.prefix()) == {word[:j] for _, j, word in factors}
    assert accepted(a.suffix()) == {word[i:] for i, _, word in factors}
    assert accepted(a.factor()) == {word[i:j] for i, j, word in factors}
    assert accepted(a.subword()) == {
        "".join(kept) for word in language for size in range(4) for kept in itertools.combinations(word, size)
    }


def test_ambiguity_against_counting_paths():
    for machine, _ in pairs(B, 60, size=3):
        counts = dataclasses.replace(machine, ring=Z).series(7)
        ambiguous = [word for word, count in counts.items() if count > 1]
        assert machine.build().is_ambiguous() == bool(ambiguous)
        if ambiguous:
            word = "".join(machine.build().ambiguous_word())
            assert (counts[word] > 1, len(word)) == (True, len(ambiguous[0]))


def test_lightest_words():
    for machine, _ in pairs(dataclasses.replace(NMIN, samples=(1, 2, 3)), size=3, density=0.4):
        best = sorted(weight for weight in machine.series(8).values() if weight <= 9)[:4]
        found = machine.build().lightest(4)
        assert sorted(weight.value() for _, weight in found)[: len(best)] == best
        assert all(machine.weight("".join(word)) == weight for word, weight in found)
    assert str(vcsn.context("lal, zmax").expression("<1>a+<5>b").standard().lightest()) == "<5>b"


def test_cycles_of_empty_transitions():
    def cycle(weightset, *weights):
        arcs = [(0, "\\e", weights[0], 1), (1, "\\e", weights[1], 0), (1, "a", None, 2)]
        return vcsn.context(f"lan(a), {weightset}").from_transitions(arcs, [0], [2])

    assert cycle("q", "1/2", "1/2").proper()("a") == Fraction(2, 3)
    assert cycle("zmin", 2, -1)("a") == 2
    for invalid in (cycle("q", 2, "-1/2"), cycle("z", 1, -1), cycle("zmin", 1, -2), cycle("f2", 1, 1)):
        assert not invalid.is_valid()
        with pytest.raises(vcsn.Error, match=r"cycle of empty transitions.*has no value"):
            invalid.proper()


def test_endless_work_is_cut_short():
    with pytest.raises(vcsn.LimitError, match="may never end"), vcsn.limits(weights=10_000):
        vcsn.Q.expression("a*+(<2>a)*").standard().determinize()
    wide = vcsn.context("lal(ab), z").de_bruijn(40)
    assert str((wide - wide).shortest(5)) == "\\z"
    assert wide.shortest() == wide.context().polynomial("a" * 41)


def test_states_show_where_they_came_from():
    a = vcsn.Z.expression("<2>ab+<4>ac").standard()
    assert a.determinize().state_names()[1] == "1, <2>3"
    assert a.conjunction(a, a).state_names()[:2] == ["0, 0, 0", "1, 1, 1"]
    assert (a.minimize() & a).state_names()[-1] == "(2, 4), 4"


def test_random_objects_follow_their_seed():
    c = vcsn.context("lal(abc), q")
    automata = [c.random_automaton(20, 0.2, weights=[1, "1/2"], seed=seed) for seed in (1, 1, 2)]
    assert automata[0] == automata[1] != automata[2]
    expressions = [c.random_expression("+,.,*,&,w.", 30, weights=[2], seed=seed) for seed in (1, 1, 2)]
    assert expressions[0] == expressions[1] != expressions[2]
