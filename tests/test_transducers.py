"""Transducers against their definitions on pairs of words, and against OpenFst."""

import itertools
import math
import random

import pytest

import oracles
import vcsn
from oracles import ZMIN, B, H, Z, value

pytestmark = pytest.mark.usefixtures("both_ways")

WORDS = oracles.words(2)
PAIRS = list(itertools.product(WORDS, repeat=2))
TAPES = "lat<lan(ab), lan(ab)>"


def draw(ring, seed, size=4, cyclic=False, weights=None, inputs=("", "a", "b")):
    """Initial weights, transitions and final weights. A transition that reads nothing goes forward."""
    dice, weights = random.Random(seed), weights or ring.samples
    places = [(p, dice.choice(inputs), dice.choice(["", "a", "b"]), dice.randrange(size)) for p in [*range(size)] * 3]
    arcs = [(p, (x, y), dice.choice(weights), q) for p, x, y, q in places if p < q or (cyclic and x)]
    return {0: dice.choice(weights)}, arcs, {p: dice.choice(weights) for p in range(size) if dice.random() < 0.6}


def build(ring, machine, size=4):
    initial, arcs, final = machine
    ends = [{state: ring.text(w) for state, w in end.items()} for end in (initial, final)]
    arcs = [(p, label, ring.text(w), q) for p, label, w, q in arcs]
    return vcsn.context(f"{TAPES}, {ring.name}").from_transitions(arcs, *ends, states=size)


def relation(ring, machine, longest=4):
    """The weight of each pair whose input is short enough, as a sum over paths."""
    initial, arcs, final = machine
    paths, sums = [(p, "", "", w) for p, w in initial.items()], {}
    for state, x, y, weight in paths:
        if state in final:
            sums[x, y] = ring.add(sums.get((x, y), ring.zero), ring.mul(weight, final[state]))
        paths += [
            (q, x + u, y + v, ring.mul(weight, w)) for p, (u, v), w, q in arcs if p == state and len(x + u) <= longest
        ]
    return {pair: weight for pair, weight in sums.items() if weight != ring.zero}


def weights(ring, transducer, pairs=PAIRS):
    found = transducer.evaluate_many([f"{x or chr(92) + 'e'}|{y or chr(92) + 'e'}" for x, y in pairs])
    return {pair: value(ring, w) for pair, w in zip(pairs, found, strict=True) if value(ring, w) != ring.zero}


def short(sums):
    return {pair: weight for pair, weight in sums.items() if pair in PAIRS}


def terms(ring, polynomial):
    return {"".join(word): value(ring, weight) for word, weight in polynomial}


def summed(ring, items):
    sums = {}
    for key, weight in items:
        sums[key] = ring.add(sums.get(key, ring.zero), weight)
    return {key: weight for key, weight in sums.items() if weight != ring.zero}


@pytest.mark.parametrize("ring", [B, Z, ZMIN, H], ids=repr)
def test_operations_keep_their_definitions(ring):
    for seed in range(30):
        machine = draw(ring, seed, cyclic=seed % 2)
        t, sums = build(ring, machine), relation(ring, machine)
        for same in (t, t.insplit(), t.proper(), t.trim(), t.minimize(), t.invert().invert(), t.insplit(lazy=True)):
            assert weights(ring, same) == short(sums)
        assert weights(ring, t.invert()) == {(y, x): w for (x, y), w in short(sums).items()}
        for word in WORDS:
            assert terms(ring, t.transduce(word)) == {y: w for (x, y), w in sums.items() if x == word}
        inputs = summed(ring, ((x, w) for (x, _), w in sums.items() if x in WORDS))
        for tape in (t.project(0), t.focus(0)):
            assert weights(ring, tape.partial_identity()) == {(x, x): w for x, w in inputs.items()}
        if t.has_bounded_lag():
            assert weights(ring, t.synchronize()) == weights(ring, t.delay_automaton()) == short(sums)
            assert t.synchronize().is_synchronized()
        else:
            assert seed % 2


