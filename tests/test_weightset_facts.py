"""Algorithms follow the facts that a weightset declares, and errors have kinds."""

import itertools
import math
import pickle
import random
import warnings
from decimal import Decimal
from fractions import Fraction

import pytest

import oracles
import vcsn
from oracles import VITERBI, Machine, random_machine, series_of, with_copies
from vcsn import _core

FORMAL = ["polynomialset<law(xy), z>", "expressionset<lal(xy), z>", "lat<polynomialset<law(xy), z>, q>"]


def loop(weightset, letter, labels="lal(a)"):
    weight = f"{letter},1" if weightset.startswith("lat") else letter
    label = "a|a" if labels.startswith("lat") else "a"
    return vcsn.context(f"{labels}, {weightset}").from_transitions([(0, label, weight, 0)], [0], [0])


@pytest.mark.parametrize("weightset", FORMAL)
@pytest.mark.parametrize("method", ["conjunction", "shuffle", "infiltrate", "__or__", "compose"])
def test_products_of_formal_weights_warn(weightset, method):
    labels = "lat<lal(a), lal(a)>" if method == "compose" else "lal(a)"
    left, right = (loop(weightset, letter, labels) for letter in "xy")
    with pytest.warns(vcsn.Warning, match="may not commute.*xyxy"):
        getattr(left, method)(right)


@pytest.mark.parametrize("weightset", FORMAL[:2])
def test_a_product_by_weights_that_commute_is_silent_and_right(weightset):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        product = loop(weightset, "x") & loop(weightset, "<2>\\e")
    assert str(product("aa")) in ("<4>xx", "<4>(xx)")


@pytest.mark.parametrize(
    ("weightset", "huge"), [("r", 1e200), ("c", 1e200), ("lat<r, z>", (1e200, 1)), ("rmin", 1e308)]
)
def test_an_overflow_is_not_blamed_on_a_cycle(weightset, huge):
    context = vcsn.context(f"lan(a), {weightset}")
    chain = context.from_transitions([(0, "\\e", huge, 1), (1, "\\e", huge, 2), (2, "a", None, 3)], [0], [3])
    for call in (chain.proper, chain.weight_series, lambda: chain("a")):
        with pytest.raises(vcsn.WeightOverflowError) as caught:
            call()
        assert "cycle" not in str(caught.value)


@pytest.mark.parametrize(
    ("weightset", "spelling"),
    [
        ("lat<r, z>", "{},1"),
        ("lat<z, log>", "1,{}"),
        ("lat<q, lat<c, b>>", "1,({},1)"),
        ("polynomialset<law(x), r>", "<{}>x"),
        ("polynomialset<law(x), log>", "<{}>x"),
        ("expressionset<lal(x), r>", "<{}>x"),
    ],
)
def test_doubles_inside_other_weights_are_summed_in_no_order(weightset, spelling):
    context = vcsn.context(f"lal(a), {weightset}")
    first, *others = (
        context.from_transitions([(0, "a", spelling.format(w), q) for q, w in enumerate(order, 1)], [0], [1, 2, 3])
        for order in itertools.permutations([0.1, 0.2, 0.3])
    )
    for other in others:
        assert first.is_bisimilar(other)
        assert first.minimize().transitions() == other.minimize().transitions()


@pytest.mark.parametrize(("weightset", "weight"), [("r", 0.1), ("lat<r, r>", (0.1, 0.1)), ("lat<q, r>", ("1/20", 0.1))])
def test_a_sum_that_diverges_by_a_hair_is_refused_in_a_tuple_too(weightset, weight):
    assert 10 * Fraction(0.1) >= 1
    loops = [(0, letter, weight, 0) for letter in "abcdefghij"]
    with pytest.raises(vcsn.NoStarError):
        vcsn.context(f"lal(a-j), {weightset}").from_transitions(loops, [0], [0]).weight_series()


@pytest.mark.parametrize(
    ("weightset", "call", "fact"),
    [
        ("f2", lambda a: a.lightest(), "order"),
        ("lat<z, z>", lambda a: a.lightest(), "order"),
        ("zmin", lambda a: a.reduce(), "subtraction"),
        ("viterbi", lambda a: a.reduce(), "subtraction"),
        ("zmin", lambda a: a.minimize("fpcsa"), "cancel"),
    ],
)
def test_a_refusal_names_the_missing_fact(weightset, call, fact):
    automaton = vcsn.context(f"lal(ab), {weightset}").de_bruijn(2)
    with pytest.raises(vcsn.MissingStructureError, match=fact):
        call(automaton)


