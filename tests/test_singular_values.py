"""Hankel singular values, against Lyapunov solvers and the SVD of a block."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg

import vcsn

R = vcsn.context("lal, r")


def of_poles(poles):
    """Of the sum of the geometric series: both Gramians are one Cauchy matrix."""
    poles = np.array(poles, float)
    return np.linalg.eigvalsh(1 / (1 - np.outer(poles, poles)))[::-1]


def by_equations(initial, matrices, final):
    size = len(initial)
    system = np.eye(size * size) - sum(np.kron(matrix, matrix) for matrix in matrices)
    future, past = (
        np.linalg.solve(left, np.outer(x, x).ravel()).reshape(size, size)
        for left, x in ((system, final), (system.T, initial))
    )
    return np.sqrt(np.sort(abs(np.linalg.eigvals(past @ future)))[::-1])


@pytest.mark.parametrize("radius", [0.3, 0.9999])
@pytest.mark.parametrize("size", [3, 50])
def test_one_letter_against_scipy(size, radius):
    dice = np.random.default_rng(size)
    initial, final, matrix = dice.normal(size=size), dice.normal(size=size), dice.normal(size=(size, size))
    matrix *= radius / max(abs(np.linalg.eigvals(matrix)))
    future = scipy.linalg.solve_discrete_lyapunov(matrix, np.outer(final, final))
    past = scipy.linalg.solve_discrete_lyapunov(matrix.T, np.outer(initial, initial))
    expected = np.sqrt(np.sort(abs(np.linalg.eigvals(past @ future)))[::-1])
    assert R.from_matrices(initial, {"a": matrix}, final).hankel_singular_values()[:3] == pytest.approx(expected[:3])


@pytest.mark.parametrize("size", [4, 32])
def test_the_spectral_radius_decides_convergence(size):
    dice = np.random.default_rng(size)
    initial, final, matrices = dice.normal(size=size), dice.normal(size=size), dice.normal(size=(2, size, size))
    matrices /= max(abs(np.linalg.eigvals(sum(np.kron(matrix, matrix) for matrix in matrices)))) ** 0.5

    def values(scale):
        return R.from_matrices(initial, dict(zip("ab", scale * matrices, strict=True)), final).hankel_singular_values()

    assert values(0.9999) == pytest.approx(by_equations(initial, 0.9999 * matrices, final), rel=1e-5)
    with pytest.raises(vcsn.Error, match="not square-summable"):
        values(1.0001)


@pytest.mark.parametrize("text", ["<10000000>a", "(<2>a){25}", "(<3>a){90}", "(<100>a+<7>b){4}", "<1e300>a", "<5>\\e"])
def test_a_polynomial_is_square_summable(text):
    a = vcsn.Q.expression(text).standard()
    block = np.array(a.hankel_matrix(4 if "b" in text else 90), float)
    values = a.hankel_singular_values()
    assert values == pytest.approx(np.linalg.svd(block, compute_uv=False)[: a.rank()], rel=1e-9)


def test_many_poles_and_one_close_to_the_circle():
    poles = np.r_[np.linspace(-0.9, 0.9, 40), 0.9999]
    values = R.from_matrices(np.ones(41), {"a": np.diag(poles)}, np.ones(41)).hankel_singular_values()
    assert values[:15] == pytest.approx(of_poles(poles)[:15], rel=1e-6)


@pytest.mark.parametrize(
    "poles", [[Fraction(i, 13) for i in range(1, 13)], [1 - Fraction(i, 1000) for i in range(1, 11)]]
)
def test_a_recurrence_has_the_values_of_its_poles(poles):
    companion = vcsn.context("lal(a), q").from_series(lambda word: sum(x ** len(word) for x in poles), checks=60)
    assert companion.hankel_singular_values()[:6] == pytest.approx(of_poles(poles)[:6], rel=1e-7)
    assert float(companion.approximate(8)("aaa")) == pytest.approx(float(companion("aaa")), rel=1e-4)


def test_two_letters_in_a_basis_that_doubles_cannot_hold():
    dice = np.random.default_rng(0)
    initial, final, matrices = (dice.integers(-3, 4, shape) for shape in (5, 5, (2, 5, 5)))
    expected = by_equations(initial, matrices / 10, final)
    initial, final, matrices = initial.astype(object), final.astype(object), matrices * Fraction(1, 10)
    for i, j in [(0, 1), (2, 0), (1, 3), (4, 2), (3, 4), (1, 0)]:
        matrices[:, i] += 10**6 * matrices[:, j]
        matrices[:, :, j] -= 10**6 * matrices[:, :, i]
        final[i] += 10**6 * final[j]
        initial[j] -= 10**6 * initial[i]
    a = vcsn.Q.from_matrices(initial, dict(zip("ab", matrices, strict=True)), final)
    assert a.hankel_singular_values() == pytest.approx(expected, rel=1e-8)


def test_small_values_keep_their_digits():
    a = R.expression("(<0.5>a)* + <1e-12>b(<0.1>b)*").standard()
    exact = a.automaton(vcsn.Q).hankel_singular_values()
    assert a.hankel_singular_values() == pytest.approx(exact, rel=1e-3, abs=0)
    assert exact[1] == pytest.approx(np.linalg.svd(np.array(a.hankel_matrix(8)), compute_uv=False)[1], rel=1e-2, abs=0)


def test_the_zero_series_and_values_past_doubles():
    zero = vcsn.Q.expression("\\z").standard()
    assert (len(zero.hankel_singular_values()), zero.approximate(3).state_number()) == (0, 0)
    with pytest.raises(vcsn.Error, match="beyond doubles"):
        vcsn.Q.expression("<1e900>a").standard().hankel_singular_values()


def test_doubles_that_read_no_letter():
    constant = vcsn.context("lal(a), r").from_transitions([], {0: 1, 1: 2}, {0: 3, 1: 0.5})
    assert constant.hankel_singular_values() == pytest.approx([4])
    assert float(constant.approximate(error=1e-9)("")) == pytest.approx(4)
