"""The jobs of a probabilistic model, against plain numpy, fractions and the model that drew the data."""

import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import double_models as models
import oracles
import vcsn
from double_models import Model
from vcsn import _fast_paths

R = vcsn.context("lal(ab), r")


def scaled_pass(start, matrices):
    vectors, logarithm = [start], 0.0
    for matrix in matrices:
        vector = vectors[-1] @ matrix
        logarithm += math.log(vector.sum())
        vectors.append(vector / vector.sum())
    return np.array(vectors), logarithm


@pytest.mark.parametrize("is_dense", [True, False])
def test_a_word_of_ten_thousand_letters(is_dense):
    dice = np.random.default_rng(0)
    model = models.dense_markov(dice, 8)[2] if is_dense else models.redundant(dice, 90, 4)
    word = dice.integers(4, size=10_000).tolist()
    a, matrices = model.build(), [model.matrices[letter] for letter in word]
    forward, logarithm = scaled_pass(model.initial, matrices)
    backward = scaled_pass(model.final, [matrix.T for matrix in reversed(matrices)])[0][::-1]
    assert a.log_weights([word])[0] == pytest.approx(logarithm + math.log(forward[-1] @ model.final), rel=1e-12)
    products = forward * backward
    np.testing.assert_allclose(a.posteriors(word), products / products.sum(1, keepdims=True), atol=1e-12)

    with np.errstate(divide="ignore"):
        scores, ends, logarithms = np.log(model.initial), np.log(model.final), model.mapped(np.log).matrices
    states, score = a.best_path(word)
    along = sum(logarithms[x][p, q] for x, p, q in zip(word, states, states[1:], strict=False))
    assert (len(states), score) == (10_001, pytest.approx(scores[states[0]] + along + ends[states[-1]]))
    for letter in word:
        scores = (scores[:, None] + logarithms[letter]).max(0)
    assert score == pytest.approx((scores + ends).max())


def test_a_path_that_is_far_behind_may_be_the_only_one_to_end():
    a = R.from_transitions([(0, "a", 0.9, 0), (1, "a", 0.1, 1), (1, "b", 0.5, 2)], [0, 1], [2])
    word = "a" * 3000 + "b"
    assert a.log_weights([word, "a"]).tolist() == [pytest.approx(3000 * math.log(0.1) + math.log(0.5)), -math.inf]
    assert a.posteriors(word)[1500].tolist() == [0, 1, 0]


def test_a_floor_makes_a_distribution_of_a_model_with_negative_weights():
    a = R.from_matrices([1], {"a": [[0.6]], "b": [[-0.1]]}, [0.5])
    with pytest.raises(vcsn.Error, match="negative"):
        a.log_weights(["b"])
    total = 0.6 + 0.1 + 0.5
    expected = [0.5 / total, 0.6 * 0.5 / total**2, 0.1 * 0.5 / total**2]
    assert np.exp(a.log_weights(["", "a", "b"], floor=0.3)) == pytest.approx(expected)


def test_the_lightest_automaton_keeps_names():
    moves = [("dry", "a", 5, "dry"), ("dry", "a", 1, "wet"), ("wet", "b", 1, "end"), ("dry", "b", 9, "end")]
    best = vcsn.context("lal(ab), rmin").from_transitions(moves, ["dry"], ["end"]).lightest_automaton()
    assert sorted(best.state_names()) == ["dry", "end", "wet"]


def inner_by_kronecker(left, right):
    system = sum(np.kron(left.matrices[x], right.matrices[x]) for x in left.matrices)
    ends = np.linalg.solve(np.eye(len(system)) - system, np.kron(left.final, right.final))
    return np.kron(left.initial, right.initial) @ ends


PAIRS = {
    "markov": lambda dice: models.dense_markov(dice, 14, stop=0.1)[2],
    "slow": lambda dice: models.dense_markov(dice, 6, 1, stop=1e-5)[2],
    "signed": lambda dice: models.hidden(dice, 14, 14).mapped(lambda matrix: 0.55 * matrix),
    "complex": lambda dice: models.hidden(dice, 5, 5, imaginary=True).mapped(lambda matrix: 0.3 * matrix),
}


