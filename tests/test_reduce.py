import dataclasses
import math
import random
from fractions import Fraction

import numpy as np
import pytest

import families
import oracles
import vcsn
from oracles import EXACT_RINGS, H, Q, Z, hankel_rank, links, random_machine, series_of, with_copies

pytestmark = pytest.mark.usefixtures("both_ways")

# The first primes that the modular path tries.
PRIMES = [p for p in range(2**28 - 1, 2**28 - 200, -2) if all(p % d for d in range(3, 2**14 + 1, 2))][:4]
UNLUCKY = (1, -1, *PRIMES[:2], PRIMES[0] + 1, math.prod(PRIMES))
AWKWARD = [
    dataclasses.replace(Z, samples=UNLUCKY),
    dataclasses.replace(Q, samples=(*UNLUCKY, Fraction(1, PRIMES[0]), Fraction(3, math.prod(PRIMES)))),
    dataclasses.replace(Q, samples=(1, -(2**63), 10**60 + 7, Fraction(3**90, 2**70 + 1))),
]


def read(family):
    return vcsn.automaton(families.daut(family))


@pytest.mark.parametrize("direction", ["right_left", "left_right"])
@pytest.mark.parametrize("ring", EXACT_RINGS + AWKWARD, ids=repr)
def test_rank_and_weights_on_both_paths(ring, direction):
    for seed in range(15):
        core = random_machine(ring, seed, size=seed % 5, density=0.35)
        expected, series = hankel_rank(core, 3), core.series()
        automaton = with_copies(core, seed).build()
        assert automaton.rank() == expected
        for path in ("direct", "modular"):
            result, steps = automaton._reduce(direction, None, True, path)
            assert (result.state_number(), series_of(ring, result)) == (expected, series)
            assert result.is_trim()
            assert links(automaton, result, steps)
            assert ring.name == "z" or result.reduce(direction) == result


def test_single_passes_keep_the_series():
    for seed in range(20):
        machine = random_machine(H, seed)
        assert (
            series_of(H, machine.build().left_reduce())
            == series_of(H, machine.build().right_reduce())
            == machine.series()
        )


def test_quaternions_multiply_in_order():
    automaton = H.context().expression("<i>a<j>b + <j>a<i>b + <i>b<j>a", "associative").standard().reduce()
    assert [str(automaton(word)) for word in ("ab", "ba")] == ["0", "k"]
    assert automaton.transpose()("ab") == automaton("ba")


@pytest.mark.parametrize("weightset", ["q", "z", "f2", "fp(65537)", "fp(2305843009213693951)"])
@pytest.mark.parametrize(("family", "rank", "size"), [(families.hidden_rank, 60, 130), (families.low_rank, 24, 60)])
def test_dense_results_are_the_same_on_every_kernel_and_thread_count(monkeypatch, family, rank, size, weightset):
    automaton = read(family(rank, size, weightset))
    result, steps = automaton.reduce(certificate=True)
    assert links(automaton, result, steps)
    assert result.state_number() == rank or (weightset == "f2" and result.state_number() < rank)
    for kernel in vcsn._core.kernels():
        for threads in (1, 2, 3):
            monkeypatch.setattr(vcsn.config, "kernel", kernel)
            monkeypatch.setattr(vcsn.config, "threads", threads)
            assert automaton.reduce() == result


@pytest.mark.parametrize("ring", [Z, Q, oracles.F2], ids=repr)
def test_sparse_automata_that_fill_in(ring):
    core = random_machine(ring, 1, size=300, density=0.01).build()
    doubled = with_copies(random_machine(ring, 1, size=300, density=0.01), 2).build()
    result = doubled.reduce("left_right")
    assert result.state_number() == core.rank() > 200
    assert result.evaluate_many(oracles.words(6)) == core.evaluate_many(oracles.words(6))


def test_a_tampered_certificate_fails():
    automaton = read(families.hidden_rank(3, 12))
    for index in range(2):
        step = automaton.reduce(certificate=True)[1][index]
        assert step.holds()
        for place in np.ndindex(step.matrix.shape):
            tampered = step.matrix.copy()
            tampered[place] += 1
            assert not vcsn.conjugacy(step.source, step.target, tampered).holds()
        step.matrix[0, 0] += Fraction(1, 10**30)
        assert not step.holds()


@pytest.mark.parametrize("ring", [oracles.B, *EXACT_RINGS, *AWKWARD, oracles.R, oracles.C], ids=repr)
def test_a_distinguishing_word_is_a_shortest_one(ring):
    for seed in range(25):
        left = random_machine(ring, seed, size=3, density=0.3)
        right = with_copies(left, seed)
        assert left.build().is_equivalent(right.build())
        assert left.build().distinguishing_word(right.build()) is None
        del right.arcs[seed % 4 :: 7]
        differing = [word for word in oracles.words(6) if left.weight(word) != right.weight(word)]
        word = left.build().distinguishing_word(right.build())
        assert left.build().is_equivalent(right.build()) == (word is None) == (not differing)
        assert word is None or ("".join(word) in differing and len(word) == len(differing[0]))