@pytest.mark.parametrize(
    ("kind", "call"),
    [
        (vcsn.NoStarError, lambda: vcsn.Z.weight(2).star()),
        (vcsn.NoStarError, lambda: vcsn.context("lan(a), z").from_transitions([(0, "\\e", 0)], [0], [0]).proper()),
        (vcsn.WeightOverflowError, lambda: vcsn.context("lal, r").weight(1e200) ** 2),
        (vcsn.UnknownLetterError, lambda: vcsn.context("lal(a), b").expression("b")),
        (vcsn.MissingStructureError, lambda: vcsn.B.expression("a*a").standard().complement()),
    ],
)
def test_errors_have_kinds(kind, call):
    with pytest.raises(vcsn.Error) as caught:
        call()
    assert type(caught.value) is kind


def test_a_panic_is_an_internal_error_that_nothing_swallows(monkeypatch):
    automaton = vcsn.B.expression("ab").standard()
    too_few_names = vcsn.automaton._wrap(_core.with_names(automaton._core, []))
    with pytest.raises(vcsn.InternalError, match="internal error"):
        too_few_names.state_names()
    monkeypatch.setattr(vcsn.automaton, "is_ambiguous", lambda *_: too_few_names.state_names())
    with pytest.raises(vcsn.InternalError):
        automaton.info(details=3)


@pytest.mark.parametrize("algo", ["auto", "push", "simulation", "brzozowski", "hopcroft", "moore", "dsa"])
def test_cominimize_takes_the_algorithms_of_minimize(algo):
    ring = oracles.ZMIN if algo == "push" else oracles.B
    for seed in range(20):
        machine = with_copies(random_machine(ring, seed, deterministic=True), seed)
        if ring is oracles.ZMIN:
            machine.arcs = [(p, a, abs(w), q) for p, a, w, q in machine.arcs]
        deterministic = machine.build()
        result = deterministic.transpose().cominimize(algo)
        assert series_of(ring, result) == oracles.mirror(machine.series())
        assert result.state_number() == deterministic.minimize(algo).state_number()


def acyclic(machine):
    return Machine(
        machine.ring, machine.size, machine.initial, [arc for arc in machine.arcs if arc[0] < arc[3]], machine.final
    )


def test_the_lightest_word_over_viterbi_is_the_likeliest():
    for seed in range(60):
        machine = acyclic(random_machine(VITERBI, seed, size=5, density=0.5))
        series = {word: weight for word, weight in machine.series().items() if weight}
        found = {"".join(word): weight.value() for word, weight in machine.build().lightest(3)}
        assert sorted(found.values()) == sorted(series.values())[-3:]
        assert found.items() <= series.items()


def test_determinization_and_equivalence_over_viterbi():
    for seed in range(60):
        machine = acyclic(random_machine(VITERBI, seed, size=5, density=0.5))
        deterministic = machine.build().determinize()
        assert deterministic.is_deterministic()
        assert series_of(VITERBI, deterministic) == pytest.approx(machine.series())
        assert deterministic.is_equivalent(deterministic.push_weights())
        other = random_machine(VITERBI, seed, size=3, deterministic=True)
        is_same = other.series(6) == pytest.approx(machine.series(6))
        assert deterministic.is_equivalent(other.build()) == is_same


def test_pushing_over_viterbi_merges_states_that_differ_by_a_factor():
    for seed in range(40):
        dice = random.Random(seed)
        machine = random_machine(VITERBI, seed, size=4, deterministic=True)
        copies = with_copies(machine, seed, 3)
        # A change of basis by a diagonal matrix, which no quotient undoes.
        scale = [1.0] + [dice.uniform(0.8, 1) for _ in range(copies.size - 1)]
        arcs = [(p, a, 0.7 * w * scale[q] / scale[p], q) for p, a, w, q in copies.arcs]
        final = {state: 0.7 * w / scale[state] for state, w in copies.final.items()}
        scaled = Machine(VITERBI, copies.size, copies.initial, arcs, final)
        minimal = scaled.build().minimize("push")
        assert series_of(VITERBI, minimal) == pytest.approx(scaled.series())
        assert minimal.state_number() <= machine.size