@pytest.mark.parametrize("ring", [B, Z, ZMIN, H], ids=repr)
@pytest.mark.parametrize("lazy", [False, True])
def test_composition_counts_each_pair_of_paths_once(ring, lazy):
    central = [(2, 0, 0, 0), (-1, 0, 0, 0)] if ring is H else None
    for seed in range(40):
        first, second = draw(ring, seed), draw(ring, seed + 100, cyclic=True, weights=central)
        joined = itertools.product(relation(ring, first).items(), relation(ring, second).items())
        expected = summed(ring, (((x, z), ring.mul(v, w)) for ((x, y), v), ((m, z), w) in joined if y == m))
        assert weights(ring, build(ring, first).compose(build(ring, second), lazy=lazy)) == short(expected)


def test_composition_refuses_weights_that_do_not_commute():
    t = vcsn.context(f"{TAPES}, h").expression("<i>(a|a)").automaton()
    with pytest.raises(vcsn.Error, match="commute"):
        t @ t.lweight("j")


def test_a_tuple_of_automata_is_their_product():
    for seed in range(20):
        left, right = (oracles.random_machine(Z, seed + shift) for shift in (0, 50))
        expected = {(x, y): left.weight(x) * right.weight(y) for x, y in PAIRS}
        assert weights(Z, left.build("lan") | right.build("lan")) == {pair: w for pair, w in expected.items() if w}


def test_functional_and_sequential_forms():
    seen = set()
    for seed in range(300):
        machine = draw(B, seed, size=3, cyclic=True, inputs=["a", "b"])
        machine = (machine[0], machine[1][:5], machine[2])
        t, sums = build(B, machine, 3), relation(B, machine, 7)
        assert t.is_functional() == (len({x for x, _ in sums}) == len(sums))
        assert t.is_partial_identity() == all(x == y for x, y in sums)
        try:
            sequential = t.sequentialize()
        except vcsn.Error:
            with pytest.raises(vcsn.Error, match="no sequential" if t.is_functional() else "not functional"):
                t.sequentialize()
            seen.add(t.is_functional())
            continue
        assert weights(B, sequential, list(sums)) == sums
        assert weights(B, sequential) == short(sums)
        assert sequential.is_equivalent(t)
        reads = [(p, label.split("|")[0]) for p, label, _, _ in sequential.transitions()]
        assert len(set(reads)) == len(reads)
        seen.add("sequential")
    assert len(seen) == 3


def test_what_cannot_be_transduced_says_why():
    context = vcsn.context(f"{TAPES}, zmin")
    endless = context.expression("(a|a)(<1>(\\e|b))*").automaton()
    assert str(endless.transduce("a", 2)) == "<0>a + <1>ab"
    with pytest.raises(vcsn.Error, match=r"infinitely many.*num"):
        endless.transduce("a")
    with pytest.raises(vcsn.Error, match=r"not functional.*a"):
        context.expression("a|a+a|b").automaton().sequentialize()
    with pytest.raises(vcsn.Error, match="no sequential"):
        vcsn.context(f"{TAPES}, b").expression("(a|a)*(a|\\e)(b|b)+(a|b)*").automaton().sequentialize()


def test_levenshtein_and_division():
    def distance(x, y):
        if not x or not y:
            return len(x + y)
        return min(distance(x[1:], y) + 1, distance(x, y[1:]) + 1, distance(x[1:], y[1:]) + (x[0] != y[0]))

    pairs = list(itertools.product(oracles.words(3), repeat=2))
    edits = vcsn.context(f"{TAPES}, nmin").levenshtein()
    assert weights(oracles.NMIN, edits, pairs) == {pair: distance(*pair) for pair in pairs}
    by_seven = vcsn.context("lat<lal(0-9), lal(0-9)>, b").quotkbaseb(7, 10)
    assert [str(by_seven.transduce(str(n))) for n in (861, 862)] == ["123", "\\z"]