def test_a_prime_cannot_hide_a_shorter_word():
    hidden = vcsn.Z.expression(f"<{math.prod(PRIMES)}>a + bbb").standard()
    assert hidden.distinguishing_word(vcsn.Q.expression("\\z").standard()) == "a"


def test_a_language_is_compared_as_its_characteristic_series():
    assert vcsn.B.expression("a*a*").standard().is_equivalent(vcsn.Z.expression("a*").standard())


@pytest.mark.parametrize("ring", [oracles.R, oracles.C], ids=repr)
@pytest.mark.parametrize("scale", [1, 1e-12, 1e12, 1e-150])
def test_doubles_have_the_exact_rank_at_any_scale(ring, scale):
    for seed in range(30):
        machine = with_copies(random_machine(ring, seed, density=0.4), seed, 3)
        exact = machine.build().automaton(H.context())
        automaton = scale * machine.build()
        result, steps = automaton.reduce(certificate=True)
        assert result.state_number() == exact.rank()
        assert links(automaton, result, steps)
        assert {word: weight / scale for word, weight in series_of(ring, result).items()} == pytest.approx(
            machine.series(), abs=1e-8
        )
        assert (automaton - result).reduce().state_number() == 0
        assert automaton.is_equivalent(result)


def test_doubles_after_an_inexact_change_of_basis():
    dice = np.random.default_rng(0)
    for rank, size in [(3, 8), (10, 25), (30, 60)]:
        basis = dice.normal(size=(size, size))
        matrices = {letter: dice.normal(size=(size, size)) / math.sqrt(size) for letter in "ab"}
        initial = dice.normal(size=size)
        initial[rank:] = 0
        for matrix in matrices.values():
            matrix[:rank, rank:] = 0
            matrix[:] = np.linalg.solve(basis, matrix @ basis)
        assert oracles.R.context().from_matrices(initial @ basis, matrices, dice.normal(size=size)).rank() == rank


@pytest.mark.parametrize("weightset", ["r", "c"])
def test_rounding_errors_do_not_add_states_to_exact_data(weightset):
    automaton = read(families.hidden_rank(100, 200, weightset))
    result, steps = automaton.reduce(certificate=True)
    assert result.state_number() == automaton.rank() == 100
    assert links(automaton, result, steps)


def test_the_tolerance_decides_what_is_noise():
    c = vcsn.context("lal, r")
    close = c.expression("(<0.5>a)* + (<0.500001>a)*").standard()
    assert (close.rank(), close.reduce(tolerance=1e-3).state_number()) == (2, 1)
    uneven = c.from_transitions(
        [(0, "a", 1e-14, 1), (1, "a", 1e14, 2), (0, "a", 1, 3), (0, "b", 1e-20, 3)], [0], [2, 3]
    )
    assert [float(weight) for weight in uneven.reduce().evaluate_many(["a", "aa", "b"])] == pytest.approx(
        [1, 1, 1e-20], rel=1e-6, abs=0
    )
    with pytest.raises(vcsn.Error, match="tolerance"):
        close.reduce(tolerance=math.nan)


@pytest.mark.parametrize(
    ("context", "advice"),
    [("lal, b", "minimize"), ("lal, zmin", "minimize"), ("lan, log", "minimize")],
)
def test_missing_structure_is_explained(context, advice):
    with pytest.raises(vcsn.Error, match=f"needs a .*{advice}"):
        vcsn.context(context).expression("ab*").standard().reduce()


@pytest.mark.parametrize(
    ("name", "keep", "sizes"),
    [
        ("abfirstfib.txt", (1, 2), (104, 33, 26)),
        ("abfirstpell.txt", (1, 2), (107, 33, 26)),
        ("abfirsttri.txt", (1, 2), (1859, 350, 264)),
        ("abfirststri.txt", (1, 2), (1849, 348, 262)),
        ("occ_fib.txt.xz", range(5), (396, 314, 274)),
        ("occ_pell.txt.xz", range(5), (392, 312, 272)),
        ("occ_tri.txt.xz", range(5), (6594, 4446, 3951)),
    ],
)
def test_published_ranks(walnut, name, keep, sizes):
    """From Couvreur, Delacourt, Ollinger, Popoli, Shallit and Stipulanti (arXiv 2504.13584)."""
    from harness import walnut_lines

    family = families.walnut_counting(walnut_lines(name), keep)
    random.Random(0).shuffle(family[2])
    automaton = read(family)
    result, steps = automaton.reduce(certificate=True)
    assert (automaton.state_number(), steps[0].target.state_number(), result.state_number()) == sizes
    assert links(automaton, result, steps)
    assert vcsn.automaton(filename=walnut / name).count(*keep).is_equivalent(result)
