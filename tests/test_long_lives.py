"""Slow and stiff chains, queues and long words, against fractions and plain numpy."""

import contextlib
import math
import pickle
import warnings
from fractions import Fraction

import numpy as np
import pytest

import double_models as models
import vcsn
from double_models import Model
from oracles import links

R = vcsn.context("lal(ab), r")


def weight_at(model, length):
    return model.initial @ np.linalg.matrix_power(model.matrices[0], length) @ model.final


def gramian(matrix, vector):
    size = len(vector)
    return np.linalg.solve(np.eye(size**2) - np.kron(matrix, matrix), np.kron(vector, vector)).reshape(size, size)


@pytest.mark.filterwarnings("ignore:these .* states may be more than the fewest")
@pytest.mark.parametrize("family", [models.slow, models.stiff])
def test_a_reduction_keeps_the_total_and_the_words_of_a_lifetime(family):
    sizes = []
    for seed in range(25):
        model = family(np.random.default_rng(seed))
        a = model.build()
        result, steps = a.reduce(certificate=True)
        assert links(a, result, steps)
        assert a.is_equivalent(result)
        assert float(result.weight_series()) == pytest.approx(1, abs=1e-6)
        lifetime = round(1 / (1 - np.diagonal(model.matrices[0]).max()))
        for length in (lifetime // 2, lifetime, 3 * lifetime):
            assert weight_at(models.model_of(result, [0]), length) == pytest.approx(weight_at(model, length), rel=1e-5)
        sizes.append((result.state_number(), len(model.final)))
    assert max(kept - given for kept, given in sizes) <= 0


def test_a_slow_chain_is_reduced():
    assert models.failures([1e-4, 2e-4, 3e-4, 4e-4]).build().reduce().state_number() <= 11


@pytest.mark.parametrize("rate", [1e-3, 1e-5, 1e-7])
def test_chains_that_differ_only_late_are_not_equivalent(rate):
    def spares(count):
        rates = rate * np.arange(count, 0, -1)
        return Model(np.eye(count)[0], {0: np.diag(1 - rates) + np.diag(rates[:-1], 1)}, np.ones(count))

    assert not spares(5).build().is_equivalent(spares(6).build())
    assert spares(6).build().is_equivalent(spares(6).renumbered(np.random.default_rng(0)).build())


@pytest.mark.parametrize("rates", [[1e-4, 2e-4, 3e-4, 5e-4], [1e-6, 2e-6, 3e-6], [1e-2, 1e-4, 1e-6]])
def test_singular_values_of_a_slow_chain(rates):
    initial, matrices, final = model = models.failures(rates)
    squares = np.abs(np.linalg.eigvals(gramian(matrices[0], final) @ gramian(matrices[0].T, initial)))
    assert model.build().hankel_singular_values()[:2] == pytest.approx(np.sort(squares)[:-3:-1] ** 0.5, rel=1e-5)


@pytest.mark.parametrize(("up", "size"), [(0.25, 40), (0.125, 100), (0.5, 300), (0.1, 16), (0.3, 38)])
def test_a_queue_overflows_in_the_end(up, size):
    with warnings.catch_warnings():
        # Where the chances of a state miss 1 by a rounding, a warning says that they were taken to add up.
        warnings.simplefilter("error" if up + (1 - up) == 1 == Fraction(up) + Fraction(1 - up) else "ignore")
        assert float(models.queue(up, size).build().weight_series()) == pytest.approx(1, rel=1e-9)


@pytest.mark.parametrize("weightset", ["r", "c", "log"])
def test_sums_over_cycles_against_numpy(weightset):
    dice, size = np.random.default_rng(0), 40
    silent, loud = (dice.random((size, size)) / (1.2 * size) for _ in range(2))
    if weightset == "c":
        silent = silent * np.exp(1j * dice.normal(size=silent.shape))
    write = (lambda x: -math.log(x)) if weightset == "log" else (lambda x: x)
    moves = [
        (p, x, write(m[p, q]), q) for x, m in (("", silent), ("a", loud)) for p in range(size) for q in range(size)
    ]
    a = vcsn.context(f"lan(a), {weightset}").from_transitions(moves, [0], [1])
    closure = np.linalg.inv(np.eye(size) - silent)
    assert a.proper()("a").value() == pytest.approx(write((closure @ loud @ closure)[0, 1]), rel=1e-11)
    assert a.weight_series().value() == pytest.approx(write(np.linalg.inv(np.eye(size) - silent - loud)[0, 1]))


def test_a_weight_too_small_for_a_double_warns_and_is_still_there():
    coin = R.from_matrices([1], {"a": [[0.5]], "b": [[0.5]]}, [1])
    word = "ab" * 5000
    for a in (coin, coin.conjunction(R.expression("(a+b)*").automaton(), lazy=True)):
        assert word in a
        with pytest.warns(vcsn.Warning, match="log_weights"):
            assert a(word) == 0
    with pytest.warns(vcsn.Warning, match="log_weights"):
        assert coin.hankel_matrix(prefixes=[word], suffixes=[""]).tolist() == [[0]]
    assert coin.log_weights([word])[0] == pytest.approx(10_000 * math.log(0.5), rel=1e-13)


def test_a_weight_comes_back_from_below_the_range_of_doubles():
    a = R.from_matrices([1], {"a": [[0.25]], "b": [[4]]}, [3])
    assert a("a" * 5000 + "b" * 5000) == a("b" * 5000 + "a" * 5000) == 3
    assert a.hankel_matrix(prefixes=["a" * 5000], suffixes=["b" * 5000]).tolist() == [[3]]


def test_pushing_keeps_the_series():
    tosses = [(i, letter, p, i + 1) for i in range(618) for letter, p in (("a", 0.3), ("b", 0.7))]
    assert float(R.from_transitions(tosses, [0], [618]).minimize("push")("b" * 618)) == pytest.approx(
        0.7**618, rel=1e-12, abs=0
    )
    loop = R.from_matrices([1], {"a": [[1 - 1e-10]]}, [1e-10]).minimize("push")
    assert float(loop.weight_series()) == pytest.approx(1, abs=1e-5)
    steep = R.from_transitions([(0, "a", 1e-200, 1), (1, "a", 1e-200, 2), (0, "b", 1.0, 2)], {0: 1e300}, [2])
    with pytest.raises(vcsn.WeightOverflowError, match="log"):
        steep.push_weights()


def test_rounding_of_costs_is_no_difference_and_no_gain():
    rows = [(0, "a", 10000000.1, 1), (1, "b", 10000000.2, 2), (2, "a", 0.3, 3)]
    a = vcsn.context("lal(ab), rmin").from_transitions(rows, [0], [3])
    assert a.is_equivalent(a.push_weights())
    cycle = [(0, "", 0.3, 1), (1, "", -0.1, 2), (2, "", -0.2, 0), (0, "a", 1, 3)]
    b = vcsn.context("lan(a), rmin").from_transitions(cycle, [0], [3])
    assert (float(b("a")), float(b.proper()("a"))) == pytest.approx((1, 1))
    cycle[2] = (2, "", -0.2001, 0)
    assert not b.context().from_transitions(cycle, [0], [3]).is_valid()


@pytest.mark.parametrize("seed", range(5))
def test_lumping_forgives_rounded_sums(seed):
    dice = np.random.default_rng(seed)
    rows = np.repeat(0.9 * dice.dirichlet(np.ones(7), 7), 3, axis=0)
    steps = (rows[:, :, None] * dice.dirichlet(np.ones(3), rows.shape)).reshape(21, 21)
    model = Model(np.full(21, 1 / 21), {0: steps}, np.repeat(dice.random(7), 3))
    a = model.build()
    assert a.minimize().state_number() > 7
    assert a.coarsest_congruence(tolerance=1e-9) == [[3 * k, 3 * k + 1, 3 * k + 2] for k in range(7)]
    for lumped in (a.minimize(tolerance=1e-9), a.min_quotient(tolerance=1e-9)):
        assert lumped.state_number() == 7
        assert float(lumped([0] * 9)) == pytest.approx(weight_at(model, 9))
        assert a.is_bisimilar(lumped, tolerance=1e-9)
    assert a.transpose().min_coquotient(tolerance=1e-9).state_number() == 7
    steps[0, 0] *= 1 + 1e-5
    assert not model.build().is_bisimilar(a, tolerance=1e-9)


@pytest.mark.parametrize(("size", "up", "down"), [(5, 1e-4, 0.1), (6, 1e-3, 0.5), (20, 0.05, 0.5)])
@pytest.mark.filterwarnings("ignore:this sum over paths hangs on the last digit")
def test_a_stiff_chain_of_costs_ends(size, up, down):
    moves = [(i, up, i + 1) for i in range(size - 1)] + [(i, down, i - 1) for i in range(1, size)]
    moves += [(i, 1 - up - (down if i else 0), i) for i in range(size)]
    costs = [(p, "a", -math.log(chance), q) for p, chance, q in moves]
    chain = vcsn.context("lal(a), log").from_transitions(costs, [0], {size - 1: -math.log(up)})
    assert chain.weight_series().value() == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(("size", "up"), [(80, 0.99), (150, 0.9), (150, 0.99), (400, 0.9), (1000, 0.9)])
def test_a_chain_of_costs_that_drifts_away_is_right_or_complains(size, up):
    moves = [(i, "a", -math.log(up), i + 1) for i in range(size)]
    moves += [(i + 1, "a", -math.log(1 - up) * (i < size - 1), i) for i in range(size)]
    chain = vcsn.context("lal(a), log").from_transitions(moves, [0], {0: -math.log(1 - up)})
    with warnings.catch_warnings(record=True) as caught, contextlib.suppress(vcsn.NoStarError):
        warnings.simplefilter("always")
        assert chain.weight_series().value() == pytest.approx(0, abs=1e-6) or caught


def test_a_closure_may_depend_on_chances_below_the_range_of_doubles():
    size, down = 300, 2.0**-30
    moves = [(i, "", 1 - down, min(i + 1, size - 1)) for i in range(size)]
    moves += [(i + 1, "", down, i) for i in range(size - 1)]
    chain = vcsn.context("lan(a), r").from_transitions(moves, [0], {0: down})
    assert float(chain.proper()("")) == pytest.approx(1)


@pytest.mark.parametrize("weights", ["r", "c", "log"])
@pytest.mark.parametrize("shape", ["full", "triangular", "signed"])
def test_dense_sums_are_those_of_numpy(weights, shape):
    dice, size = np.random.default_rng(0), 210
    silent, loud = (dice.random((size, size)) / (2.4 * size) for _ in range(2))
    if shape == "triangular":
        silent = np.triu(silent)
    if shape == "signed" and weights != "log":
        silent *= dice.choice([-1, 1], silent.shape)
    written = (lambda x: -np.log(x)) if weights == "log" else (lambda x: x)
    read = (lambda w: np.exp(-w.value())) if weights == "log" else (lambda w: w.value())
    matrices = {"": silent, "a": loud}
    arcs = [(p, x, written(m[p, q]), q) for x, m in matrices.items() for p, q in zip(*m.nonzero(), strict=True)]
    a = vcsn.context(f"lan(a), {weights}").from_transitions(arcs, [0], [size - 1])
    closure = np.linalg.inv(np.eye(size) - silent)
    total = np.linalg.inv(np.eye(size) - silent - loud)[0, -1]
    assert read(a.proper()("a")) == pytest.approx((closure @ loud @ closure)[0, -1], rel=1e-10)
    assert read(a.weight_series()) == pytest.approx(total, rel=1e-10)
    assert read(a.push_weights().proper()("a")) == pytest.approx(read(a.proper()("a")), rel=1e-10)
    assert pickle.loads(pickle.dumps(a.proper())) == a.proper()
