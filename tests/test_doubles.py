"""What docs/reduction.md promises of doubles, against plain evaluation in numpy."""

import math
import warnings
from decimal import Decimal
from fractions import Fraction
from functools import partial

import numpy as np
import pytest

import double_models as models
import vcsn
from double_models import Model, krylov_reduction, worst_error
from oracles import links

R = vcsn.context("lal, r")
FAMILIES = {
    "trained": partial(models.trained, states=14, rounds=150),
    "redundant": models.redundant,
    "peaked": models.peaked,
    "chain": models.chain,
    "orthogonal": partial(models.hidden, states=40, rank=12),
    "gaussian": partial(models.hidden, states=40, rank=12, orthogonal=False),
    "complex": partial(models.hidden, states=30, rank=10, imaginary=True),
}


MAY_KEEP_STATES = pytest.mark.filterwarnings("ignore:these .* states may be more than the fewest")


def draws(family, count=4):
    for seed in range(count):
        dice = np.random.default_rng(seed)
        yield FAMILIES[family](dice), dice


def letters_of(word):
    return [int(letter) for letter in str(word) if letter.isdigit()]


@MAY_KEEP_STATES
@pytest.mark.parametrize("family", FAMILIES)
def test_a_reduction_keeps_the_weights_of_likely_words(family):
    for model, dice in draws(family):
        a = model.build()
        result, steps = a.reduce(certificate=True)
        assert (result, result.state_number()) == (a.reduce(), a.rank())
        assert result.is_trim()
        assert links(a, result, steps)
        for reduced in (result, a.reduce("left_right"), a.left_reduce(), a.right_reduce()):
            assert worst_error(model, reduced, dice, words=2) <= (1e-6 if family == "peaked" else 1e-8)