def test_a_long_word_over_viterbi_keeps_its_probability():
    automaton = vcsn.context("lal(ab), viterbi").expression("(<0.1>a + <0.3>b)*").automaton()
    weight = automaton("ab" * 1000)
    probability = weight.value()
    logarithm = math.log(probability.numerator) - math.log(probability.denominator)
    assert logarithm == pytest.approx(1000 * math.log(0.03))
    assert pickle.loads(pickle.dumps(weight)) == weight
    with pytest.raises(vcsn.Error, match="between 0 and 1"):
        automaton.context().weight(1.5)


@pytest.mark.parametrize(("source", "target"), [("r", "log"), ("log", "r"), ("viterbi", "rmin"), ("rmin", "viterbi")])
def test_copying_probabilities_as_costs_warns(source, target):
    automaton = vcsn.context(f"lal(a), {source}").expression("<0.5>a").automaton()
    with pytest.warns(vcsn.Warning, match="copied .* as they are"):
        assert automaton.automaton(vcsn.context(f"lal(a), {target}")).transitions()[0][2] == 0.5


def test_a_viterbi_weight_below_the_floats_warns_when_it_becomes_one():
    chain = vcsn.context("lal, viterbi").from_transitions([(p, "a", 0.01, p + 1) for p in range(200)], [0], [200])
    with pytest.warns(vcsn.Warning, match="underflow"):
        assert float(chain("a" * 200)) == 0
    with pytest.warns(vcsn.Warning, match="lost digits"):
        float(chain.context().weight("0.01") ** 161)
    for function in (float, math.sqrt):
        with pytest.warns(vcsn.Warning, match="underflow"):
            chain.push_weights().map_weights(function, "r")


def test_a_cost_whose_exponential_underflows_warns_and_names_a_way():
    costs = vcsn.context("lal, rmin").from_transitions([(0, "a", 800, 1), (0, "b", 5, 1)], [0], [1])
    with pytest.warns(vcsn.Warning, match="Decimal"):
        costs.map_weights(lambda cost: math.exp(-cost), "viterbi")
    chances = costs.map_weights(lambda cost: Fraction(Decimal(-cost).exp()), "viterbi")
    assert list(chances.log_weights(["a", "b"])) == pytest.approx([-800, -5])


def test_two_rounded_determinizations_that_drift_apart_give_no_witness():
    def model(loop):
        return vcsn.context("lal, log").from_transitions(
            [(0, "a", 1.2, 0), (0, "a", 5, 1), (1, "a", loop, 1)], [0], [1]
        )

    with pytest.raises(vcsn.MissingStructureError, match="only up to rounding"):
        model(1.26).is_equivalent(model(1.26).push_weights())
    assert model(1.26).is_equivalent(model(1.26).push_weights(), tolerance=1e-8)
    assert not model(1.26).is_equivalent(model(1.2601))


def test_a_tuple_with_viterbi_pushes_although_its_products_round():
    context = vcsn.context("lal(a), lat<viterbi,log>")
    for chances in itertools.product([0.1, 0.3, 0.5, 0.7], repeat=3):
        arcs = [(p, "a", (chance, 1), (p + 1) % 3) for p, chance in enumerate(chances)]
        loop = context.from_transitions(arcs, [0], {2: (0.7, 1)})
        for word in ("aa", "aaaaa"):
            expected = [float(part) for part in loop(word).value()]
            assert [float(part) for part in loop.push_weights()(word).value()] == pytest.approx(expected)


def test_a_tolerance_that_tuples_cannot_use_warns():
    with pytest.warns(vcsn.Warning, match="tolerance is not used"):
        vcsn.context("lal(a), lat<log,log>").expression("a+aa").standard().determinize(tolerance=1e-3)


def test_viterbi_tells_tiny_residuals_apart():
    arcs = [(0, "a", 0.5, 0), (1, "a", 1e-100, 1), (1, "b", 0.5, 2)]
    model = vcsn.context("lal(ab), viterbi").from_transitions(arcs, [0, 1], [0, 2])
    weight = model.determinize(lazy=True)("a" * 50 + "b")
    assert float(weight.value() * 10**5000) == pytest.approx(0.5)


def test_an_acyclic_determinization_is_not_said_to_be_endless():
    lattice = vcsn.context("lal(ab), zmin").expression("[ab]{0,12}(<1>a)[ab]{12}").standard()
    with pytest.raises(vcsn.LimitError) as caught, vcsn.limits(states=500):
        lattice.determinize()
    assert "never" not in str(caught.value)