@pytest.mark.parametrize("family", PAIRS)
@pytest.mark.parametrize("switched_off", [(), ("stein_equation",)])
def test_inner_products_and_distances(family, switched_off):
    dice = np.random.default_rng(0)
    left, right = PAIRS[family](dice), PAIRS[family](dice)
    a, b = left.build(), right.build()
    square = sum(
        sign * inner_by_kronecker(x, Model(y.initial.conj(), y.mapped(np.conj).matrices, y.final.conj())).real
        for sign, x, y in ((1, left, left), (-2, left, right), (1, right, right))
    )
    with _fast_paths.without(*switched_off):
        assert a.inner(b).value() == pytest.approx(inner_by_kronecker(left, right), rel=1e-9)
        if family != "slow":
            assert a.distance(b) == pytest.approx(square**0.5, rel=1e-9)
        norm = a.distance(a.lweight(0))
        nearby = left._replace(final=left.final * (1 + 2**-33)).renumbered(dice)
        assert a.distance(nearby.build()) == pytest.approx(2**-33 * norm, rel=1e-3 if family != "slow" else 0.1)
        assert a.distance(a) <= 1e-11 * norm


@pytest.mark.parametrize("weightset", ["q", "r"])
def test_a_distance_is_finite_where_the_difference_is(weightset):
    def automaton(text):
        return vcsn.context(f"lal(ab), {weightset}").expression(text).standard()

    assert automaton("(a+b)*+<3>ab").distance(automaton("(a+b)*+<4>b")) == pytest.approx(5)
    with pytest.raises(vcsn.NoStarError, match="no finite sum"):
        automaton("(a+b)*").distance(automaton("a*"))


def test_an_exact_distance_may_be_far_below_the_norms():
    a = vcsn.Q.expression("(<1/2>a)*").standard()
    assert a.distance(a.lweight(1 + Fraction(1, 10**40))) == pytest.approx(1e-40 * (4 / 3) ** 0.5, rel=1e-12, abs=0)


def test_the_chance_of_a_language():
    model = models.dense_markov(np.random.default_rng(0), 40, 2, stop=0.1)[2]
    even = vcsn.B.regex("(b*ab*a)*b*").automaton()
    signed = model.initial @ np.linalg.solve(np.eye(40) + model.matrices[0] - model.matrices[1], model.final)
    assert float(model.lettered().inner(even)) == pytest.approx((1 + signed) / 2)


@pytest.mark.parametrize("error", [1, 1e-2, 1e-4, 1e-9])
def test_an_approximation_has_the_fewest_states_within_the_error(error):
    a = models.dense_markov(np.random.default_rng(0), 12, 2, stop=0.3)[2].lettered()
    near = a.approximate(error=error)
    assert (
        math.hypot(*(float(a(word)) - float(near(word)) for word in oracles.words(7))) - 1e-15
        <= a.distance(near)
        <= error
    )
    assert all(a.distance(a.approximate(fewer)) > error for fewer in range(near.state_number()))


def test_an_error_below_rounding_is_refused():
    with pytest.raises(vcsn.Error, match="no truncation"):
        models.dense_markov(np.random.default_rng(0), 6, 2, stop=0.3)[2].build().approximate(error=1e-30)


def test_a_learned_model_predicts_nearly_as_well_as_the_source():
    excesses = []
    for states in (6, 12, 20):
        dice = np.random.default_rng(states)
        source = models.sparse_source(dice, states, 6)
        sample, fresh = (models.drawn_words(source, count, dice) for count in (20_000, 1000))
        learned = source.lettered().context().learn(sample)
        excesses.append(learned.log_weights(fresh, 0.01).sum() / source.lettered().log_weights(fresh).sum() - 1)
    assert 0 < np.median(excesses) < 0.02


def test_learning_from_a_list_and_from_counts():
    sample = ["ab"] * 600 + [""] * 100 + ["abb"] * 300
    model = vcsn.context("lal, b").learn(sample)
    assert model == R.learn(Counter(sample)) == R.learn([list(word) for word in sample])
    assert [float(model(word)) for word in ("ab", "", "abb", "b")] == pytest.approx([0.6, 0.1, 0.3, 0], abs=1e-9)
    assert R.learn(sample, states=2).state_number() == 2
    assert R.learn(["ab"]).state_number() >= 1


@pytest.mark.parametrize(
    ("sample", "complaint"),
    [([], "no word"), ({"a": 0}, "no word"), ({"a": -1}, "count"), ("ab", "several words"), (["c"], "letter")],
)
def test_a_bad_sample_is_refused(sample, complaint):
    with pytest.raises(vcsn.Error, match=complaint):
        R.learn(sample)


@pytest.mark.parametrize(
    "sample", [{"red": 500, "green": 300, "blue": 200}, {"a": 1, "b": 3}, {"ccaacbbc": 1, "cabbaaac": 100, "c": 100}]
)
def test_a_sample_of_few_distinct_words_keeps_them_all(sample):
    model = vcsn.context("lal(a-z), r").learn(sample)
    assert [float(model(word)) * sum(sample.values()) for word in sample] == pytest.approx(list(sample.values()))