@pytest.mark.parametrize("family", ["redundant", "orthogonal", "gaussian", "complex"])
def test_hardly_more_states_than_a_block_krylov_reduction(family):
    """Or else a warning: numpy's result is not checked, and on one of these bases its sums are off."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", vcsn.Warning)
        larger = [model.build().rank() > 1.1 * len(krylov_reduction(model).initial) for model, _ in draws(family, 8)]
    assert sum(larger) == len(caught) <= (family == "gaussian")


def test_chains_seldom_keep_more_states_than_a_block_krylov_reduction():
    """On one letter, rounding decides a few ranks: the eighth chain gets 51 or 58 states, by how they are numbered."""
    pairs = [(model.build().rank(), len(krylov_reduction(model).initial)) for model, _ in draws("chain", 100)]
    assert sum(ours > 1.1 * theirs for ours, theirs in pairs) <= 2
    assert sum(ours - theirs for ours, theirs in pairs) < 0


@pytest.mark.parametrize(("states", "rank"), [(100, 50), (200, 20), (260, 100)])
@pytest.mark.parametrize("orthogonal", [True, False])
def test_a_hidden_rank_is_found(states, rank, orthogonal):
    """In a skewed basis, whether one draw comes down to its rank depends on the processor."""
    found = 0
    for seed in range(1, 2 if orthogonal else 4):
        dice = np.random.default_rng(seed)
        model = models.hidden(dice, states, rank, orthogonal)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = model.build().reduce()
        assert result.state_number() >= (states if caught else rank)
        assert worst_error(model, result, dice, words=2) <= 1e-8
        assert model.build().is_equivalent(result)
        found += result.state_number() == rank
    assert found >= (1 if orthogonal else 2)


@pytest.mark.parametrize("family", ["redundant", "orthogonal", "gaussian", "complex"])
def test_units_leave_the_rank_alone(family):
    # The third Gaussian basis is so skewed that the rank is a judgement.
    for model, dice in draws(family, 2 if family == "gaussian" else 4):
        scales = 10 ** dice.uniform(-30, 30, len(model.initial))
        one_state = np.where(np.arange(len(scales)) == 3, 1e200, 1)
        variants = [
            *(model.changed(np.diag(x), np.diag(1 / x)) for x in (scales, one_state)),
            model._replace(matrices=model.matrices | {0: 1e-25 * model.matrices[0]}),
            model._replace(initial=1e100 * model.initial, final=1e-120 * model.final),
        ]
        assert {variant.build().rank() for variant in variants} == {model.build().rank()}


@pytest.mark.parametrize("scale", [1e-3, 1, 1e5])
def test_a_word_list_has_its_exact_rank_whatever_a_letter_weighs(scale):
    dice = np.random.default_rng(0)
    words = {"".join(dice.choice(list("abc"), dice.integers(1, 11))): int(dice.integers(1, 9)) for _ in range(300)}
    exact = vcsn.context("law, q").polynomial("+".join(f"<{k}>{word}" for word, k in words.items())).trie()
    a = R.from_transitions([(p, x, scale, q) for p, x, _, q in exact.transitions()], [0], exact.final_weights())
    result = a.reduce()
    assert result.state_number() == exact.rank()
    assert [float(result(word)) / scale ** len(word) for word in words] == pytest.approx(list(words.values()))


@pytest.mark.parametrize("tiny", [1e-12, 1e-30, 1e-300])
def test_a_negligible_weight_spoils_no_other(tiny):
    a = R.from_transitions([(0, "a", 0.25, 0), (0, "a", 0.5, 1), (1, "a", tiny, 0)], [0], [1])
    assert (a.rank(), a.reduce()("a")) == (2, 0.5)
    assert a.distinguishing_word(R.from_transitions([(0, "a", 0.25, 0)], [0], {0: tiny})) is not None


@MAY_KEEP_STATES
@pytest.mark.parametrize(("amplitude", "rank"), [(1e-12, 3), (0, 2)])
def test_a_faint_part_that_outgrows_the_rest_stays_unless_it_is_a_rounding_error(amplitude, rank):
    basis = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0]
    model = Model(np.array([1, 1, amplitude]), {0: np.diag([0.5, 0.3, 2])}, np.ones(3))
    assert model.changed(basis, basis.T).build().rank() == rank


def test_a_sparse_model_stays_sparse_and_keeps_its_zeros():
    a = R.expression("<0.3>(<0.1>a+<0.2>bc)*d + <0.7>(<0.1>a+<0.2>bc)*d", "trivial").standard()
    result = a.reduce()
    assert (result.state_number(), len(result.transitions())) == (3, 4)
    assert (result("bad"), float(result("bcd"))) == (0, pytest.approx(0.2))


def test_a_long_word_whose_weight_no_double_holds():
    word = [(p, "ab"[p * p % 3 % 2], 0.1, p + 1) for p in range(1500)]
    twice = R.from_transitions(word + [(p + 1501, x, w, q + 1501) for p, x, w, q in word], [0, 1501], [1500, 3001])
    result = twice.reduce()
    assert result.state_number() == 1501
    weights = [weight for _, _, weight, _ in result.transitions()]
    weights += [*result.initial_weights().values(), *result.final_weights().values()]
    assert sum(map(math.log, weights)) == pytest.approx(math.log(2) + 1500 * math.log(0.1))


@MAY_KEEP_STATES
@pytest.mark.parametrize("family", FAMILIES)
def test_equivalence_is_refused_only_with_a_word(family):
    for model, dice in draws(family):
        a, heavier = model.build(), model.mapped(lambda matrix: 1.0001 * matrix)
        assert a.is_equivalent(a.reduce())
        assert a.distinguishing_word(model.renumbered(dice).build()) is None
        assert not a.is_equivalent(heavier.build())
        word = letters_of(a.distinguishing_word(heavier.build()))
        assert abs(heavier.weight(word) / model.weight(word) - 1) > 5e-5
        assert a.is_equivalent(heavier.build(), tolerance=1e-3)


def test_a_dense_markov_chain_is_equivalent_to_its_renumbered_copy():
    for seed in range(10):
        dice = np.random.default_rng(seed)
        model = Model(dice.dirichlet(np.ones(15)), {0: dice.dirichlet(np.ones(15), 15)}, dice.random(15))
        assert model.build().is_equivalent(model.renumbered(dice).build())


@pytest.mark.parametrize(
    ("left", "right", "word"),
    [
        ("(<0.5>a)*", "(<0.5>a)* + <1e-60>(<2>a)*", None),
        ("a* + <1e-30>b", "a* + <2e-30>b", "b"),
        ("(a+b)* + <0.001>a{30}b", "(a+b)*", "a" * 30 + "b"),
        ("aa + <1e-25>ab + ba + bb", "aa + <2e-25>ab + ba + bb", "ab"),
    ],
)
def test_differences_that_are_small_rare_or_late(left, right, word):
    a, b = (R.expression(text).standard() for text in (left, right))
    found = a.distinguishing_word(b)
    assert abs(float(a(found)) / float(b(found)) - 1) > 1e-10
    assert word in (None, str(found))


@pytest.mark.parametrize("family", ["redundant", "chain", "gaussian", "complex"])
def test_a_certificate_fails_on_spoilt_weights(family):
    for model, dice in draws(family, 2):
        scales = 10 ** dice.uniform(-9, 9, len(model.initial))
        step = model.changed(np.diag(scales), np.diag(1 / scales)).build().trim().left_reduce(certificate=True)[1][0]
        assert vcsn.conjugacy(step.source, step.target, step.matrix).holds()
        good = models.model_of(step.source, model.matrices)
        for spoilt in (good.mapped(lambda matrix: 1.0001 * matrix), good._replace(final=1.0001 * good.final)):
            assert not vcsn.conjugacy(spoilt.build(), step.target, step.matrix).holds()
        assert not vcsn.conjugacy(step.source, step.target, 1.001 * step.matrix).holds()


def test_a_certificate_fails_where_a_nearly_singular_matrix_hides_the_error():
    model = Model(np.array([1.0, 1]), {0: np.array([[0.5, 0.2], [0.1, 0.3]])}, np.array([1.0, 2]))
    basis = np.array([[1, 1], [1, 1 + 1e-7]])
    assert not vcsn.conjugacy(model.changed(basis, np.linalg.inv(basis)).build(), model.build(), basis).holds()


@pytest.mark.parametrize("states", [10, 25, 60])
def test_sparse_probabilistic_automata(states):
    dice = np.random.default_rng(states)
    model = models.sparse_source(dice, states, 6)
    a, words = model.lettered(), models.drawn_words(model, 200, dice)
    result = (a.lweight(0.3) + model.renumbered(dice).lettered().lweight(0.7)).reduce()
    expected = [model.weight(ord(letter) - ord("a") for letter in word) for word in words]
    assert [float(weight) for weight in result.evaluate_many(words)] == pytest.approx(expected, rel=1e-8, abs=0)
    assert float(result.weight_series()) == pytest.approx(1, abs=1e-9)
    assert result.state_number() <= states
    assert a.is_equivalent(result)


@pytest.mark.parametrize("states", [20, 60])
def test_the_total_probability_survives_a_change_of_basis(states):
    dice = np.random.default_rng(1)
    model, basis = models.redundant(dice, states), dice.normal(size=(states, states))
    for a in (model.build().reduce(), model.changed(basis, np.linalg.inv(basis)).build()):
        assert float(a.weight_series()) == pytest.approx(1, abs=1e-9)


@pytest.mark.parametrize("weightset", ["q", "r", "c"])
def test_signed_sums_go_by_length(weightset):
    def total(text):
        return vcsn.context(f"lal, {weightset}").expression(text, "trivial").standard().weight_series()

    assert complex(total("(<2>a+<-3/2>b)*")) == pytest.approx(2)
    assert complex(total("(<3>a)* + <-1>(<3>b)* + (<1/2>a)*")) == pytest.approx(2)
    for text in ("(<-1>a)*", "(<2>a+<-1>b)*", "(<2>a)* + (<-2>b)*", "(<-1>aa)*"):
        with pytest.raises(vcsn.Error, match="does not exist"):
            total(text)


def test_exact_signed_sums_against_eigenvalues():
    outcomes = set()
    for seed in range(60):
        dice = np.random.default_rng(seed)
        initial, final, *parts = (dice.integers(-4, 5, shape) for shape in (4, 4, (4, 4), (4, 4)))
        matrices = {letter: part * Fraction(1, 7) for letter, part in zip("ab", parts, strict=True)}
        a, whole = vcsn.Q.from_matrices(initial, matrices, final), sum(parts) / 7
        outcomes.add(converges := max(abs(np.linalg.eigvals(whole))) < 1)
        if converges:
            assert float(a.weight_series()) == pytest.approx(initial @ np.linalg.solve(np.eye(4) - whole, final))
        else:
            with pytest.raises(vcsn.Error, match="does not exist"):
                a.weight_series()
    assert outcomes == {True, False}
    assert vcsn.Z.expression("<3>b + (a+<-1>b)*").standard().weight_series() == 4


@pytest.mark.parametrize("spec", [".3", ".3f", ">10", "12.1e", "+,.2f", "012.2f", ".1%", "*^14.4g", "12"])
def test_weights_format_as_numbers(spec):
    assert format(R.weight(12345.678), spec) == format(12345.678, spec)
    if "." in spec:
        assert format(vcsn.Q.weight("12345678/1000"), spec) == format(12345.678, spec)


def test_formats_of_other_weights():
    third, huge = vcsn.Q.weight("1/3"), vcsn.Z.weight(10**400 + 1)
    assert f"{third:.25f}|{third:<5}|{third:x}" == "0." + "3" * 25 + "|1/3  |\\frac{1}{3}"
    assert (f"{huge:d}", Decimal(f"{huge:.3}"), f"{vcsn.Z.weight(1234):,}") == (str(huge), Decimal("1e400"), "1,234")
    assert f"{vcsn.context('lal, c').weight(1 + 2j):.1f}" == "1.0+2.0j"
    assert f"{vcsn.context('lal, h').weight('1/2-j'):.1f}" == "0.5+0.0i-1.0j+0.0k"
    assert f"{vcsn.context('lal, zmin').weight_zero():.1f}" == "inf"
    with pytest.raises(vcsn.Error, match="does not apply"):
        format(third, "d")
