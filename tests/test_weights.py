import math
import random
from fractions import Fraction

import numpy as np
import pytest

import vcsn


def test_integers_and_fractions_agree_with_python_around_the_word_size():
    dice = random.Random(0)

    def draw():
        return dice.choice([-1, 1]) * (
            2 ** dice.choice([0, 31, 62, 63, 64, 128, 700])
            + dice.randint(-1, 1) * dice.getrandbits(dice.choice([1, 600]))
        )

    for _ in range(500):
        shared = draw() or 1
        a, b = Fraction(draw() * shared, draw() or 1), Fraction(draw(), shared * (draw() or 1))
        x, y = vcsn.Q.weight(a), vcsn.Q.weight(str(b))
        assert [x + y, x - y, x * y, x < y] == [a + b, a - b, a * b, a < b]
        assert str(x * y) == str(a * b)
        assert not b or x / y == a / b
        assert vcsn.Z.weight(a.numerator) * b.numerator - shared == a.numerator * b.numerator - shared


def test_conversions():
    half = vcsn.Q.weight("1/2")
    assert (Fraction(half), float(half), int(-3 * half), hash(half)) == (Fraction(1, 2), 0.5, -1, hash(0.5))
    assert vcsn.Z.weight(np.int64(3)) == 3 == vcsn.Z.weight(3.0)
    assert complex(vcsn.context("lal, c").weight("1-2e-1i")) == 1 - 0.2j
    assert float(vcsn.context("lal, zmax").weight("oo")) == -math.inf
    assert np.float64(2) * half == 1 == Fraction(1, 2) + half
    assert vcsn.context("lal, fp(7)").weight("1/2") == 4


def test_log_adds_probabilities():
    c = vcsn.context("lal, log")
    assert float(c.weight(1) + c.weight(2)) == pytest.approx(-math.log(math.exp(-1) + math.exp(-2)))
    assert float(c.expression("(<1>a)*").standard().weight_series()) == pytest.approx(math.log(1 - math.exp(-1)))
    assert float(c.expression("<1>a+<2>a", "trivial").standard().minimize()("a")) == pytest.approx(
        float(c.weight(1) + 2)
    )


@pytest.mark.parametrize(
    ("weightset", "weight"),
    [("zmin", 2**62), ("zmin", -(2**62)), ("zmax", 2**62), ("nmin", 2**62), ("r", 1e200), ("rmin", 1e308)],
)
def test_overflow_is_an_error(weightset, weight):
    automaton = vcsn.context(f"lal, {weightset}").expression(f"(<{weight}>a)*").standard()
    for compute in (lambda: automaton("aaa"), lambda: automaton.shortest(4), lambda: automaton & automaton & automaton):
        with pytest.raises(vcsn.Error, match="overflow"):
            compute()


@pytest.mark.parametrize(
    ("weightset", "value"),
    [
        ("q", 0.1),
        ("z", 0.5),
        ("z", 1e22),
        ("r", math.nan),
        ("r", "inf"),
        ("c", "nan"),
        ("b", 2),
        ("nmin", -1),
        ("q", "1/0"),
        ("h", "1+"),
        ("z", []),
    ],
)
def test_what_a_weightset_cannot_hold_is_refused(weightset, value):
    with pytest.raises(vcsn.Error):
        vcsn.context(f"lal, {weightset}").weight(value)