@pytest.mark.parametrize("weightset", ["zmin", "rmin", "log", "q", "r"])
def test_pushing_gives_the_smallest_deterministic_automaton(weightset):
    """Each copy of a state has its future shifted, or scaled, by its own amount."""
    is_cost = weightset not in "qr"
    for seed in range(20):
        dice, context = random.Random(seed), vcsn.context(f"lal(ab), {weightset}")
        unit = 1 if weightset in ("zmin", "q") else 0.1
        core = [(p, a, dice.randint(1, 3), dice.randrange(4)) for p in range(4) for a in "ab"]
        shift = [0] + [dice.randrange(4) for _ in range(7)]

        def weight(own, change, unit=unit):
            return (own + 30 + change) * unit if is_cost else own * unit * 2.0**change

        places = [(p + i, a, w, q + 4 * dice.randrange(2)) for p, a, w, q in core for i in (0, 4)]
        arcs = [(p, a, weight(w, shift[p] - shift[q]), q) for p, a, w, q in places]
        doubled = context.from_transitions(arcs, [0], {p: weight(1, shift[p]) for p in (1, 2, 5, 6)})
        single = context.from_transitions(
            [(p, a, weight(w, 0), q) for p, a, w, q in core], [0], {1: weight(1, 0), 2: weight(1, 0)}
        )
        result = doubled.minimize("push")
        assert result.state_number() == single.minimize("push").state_number() <= 4
        assert result.is_deterministic()
        words = oracles.words(4)
        found, expected = ([float(w.value()) for w in side.evaluate_many(words)] for side in (result, single))
        assert found == pytest.approx(expected)
        assert doubled.is_equivalent(single)


def test_decimal_costs_are_equal_within_the_tolerance():
    a = vcsn.context("lal(abc), rmin").expression("(<0.1>a<0.2>b)*c+(<0.3>ab)*b", "associative").standard()
    assert a.determinize().state_number() < 8
    with vcsn.limits(states=500), pytest.raises(vcsn.LimitError):
        a.determinize(tolerance=0)


def test_tropical_equivalence():
    for seed in range(150):
        left, right = (oracles.random_machine(ZMIN, seed + side, size=2, deterministic=True) for side in (0, 999))
        word = left.build().distinguishing_word(right.build())
        differing = [len(w) for w in oracles.words(8) if left.weight(w) != right.weight(w)]
        assert (None if word is None else len(word)) == min(differing, default=None)
    ambiguous = vcsn.context("lal(ab), zmin").expression("(<1>a+b)*+(a+<1>b)*").standard()
    assert ambiguous.distinguishing_word(ambiguous.lweight(1)) == "\\e"


def test_against_openfst():
    fst = pytest.importorskip("pywrapfst")
    from openfst import machine

    def size(automaton):
        return automaton.state_number() if isinstance(automaton, vcsn.automaton) else automaton.num_states()

    def total(theirs):
        return float(fst.shortestdistance(theirs, reverse=True)[0]) if size(theirs.connect()) else math.inf

    for seed in range(30):
        pair = [build(ZMIN, ({0: 0}, *draw(ZMIN, seed + i, 12, True, range(6))[1:]), 12) for i in (0, 50)]
        theirs = fst.compose(machine(pair[0]).arcsort("olabel"), machine(pair[1]))
        best = [w.value() for _, w in (pair[0] @ pair[1]).lightest()]
        assert min(best, default=math.inf) == total(theirs)
        lattice = build(ZMIN, ({0: 0}, *draw(ZMIN, seed, 30, False, range(6))[1:]), 30).project(0).trim()
        if size(lattice):
            ours, theirs = lattice.proper().trim().determinize(), fst.determinize(machine(lattice).rmepsilon())
            assert (size(ours), size(ours.minimize("push"))) == (size(theirs), size(theirs.minimize()))


def test_pushing_a_large_cyclic_model_over_log():
    import numpy as np

    dice, size = random.Random(0), 300
    arcs = [(p, a, dice.uniform(1.3, 3), dice.randrange(size)) for p in range(size) for a in "abc"]
    model = vcsn.context("lal(abc), log").from_transitions(arcs, [0], dict.fromkeys(range(size), 2.0))
    matrix = np.eye(size)
    for p, _, weight, q in arcs:
        matrix[p, q] -= math.exp(-weight)
    expected = -math.log(np.linalg.solve(matrix, np.full(size, math.exp(-2)))[0])
    assert model.push_weights().initial_weights()[0] == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    ("name", "index"), [("cat-weight", 0), ("walk-weight", 0), ("cat-multiple-fst", 1), ("testfile", 0)]
)
def test_real_files_transduce_as_their_arcs_say(shared, name, index):
    t = vcsn.automaton(filename=shared / "att" / f"{name}.att", index=index, acceptor=False)
    pairs = t.shortest(8)
    assert len(pairs) > 0
    for pair, weight in pairs:
        assert dict(t.transduce(pair.project(0)))[pair.project(1)] == weight
